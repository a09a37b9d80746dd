"""What a worksheet function is. Its VBA, wizard help, live example and self-test all follow from one definition."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from iotxl.errors import InputError, IotxlError
from iotxl.excel.arguments import Argument

Rows = list[list[float | str]]
ERROR_MARK = "#iotxl: "
LONGEST_TEXT = 255  # Excel shows #VALUE! for more, and the function wizard refuses it


@dataclass(frozen=True)
class Function:
    """`compute` returns an array (a vector spills down a column), or rows of equal length of numbers and text."""

    compute: Callable[..., Any]
    arguments: dict[str, Argument]
    required: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.compute.__name__

    @property
    def help(self) -> str:
        return " ".join((self.compute.__doc__ or "").split())

    @property
    def usage(self) -> str:
        return f"{self.name}({', '.join(name if name in self.required else f'[{name}]' for name in self.arguments)})"

    def __call__(self, *values: Any) -> Rows:
        """The cells for Excel's values. A failure gives one short message, which the VBA turns into an error."""
        try:
            with np.errstate(all="ignore"):
                return _spilled(self.compute(**self._read(values)))
        except IotxlError as error:
            message = error.problems[0]
        except MemoryError:
            message = "there is not enough memory. Aggregate the table."
        except Exception as error:  # xlwings would put the traceback in the cell
            message = f"{self.name} failed unexpectedly ({type(error).__name__}: {error}). Please report this."
        return [[_short(ERROR_MARK + message)]]

    def _read(self, values: Sequence[Any]) -> dict[str, Any]:
        given = {}
        for (name, argument), value in zip(self.arguments.items(), values, strict=False):
            if (checked := argument.read(name, value)) is not None:
                given[name] = checked
        for name in self.required:
            if name not in given:
                raise InputError(f"{name} is missing or blank. Use {self.usage}.")
        return given


def _short(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 3]}..."


def _spilled(result: Any) -> Rows:
    if isinstance(result, list):
        rows = [[_short(cell) if isinstance(cell, str) else float(cell) for cell in row] for row in result]
        numbers = np.array([cell for row in rows for cell in row if type(cell) is float])
    else:
        numbers = np.asarray(result, float)
        rows = (numbers if numbers.ndim == 2 else numbers.reshape(-1, 1)).tolist()
    if not np.isfinite(numbers).all():
        raise InputError("the result is not a finite number. Check the sizes and units of the arguments.")
    return rows


FUNCTIONS: dict[str, Function] = {}


def worksheet_function(**arguments: Argument) -> Callable[[Callable[..., Any]], Function]:
    """Define a worksheet function. Its docstring is its help, and a parameter with a default is optional."""

    def define(compute: Callable[..., Any]) -> Function:
        parameters = inspect.signature(compute).parameters
        required = tuple(name for name, parameter in parameters.items() if parameter.default is parameter.empty)
        FUNCTIONS[compute.__name__] = Function(compute, {name: arguments[name] for name in parameters}, required)
        return FUNCTIONS[compute.__name__]

    return define
