"""Projected tables, looked up by scenario and year."""

from collections.abc import Iterator, Mapping

from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, NoSuchTableError
from iotxl.text import listing, one_of

Key = tuple[str, int]


class Tables(Mapping[Key, Table]):
    """Tables by scenario and year. Each is handed out as a copy, so changing it changes no result."""

    def __init__(self, base: Projected, projected: list[Projected]) -> None:
        self._base = base.scenario, base.year
        self._tables = {(result.scenario, result.year): result.table for result in (base, *projected)}

    def __getitem__(self, key: Key | str) -> Table:
        return self._tables[self._meant(key)]._with()

    def _meant(self, key: object) -> Key:
        """A scenario alone means its last year. In the base year, every scenario has the base table."""
        match key:
            case str(name):
                year = None
            case (str(name), year):
                pass
            case _:
                raise NoSuchTableError('Give a scenario and a year, such as results["Baseline", 2030].')
        try:
            scenario = one_of(name, [scenario for scenario, _ in self._tables], "scenario")
        except InputError as error:
            raise NoSuchTableError(*error.problems) from None
        keys = {str(own): (scenario, own) for other, own in self._tables if other == scenario}
        if year is None:
            return [*keys.values()][-1]
        keys = {str(self._base[1]): self._base} | keys
        if found := keys.get(str(year).removesuffix(".0")):
            return found
        raise NoSuchTableError(
            f"{scenario} has no table for {year}, only for {listing(keys, 20)}. "
            'For a table in every year, pass settings={"Steps": "yearly"}.'
        )

    def __iter__(self) -> Iterator[Key]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __repr__(self) -> str:
        return f"<iotxl tables: {listing(f'{scenario} {year}' for scenario, year in self)}>"
