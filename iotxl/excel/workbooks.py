"""Model workbooks as files: plain (.xlsx), or with buttons and launchers that reach the add-in (.xlsm)."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from iotxl.reports.page import Page
from iotxl.reports.render import Sheet, render

CREATED = datetime.datetime(2026, 1, 1)  # fixed, so that the same sources give the same bytes
_BUTTON_WIDTH, _BUTTON_HEIGHT, _GAP, _BUTTONS_IN_A_ROW = 130, 32, 8, 6  # pixels


def model_workbook(sheets: Sequence[Sheet], macros: bool) -> bytes:
    """With `macros`, the first sheet gets the buttons."""
    if not macros:
        return render(sheets, created=CREATED)
    from iotxl.excel.install.package import with_macros
    from iotxl.excel.install.vba import workbook_modules

    return with_macros(render([_with_buttons(sheets[0]), *sheets[1:]], created=CREATED), workbook_modules())


def example_workbook() -> bytes:
    from iotxl.excel.examples import Examples
    from iotxl.jobs.example.workbook import example_sheets, paper_table

    return model_workbook([*example_sheets(), Examples(paper_table()).sheet()], macros=True)


def tour_workbook() -> bytes:
    from iotxl.jobs.example.tour.workbook import tour_sheets

    return model_workbook(tour_sheets(), macros=True)


def _with_buttons(start: Sheet) -> Sheet:
    from iotxl.excel.buttons import BUTTONS

    def draw(page: Page) -> None:
        start.draw(page)
        top = page.sheet.dim_rowmax + 2
        page.put(top, 0, "Buttons", "heading")
        page.put(top + 1, 0, "They need the iotxl add-in, and say how to install it if it is missing.", "note")
        for index, button in enumerate(button for button in BUTTONS.values() if button.on_start_sheet):
            down, across = divmod(index, _BUTTONS_IN_A_ROW)
            place = {"x_offset": 2 + across * (_BUTTON_WIDTH + _GAP), "y_offset": _GAP}
            look = {
                "caption": button.label,
                "description": button.tip,
                "width": _BUTTON_WIDTH,
                "height": _BUTTON_HEIGHT,
            }
            page.sheet.insert_button(top + 2 + 2 * down, 0, {"macro": button.macro, **place, **look})

    return replace(start, draw=draw)
