"""What a button is. Its macro, ribbon control, launcher, help and self-test all follow from one definition."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from iotxl.excel.delivery import deliver
from iotxl.excel.session import Session
from iotxl.reports.render import Report

Action = Callable[[Session], Report]


@dataclass(frozen=True)
class Button:
    """The sheets of the `action`'s report go into the open workbook, and its lines into a message.

    `icon` is an Office imageMso. Buttons with the same `menu` share a drop-down, which has the first one's icon.
    """

    action: Action
    label: str
    tip: str
    group: str
    icon: str
    menu: str = ""
    on_start_sheet: bool = False

    @property
    def place(self) -> str:
        return f"{self.menu} > {self.label}" if self.menu else self.label

    @property
    def key(self) -> str:
        """Such as AddScenario. Saved workbooks call macros by it, so a label must never change."""
        return "".join(word.capitalize() for word in re.findall("[A-Za-z0-9]+", self.place))

    @property
    def macro(self) -> str:
        return f"Iot{self.key}"

    def run(self, excel: Session) -> Report:
        """Do the action, and deliver its sheets."""
        try:
            excel.progress(self.label)
            report = self.action(excel)
            notes = deliver(excel, report.sheets, maker=self.key) if report.sheets else []
        finally:
            with suppress(Exception):  # a run that succeeded must not fail over the status bar
                excel.app.status_bar = False
        return Report(report.sheets, [*report.lines, *notes])


BUTTONS: dict[str, Button] = {}


def button(
    label: str, tip: str, *, group: str, icon: str, menu: str = "", on_start_sheet: bool = False
) -> Callable[[Action], Action]:
    """Define a button or a menu item. The ribbon shows them in the order of definition."""

    def define(action: Action) -> Action:
        defined = Button(action, label, tip, group, icon, menu, on_start_sheet)
        BUTTONS[defined.key] = defined
        return action

    return define
