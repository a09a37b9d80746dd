"""The sheet that the Help button opens."""

import math
from collections.abc import Iterable

from iotxl.excel.button import Button
from iotxl.excel.functions import FUNCTIONS
from iotxl.jobs.new import STEPS
from iotxl.reports.page import Page
from iotxl.reports.render import Sheet
from iotxl.version import __version__

_WIDTH = 120


def guide_sheet(buttons: Iterable[Button]) -> Sheet:
    sections = {
        "A model, step by step": [(f"Step {number}", step) for number, step in enumerate(STEPS, 1)],
        "Buttons on the iotxl tab": [(button.place, button.tip) for button in buttons],
    }
    for function in FUNCTIONS.values():
        arguments = ((name, argument.help) for name, argument in function.arguments.items())
        sections[f"Function {function.usage}"] = [("", function.help), *arguments]

    def draw(page: Page) -> None:
        page.title(
            f"iotxl {__version__}: help",
            "Esc cancels a run. If something fails, run this in a terminal: iotxl doctor",
        )
        row = 3
        for heading, lines in sections.items():
            page.put(row, 0, heading, "heading")
            page.down(row + 1, 0, (label for label, _ in lines), "bold top")
            page.down(row + 1, 1, (text for _, text in lines), "wrap")
            for line, (_, text) in enumerate(lines, row + 1):
                page.sheet.set_row(line, 15 * math.ceil(len(text) / _WIDTH))
            row += len(lines) + 2
        page.widths(28, _WIDTH)

    return Sheet("iotxl help", draw, is_result=False)
