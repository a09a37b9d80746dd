"""The example's illustrative reform of prices. Industry 1 plays the part of oil."""

from collections.abc import Sequence

from iotxl import workbook_format
from iotxl.reports.input_sheets import Rate, form_sheet
from iotxl.reports.page import Value
from iotxl.reports.render import Sheet

REFORM = "Price reform"


def _row(what: Sequence[str], percentages: Sequence[float | None], *buyer_and_proceeds: str) -> list[Value]:
    rates = [None if value is None else Rate(value / 100) for value in percentages]
    return [*what, *rates, None, None, *buyer_and_proceeds]  # Applies to and Outlet stay blank


_GROWTH = [
    _row(("Price", "Oil", "per period"), (0, 0, 0)),
    _row(("Price", "Oil", "per period"), (40, 20, 0), "Domestic buyers", "Taxes on products"),
    _row(("Added tax", "Non-oil", "level"), (None, 5, None), "Consumption"),
    _row(("Wage rate", "All", "per year"), (2, 2, 2)),
    _row(("Productivity", "All", "per year"), (1.5, 1.5, 1.5)),
]


def reform_sheets(years: Sequence[int], note: str) -> list[Sheet]:
    """The reform's growth sheet, and the sheets of elasticities and of links."""
    elasticities: list[list[Value]] = [["Oil", "All sectors", -0.3], ["Oil", "Consumption", -0.2]]
    links: list[list[Value]] = [["CO2", "Oil", None, Rate(0.9)]]
    no_facts = f"{note} Take your own from studies of your economy."
    return [
        form_sheet(workbook_format.GROWTH, _GROWTH, years, REFORM, note),
        form_sheet(workbook_format.ELASTICITIES, elasticities, note=no_facts),
        form_sheet(workbook_format.SATELLITE_LINKS, links, note=note),
    ]
