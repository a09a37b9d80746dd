"""A stand-in for Excel for Windows, under xlwings' real Windows engine.

It is pyOpenVBA's model of Excel's objects, with its formula engine and VBA interpreter, so an unknown member or a bad
argument fails. It runs the VBA of the built add-in. What the model lacks is added here: charts, dialogs, the shell
that starts Python, xlwings' DLL, and formulas that call VBA.
"""

import contextlib
import re
import types
from dataclasses import replace
from pathlib import Path
from unittest import mock

import openpyxl
import xlwings
from pyopenvba import ExcelFile
from pyopenvba._a1 import quote_sheet, split_sheet
from pyopenvba.apps.excel import ExcelApplication, _calc, _dimensions, _model
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, method

from iotxl.excel.escape import Escape
from iotxl.excel.functions import FUNCTIONS
from tests.excel import windows
from tests.excel.com import Com, to_python, to_vba
from tests.excel.drawings import Items, charts_of, load_drawings, page_setup_of

_SETTINGS = ("ScreenUpdating", "DisplayAlerts", "EnableEvents", "Calculation", "StatusBar", "CopyObjectsWithCells")
_WRITING = ("IotAddSheet", "IotRefillSheet")
_SYSTEM = """
Function Environ(name)
    Environ = "%" & name & "%"
End Function
Function GetAttr(path)
    If Not CreateObject("Files").Exists(path) Then Err.Raise 53
End Function
"""


def with_body(module, procedure, body):
    """A module's text with another body for one procedure, such as "Sub KillPy"."""
    end = f"End {procedure.split()[0]}"
    return re.sub(rf"(?s)({procedure}\([^\n]*\n).*?{end}", lambda match: f"{match[1]}{body}\n{end}", module)


class Shell(VBAObject):
    """WScript.Shell and xlwings' COM server. Python runs in this process, from the very command that VBA gives."""

    def __init__(self):
        self.commands, self.server_events = [], []
        self.refusal = None  # the VBA error with which Windows refuses to start a program
        self.server_is_dead = False

    @method
    def Run(self, command, style, wait):
        self.commands.append(command)
        if self.refusal:
            raise self.refusal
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
    def Activate(self):
        self.server_events.append("activate")
        if self.refusal:
            raise self.refusal
        return self

    @method
    def KillServer(self):
        self.server_events.append("kill")
        self.server_is_dead = False

    @method
    def CallUDF(self, module, name, arguments):
        if self.server_is_dead:
            raise vba.error(462, "The remote server machine does not exist or is unavailable")
        rows = windows.udfs.call_udf(module, name, to_python(arguments))
        return to_vba(rows[0][0] if len(rows) == len(rows[0]) == 1 else rows)


