"""The self-test: each function and button on a copy of the example or the tour, in the user's own Excel."""

import math
import platform
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from iotxl.errors import IotxlError
from iotxl.excel.button import BUTTONS, Button
from iotxl.excel.examples import Example, Examples
from iotxl.excel.function import ERROR_MARK
from iotxl.excel.install.systems import ADDIN, MAC, scratch_folder, stored_values, system
from iotxl.excel.session import Cancelled, Interrupted, Session
from iotxl.excel.startup import import_xlwings
from iotxl.excel.values import cell_of
from iotxl.inputs.cells import Area, Cell, Fault
from iotxl.inputs.formats.xlsx import read_xlsx
from iotxl.jobs.example.tour.workbook import tour_sheets
from iotxl.jobs.example.workbook import example_sheets, paper_table
from iotxl.jobs.project import project
from iotxl.reports.page import Page, sheet_reference
from iotxl.reports.render import Report, Sheet, render
from iotxl.text import listing
from iotxl.version import __version__

PASSED, FAILED = "Passed", "FAILED"
Outcome = tuple[str, str, str]  # the check, its result, and details


class _Mismatch(IotxlError):
    """Excel does not hold what it should."""


class _Rehearsal(Session):
    """A user who accepts every default, picks the example when asked for a file, and reads no message."""

    def __init__(self, workbook: Any, host: str, example: Path) -> None:
        super().__init__(workbook, host=host)
        self._example = example

    def ask(self, macro: str, prompt: str, default: str) -> str:
        if macro == "IotAskFile":
            return str(self._example)
        if macro == "IotAskNewFile":
            return str(self._example.with_name(f"iotxl self-test {len(list(self._example.parent.iterdir()))}.xlsx"))
        if macro == "IotAskRange" and not default:
            raise Cancelled
        return default

    def confirm(self, lines: Sequence[str]) -> None:
        pass


def run_self_test(excel: Session, buttons: Sequence[Button]) -> Report:
    examples = Examples(paper_table())
    data = render([*example_sheets(), examples.sheet()])
    checks: dict[str, Callable[[Session], None]] = {}
    for live in examples.examples:
        checks[f"Function {live.function.name}"] = partial(_function, live)
    checks["An error cell in an argument"] = partial(_error_cell, examples.examples[0])
    function_checks = set(checks)
    checks |= {f"Button {button.place}": partial(_button, button) for button in buttons}
    checks["Button Project"] = partial(_project, BUTTONS["Project"], data)
    on_example = {*function_checks, "Button Project"}  # the other buttons need sheets that only the tour has

    outcomes = []
    with tempfile.TemporaryDirectory(dir=scratch_folder(), ignore_cleanup_errors=True) as folder:
        example, tour = Path(folder) / "example.xlsx", Path(folder) / "tour.xlsx"
        example.write_bytes(data)
        tour.write_bytes(render(tour_sheets()))
        for name, check in checks.items():
            excel.progress(f"Self-test: {name}")
            outcomes.append(_attempt(excel, example if name in on_example else tour, name, check))
    excel.show_apart(_report_sheet(outcomes, f"Excel {excel.app.version}"))
    failed = [name for name, result, _ in outcomes if result == FAILED]
    lines = [f"{len(checks) - len(failed)} of {len(checks)} checks passed."]
    if failed:
        lines.append(f"FAILED: {listing(failed)}. The new workbook says why.")
    if system() == MAC:
        verdict = "do not work" if function_checks & set(failed) else "work"
        lines.append(f"Worksheet functions are experimental on a Mac. In this Excel they {verdict}.")
    return Report([], lines)


def _attempt(excel: Session, example: Path, name: str, check: Callable[[Session], None]) -> Outcome:
    """Run one check on a fresh copy of the example, and close whatever it opened."""
    before = {book.name for book in excel.app.books}
    try:
        with excel.opened(example.read_bytes()) as workbook:
            rehearsal = _Rehearsal(workbook, excel.services.host, example)
            rehearsal.escape = excel.escape
            check(rehearsal)
    except Interrupted:
        raise
    except Exception as error:
        return name, FAILED, str(error) if isinstance(error, IotxlError) else f"{type(error).__name__}: {error}"
    finally:
        for opened in {book.name for book in excel.app.books} - before:
            excel.app.books[opened].close()
    return name, PASSED, ""


