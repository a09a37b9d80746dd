"""The impact of spending and of price shocks, on any of a model's tables."""

import numpy as np

from iotxl import workbook_format
from iotxl.engine.analysis.impact import output_impact, price_changes
from iotxl.engine.analysis.interface import require_active
from iotxl.engine.analysis.multipliers import Economy, Households, table_system
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.updating.levels import costs_of
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.shocks import (
    Case,
    PriceShock,
    Spending,
    read_households,
    read_price_shocks,
    read_spending,
    shocked_prices,
)
from iotxl.jobs.models import open_model
from iotxl.jobs.multipliers import caveats, conventions, multiplier_report
from iotxl.jobs.runs import Runs
from iotxl.progress import Progress, silent
from iotxl.reports.impact import Impact, ImpactSheets
from iotxl.reports.prices import PriceEffects, prices_sheet
from iotxl.reports.render import Report
from iotxl.text import figure


def impact(book: Book, progress: Progress = silent) -> Report:
    """Work out sheets Impact and Price shocks. If they state nothing, give the multipliers instead."""
    progress(f"Reading {book.name}")
    model = open_model(book)
    runs, base, problems = Runs(model, progress), model.projector.base, Problems()
    spending, shocks = read_spending(book, model, problems), read_price_shocks(book, model, problems)
    with problems.collect():
        households = read_households(model.settings, base.table)
    problems.raise_any()
    if not spending and not shocks:
        report = multiplier_report(runs.chosen() or base, households, model.units)
        hint = (
            "No spending is stated, so these are the multipliers. "
            f"Add sheet {workbook_format.IMPACT.name}, and fill it in."
        )
        return Report(report.sheets, [hint, *report.lines])

    on_base, impacts, prices, used = Economy(base.table, households), [], [], []
    for case in spending:
        with problems.collect(), located(case.source):
            used.append(runs.table(case.scenario, case.year))
            impacts.append(_impact(case, Economy(used[-1].table, households), on_base))
    for shock in shocks:
        with problems.collect(), located(shock.source):
            used.append(runs.table(shock.scenario, shock.year))
            prices.append(_prices(shock, used[-1], households))
    problems.raise_any()

    notes = conventions(base.table, households) + caveats(used)
    sheets = (
        ImpactSheets(impacts, on_base.measures, base.table.sectors, base.year, model.units, notes).sheets()
        if impacts
        else []
    )
    lines = [
        f"{one.case}, {one.scenario} {one.year}: spending of {figure(one.spent)} brings output of "
        f"{figure(one.effects[0].sum())} and value added of {figure(one.effects[1].sum())}."
        for one in impacts
    ]
    if prices:
        sheets.append(prices_sheet(prices, base.table.sectors))
        lines += [
            f"{p.case}, {p.table}: prices change by {next(iter(p.averages.values())):.2%} on average." for p in prices
        ]
    return Report(sheets, lines + notes)


def _impact(case: Case[Spending], economy: Economy, base: Economy) -> Impact:
    x = economy.system.x
    demand = np.zeros(len(x))
    for item in case.items:
        members = list(item.sectors.members)
        weights = x[members] if x[members].any() else np.ones(len(members))
        demand[members] += item.amount * (1 - item.imported_share) * weights / weights.sum()
    require_active(economy.table, demand)

    def effects(on: Economy) -> Array:
        direct = dict(zip(on.measures, on.direct, strict=True))
        rows = np.array([direct.get(measure, np.zeros(len(x))) for measure in base.measures])
        return rows[:, :, None] * output_impact(on.system, demand, on.loop)

    before = effects(base) * (np.nan if demand[base.system.x == 0].any() else 1)
    return Impact(
        case.name, case.scenario, case.year, sum(item.amount for item in case.items), effects(economy), before
    )


def _prices(case: Case[PriceShock], result: Projected, households: Households) -> PriceEffects:
    table = result.table
    for shock in case.items:
        if shock.costs and not costs_of(table)[np.ix_(shock.costs, shock.sectors.members)].any():
            raise InputError(
                f'the table shows no such cost for "{shock.sectors.label}" ({shock.source}). Choose another.'
            )
    rises, own = shocked_prices(case.items, table)
    changes = price_changes(table_system(table), ratio((rises * costs_of(table)).sum(axis=0), table.output), own)
    weights = {"Average, weighted by output": table.output}
    if households.column is not None:
        weights["Average, weighted by household spending"] = table.F[:, households.column]
    averages = {name: float(ratio(changes @ weight, weight.sum(), np.nan)) for name, weight in weights.items()}
    return PriceEffects(case.name, result.name, changes, ~np.isnan(own), averages)