class Excel:
    """`answers` are given to dialogs in turn; False is Cancel. `messages` collects what Python showed."""

    def __init__(self, monkeypatch, addin=None):
        self.model, self.shell = ExcelApplication(), Shell()
        self.answers, self.messages, self.statuses = [], [], []
        self.addin, self.copy_objects, self.confirms = None, True, True
        self.clipboard, self.clipboard_refusals, self.caller = [], 0, None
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
        text = with_body(text, "Function XLPy", 'Set XLPy = CreateObject("DLL").Activate()')
        text = with_body(text, "Sub KillPy", 'CreateObject("DLL").KillServer')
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

    def press_escape_at(self, moment):
        """From now on, the user presses Esc once the status bar shows these words."""
        self.statuses.clear()
        is_pressed = property(lambda _: any(moment in str(status) for status in self.statuses), lambda *_: None)
        self._patch.setattr(Escape, "was_pressed", is_pressed, raising=False)

    def settings(self):
        return {name: getattr(self.com, name) for name in _SETTINGS}, [book.name for book in self.app.books]

    @contextlib.contextmanager
    def _formulas_unread(self):
        """For speed: the model would parse every formula of a workbook again for each sheet that is written."""
        with mock.patch.object(_calc.Calculator, "build", lambda _: None):
            yield
        for book in self.model.workbooks():
            book.sheets_[0].shape_changed()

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
            with self._formulas_unread() if name in _WRITING else contextlib.nullcontext():
                return self.model.interpreter.run(name, list(arguments))

        def show_status(application, value):
            self.statuses.append(value)
            application.status_bar = value

        def caller(_):
            return self.caller or vba.VBAErrorValue(2023)

        app = _model.Application
        self._set(app, "Caller", caller)
        self._set(app, "EnableCancelKey", None, lambda *_: None)
        self._set(app, "Wait", lambda *_: None, is_method=True)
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
                load_drawings(book.sheet_named(page.title), page, self.clipboard)
            return book

        def find(books, index, items, usual=_model.Workbooks.vba_lookup):
            return self.addin if self.addin and index == self.addin.name else usual(books, index, items)

        def links(book, _):
            formulas = [formula for sheet in book.sheets_ for chart in charts_of(sheet) for formula in chart.formulas]
            files = sorted(set(re.findall(r"\[(.+?)\]", " ".join(formulas))))
            if self.addin and any(sheet.name == "Functions" for sheet in book.sheets_):  # its formulas call the add-in
                files.append(rf"C:\XLSTART\{self.addin.name}")
            return vba.VBAArray([(1, len(files))], items=files) if files else vba.EMPTY

        self._set(_model.Workbook, "AutoSaveOn", lambda book: book.__dict__.get("saves_itself", False))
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
            charts_of(copy).extend(chart.pointing_at(copy.name, chart.place) for chart in charts_of(sheet))
            page_setup_of(copy).properties.update(page_setup_of(sheet).properties)
            if sheet.vba_get("AutoFilterMode") and not copy.vba_get("AutoFilterMode"):
                address = sheet.vba_get("AutoFilter").vba_get("Range").vba_get("Address")
                copy.vba_get("Range", [address]).vba_get("AutoFilter")
            copy.vba_set("Visible", sheet.vba_get("Visible"))

        def copy_cells(cells, target):
            sheet = cells.sheet
            assert cells.vba_get("Address") == "$1:$1048576", "only whole sheets are copied"
            sheet.vba_get("Range", [sheet.vba_get("Range", ["A1"]), sheet.vba_get("UsedRange")]).Copy(target)
            assert not self.copy_objects, "Microsoft does not say whether charts come along"

        def paste(sheet):
            assert sheet is self.model.application.active_book.active_sheet
            if self.clipboard_refusals:
                self.clipboard_refusals -= 1
                raise vba.error(1004, "Paste method of Worksheet class failed")
            (chart,) = self.clipboard
            sheets = (one for book in self.model.workbooks() for one in book.sheets_)
            origin = next(one for one in sheets if chart in charts_of(one))
            charts_of(sheet).append(chart.pointing_at(f"[{origin.book.name}]{origin.name}"))

        def chart_objects(sheet, *index):
            return charts_of(sheet)[int(index[0]) - 1] if index else Items(charts_of(sheet))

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

        def clear(cells):
            assert cells.vba_get("Address") == "$1:$1048576", "only whole sheets are cleared"
            cells.sheet.cells_.clear()
            cells.sheet.shape_changed()

        # For speed: the model clears one cell at a time, and measures each row's fonts to find the used range.
        self._set(_model.Range, "Clear", clear, is_method=True)
        self._patch.setattr(_dimensions.SheetDimensions, "_settle", lambda _: None)
        self._set(_model.Worksheet, "Delete", delete, is_method=True)
        self._set(_model.Worksheet, "Name", lambda sheet: sheet.name, rename)
        self._set(_model.Worksheet, "ChartObjects", chart_objects, is_method=True)
        self._set(_model.Worksheet, "Paste", paste, is_method=True)
        self._set(_model.Worksheet, "PageSetup", page_setup_of)
        self._set(_model.Worksheet, "Copy", copy_sheet, parameters=("Before", "After"), is_method=True)
        self._set(_model.Range, "Copy", copy_cells, parameters=("Destination",), is_method=True)
        self._set(_model.Range, "FormulaArray", None, enter)
