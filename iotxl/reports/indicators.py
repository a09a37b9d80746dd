"""Sheet Indicators: the tidy list, ready for a pivot table."""

from functools import partial

from iotxl.reports import measures
from iotxl.reports.indicator_list import COLUMNS, IndicatorList, indicator_list
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.results import Results
from iotxl.workbook_format import PREFIX

_HEADER_ROW = 4  # with an empty row above it, so that Excel finds the list by itself
_MOST_RECORDS = 1_000_000  # on one sheet, which has 1,048,576 rows
_PRINTED_RECORDS = 60  # one page: the whole list would take hundreds


def indicator_sheets(results: Results) -> list[Sheet]:
    """One sheet, or several if the list is longer than a sheet of Excel."""
    indicators = indicator_list(results)
    sheets = []
    for number, start in enumerate(range(0, len(indicators.value), _MOST_RECORDS), 1):
        name, about = "Indicators", "Every indicator in one list, for a pivot table"
        if start:
            name, about = f"Indicators, part {number}", "The list of indicators, continued"
        part = slice(start, start + _MOST_RECORDS)
        sheets.append(Sheet(name, partial(_draw, results, indicators, part), about=about))
    return sheets


def _draw(results: Results, indicators: IndicatorList, part: slice, page: Page) -> None:
    how = "Select a cell of the list, and press Insert > PivotTable. Only the first page is set to print."
    if len(indicators.value) > _MOST_RECORDS:
        how = "The list is too long for one sheet, so this is a PART of it. See sheet Contents for the others."
    units = results.units and f"amounts in {results.units}"
    page.title("Indicators", measures.meanings(results.base.table), how, units=units)
    page.header(_HEADER_ROW, COLUMNS, left=4)

    labels = (indicators.scenario[part], indicators.year[part], indicators.sector[part], indicators.measure[part])
    _, _, bottom, right = page.long_list(_HEADER_ROW + 1, labels, indicators.value[part], "amount3")
    page.define(f"{PREFIX}INDICATORS", (_HEADER_ROW, 0, bottom, right))
    page.sheet.autofilter(_HEADER_ROW, 0, bottom, right)
    page.widths(
        label_width(results.scenarios, 14),
        8,
        label_width(results.base.table.sectors, 30),
        label_width(set(indicators.measure), 38),
        20,
    )
    page.freeze(_HEADER_ROW + 1, 0)
    page.one_page(min(bottom, _HEADER_ROW + _PRINTED_RECORDS), right)
