"""The worksheet functions as xlwings sees them. The add-in's VBA calls them here, by name."""

import inspect
from collections.abc import Callable
from typing import Any

from iotxl.excel.function import Function
from iotxl.excel.functions import FUNCTIONS
from iotxl.excel.startup import import_xlwings
from iotxl.excel.values import SEVERAL_AREAS

xlwings = import_xlwings()


class _AsStored(xlwings.conversion.Accessor):  # type: ignore[misc, name-defined]
    """Leaves values as they are. xlwings' own reader turns errors into blanks, and cuts currency to four places."""

    @classmethod
    def reader(cls, options: Any) -> Any:
        return xlwings.conversion.Pipeline().append_stage(cls._read)

    @staticmethod
    def _read(context: Any) -> None:
        if context.range is not None:
            cells = context.range.api
            context.value = cells.Value2 if cells.Areas.Count == 1 else SEVERAL_AREAS


def _exposed(function: Function) -> Callable[..., Any]:
    def udf(*values):  # type: ignore[no-untyped-def]  # xlwings takes annotations for converters
        return function(*values)

    udf.__name__, udf.__doc__ = function.name, function.help
    parameters = []
    for name in function.arguments:
        default = inspect.Parameter.empty if name in function.required else None
        parameters.append(inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=default))
    udf.__dict__["__signature__"] = inspect.Signature(parameters)
    for name, argument in function.arguments.items():
        xlwings.arg(name, _AsStored, doc=argument.help)(udf)
    return xlwings.func(category="iotxl")(xlwings.ret("raw")(udf))


globals().update({name: _exposed(function) for name, function in FUNCTIONS.items()})
