"""Sheet Contents: a link to every sheet, with what it holds."""

from collections.abc import Sequence

from iotxl.reports.page import Page
from iotxl.reports.render import Sheet

CONTENTS = "Contents"
_HEADER_ROW = 3


def with_contents(sheets: Sequence[Sheet]) -> list[Sheet]:
    """The sheets, with a list of them in second place."""

    def draw(page: Page) -> None:
        page.title(CONTENTS, "Click a name to go to its sheet.")
        page.header(_HEADER_ROW, ["Sheet", "What it holds"], left=2)
        for row, sheet in enumerate(sheets, _HEADER_ROW + 1):
            page.link(row, 0, sheet.known_as)
            page.put(row, 1, sheet.about)
        page.widths(34, 90)
        page.freeze(_HEADER_ROW + 1, 0)
        page.sheet.set_portrait()

    return [sheets[0], Sheet(CONTENTS, draw), *sheets[1:]]
