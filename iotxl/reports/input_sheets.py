"""The sheets that a user fills in: Start, Table, Settings, the forms, and the lists behind their drop-downs."""

from collections.abc import Iterable, Mapping, Sequence

from iotxl import workbook_format
from iotxl.codes import shown_by_label
from iotxl.engine.scenarios.measures import Measures
from iotxl.engine.scenarios.price_words import PriceWords
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.table import Table
from iotxl.reports.page import Page, Value, cell, sheet_reference
from iotxl.reports.render import Sheet
from iotxl.reports.table_layout import HEADER_ROW, TOP, Places
from iotxl.reports.table_sheet import draw_table
from iotxl.version import FORMAT_VERSION
from iotxl.workbook_format import Column, Form, Setting

TABLE = "Table"
_SETTING_GROUPS = {
    "": workbook_format.BASIC_SETTINGS,
    "Optional, for projections": workbook_format.PROJECTION_SETTINGS,
    "Optional, for analysis": workbook_format.ANALYSIS_SETTINGS,
}
_KEY = (  # a sample, its style and its meaning
    ("Input", "input", "Blue on cream, in a box: yours to change. These sheets have yellow tabs."),
    ("Total", "total", "Bold on grey: a live formula."),
    ("Result", "text", "Plain: written by iotxl, and replaced at the next run. Dark blue tabs."),
)
_NOTE_WIDTH = 125  # characters
_LINE_HEIGHT, _MOST_LINES = 15, 25  # Excel's rows end at 409 points
_YEAR_WIDTH = 12
_SPARE_ROWS = 12
_ROWS_WITH_DROP_DOWNS = 500


class Rate(float):
    """A number to be shown as a percentage."""


def start_sheet(title: str, about: Sequence[str], steps: Sequence[str]) -> Sheet:
    def draw(page: Page) -> None:
        page.title(title, *about)
        row = len(about) + 2
        page.put(row, 0, "What to do", "heading")
        page.down(row + 1, 0, (f"{number}. {step}" for number, step in enumerate(steps, 1)))
        row += len(steps) + 2
        page.put(row, 0, "Key", "heading")
        for line, (sample, style, meaning) in enumerate(_KEY, row + 1):
            page.put(line, 0, sample, style)
            page.put(line, 1, meaning, "indent")
        page.put(row + 5, 0, f"iotxl workbook format {FORMAT_VERSION}", "note")
        page.widths(14, 110)

    return Sheet("Start", draw, is_result=False)


