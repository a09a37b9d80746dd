"""Every error that a user can cause, and a collector that reports several at once."""

from collections.abc import Iterator
from contextlib import contextmanager

MAX_PROBLEMS_SHOWN = 60


class IotxlError(Exception):
    """Base of every error that a user can cause. `problems` holds one message for each."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = list(problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        lines = [f"{len(self.problems)} problems:", *(f"- {text}" for text in self.problems[:MAX_PROBLEMS_SHOWN])]
        if len(self.problems) > MAX_PROBLEMS_SHOWN:
            lines.append(f"... and {len(self.problems) - MAX_PROBLEMS_SHOWN} more.")
        return "\n".join(lines)


class InputError(IotxlError):
    """A file, cell or argument cannot be understood."""


class BalanceError(IotxlError):
    """A table's sales and costs differ by more than rounding explains."""


class InfeasibleError(IotxlError):
    """No table can meet the totals or assumptions."""


class NotProductiveError(IotxlError):
    """Some sectors use up all that they make, so the Leontief inverse has no meaning."""


class LimitError(IotxlError):
    """An input is larger than iotxl accepts."""


class OutputError(IotxlError):
    """Results cannot be written."""


class Problems:
    """Collects messages, so that the user sees all of a workbook's problems in one run."""

    def __init__(self) -> None:
        self._errors: list[IotxlError] = []

    def __bool__(self) -> bool:
        return bool(self._errors)

    def add(self, message: str) -> None:
        self._errors.append(InputError(message))

    @contextmanager
    def collect(self) -> Iterator[None]:
        """Note an error raised in the block, and go on after it."""
        try:
            yield
        except IotxlError as error:
            self._errors.append(error)

    def raise_any(self) -> None:
        if self._errors:
            kinds = {type(error) for error in self._errors}
            kind = kinds.pop() if len(kinds) == 1 else InputError
            raise kind(*dict.fromkeys(text for error in self._errors for text in error.problems))


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put `where` before the message of any error raised in the block."""
    try:
        yield
    except IotxlError as error:
        raise type(error)(*(f"{where}: {text}" for text in error.problems)) from None
