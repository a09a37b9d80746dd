"""A stand-in for Excel for Windows, under xlwings' real Windows engine.

It is pyOpenVBA's model of Excel's objects, with its formula engine and VBA interpreter, so an unknown member or a bad
argument fails. It runs the VBA of the built add-in. What the model lacks is added here: charts, dialogs, the shell
that starts Python, xlwings' DLL, and formulas that call VBA.
"""

import contextlib
import re
import types
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from unittest import mock

import openpyxl
import xlwings
from pyopenvba import ExcelFile
from pyopenvba._a1 import quote_sheet, split_sheet
from pyopenvba.apps.excel import ExcelApplication, _model
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBACollection, VBAObject, member, method, setter

from iotxl.excel.functions import FUNCTIONS
from tests.excel import windows

_ERROR_BASE = -2146828288
_SETTINGS = ("ScreenUpdating", "DisplayAlerts", "EnableEvents", "Calculation", "StatusBar", "CopyObjectsWithCells")
_SYSTEM = """
Function Environ(name)
    Environ = "%" & name & "%"
End Function
Function GetAttr(path)
    If Not CreateObject("Files").Exists(path) Then Err.Raise 53
End Function
"""


def to_python(value):
    """A VBA value as pywin32 hands it over."""
    if isinstance(value, VBAObject):
        return Com(value)
    if isinstance(value, vba.VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_python, value.items))
        rows, columns = (range(first, last + 1) for first, last in value.bounds)
        return tuple(tuple(to_python(value.get([i, j])) for j in columns) for i in rows)
    if isinstance(value, vba.VBAErrorValue):
        return _ERROR_BASE + value.number
    if isinstance(value, vba.VBAInt | Decimal):
        return int(value) if isinstance(value, int) else Decimal(value)
    if value is vba.MISSING:
        return windows.MISSING
    return None if value is vba.EMPTY or value is vba.NULL or value is vba.NOTHING else value


def to_vba(value):
    if isinstance(value, list | tuple):
        cells = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return vba.VBAArray([(1, len(value)), (1, len(value[0]))], items=cells)
    if type(value) is int:
        return vba.VBAInt(value)
    return value.inner if isinstance(value, Com) else vba.MISSING if value is None else value


class Com:
    """An object of the model as pywin32 presents it."""

    calls = 0

    def __init__(self, inner):
        self.__dict__["inner"] = inner

    @property
    def _oleobj_(self):
        iid = "{00020846-0000-0000-C000-000000000046}" if isinstance(self.inner, _model.Range) else ""
        return mock.Mock(**{"GetTypeInfo.return_value.GetTypeAttr.return_value.iid": iid})

    def _invoke(self, action, name, *arguments):
        Com.calls += 1
        try:
            return to_python(action(name, *arguments))
        except VBARuntimeError as error:
            raise windows.ComError(str(error)) from error

    def _call(self, name, *arguments, **named):
        arguments = [to_vba(argument) for argument in arguments]
        while arguments and arguments[-1] is vba.MISSING:
            arguments.pop()
        return self._invoke(self.inner.vba_get, name, arguments, {k: to_vba(v) for k, v in named.items()})

    def __getattr__(self, name):
        spec = self.inner.vba_member(name.removeprefix("Get"))
        if spec and (spec.kind == "method" or name in ("Range", "Item", "GetAddress")):
            return lambda *arguments, **named: self._call(spec.name, *arguments, **named)
        return self._call(name)

    def __setattr__(self, name, value):
        self._invoke(self.inner.vba_set, name, to_vba(value))

    def __call__(self, *arguments):
        return self._call("Item", *arguments)

    def __iter__(self):
        return map(to_python, self.inner.vba_iterate())


class Items(VBACollection):
    def __init__(self, items):
        self.items = items

    def vba_items(self):
        return list(self.items)

    @method
    def Delete(self):
        self.items.clear()


class Series(VBAObject):
    def __init__(self, formula):
        self.formula = formula

    @member
    def Formula(self):
        return self.formula

    @setter("Formula")
    def set_formula(self, value):
        self.formula = value


class Chart(VBAObject):
    """Both a chart and its frame."""

    def __init__(self, formulas):
        self.series = [Series(formula) for formula in formulas]

    @member
    def Chart(self):
        return self

    @member
    def SeriesCollection(self):
        return Items(self.series)

    def pointing_at(self, sheet):
        reference = sheet + "!" if re.fullmatch(r"[\w.\[\]]+", sheet) else "'" + sheet.replace("'", "''") + "'!"
        return Chart(re.sub(r"('.+?'|[^(,]+)!", lambda _: reference, series.formula) for series in self.series)


