"""A table's lists of labels and its dicts of satellite rows. They check each change, so they always fit the table."""

from collections.abc import Sequence
from typing import Any, NoReturn, Self

from iotxl.engine.arguments import as_name
from iotxl.engine.arrays import Array, as_labels, as_vector, require_distinct
from iotxl.errors import InputError
from iotxl.text import one_of


def frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def unchanging(array: Array) -> Array:
    """The array if it is read-only, and otherwise a read-only copy."""
    return frozen(array.copy()) if array.flags.writeable else array


class LabelList(list[str]):
    """A list whose labels can be renamed, but not added, removed or moved, since the figures would stay behind."""

    __slots__ = ()

    def __setitem__(self, index: Any, value: Any) -> None:
        changed = list(self)
        changed[index] = value
        renamed = as_labels(changed, "The table's labels")
        if len(renamed) != len(self):
            self._refuse()
        require_distinct(renamed, "The table's labels")
        super().__setitem__(slice(None), renamed)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise InputError(
            "A table's labels can be renamed, but not added, removed or moved. "
            "Change a copy, list(labels), or make another table with iotxl.aggregate, iotxl.split or iotxl.Table."
        )

    append = extend = insert = pop = remove = clear = sort = reverse = __delitem__ = __iadd__ = __imul__ = _refuse

    def __reduce__(self) -> tuple[type, tuple[list[str]]]:
        """A copy belongs to no table, so it is a plain list."""
        return list, (list(self),)


class SatelliteRows(dict[str, Array]):
    """Rows by name, each with a figure for each of the labels that they run `along`.

    Final users' rows belong to those of the sectors, their `owners`, and can have only the names of those.
    """

    __slots__ = ("along", "owners")

    def __init__(self, rows: Any = (), along: Sequence[str] = (), owners: "SatelliteRows | None" = None) -> None:
        super().__init__(rows)
        self.along = along
        self.owners = owners

    def __setitem__(self, name: str, row: object) -> None:
        name = as_name(name, "A satellite")
        if self.owners is not None:
            name = one_of(name, self.owners, "satellite")
        if name not in self:
            require_distinct([*self, name], "satellites")
        super().__setitem__(name, frozen(as_vector(row, name, len(self.along), self.along).copy()))

    def update(self, *rows: Any, **named: Any) -> None:
        for name, row in dict(*rows, **named).items():
            self[name] = row

    def setdefault(self, name: str, row: object = None, /) -> Array:
        if name not in self:
            self[name] = row
        return self[name]

    def __ior__(self, rows: Any) -> Self:  # type: ignore[override, misc]
        self.update(rows)
        return self

    def __reduce__(self) -> tuple[type, tuple[dict[str, Array]]]:
        """A copy belongs to no table, so it is a plain dict."""
        return dict, (dict(self),)
