"""pyOpenVBA's objects and values as pywin32 would present them, with a count of the calls that Python makes."""

from decimal import Decimal
from unittest import mock

from pyopenvba.apps.excel import _model
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject

from tests.excel import windows

_ERROR_BASE = -2146828288


def to_python(value):
    """A VBA value as pywin32 hands it over."""
    if isinstance(value, VBAObject):
        return Com(value)
    if isinstance(value, vba.VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_python, value.items))
        rows, columns = (range(first, last + 1) for first, last in value.bounds)
        return tuple(tuple(to_python(value.get([i, j])) for j in columns) for i in rows)
    if isinstance(value, vba.VBAErrorValue):
        return _ERROR_BASE + value.number
    if isinstance(value, vba.VBAInt | Decimal):
        return int(value) if isinstance(value, int) else Decimal(value)
    if value is vba.MISSING:
        return windows.MISSING
    return None if value is vba.EMPTY or value is vba.NULL or value is vba.NOTHING else value


def to_vba(value):
    if isinstance(value, list | tuple):
        cells = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return vba.VBAArray([(1, len(value)), (1, len(value[0]))], items=cells)
    if type(value) is int:
        return vba.VBAInt(value)
    return value.inner if isinstance(value, Com) else vba.MISSING if value is None else value


class Com:
    """An object of the model as pywin32 presents it."""

    calls = 0

    def __init__(self, inner):
        self.__dict__["inner"] = inner

    @property
    def _oleobj_(self):
        iid = "{00020846-0000-0000-C000-000000000046}" if isinstance(self.inner, _model.Range) else ""
        return mock.Mock(**{"GetTypeInfo.return_value.GetTypeAttr.return_value.iid": iid})

    def _invoke(self, action, name, *arguments):
        Com.calls += 1
        try:
            return to_python(action(name, *arguments))
        except VBARuntimeError as error:
            raise windows.ComError(str(error)) from error

    def _call(self, name, *arguments, **named):
        arguments = [to_vba(argument) for argument in arguments]
        while arguments and arguments[-1] is vba.MISSING:
            arguments.pop()
        return self._invoke(self.inner.vba_get, name, arguments, {k: to_vba(v) for k, v in named.items()})

    def __getattr__(self, name):
        spec = self.inner.vba_member(name.removeprefix("Get"))
        if spec and (spec.kind == "method" or name in ("Range", "Item", "GetAddress")):
            return lambda *arguments, **named: self._call(spec.name, *arguments, **named)
        return self._call(name)

    def __setattr__(self, name, value):
        self._invoke(self.inner.vba_set, name, to_vba(value))

    def __call__(self, *arguments):
        return self._call("Item", *arguments)

    def __iter__(self):
        return map(to_python, self.inner.vba_iterate())