def notes_sheet(name: str, title: str, lines: Sequence[str]) -> Sheet:
    def draw(page: Page) -> None:
        page.title(title)
        for row, line in enumerate(lines, 2):
            page.put(row, 0, line, "wrap")
            page.sheet.set_row(row, _LINE_HEIGHT * min(len(line) // _NOTE_WIDTH + 1, _MOST_LINES))
        page.widths(_NOTE_WIDTH)

    return Sheet(name, draw, is_result=False)


def input_table_sheet(table: Table, title: str, units: str, note: str, name: str = TABLE) -> Sheet:
    def draw(page: Page) -> None:
        draw_table(page, table, title, units, note, editable=True, own_names=name != TABLE)
        if not table.Z.any():  # naming a row names its column
            for index, sector in enumerate(table.sectors):
                page.formula(HEADER_ROW, index + 1, f"={cell(TOP + index, 0)}", sector, "header right")
        page.across(HEADER_ROW, Places(table).demand_columns[0], table.demand_labels, "input bold right wrap")

    return Sheet(name, draw, is_result=False)


def settings_sheet(values: Mapping[Setting, Value]) -> Sheet:
    def draw(page: Page) -> None:
        page.title(workbook_format.SETTINGS)
        page.header(2, ["Setting", "Value", "Meaning"], left=3)
        row = 3
        for heading, group in _SETTING_GROUPS.items():
            if heading:
                page.put(row + 1, 0, heading, "heading")
                row += 2
            for setting in group:
                page.put(row, 0, setting.name)
                page.put(row, 1, values.get(setting, next(iter(setting.offered), None)), "input left")
                page.put(row, 2, setting.help, "note indent")
                if setting.offered:
                    page.drop_down((row, 1, row, 1), setting.offered)
                row += 1
        page.widths(24, 26, 95)
        page.freeze(3, 0)

    return Sheet(workbook_format.SETTINGS, draw, is_result=False)


def form_sheet(
    form: Form, rows: Sequence[Sequence[Value]] = (), years: Sequence[int] = (), suffix: str = "", note: str = ""
) -> Sheet:
    """A form with some rows filled in. Empty cells keep the General format, so both 3% and 37 can be typed.

    Columns that were added later come after the years, on the sheet and in `rows`, so that no older cell moves.
    """
    layout: list[Column | int] = [column for column in form.columns if not column.added_later]
    if form.by_year:
        layout += years
    layout += [column for column in form.columns if column.added_later]

    def draw(page: Page) -> None:
        notes = [*form.help, note] if note else form.help
        page.title(f"{form.title}: {suffix}" if suffix else form.title, *notes)
        top = len(notes) + 2
        for index, column in enumerate(layout):
            values = [row[index] if index < len(row) else None for row in rows]
            _form_column(page, top, index, column, [*values, *[None] * _SPARE_ROWS])
        page.widths(*(column.width if isinstance(column, Column) else _YEAR_WIDTH for column in layout))
        page.freeze(top + 1, 0)

    return Sheet(f"{form.name} {suffix}".strip(), draw, is_result=False)


def _form_column(page: Page, top: int, index: int, column: Column | int, values: Sequence[Value]) -> None:
    """One column of a form, or of a year: its heading in row `top`, its boxes and its drop-down."""
    if isinstance(column, Column):
        side = "indent" if column.added_later else "left"  # an indent parts it from the last year's figures
        page.put(top, index, column.header, f"header {side}")
    else:
        side = "right"
        page.put(top, index, column, "header right")
    for row, value in enumerate(values, top + 1):
        style = "input rate" if isinstance(value, Rate) else "input"
        page.put(row, index, value, f"{style} {side}")
    if isinstance(column, Column) and (choices := column.choices):
        span = (top + 1, index, top + len(values) - _SPARE_ROWS + _ROWS_WITH_DROP_DOWNS, index)
        page.drop_down(span, workbook_format.LIST_NAMES.index(choices) if isinstance(choices, str) else choices)


def lists_sheet(
    words: Vocabulary, live: bool = False, *, scenarios: Sequence[str] = (), published: Table | None = None
) -> Sheet:
    """The hidden sheet of choices. A `live` one follows the labels of the Table sheet as the user types them.

    `published` is the table before its sectors were merged, split or added to.
    """
    table, price_words = published or words.table, PriceWords(words)
    lists: dict[str, Iterable[str]] = {
        workbook_format.SECTOR_LIST: words.selections,
        workbook_format.VARIABLE_LIST: price_words.variables,
        workbook_format.INPUT_LIST: words.inputs(),
        workbook_format.PARTY_LIST: words.inputs() | words.customers(),
        workbook_format.MEASURE_LIST: Measures(words).by_name,
        workbook_format.SCENARIO_LIST: scenarios or ["Baseline", "All", "Base"],
        workbook_format.PUBLISHED_LIST: table.sectors,
        workbook_format.DEMAND_LIST: words.table.demand_labels,
        workbook_format.OUTLET_LIST: words.outlets(),
        workbook_format.BUYER_LIST: price_words.buyers(),
        workbook_format.PROCEEDS_LIST: price_words.destinations(),
        workbook_format.SATELLITE_LIST: words.table.satellites,
        workbook_format.PRICE_LIST: [
            workbook_format.OWN_PRICE,
            *(name for name in words.inputs() if name not in words.selections),
        ],
    }
    at, links = Places(table), {}
    if live:
        places = {label: cell(row, 0) for label, row in zip(table.sectors, at.sector_rows, strict=True)}
        for label, column in zip(table.demand_labels, at.demand_columns, strict=True):
            places[label] = cell(HEADER_ROW, column)
        for label, row in zip(table.value_added_labels, at.income_rows, strict=True):
            places[label] = cell(row, 0)
        links = {label: f"={sheet_reference(TABLE)}!{place}" for label, place in places.items()}

    def draw(page: Page) -> None:
        page.header(0, workbook_format.LIST_NAMES, left=len(workbook_format.LIST_NAMES))
        for column, name in enumerate(workbook_format.LIST_NAMES):
            for row, (label, text) in enumerate(shown_by_label(lists[name]).items(), 1):
                if label in links and text == label:
                    page.formula(row, column, links[label], label)
                else:
                    page.put(row, column, text)
        page.widths(then=36, count=len(workbook_format.LIST_NAMES))
        page.sheet.hide()

    return Sheet(workbook_format.LISTS, draw)
