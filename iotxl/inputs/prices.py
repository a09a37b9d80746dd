"""What a model says about prices: such rows on a growth sheet, and sheets Elasticities and Satellite links."""

from dataclasses import replace

from iotxl import workbook_format
from iotxl.engine.prices.flows import UNKNOWN_IMPORTS, Flows
from iotxl.engine.scenarios.changes import Elasticity
from iotxl.engine.scenarios.following import Link, links_of
from iotxl.engine.scenarios.price_words import BASE_INDEX, IMPORT_PRICE, PRICE, TO_TAXES, PriceWords
from iotxl.engine.scenarios.scenario import LEVEL, Assumption, Scenario, Variable, Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import IMPORTS, TAXES
from iotxl.errors import InputError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.forms import Row, read_rows
from iotxl.inputs.numbers import Percent
from iotxl.text import choose, one_of

_LOWEST_INDEX = 10.0  # a level below this was surely meant on a base of 1
_LARGEST_ELASTICITY = 10.0  # beyond any estimate for a whole sector; more is a percentage, or a slip
_ROUNDING = 1e-9


def read_variable(row: Row, words: Vocabulary) -> Variable:
    """The variable of a growth row, or of one that goal seek varies, for the buyers that the row names."""
    price_words = PriceWords(words)
    variable = row.means("Variable", price_words.variable)
    if row.text("Buyer"):
        return row.means("Buyer", lambda word: price_words.for_buyers(variable, word))
    return variable


def read_proceeds(row: Row, variable: Variable, words: Vocabulary) -> int | None:
    if not row.text("Proceeds to"):
        return None
    where = row.address("Proceeds to")
    proceeds = row.means("Proceeds to", lambda word: choose(word, PriceWords(words).destinations(), "destination"))
    if variable.block not in ("price", "import price"):
        raise InputError(f"{where}: only {PRICE} and {IMPORT_PRICE} have proceeds. Clear the cell.")
    if variable.block == "import price" and proceeds != TO_TAXES:
        raise InputError(f'{where}: dearer imports are paid abroad, or as "{TAXES}". Name those, or clear the cell.')
    return proceeds


def require_priced(source: str, variable: Variable, sectors: Selection, table: Table) -> None:
    """The price of one imported product needs a table that tells imports by product."""
    if variable.block != "import price" or len(sectors.members) == len(table.sectors):
        return
    if table.import_matrix is None and len(table.FM) == 1 and not table.import_columns:
        raise InputError(
            f'{source}: this table does not give imports by product, so those of "{sectors.label}" have no price. '
            "Type All under Sector. To make one sector's imported inputs dearer, name it under Buyer."
        )


def check_price(row: Assumption, table: Table) -> None:
    """Refuse a figure that no price or tax rate can have."""
    variable = row.variable
    require_priced(row.source, variable, row.sectors, table)
    if variable.is_tax:
        if row.unit == LEVEL and row.value <= -1:
            raise InputError(f"{row.source}: a subsidy cannot be the whole price. State more than -100%.")
    elif row.unit == LEVEL and row.value < _LOWEST_INDEX:
        raise InputError(
            f"{row.source}: a level of {variable.label} is an index that is {BASE_INDEX:g} in the base year, and "
            f"{row.value:g} is too low for one. For a rise by half, type 150."
        )
    elif row.value <= -1:
        raise InputError(f"{row.source}: a price cannot fall to zero. State more than -100%.")


def add_elasticities(
    book: Book, scenarios: dict[str, Scenario], words: Vocabulary, problems: Problems, notes: list[str]
) -> dict[str, Scenario]:
    """The scenarios with their elasticities. One for all scenarios yields to a scenario's own."""
    stated: dict[str, list[Elasticity]] = {name: [] for name in (ALL, *scenarios)}

    def read(row: Row) -> None:
        elasticity = _elasticity(row, words)
        stated[row.pick("Scenario", {name: name for name in stated}, "scenario", ALL)].append(elasticity)
        if elasticity.value > 0:
            notes.append(
                f"{elasticity.source}: this elasticity is positive, so the buyer takes MORE of what is dearer. "
                "If it should take less, type a minus sign."
            )

    read_rows(book, workbook_format.ELASTICITIES, problems, read)
    common = [replace(row, depth=1) for row in stated[ALL]]
    return {
        name: replace(scenario, elasticities=(*stated[name], *([] if scenario.parent else common)))
        for name, scenario in scenarios.items()
    }


