"""The impact of spending and of price shocks, on any of a model's tables."""

from collections.abc import Sequence

import numpy as np

from iotxl import workbook_format
from iotxl.codes import shown
from iotxl.engine.analysis.impact import impact_of, with_market_gdp
from iotxl.engine.analysis.multipliers import Economy, Households
from iotxl.engine.analysis.purchases import Spending, purchase_of
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.total_flows import domestic_flows, imports_by_product
from iotxl.engine.tables.variables import OUTPUT, TAXES, VALUE_ADDED
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cases import Case
from iotxl.inputs.cells import Book
from iotxl.inputs.shocks import PriceShock, combined_shocks, read_households, read_price_shocks
from iotxl.inputs.spending import has_margins, read_spending
from iotxl.jobs.analysis_notes import caveats, conventions, meaning_of_effects
from iotxl.jobs.chosen_table import of_model
from iotxl.jobs.models import open_model
from iotxl.jobs.multipliers import multiplier_report
from iotxl.jobs.runs import Runs
from iotxl.progress import Progress, silent
from iotxl.reports.impact import Impact, ImpactSheets
from iotxl.reports.prices import BY_HOUSEHOLDS, BY_OUTPUT, PriceEffects, prices_sheet
from iotxl.reports.render import Report
from iotxl.text import figure


def impact(book: Book, progress: Progress = silent) -> Report:
    """Work out sheets Impact and Price shocks. If they state nothing, give the multipliers instead."""
    progress(f"Reading {book.name}")
    model = open_model(book)
    base = model.projector.base
    runs = Runs(model, progress)
    problems = Problems()
    spending = read_spending(book, model, problems)
    shocks = read_price_shocks(book, model, problems)
    with problems.collect():
        households = read_households(model.settings, base.table)
    problems.raise_any()
    if not spending and not shocks:
        return _multipliers_instead(runs)

    impacts, prices, used = [], [], []
    for case in spending:
        with problems.collect(), located(case.source):
            used.append(runs.table(case.scenario, case.year))
            impacts.append(_impact(case, used[-1].table, base.table, households))
    for shock in shocks:
        with problems.collect(), located(shock.source):
            used.append(runs.table(shock.scenario, shock.year))
            prices.append(_prices(shock, used[-1], households))
    problems.raise_any()

    sheets, notes = [], []
    if impacts:
        items = [item for case in spending for item in case.items]
        notes += meaning_of_effects(base.table) + conventions(base.table, households)
        notes += _about_buyers(items, base.table, has_margins(book, model))
        sheets += ImpactSheets(
            impacts, shown(base.table.sectors), base.year, model.units, notes + caveats(used)
        ).sheets()
    if prices:
        notes.append(_about_households(base.table))
        sheets.append(prices_sheet(prices, shown(base.table.sectors), [notes[-1], *caveats(used)]))
    return Report(sheets, [*map(_impact_line, impacts), *map(_price_line, prices), *notes, *caveats(used)])


def _multipliers_instead(runs: Runs) -> Report:
    report = multiplier_report(of_model(runs))
    sheet = workbook_format.IMPACT.name
    hint = f"No spending is stated, so these are the multipliers. Add sheet {sheet}, and fill it in."
    return Report(report.sheets, [hint, *report.lines])


def _impact(case: Case[Spending], table: Table, base: Table, households: Households) -> Impact:
    """The case on its own table, and the demand that it leaves at home on the base table too."""
    is_complete = table.is_complete
    purchase = purchase_of(table, case.items)
    if any(item.buyer is not None for item in case.items):
        table, base = domestic_flows(table), domestic_flows(base)

    def effects(on: Table) -> dict[str, Array]:
        found = impact_of(Economy(on, households), purchase)
        return with_market_gdp(found) if is_complete else found

    own = effects(table)
    try:
        on_base = effects(base)
    except InputError:  # the spending goes to a sector that the base lacks
        on_base = None
    spent = sum(item.amount for item in case.items)
    return Impact(case.name, case.scenario, case.year, spent, own, on_base)


def _about_buyers(items: Sequence[Spending], table: Table, margins_stated: bool) -> list[str]:
    """What was taken out of the spending, and what the table could not show."""
    bought = [item for item in items if item.buyer is not None]
    on_products = [item for item in bought if item.products]
    shows_products = imports_by_product(table)[1].any()
    notes = []
    if any(item.buyer is None and item.imported_share for item in items):
        notes.append("In a row with no Bought by, the Imported share is left out altogether: it is not in Imports.")
    if bought:
        notes.append(
            "Rows with Bought by are at purchasers' prices. The buyer's own imports and taxes count as Direct."
        )
    if bought and table.import_column is not None:
        notes.append("Cases with Bought by do not overstate: each product's imports are first shared among its users.")
    if bought and not table.FM.any() and not shows_products:
        notes.append("The table does NOT show final users' imports (FM), so only a stated Imported share is taken out.")
    elif not shows_products and any(item.imported_share is None for item in on_products):
        notes.append("The table has no imports by product, so a blank Imported share is the buyer's average.")
    if bought and not table.FT.any():
        notes.append("The table does NOT show final users' taxes (FT), so only taxes on sheet Margins are taken out.")
    elif on_products:
        notes.append("A product bears its buyer's average tax, unless sheet Margins states its own.")
    if margins_stated and not on_products:
        notes.append("Sheet Margins was NOT used: it applies to rows with Bought by and a Sector other than All.")
    return notes


def _impact_line(found: Impact) -> str:
    totals = {measure: figure(effects.sum()) for measure, effects in found.effects.items()}
    line = (
        f"{found.case}, {found.scenario} {found.year}: spending of {figure(found.spent)} brings output of "
        f"{totals[OUTPUT]} and value added of {totals[VALUE_ADDED]}."
    )
    if TAXES in totals:
        line += f" It raises {totals[TAXES]} in taxes on products."
    return line


def _prices(case: Case[PriceShock], result: Projected, households: Households) -> PriceEffects:
    table = result.table
    shocks = combined_shocks(case.items, table)
    changes = shocks.sector_prices(table)
    averages = {BY_OUTPUT: float(ratio(changes @ table.output, table.output.sum(), np.nan))}
    if households.column is not None:
        averages[BY_HOUSEHOLDS] = shocks.final_user_price(table, households.column, changes)
    return PriceEffects(case.name, result.name, changes, ~np.isnan(shocks.own), averages)


def _about_households(table: Table) -> str:
    if table.is_complete:
        return "Household spending includes their own imports and taxes, which move with a shock to Sector All."
    if table.import_column is not None:
        return "This is a table of total flows: imported products are taken to move with domestic prices."
    return "Imports are imported inputs only. Household spending is on domestic products, without their own imports."


def _price_line(found: PriceEffects) -> str:
    line = f"{found.case}, {found.table}: prices change by {found.averages[BY_OUTPUT]:.2%} on average."
    if np.isfinite(found.averages.get(BY_HOUSEHOLDS, np.nan)):
        line += f" Households pay {found.averages[BY_HOUSEHOLDS]:+.2%}."
    return line
