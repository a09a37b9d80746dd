"""What a reader of an analysis must know: which GDP and imports are meant, and how the figures were counted."""

from collections.abc import Iterable

from iotxl import workbook_format
from iotxl.engine.analysis.multipliers import Households
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.table import Table
from iotxl.text import counted

_MOST_CAVEATS = 3  # they stand above the results, and a projection's Log has them all


def meaning_of_effects(table: Table) -> list[str]:
    if table.is_complete:
        return [
            "Value added is at basic prices. With taxes on products, it makes GDP at market prices.",
            "Imports and taxes on products are those on inputs, and in induced (Type II) effects households' own too.",
        ]
    return ["Value added is GDP without taxes on products. Imports and taxes are on inputs only, not final users' own."]


def conventions(table: Table, households: Households) -> list[str]:
    """How the effects were counted."""
    notes = [_type_ii(table, households)]
    if table.import_column is not None:
        notes.append("This is a table of total flows: effects include imported inputs, and so overstate domestic ones.")
    return notes


def _type_ii(table: Table, households: Households) -> str:
    if households.row is None or households.column is None:
        setting = workbook_format.INCOME_ROW if households.row is None else workbook_format.HOUSEHOLD_COLUMN
        return f'No induced effects. {households.why_unknown(table)} Use "{setting.name}" on a model\'s Settings.'
    income = "that row's total"
    if households.income_ratio != 1:
        income = f"{households.income_ratio:.4g} times that row's total"
    return (
        f'Type II: households earn "{table.value_added_labels[households.row]}" and spend '
        f'"{table.demand_labels[households.column]}", out of an income of {income}.'
    )


def caveats(results: Iterable[Projected]) -> list[str]:
    """Warnings about tables that differ from what the user typed."""
    missed, adjusted = [], []
    for result in results:
        if count := sum(not outcome.met for outcome in result.outcomes):
            missed.append(
                f"{result.name} does NOT meet {counted(count, 'assumption')}: run Project, and see sheet Log."
            )
        elif result.adjustments:
            adjustments = counted(len(result.adjustments), "adjustment")
            adjusted.append(f"{result.name} includes {adjustments}. A projection's Log lists them.")
    return list(dict.fromkeys([*missed, *adjusted]))[:_MOST_CAVEATS]
