"""Every error that a user can cause, and a collector that reports several at once."""

from collections.abc import Iterator
from contextlib import contextmanager

MAX_PROBLEMS_SHOWN = 60


class IotxlError(Exception):
    """Base of every error that a user can cause.

    Args:
        problems: One message for each problem. They are kept as the list `problems`.

    Example:
        >>> import iotxl
        >>> try:
        ...     iotxl.Table([[1, 2], [3, 4]], F=[1, 2, 3], L=[1, 2])
        ... except iotxl.IotxlError as error:
        ...     print(error.problems)
        ['F has 3 numbers, but 2 are needed.']
    """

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
    """A file, cell or argument cannot be understood.

    Example:
        >>> import iotxl
        >>> iotxl.leontief([[0.1, "x"], [0.2, 0.3]])
        Traceback (most recent call last):
        iotxl.errors.InputError: matrix, row 1, column 2 is 'x', not a number. Enter a number, or 0 for none.
    """


class BalanceError(IotxlError):
    """A table's sales and costs differ by more than rounding explains.

    Example:
        >>> import iotxl
        >>> iotxl.balance(iotxl.Table([[0, 50], [0, 0]], F=[50, 200], L=[100, 100]))
        Traceback (most recent call last):
        iotxl.errors.BalanceError: The table does not balance, ... "Sector 2" (sales 200, costs 150). ...
    """


class InfeasibleError(IotxlError):
    """No table can meet the totals or assumptions.

    Example:
        >>> import iotxl
        >>> iotxl.ras([[1, 1], [1, 1]], row_totals=[3, 3], col_totals=[2, 2])
        Traceback (most recent call last):
        iotxl.errors.InfeasibleError: The row totals add up to 6 and the column totals to 4. ...
    """


class NotProductiveError(IotxlError):
    """Some sectors use up all that they make, so the Leontief inverse has no meaning.

    Example:
        >>> import iotxl
        >>> iotxl.leontief([[0.5, 0.5], [0.5, 0.5]])
        Traceback (most recent call last):
        iotxl.errors.NotProductiveError: The system is not productive, ...
    """


class LimitError(IotxlError):
    """An input is larger than iotxl accepts.

    Example:
        >>> import iotxl
        >>> rows = [["Variable", "Sector", "Unit", 2030]]
        >>> iotxl.project(iotxl.Table([[1]], [1], [1]), {f"Plan {n}": rows for n in range(500)}, base_year=2020)
        Traceback (most recent call last):
        iotxl.errors.LimitError: ... has 500 scenarios, past the limit of ...
    """


class OutputError(IotxlError):
    """Results cannot be written.

    Example:
        >>> import iotxl
        >>> iotxl.write_table(iotxl.Table([[1]], [1], [1]), "nowhere/table.xlsx")
        Traceback (most recent call last):
        iotxl.errors.OutputError: There is no folder nowhere. Create it, or choose another place.
    """


class IotxlWarning(UserWarning):
    """A result that can be used, but that should be checked first. Every warning that iotxl issues is of this kind.

    Example:
        >>> import warnings, iotxl
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", iotxl.IotxlWarning)  # a script now stops at any of them
    """


class MissingPackageError(IotxlError, ImportError):
    """An optional package is not installed."""


class NoSuchTableError(InputError, KeyError):
    """Results have no table for a scenario or a year."""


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
