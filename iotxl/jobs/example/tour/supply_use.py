"""An illustrative supply and use pair for the tour. It has nothing to do with the tour's own table."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.reports.page import Page
from iotxl.reports.render import Sheet

_PRODUCTS, _INDUSTRIES = ["Crops", "Goods", "Services"], ["Farming", "Manufacturing", "Service industries"]
_SUPPLY = np.array([[130, 6, 0, 22], [14, 410, 18, 95], [3, 27, 560, 31]], float)
_USE = np.array([[17, 74, 9, 41, 17], [29, 152, 88, 176, 92], [16, 63, 131, 373, 38]], float)
_TAXES = np.array([2, 9, 7, 48, 0], float)  # paid by each column of the use table
_PAY = np.array([33, 92, 208], float)


def supply_use_sheets(units: str) -> list[Sheet]:
    surplus = _SUPPLY[:, :3].sum(axis=0) - _USE[:, :3].sum(axis=0) - _TAXES[:3] - _PAY
    costs = {
        "Taxes less subsidies on products": _TAXES,
        "Compensation of employees": _PAY,
        "Operating surplus": surplus,
    }
    return [
        _sheet("Supply", ["Imports"], _SUPPLY, {}, units),
        _sheet("Use", ["Household consumption", "Exports"], _USE, costs, units),
    ]


def _sheet(name: str, beside: Sequence[str], values: Array, below: dict[str, Array], units: str) -> Sheet:
    def draw(page: Page) -> None:
        note = "Illustrative, and apart from the model. Press Supply and use, and choose this file twice."
        page.title(f"{name} table at basic prices", note, units=units)
        page.header(3, ["Product", *_INDUSTRIES, *beside])
        page.down(4, 0, [*_PRODUCTS, *below])
        bottom = page.block(4, 1, values, "amount0 input")[2]
        for row, line in enumerate(below.values(), bottom + 1):
            page.across(row, 1, line, "amount0 input")
        page.widths(32, then=22, count=5)
        page.freeze(4)

    return Sheet(name, draw, is_result=False)