def charts_of(sheet):
    return sheet.__dict__.setdefault("charts", [])


class Shell(VBAObject):
    """WScript.Shell and xlwings' COM server. Python runs in this process, from the very command that VBA gives."""

    def __init__(self):
        self.commands = []

    @method
    def Run(self, command, style, wait):
        self.commands.append(command)
        code, book, window = re.search(r' -c "(.*)" +--wb="(.*?)" --from_xl=1 .* --hwnd="(\d+)"', command).groups()
        arguments = ["-c", f"--wb={book}", "--from_xl=1", f"--hwnd={window}"]
        with (
            mock.patch("xlwings.main.sys", types.SimpleNamespace(platform="win32", argv=arguments)),
            contextlib.chdir("."),
        ):
            exec(code, {})
        return vba.VBAInt(0)

    @method
    def Exists(self, path):
        return Path(path.replace("\\", "/")).is_file()

    @method
    def CallUDF(self, module, name, arguments):
        return to_vba(windows.udfs.call_udf(module, name, to_python(arguments)))


class Excel:
    """`answers` are given to dialogs in turn; False is Cancel. `messages` collects what Python showed."""

    def __init__(self, monkeypatch, addin=None):
        self.model, self.shell = ExcelApplication(), Shell()
        self.answers, self.messages, self.statuses = [], [], []
        self.addin, self.copy_objects, self.confirms = None, True, True
        self._patch = monkeypatch
        self._extend_application()
        self._extend_books()
        self._extend_sheets()
        self.com = Com(self.model.application)
        monkeypatch.setattr(windows.engine, "get_xl_app_from_hwnd", lambda _: self.com)
        monkeypatch.setattr(windows.engine, "get_excel_hwnds", lambda: [1])
        monkeypatch.setattr(windows.engine.win32api, "MessageBox", self._message_box)
        monkeypatch.setattr(self.model.interpreter.host, "create", lambda _: self.shell)
        self.model.add_module(_SYSTEM, name="OperatingSystem")
        self.app = xlwings.App(impl=windows.engine.App(xl=self.com))
        if addin:
            self.addin = self.model.open_workbook(addin)
            self.model.application.workbooks_.remove(self.addin)  # Excel finds an add-in by name, but lists none
            self.load_vba(addin)
            self.interpreter = Com(self.addin).Worksheets(1).Range("B1")
            self.interpreter.Value = self.interpreter.Value.replace("/", "\\")

    def load_vba(self, path):
        with ExcelFile(path) as file:
            for name in file.module_names():
                if name.startswith(("Iot", "Xlwings")):
                    self.add_module(name, file.get_module(name))

    def add_module(self, name, text):
        text = re.sub(r"(?m)^(\s*#(?:Const|If)[^'\r\n]*)'[^\r\n]*", r"\1", text)  # the interpreter stops at these
        text = re.sub(r"(?s)(Function XLPy\(\)).*?(End Function)", r'\1\nSet XLPy = CreateObject("XLPy")\n\2', text)
        text = text.replace("Kill LOG_FILE", "")
        self.model.add_module(text, name=name, kind="class" if name.startswith("Xlwings") else "standard")

    def open(self, path):
        return self.app.books.open(path)

    def press(self, key, *answers):
        """Press a ribbon button. Returns the last message, if it showed one."""
        self.answers[:], self.messages[:] = answers, []
        self.model.run(f"Iot{key}Pressed", vba.NOTHING)
        assert not self.answers
        return self.messages[-1] if self.messages else None

    def settings(self):
        return {name: getattr(self.com, name) for name in _SETTINGS}, [book.name for book in self.app.books]

    def _message_box(self, window, text, title, style):
        self.messages.append(text)
        return 2 if style & 1 and not self.confirms else 1

    def _set(self, kind, name, getter, setter=None, parameters=None, is_method=False):
        """Add a member to the model, or replace one."""
        spec = types.SimpleNamespace(
            name=name, kind="method" if is_method else "property", getter=getter, setter=setter
        )
        spec.__dict__.update(ref_setter=None, default=False, parameters=parameters or (), varargs=False)
        spec.varargs = is_method and parameters is None
        self._patch.setitem(kind._vba_members, name.lower(), spec)

    def _extend_application(self):
        def answer(*_):
            value = self.answers.pop(0)
            return value.api.inner if isinstance(value, xlwings.Range) else value

        def run(_, macro, *arguments):
            book, _, name = macro.rpartition("!")
            if book.strip("'") not in (self.addin and self.addin.name, *(book.name for book in self.model.workbooks())):
                raise vba.error(1004, f"Cannot run the macro {macro}")
            return self.model.interpreter.run(name, list(arguments))

        def show_status(application, value):
            self.statuses.append(value)
            application.status_bar = value

        app = _model.Application
        self._set(app, "Hwnd", lambda _: vba.VBAInt(1))
        self._set(app, "ThisWorkbook", lambda application: self.addin or application.active_book)
        self._set(app, "StatusBar", lambda application: application.status_bar, show_status)
        self._set(app, "Run", run, is_method=True)
        self._set(app, "InputBox", answer, parameters=("Prompt", "Title", "Default", "Type"), is_method=True)
        self._set(app, "GetOpenFilename", answer, parameters=("Title",), is_method=True)
        self._set(app, "GetSaveAsFilename", answer, is_method=True)
        self._set(
            app,
            "CopyObjectsWithCells",
            lambda _: self.copy_objects,
            lambda _, value: setattr(self, "copy_objects", value),
        )

    def _extend_books(self):
        def open_book(books, path, *_):
            book = books.Open(path)
            for page in openpyxl.load_workbook(path):
                book.sheet_named(page.title).vba_set("Visible", page.sheet_state == "visible")
                for chart in page._charts:
                    values = (getattr(one, "yVal", None) or one.val for one in chart.series)
                    charts_of(book.sheet_named(page.title)).append(Chart(f"=SERIES(,,{v.numRef.f},1)" for v in values))
            return book

        def find(books, index, items, usual=_model.Workbooks.vba_lookup):
            return self.addin if self.addin and index == self.addin.name else usual(books, index, items)

        def links(book, _):
            formulas = (one.formula for sheet in book.sheets_ for chart in charts_of(sheet) for one in chart.series)
            return "a link" if any("[" in formula for formula in formulas) else vba.EMPTY

        self._set(_model.Workbook, "LinkSources", links, is_method=True)
        self._set(_model.Workbooks, "Open", open_book, is_method=True)
        self._patch.setattr(_model.Workbooks, "vba_lookup", find)

    def _extend_sheets(self):
        def copy_sheet(sheet, before, after):
            # The model declines to copy validation, drawings, conditional formats and links, so they are left behind.
            cells = {at: replace(c, formula="") if "!" in (c.formula or "") else c for at, c in sheet.cells_.items()}
            with mock.patch.multiple(sheet, cells_=cells, validations=[], shapes_=[], part_name=""):
                sheet.Copy(before, after)
            copy = self.model.application.active_book.active_sheet
            charts_of(copy).extend(chart.pointing_at(copy.name) for chart in charts_of(sheet))
            copy.vba_set("Visible", sheet.vba_get("Visible"))

        def copy_cells(cells, target):
            sheet = cells.sheet
            assert cells.vba_get("Address") == "$1:$1048576", "only whole sheets are copied"
            sheet.vba_get("Range", [sheet.vba_get("Range", ["A1"]), sheet.vba_get("UsedRange")]).Copy(target)
            if self.copy_objects:
                origin = f"[{sheet.book.name}]{sheet.name}"
                charts_of(target.sheet).extend(chart.pointing_at(origin) for chart in charts_of(sheet))

        def enter(cells, formula):
            name, inside = re.fullmatch(r"=(\w+)\((.*)\)", formula).groups()
            assert name in FUNCTIONS
            arguments = [cells.sheet.Evaluate(word) for word in inside.split(",")]
            cells.vba_set("Value", self.model.interpreter.run(name, arguments))

        def rename(sheet, name, usual=_model.Worksheet._vba_members["name"].setter):
            old, new = (f"{quote_sheet(title)}!" for title in (sheet.name, name))
            usual(sheet, name)
            for entry in sheet.book.names_.entries:
                entry.name, entry.refers_to = entry.name.replace(old, new), entry.refers_to.replace(old, new)

        def delete(sheet):
            names = sheet.book.names_
            names.entries = [entry for entry in names.entries if split_sheet(entry.name)[0] != sheet.name]
            return sheet.Delete()

        self._set(_model.Worksheet, "Delete", delete, is_method=True)
        self._set(_model.Worksheet, "Name", lambda sheet: sheet.name, rename)
        self._set(_model.Worksheet, "ChartObjects", lambda sheet: Items(charts_of(sheet)))
        self._set(_model.Worksheet, "Copy", copy_sheet, parameters=("Before", "After"), is_method=True)
        self._set(_model.Range, "Copy", copy_cells, parameters=("Destination",), is_method=True)
        self._set(_model.Range, "FormulaArray", None, enter)
