"""The log: inputs, method and version; every assumption beside its result; every adjustment with its reason."""

import math
from collections.abc import Sequence

from iotxl.codes import shown_by_label
from iotxl.engine.scenarios.projection import Projected
from iotxl.reports.page import Page, Value
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style

_WIDTHS = (18, 7, 26, 30, 12, 14, 14, 11, 24, 70)


def log_sheet(facts: Sequence[tuple[str, Value]], results: Sequence[Projected], units: str, name: str = "Log") -> Sheet:
    """`facts` head the sheet. `results` include the base, whose balancing is logged too."""

    def draw(page: Page) -> None:
        page.title("Log of this run", "What went in, what came out, and every number that iotxl changed.", units=units)
        page.put(3, 0, "Inputs and method", "heading")
        for row, (label, value) in enumerate(facts, 4):
            page.put(row, 0, label, "bold")
            page.put(row, 2, value, "left")
        row = _assumptions(page, len(facts) + 5, results)
        _adjustments(page, row + 1, results)
        page.widths(*_WIDTHS)

    return Sheet(name, draw)


def _named(result: Projected, *labels: str) -> list[str]:
    """Labels, with readable names beside standard codes."""
    table = result.table
    names = shown_by_label(table.sectors, table.demand_labels, table.value_added_labels)
    return [names.get(label, label) for label in labels]


def _header(page: Page, row: int, title: str, labels: Sequence[str]) -> None:
    page.put(row, 0, title, "heading")
    page.header(row + 1, labels[:7], left=5)
    page.across(row + 1, 7, labels[7:], "header indent")


def _line(page: Page, row: int, words: Sequence[Value], figures: Sequence[Value], style: str, remark: str) -> None:
    page.across(row, 0, words, "left wrap")
    page.across(row, 5, figures, f"{style} top")
    page.put(row, 9, remark, "indent wrap")
    lengths = [len(str(word)) / width for word, width in zip(words, _WIDTHS, strict=False)]
    if (lines := math.ceil(max(*lengths, len(remark) / _WIDTHS[9]))) > 1:
        page.sheet.set_row(row, 15 * min(lines, 8))


def _assumptions(page: Page, row: int, results: Sequence[Projected]) -> int:
    outcomes = [(result, outcome) for result in results for outcome in result.outcomes]
    if not outcomes:
        return row - 1
    labels = ["Scenario", "Year", "Variable", "Sector", "Unit", "Assumed", "Achieved", "Result", "Typed in", "Note"]
    _header(page, row, "Assumptions, and what the result achieved", labels)
    for line, (result, outcome) in enumerate(outcomes, row + 2):
        style = "rate" if outcome.is_share else amount_style(outcome.stated)
        words: list[Value] = [result.scenario, result.year, *_named(result, outcome.what, outcome.sector), outcome.unit]
        _line(
            page,
            line,
            words,
            [outcome.stated, math.nan if outcome.achieved is None else outcome.achieved],
            style,
            outcome.note,
        )
        page.put(line, 7, outcome.result, "indent top" if outcome.met else "indent top warning")
        page.put(line, 8, outcome.source, "indent top")
    return row + 2 + len(outcomes)


def _adjustments(page: Page, row: int, results: Sequence[Projected]) -> None:
    # The base comes last: its many small rounding gaps would bury what matters.
    changes = [(result, change) for result in (*results[1:], *results[:1]) for change in result.adjustments]
    labels = ["Scenario", "Year", "Variable", "Sector", "", "Before", "After", "Change", "", "Reason"]
    _header(page, row, "Adjustments", labels)
    if not changes:
        page.put(row + 2, 0, "None.")
    for line, (result, change) in enumerate(changes, row + 2):
        words: list[Value] = [result.scenario, result.year, *_named(result, change.variable, change.sector)]
        style = amount_style(min(abs(change.before), 1e3 * abs(change.after - change.before)) or change.after)
        _line(page, line, words, [change.before, change.after], style, change.reason)
        page.put(
            line, 7, (change.after - change.before) / abs(change.before) if change.before else math.nan, "rate top"
        )
