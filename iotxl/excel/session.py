"""One press of a button: the open workbook, questions for the user, and messages."""

import math
import re
import secrets
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from iotxl.errors import InputError, OutputError
from iotxl.excel.escape import Escape
from iotxl.excel.install.systems import ADDIN, scratch_folder, show_message
from iotxl.excel.reading import OpenBook
from iotxl.excel.services import Services
from iotxl.inputs.cells import Area, Grid
from iotxl.inputs.years import read_year
from iotxl.reports.page import Page
from iotxl.reports.render import Sheet, render, save
from iotxl.text import listing, one_of

_LONGEST_PROMPT = 255
_LONGEST_MESSAGE = 2_000  # characters that a message box shows on a small screen
_COUNTER = re.compile(r"\b(\d+) of (\d+)\b")
_COUNTS_SHOWN = 10  # of a counter's messages, since each takes a call into Excel


class Cancelled(Exception):
    """The user pressed Cancel. The button stops without a message."""


class Interrupted(Cancelled):
    """The user pressed Esc during a run."""


class Session:
    """`workbook` is an xlwings Book. `host` names the file that holds iotxl's VBA.

    Each `ask_` method raises Cancelled if the user declines. The self-test accepts every default, so give good ones.
    """

    def __init__(self, workbook: Any, title: str = "iotxl", host: str = ADDIN) -> None:
        self.workbook, self.app, self.title = workbook, workbook.app, title
        self.services = Services(self.app, host)
        self.escape = Escape()
        self._status = ""

    def read(self) -> OpenBook:
        self.calculate()
        return self.read_as_it_stands()

    def read_as_it_stands(self) -> OpenBook:
        return OpenBook(self.workbook, self.services)

    def calculate(self) -> None:
        """Bring formulas up to date where Excel would not."""
        if self.app.calculation == "manual":
            self.app.calculate()

    def progress(self, message: str) -> None:
        """Show what the run is doing. This is also where it stops, if the user has pressed Esc."""
        self.stop_if_cancelled()
        if message != self._status and _is_worth_showing(message):
            self._status = message
            self.app.status_bar = f"iotxl: {message} (Esc cancels)"[:_LONGEST_PROMPT]

    def stop_if_cancelled(self) -> None:
        if self.escape.was_pressed:
            raise Interrupted("Esc was pressed")

    def ask(self, macro: str, prompt: str, default: str) -> str:
        answer = self.services.run(macro, prompt[:_LONGEST_PROMPT], self.title, default)
        self.escape.forget()
        if not isinstance(answer, str):
            raise Cancelled
        return answer

    def ask_text(self, prompt: str, default: str = "") -> str:
        return self.ask("IotAskText", prompt, default).strip()

    def ask_choice(self, prompt: str, choices: Iterable[str]) -> str:
        """One of some words. The first is the default."""
        words = list(choices)
        return one_of(self.ask_text(f"{prompt} Type {listing(words, last='or')}.", words[0]), words, "choice")

    def ask_optional_number(self, prompt: str, default: str = "") -> float | None:
        return _Answer("", [[self.ask_text(prompt, default)]]).number(0, 0)

    def ask_number(self, prompt: str, default: float) -> float:
        if (number := self.ask_optional_number(prompt, f"{default:.15g}")) is None:
            raise InputError(f"{prompt} Type a number, such as {default:g}.")
        return number

    def ask_whole_number(self, prompt: str, default: int) -> int:
        if (number := self.ask_number(prompt, default)) != int(number):
            raise InputError(f"{prompt} Type a whole number, not {number:g}.")
        return int(number)

    def ask_file(self, prompt: str) -> Path:
        return Path(self.ask("IotAskFile", prompt, ""))

    def ask_range(self, prompt: str, default: str = "") -> list[Area]:
        """Cells that the user points at, in the active workbook."""
        try:
            return Area.parse(self.ask("IotAskRange", prompt, default))
        except ValueError:
            raise InputError("Those cells are in another workbook. Select cells of this one.") from None

    def confirm(self, lines: Sequence[str]) -> None:
        is_accepted = show_message(self.app, "\n".join(lines), self.title, can_cancel=True)
        self.escape.forget()
        if not is_accepted:
            raise Cancelled

    def tell(self, lines: Sequence[str], is_error: bool = False) -> None:
        """Show a message. One too long for its box opens in full in a new workbook."""
        text = "\n".join(lines)
        if len(text) > _LONGEST_MESSAGE:
            self.show_apart(_message_sheet(self.title, text))
            text = f"{text[: _LONGEST_MESSAGE // 2]}...\n\nThe whole message is in a new workbook."
        show_message(self.app, text, self.title, is_error=is_error)

    def create(self, data: bytes, suggestion: str) -> None:
        """Ask where to save a new .xlsx workbook, save it and open it."""
        path = Path(self.ask("IotAskNewFile", "Save the new workbook as", suggestion))
        if path.suffix.lower() != ".xlsx":
            path = path.with_name(f"{path.name.rstrip('.')}.xlsx")
        if path.exists():
            raise OutputError(f"{path} already exists, and iotxl never overwrites a model. Choose another name.")
        if path.name.lower() in (book.name.lower() for book in self.app.books):
            raise OutputError(f"A workbook called {path.name} is open, and Excel allows only one. Choose another name.")
        save(path, data)
        self.app.books.open(path)

    def show_apart(self, sheet: Sheet) -> None:
        """Show a sheet in a new, unsaved workbook."""
        with self.opened(render([sheet])) as source:
            workbook = self.app.books.add()
            blanks = [blank.name for blank in workbook.sheets]
            source.sheets[0].copy(before=workbook.sheets[0])
            for name in blanks:
                workbook.sheets[name].delete()
        bring_forward(workbook)

    @contextmanager
    def opened(self, data: bytes) -> Iterator[Any]:
        """A workbook's bytes, open in Excel for the length of the block."""
        with tempfile.TemporaryDirectory(dir=scratch_folder(), ignore_cleanup_errors=True) as folder:
            path = Path(folder) / f"iotxl{secrets.token_hex(4)}.xlsx"
            path.write_bytes(data)
            workbook = self.app.books.open(path, add_to_mru=False)
            try:
                yield workbook
            finally:
                workbook.close()


def _is_worth_showing(message: str) -> bool:
    """Of messages such as "Draw 17 of 500", only the first and every tenth part of the total are."""
    counter = _COUNTER.search(message)
    if counter is None:
        return True
    done, total = int(counter[1]), int(counter[2])
    step = math.ceil(total / _COUNTS_SHOWN)
    return step <= 1 or done % step == 1


def bring_forward(place: Any) -> None:
    """Activate an xlwings Book or Sheet, unless it is hidden or another Excel is in front."""
    with suppress(Exception):
        place.activate()


class _Answer(Grid):
    """A typed answer, read as a cell is."""

    def address(self, row: int, column: int) -> str:
        return "Your answer"


def typed_year(answer: str) -> int | None:
    return read_year(_Answer("", [[answer]]), 0, 0) if answer else None


def _message_sheet(title: str, text: str) -> Sheet:
    def draw(page: Page) -> None:
        page.title(title)
        page.down(2, 0, text.splitlines(), "wrap")
        page.widths(140)

    return Sheet("Message", draw, is_result=False)
