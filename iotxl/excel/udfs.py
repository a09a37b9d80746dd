"""The worksheet functions as xlwings sees them. This is the module to name under "UDF Modules"."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings
from xlwings.conversion import Accessor, Pipeline

from iotxl.excel.function import Function
from iotxl.excel.functions import FUNCTIONS
from iotxl.inputs.cells import Fault


class _AsStored(Accessor):  # type: ignore[misc]
    """Leaves values as they are. xlwings' own reader turns errors into blanks, and cuts currency to four places."""

    @classmethod
    def reader(cls, options: Any) -> Any:
        return Pipeline().append_stage(cls._read)

    @staticmethod
    def _read(context: Any) -> None:
        if context.range is not None:
            cells = context.range.api
            context.value = cells.Value2 if cells.Areas.Count == 1 else Fault("has several areas. Select one rectangle")


def _exposed(function: Function) -> Callable[..., Any]:
    def udf(*values):  # type: ignore[no-untyped-def]  # xlwings takes annotations for converters
        return function(*values)

    parameter = inspect.Parameter
    udf.__name__, udf.__doc__ = function.name, function.help
    udf.__dict__["__signature__"] = inspect.Signature(
        [
            parameter(
                name, parameter.POSITIONAL_OR_KEYWORD, default=parameter.empty if name in function.required else None
            )
            for name in function.arguments
        ]
    )
    for name, argument in function.arguments.items():
        xlwings.arg(name, _AsStored, doc=argument.help)(udf)
    return xlwings.func(category="iotxl")(xlwings.ret("raw")(udf))


globals().update({name: _exposed(function) for name, function in FUNCTIONS.items()})