def _elasticity(row: Row, words: Vocabulary) -> Elasticity:
    table, n = words.table, len(words.table.sectors)
    inputs, buyers = row.means("Input", words.input), row.means("Buyer", PriceWords(words).buyer)
    value = row.needed("Elasticity", row.number("Elasticity"))
    if isinstance(value, Percent) or abs(value) > _LARGEST_ELASTICITY:
        raise InputError(
            f"{row.address('Elasticity')}: an elasticity is a plain number, such as -0.3, and no further from zero "
            f"than {_LARGEST_ELASTICITY:g}. Correct it."
        )
    imports, first = words.imports.members[0], inputs.members[0]
    if n <= first < imports or first == imports + 1:
        raise InputError(
            f'{row.address("Input")}: "{inputs.label}" is not bought from anyone. Name a sector, a group or {IMPORTS}.'
        )
    is_by_product = [table.import_matrix is not None if j < n else len(table.FM) > 1 for j in buyers.members]
    if first > imports and not any(is_by_product):
        raise InputError(
            f'{row.address("Input")}: "{inputs.label}" needs imports by product, which this table does not give for '
            f'"{buyers.label}". Name all {IMPORTS}, or a sector.'
        )
    other = row.means("Other side", words.input) if row.text("Other side") else None
    if other and (other.members == (imports + 1,) or other == inputs):
        raise InputError(
            f'{row.address("Other side")}: "{other.label}" cannot take the place of "{inputs.label}". '
            "Name another input, or clear the cell."
        )
    return Elasticity(source=row.address("Elasticity"), inputs=inputs, buyers=buyers, value=float(value), other=other)


def read_links(book: Book, words: Vocabulary, problems: Problems) -> list[Link]:
    table, price_words = words.table, PriceWords(words)
    links: list[Link] = []

    def read(row: Row) -> None:
        if not table.satellites:
            raise InputError(f"{row.address('Satellite')}: the table has no satellite rows. Add them as IOT_S.")
        share = row.share("Share", ambiguous_from=1 + _ROUNDING)
        if share is not None and not 0 <= share <= 1:
            raise InputError(f"{row.address('Share')}: a share must be from 0% to 100%.")
        link = Link(
            source=row.address("Follows"),
            satellite=row.means("Satellite", lambda word: one_of(word, table.satellites, "satellite")),
            products=row.means("Follows", words.selection),
            buyers=row.pick("Buyer", price_words.buyers(), "buyer", Selection(ALL, price_words.everyone)),
            share=None if share is None else float(share),
        )
        _require_room(link, links)
        links.append(link)

    read_rows(book, workbook_format.SATELLITE_LINKS, problems, read)
    return links


def facts_of_links(links: list[Link], table: Table) -> list[str]:
    """What the Log says of the satellites that follow an input."""
    facts = [f"{link.satellite} follows purchases of {link.products.label} ({link.source})." for link in links]
    if links and Flows(table).amounts[UNKNOWN_IMPORTS].any():
        facts.append(
            "Some imports are not given by product, so linked satellites miss them. A switch to such imports will "
            "look like a saving."
        )
    return facts


def _require_room(link: Link, earlier: list[Link]) -> None:
    """The links of one buyer must name each product once, and share out no more than all of the satellite."""
    for buyer in link.buyers.members:
        together = links_of([*earlier, link], link.satellite, buyer)
        if link not in together:
            continue
        for other in together[:-1]:
            if set(other.products.members) & set(link.products.members):
                raise InputError(f"{other.source} and {link.source} name the same product for one buyer. Delete one.")
        if sum(one.share or 0.0 for one in together) > 1 + _ROUNDING:
            raise InputError(f"{link.source}: the shares of {link.satellite} add up to more than 100%. Lower one.")
