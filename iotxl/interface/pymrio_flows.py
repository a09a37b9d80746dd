"""The figures of a pymrio system, and the table that they make once each row of its extensions has a part."""

from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from iotxl.engine.arguments import kind_of
from iotxl.engine.arrays import Array, as_matrix, as_vector, label_text, positions
from iotxl.engine.solvers.leontief import system_of
from iotxl.engine.tables.frames import followed_by
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, located

if TYPE_CHECKING:
    import pymrio

VALUE_ADDED, IMPORTS, TAXES, SATELLITES = "value_added", "imports", "taxes", "satellites"


@dataclass(frozen=True, eq=False)
class Row:
    """A row of an extension. `extension` holds the name of its attribute, and then its own name."""

    extension: tuple[str, str]
    label: str
    of_sectors: Array
    of_users: Array


class Flows:
    """A system's Z and Y, under iotxl's labels."""

    def __init__(self, system: "pymrio.IOSystem") -> None:
        square = system.A if system.Z is None else system.Z
        if not isinstance(square, pd.DataFrame) or not isinstance(system.Y, pd.DataFrame):
            raise InputError("The system needs Y, and Z or A, as DataFrames.")
        self._rows, self._columns = list(map(label_text, square.index)), list(map(label_text, system.Y.columns))
        self.sectors, self.users = _shown(square.index), _shown(system.Y.columns)
        self.F = as_matrix(system.Y, "Y")[_order(system.Y, "index", self._rows, "Y")]
        self.Z = as_matrix(square, "Z", square=True)
        if system.Z is None and system.x is None:
            self.Z = self.Z * system_of(square).output_for(self.F.sum(axis=1))
        elif system.Z is None:
            self.Z = self.Z * as_vector(system.x, "x", len(self.Z), self._rows)
        self.output = self.Z.sum(axis=1) + self.F.sum(axis=1)

    def rows_of(self, name: str, extension: "pymrio.Extension") -> list[Row]:
        with located(f"Extension {name}"):
            of_sectors = _amounts(extension.F, extension.S, self._rows, self.output)
            of_users = _amounts(extension.F_Y, extension.S_Y, self._columns, self.F.sum(axis=0))
        labels = dict.fromkeys([*of_sectors, *of_users])
        no_sector, no_user = np.zeros(len(self.sectors)), np.zeros(len(self.users))
        return [
            Row((name, str(extension.name)), label, of_sectors.get(label, no_sector), of_users.get(label, no_user))
            for label in labels
        ]

    def table(self, parts: dict[str, list[Row]]) -> Table:
        M = self._imports(parts[IMPORTS], [row.of_sectors for row in parts[IMPORTS]], len(self.sectors))
        FM = self._imports(parts[IMPORTS], [row.of_users for row in parts[IMPORTS]], len(self.users))
        T = sum((row.of_sectors for row in parts[TAXES]), np.zeros(len(self.sectors)))
        FT = sum((row.of_users for row in parts[TAXES]), np.zeros(len(self.users)))
        income = {name: row.of_sectors for name, row in _by_name(parts[VALUE_ADDED]).items()}
        income = income or {"Value added": self.output - self.Z.sum(axis=0) - M.sum(axis=0) - T}
        satellites = _by_name(parts[SATELLITES])
        return Table(
            self.Z,
            self.F,
            np.array([*income.values()]),
            M,
            T,
            self.sectors,
            FM=FM,
            FT=FT,
            demand_labels=self.users,
            value_added_labels=list(income),
            satellites={name: row.of_sectors for name, row in satellites.items()},
            final_satellites={name: row.of_users for name, row in satellites.items() if row.of_users.any()},
        )

    def _imports(self, rows: list[Row], lines: list[Array], width: int) -> Array:
        """A row for each product, if the products' own rows hold all the imports. Otherwise their sum."""
        total = sum(lines, np.zeros(width))[None]
        by_label = {row.label: line for row, line in zip(rows, lines, strict=True)}
        for products in (self.sectors, self._rows):
            if total.any() and len(by_label) == len(rows) and by_label.keys() >= set(products):
                others = by_label.keys() - set(products)
                if not any(by_label[label].any() for label in others):
                    return np.array([by_label[product] for product in products])
        return total


def _shown(index: pd.Index) -> list[str]:
    """Labels, without the region if there is only one."""
    if index.nlevels > 1 and index.get_level_values(0).nunique() == 1:
        return [label_text(label[1:]) for label in index]
    return list(map(label_text, index))


def _order(frame: pd.DataFrame, axis: str, wanted: list[str], name: str) -> list[int]:
    return positions(list(map(label_text, getattr(frame, axis))), wanted, name)


def _amounts(levels: object, per_unit: object, columns: list[str], sizes: Array) -> dict[str, Array]:
    """An extension's rows by label: its levels, or else its amounts per unit times the `sizes`."""
    frame = per_unit if levels is None else levels
    if frame is None:
        return {}
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"its accounts must be DataFrames, not {kind_of(frame)}.")
    if frame.empty:
        return {}
    values = as_matrix(frame, "its accounts")[:, _order(frame, "columns", columns, "its columns")]
    labels = followed_by([], list(map(label_text, frame.index)), "again")
    return dict(zip(labels, values * sizes if levels is None else values, strict=True))


def _by_name(rows: list[Row]) -> dict[str, Row]:
    """A label that an earlier extension has taken gets the name of its own in brackets."""
    named: dict[str, Row] = {}
    for extension, group in groupby(rows, key=lambda row: row.extension[0]):
        own = list(group)
        names = followed_by(list(named), [row.label for row in own], extension)[len(named) :]
        named |= dict(zip(names, own, strict=True))
    return named