def _entered(excel: Session, area: Area, formula: str) -> list[list[Cell]]:
    """What Excel makes of a formula. It is entered as an array, which every version of Excel has."""
    cells = excel.workbook.sheets[area.sheet].range(area.cells)
    cells.clear_contents()
    cells.formula_array = (
        formula if excel.services.host == ADDIN else f"={sheet_reference(excel.services.host)}!{formula[1:]}"
    )
    excel.calculate()
    return [[cell_of(value) for value in row] for row in stored_values(cells)]


def _function(example: Example, excel: Session) -> None:
    rows = _entered(excel, example.area, example.formula)
    if message := _failure_message(rows):
        raise _Mismatch(message)
    for found, expected in zip(rows, example.result, strict=True):
        for cell, value in zip(found, expected, strict=True):
            _require_same(example.formula, cell, cell_of(value))


def _error_cell(example: Example, excel: Session) -> None:
    arguments = ",".join("NA()" for _ in example.function.required)
    rows = _entered(excel, example.area, f"={example.function.name}({arguments})")
    message = _failure_message(rows)
    if "#N/A" not in message:
        raise _Mismatch(f"Excel shows {message or rows[0][0]}, not an error with a message about #N/A below it.")


def _failure_message(rows: list[list[Cell]]) -> str:
    """The message below a function's error, if it failed."""
    if not isinstance(rows[0][0], Fault) or len(rows) < 2:
        return ""
    below = rows[1][0]
    return below if isinstance(below, str) and below.startswith(ERROR_MARK) else ""


def _button(button: Button, excel: Session) -> None:
    if button.menu and excel.read().find(button.label):  # the tour already has each sheet that a menu adds
        excel.workbook.sheets[button.label].delete()
    sheets = button.run(excel).sheets
    if sheets and all(sheet.is_result for sheet in sheets):
        sheets = button.run(excel).sheets  # the second press refreshes them
    _require_sheets(excel, sheets)


def _project(button: Button, data: bytes, excel: Session) -> None:
    """Press Project, spoil a result, press again, and compare with what the command line gives for the file."""
    button.run(excel)
    results = project(read_xlsx(excel.workbook.name, data)).sheets
    names = excel.read().names
    (flows,) = Area.parse(next(names[sheet.name, "IOT_Z"] for sheet in results if (sheet.name, "IOT_Z") in names))
    corner = Area(flows.sheet, flows.top, flows.left, flows.top, flows.left).cells
    own = excel.workbook.sheets[0].range("H1")
    own.formula = f"={sheet_reference(flows.sheet)}!{corner}"
    excel.workbook.sheets[flows.sheet].range(corner).value = -1.0
    button.run(excel)
    _require_sheets(excel, results)
    _require_same(
        "The formula", cell_of(stored_values(own)[0][0]), excel.read().grid(flows.sheet).cell(flows.top, flows.left)
    )


def _require_sheets(excel: Session, sheets: Sequence[Sheet]) -> None:
    """Every number of the sheets must stand in the open workbook, with no link to where it came from."""
    if not sheets:
        return
    for (link,) in excel.services.records("IotLinks", excel.workbook.name):
        if not link.casefold().endswith(excel.services.host.casefold()):  # the example's functions point there
            raise _Mismatch(f"A formula or a chart points at another workbook, {link}.")
    expected, found = read_xlsx("expected", render(sheets)), excel.read()
    for name in expected.sheet_names:
        grid = found.grid(name)
        for row, line in expected.grid(name).rows.items():
            for column, value in enumerate(line):
                if isinstance(value, float):
                    _require_same(grid.address(row, column), grid.cell(row, column), value)


def _require_same(where: str, found: Cell, expected: Cell) -> None:
    if isinstance(found, float) and isinstance(expected, float):
        if math.isclose(found, expected, rel_tol=1e-8, abs_tol=1e-6):
            return
    elif found == expected:
        return
    raise _Mismatch(f"{where} gives {getattr(found, 'cause', found)}, but should give {expected}.")


def _report_sheet(outcomes: Sequence[Outcome], excel_version: str) -> Sheet:
    versions = f"iotxl {__version__}, xlwings {import_xlwings().__version__}, Python {platform.python_version()}"

    def draw(page: Page) -> None:
        page.title("iotxl self-test", f"{versions}, {excel_version}, {platform.platform()}")
        page.records(3, ["Check", "Result", "Details"], outcomes, ["top", "bold top", "wrap"])
        page.widths(52, 10, 100)

    return Sheet("Self-test", draw, is_result=False)
