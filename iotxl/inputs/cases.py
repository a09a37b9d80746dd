"""Forms whose rows act together, case by case, on one scenario's table of one year."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from iotxl.errors import Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.forms import Row, read_rows
from iotxl.inputs.model import BASE, Model
from iotxl.text import key, one_of
from iotxl.workbook_format import Form

Item = TypeVar("Item")


@dataclass
class Case(Generic[Item]):
    """What the rows of one case state for one table. `source` is the first of their cells."""

    name: str
    scenario: str
    year: int
    source: str
    items: list[Item] = field(default_factory=list)


def read_cases(
    book: Book, form: Form, model: Model, problems: Problems, read_item: Callable[[Row, int], Item | None]
) -> list[Case[Item]]:
    """The cases in the order of the sheet, each year by year. `read_item` reads a row's cell under one year."""
    cases: dict[tuple[str, str], dict[int, Case[Item]]] = {}

    def read(row: Row) -> None:
        for year in row.filled_years():
            scenario = row.means("Scenario", lambda word: one_of(word, [*model.scenarios, BASE], "scenario"))
            name = row.text("Case") or form.name
            with problems.collect():
                item = read_item(row, year)
                if item is not None:
                    by_year = cases.setdefault((key(name), scenario), {})
                    first_name = next((case.name for case in by_year.values()), name)
                    by_year.setdefault(year, Case(first_name, scenario, year, row.address(year))).items.append(item)

    read_rows(book, form, problems, read)
    return [by_year[year] for by_year in cases.values() for year in sorted(by_year)]
