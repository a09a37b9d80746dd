"""Making a model of a table that the user already has in a workbook."""

from contextlib import suppress

from xlsxwriter.utility import xl_range_abs

from iotxl import workbook_format
from iotxl.errors import Problems
from iotxl.excel.delivery import deliver, with_names
from iotxl.excel.session import Cancelled, Session
from iotxl.inputs.cells import Area, Book
from iotxl.inputs.named import BLOCKS, REQUIRED_BLOCKS, read_named, require_known_format
from iotxl.inputs.settings import read_settings
from iotxl.jobs.optional_sheets import default_years, growth_sheet
from iotxl.reports.input_sheets import settings_sheet
from iotxl.reports.page import sheet_reference
from iotxl.reports.render import Report
from iotxl.version import FORMAT_VERSION
from iotxl.workbook_format import PREFIX

_ON_INPUTS = {"FM": "M", "FT": "T", "FS": "S"}  # final users' own are asked for only where the sectors have some


def name_ranges(excel: Session) -> Report:
    """Ask for each block, and name it only once the whole table has been read without fault."""
    book = excel.read()
    require_known_format(book)
    chosen = _ask_for_blocks(excel, book)
    found = read_named(with_names(book, chosen))
    excel.confirm(["Name these ranges?", *found.describe()])

    sheets = []
    if book.find(workbook_format.SETTINGS):
        base_year = read_settings(book, Problems()).year(workbook_format.BASE_YEAR)
    else:
        base_year = excel.ask_whole_number("Which year is the table for?", 2020)
        sheets.append(settings_sheet({workbook_format.BASE_YEAR: base_year}))
    if not book.starting(workbook_format.GROWTH.name):
        sheets.append(growth_sheet("Baseline", default_years(base_year)))
    if sheets or found.table.import_matrix is not None or found.ranges.keys() & _ON_INPUTS.keys():
        chosen[workbook_format.FORMAT_NAME] = f"={FORMAT_VERSION}"
    deliver(excel, sheets, names=chosen)
    added = [f"Sheet {sheet.name} was added." for sheet in sheets]
    return Report([], ["The ranges are named.", *added, "Press Check table to see whether the table balances."])


def _ask_for_blocks(excel: Session, book: Book) -> dict[str, str | None]:
    """What each block's name is to refer to. None stands for a block that the table lacks."""
    chosen: dict[str, str | None] = {}
    for block, meaning in BLOCKS.items():
        name = PREFIX + block
        prompt = f"Select {block}, the {meaning}: numbers only, without labels or totals."
        default = book.names.get((None, name)) or book.names.get((None, block), "")
        if block in REQUIRED_BLOCKS:
            chosen[name] = _reference(excel.ask_range(prompt, default))
            continue
        chosen[name] = None
        if block in _ON_INPUTS and not chosen[PREFIX + _ON_INPUTS[block]] and not default:
            continue
        with suppress(Cancelled):
            chosen[name] = _reference(excel.ask_range(f"{prompt} Press Cancel if there are none.", default))
    return chosen


def _reference(areas: list[Area]) -> str:
    return "=" + ",".join(
        f"{sheet_reference(area.sheet)}!{xl_range_abs(area.top, area.left, area.bottom, area.right)}" for area in areas
    )
