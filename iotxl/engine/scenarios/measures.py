"""The measures that a table lets its user name in a target."""

from collections.abc import Callable

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.changes import LOCAL_CONTENT
from iotxl.engine.scenarios.indicators import Figure, Measure
from iotxl.engine.scenarios.jobs import JOBS, counted_job_rows, jobs_of
from iotxl.engine.scenarios.price_measures import PRICE_MEASURES
from iotxl.engine.scenarios.price_words import PRODUCTIVITY
from iotxl.engine.scenarios.scenario import Variable, Vocabulary, block_of
from iotxl.engine.tables.indicators import imports_of
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import FINAL_DEMAND, GDP, IMPORTS, TAXES
from iotxl.errors import InputError
from iotxl.text import choose, key

EXPORTS, TRADE_BALANCE = "Exports", "Trade balance"
DOMESTIC_INPUTS, ALL_INPUTS = "Domestic inputs", "All inputs"
BySector = Callable[[Table], Array]


class Measures:
    """The measures that a table lets its user name. Levels can be added, as in "Exports + Tourism".

    Taken of all sectors, GDP, imports, taxes and demand are those of the table's national accounts.
    """

    def __init__(self, words: Vocabulary) -> None:
        table = words.table
        self.by_name: dict[str, Measure] = {}
        for label, variable in words.variables.items():
            if variable.block != "intensity":
                self.by_name[label] = Measure(label, _level_of(variable))
        self.by_name[IMPORTS] = Measure(IMPORTS, _national(IMPORTS, _summed(_all_imports)), of_buyers=True)
        self.by_name[DOMESTIC_INPUTS] = Measure(DOMESTIC_INPUTS, _summed(_domestic), of_buyers=True)
        self.by_name[ALL_INPUTS] = Measure(ALL_INPUTS, _summed(_all_inputs), of_buyers=True)
        self._add_accounts(table)
        self._add_satellites(table)
        self._add_shares(table)
        for measure in (*PRICE_MEASURES, *(one.at_current_prices() for one in list(self.by_name.values()))):
            self._add(measure)

    def _add_satellites(self, table: Table) -> None:
        for name in table.satellites:
            self._add(Measure(name, _satellite(name), is_money=False, of_buyers=name in table.final_satellites))
        if counted_job_rows(table):
            self._add(Measure(JOBS, _summed(jobs_of), is_money=False))
            per_job = _share(_summed(lambda later: later.value_added), _summed(jobs_of))
            self._add(Measure(PRODUCTIVITY, per_job, is_money=False, is_index=True))

    def _add(self, measure: Measure) -> None:
        """A label of the table keeps its meaning, whatever measure has the same name."""
        if key(measure.label) not in map(key, self.by_name):
            self.by_name[measure.label] = measure

    def _add_accounts(self, table: Table) -> None:
        if exports := _exports(table):
            with_visitors = Measure(EXPORTS, _national(EXPORTS, _summed(exports)))
            if table.is_complete and EXPORTS in self.by_name and labels.EXPORTS.among(table.demand_labels)[1:] == []:
                self.by_name[EXPORTS] = with_visitors
            self._add(with_visitors)
        for name in (TRADE_BALANCE, "GDP by expenditure", "GDP by production"):
            self._add(Measure(name, _national(name, lambda table, members: np.nan), only_for_all=True))

    def _add_shares(self, table: Table) -> None:
        def share_of_gdp(table: Table, members: list[int]) -> float:
            return float(ratio(table.value_added[members].sum(), table.gdp, np.nan))

        self._add(Measure("Import intensity", _share(_summed(imports_of), _summed(lambda t: t.output)), True))
        self._add(Measure("Share of GDP", share_of_gdp, True))
        self._add(Measure("Diversification", _spread_of(lambda t: t.value_added), True))
        if table.M.any():
            local_share = _share(_summed(_domestic), _summed(_all_inputs))
            self._add(Measure(LOCAL_CONTENT, local_share, True, of_buyers=True))
        if exports := _exports(table):
            self._add(Measure("Export diversification", _spread_of(exports), True))

    def measure(self, word: str) -> Measure:
        if "+" not in word or key(word) in map(key, self.by_name):
            return choose(word, self.by_name, "measure")
        parts = [choose(part.strip(), self.by_name, "measure") for part in word.split("+")]
        if any(part.is_share or part.is_index for part in parts):
            raise InputError(f'"{word}" adds shares or indices. Only levels can be added.')
        return Measure.sum_of(parts)


def _is_all(table: Table, members: list[int]) -> bool:
    return members == list(range(len(table.sectors)))


def _national(name: str, otherwise: Figure) -> Figure:
    return lambda table, members: table.accounts()[name] if _is_all(table, members) else otherwise(table, members)


def _level_of(variable: Variable) -> Figure:
    of_sectors = _summed(lambda table: block_of(table, variable.block)[:, variable.parts].sum(axis=1))
    if variable.block == "costs" and variable.label in (GDP, TAXES):
        return _national(variable.label, of_sectors)
    if variable.block != "demand":
        return of_sectors

    def demand(table: Table, members: list[int]) -> float:
        if not (table.is_complete and _is_all(table, members)):
            return of_sectors(table, members)
        if variable.label == FINAL_DEMAND:
            return table.accounts()[FINAL_DEMAND]
        return float(sum(block[:, variable.parts].sum() for block in (table.F, table.FM, table.FT)))

    return demand


def _exports(table: Table) -> BySector | None:
    columns = labels.EXPORTS.among(table.demand_labels)
    return (lambda later: later.F[:, columns].sum(axis=1)) if columns else None


def _satellite(name: str) -> Figure:
    """Of all sectors it is the country's, with what final users themselves emit."""

    def amount(table: Table, members: list[int]) -> float:
        of_final_users = table.final_satellites.get(name, np.zeros(table.F.shape[1]))
        amounts = np.concatenate([table.satellites[name], of_final_users])
        return float(amounts.sum() if _is_all(table, members) else amounts[members].sum())

    return amount


def _domestic(table: Table) -> Array:
    return np.concatenate([table.Z.sum(axis=0), table.F.sum(axis=0)])


def _all_inputs(table: Table) -> Array:
    return _domestic(table) + np.concatenate([table.M[0], table.FM.sum(axis=0)])


def _all_imports(table: Table) -> Array:
    return np.concatenate([imports_of(table), table.FM.sum(axis=0)])


def _summed(values: BySector) -> Figure:
    return lambda table, members: float(values(table)[members].sum())


def _share(top: Figure, bottom: Figure) -> Figure:
    return lambda table, members: float(ratio(top(table, members), bottom(table, members), np.nan))


def _spread_of(values: BySector) -> Figure:
    """One less the Herfindahl index: 0 when one sector has it all."""

    def spread(table: Table, members: list[int]) -> float:
        sizes = values(table)[members].clip(0)
        return float(1 - ratio((sizes**2).sum(), sizes.sum() ** 2, np.nan))

    return spread
