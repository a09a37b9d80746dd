"""Checking the blocks and labels that a caller gives a table. Each function returns a copy, in the table's order."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import (
    Array,
    Labels,
    as_array,
    as_labels,
    as_vector,
    labels_of,
    positions,
    require_distinct,
    same_naming,
    shuffled_default,
)
from iotxl.errors import InputError

MOST_ORIGINS = 3  # so few rows of imports, under labels of their own, are places of origin and not products
DOWN, ACROSS = 0, 1
_PANDAS_AXES = ("index", "columns")


def by_sector(values: object, name: str, axis: int, n: int, sectors: Labels) -> Array:
    """A block with its n sectors along `axis`. A single vector may come either way round."""
    array = as_array(values, name)
    is_turned_vector = array.ndim == 2 and array.shape[axis] == 1 and array.size > 1 and n > 1
    if array.ndim < 2 or is_turned_vector:
        return np.expand_dims(as_vector(values, name, n, sectors), 1 - axis).copy()
    own = labels_of(values, _PANDAS_AXES[axis])
    if own and (wanted := sectors or shuffled_default(own)):
        array = array.take(positions(own, wanted, name), axis=axis)
    if array.shape[axis] != n:
        lines = ("rows", "columns")[axis]
        raise InputError(f"{name} has {array.shape[axis]} {lines}, but Z has {n} sectors. Give one for each sector.")
    return array.copy()


def by_final_user(values: object, name: str, users: Sequence[str]) -> Array:
    """A block that has a column for each column of F. None gives a row of zeros."""
    k = len(users)
    if values is None:
        return np.zeros((1, k))
    array = as_array(values, name)
    if array.ndim < 2 or (array.shape == (k, 1) and k > 1):
        return as_vector(values, name, k, users)[None].copy()
    own = labels_of(values, "columns")
    if own and same_naming(own, users):
        return array[:, positions(own, users, name)]
    if array.shape[1] != k:
        raise InputError(f"{name} has {array.shape[1]} columns, but F has {k}. Give one for each column of F.")
    return array.copy()


def by_product(rows: Array, given: object, sectors: Sequence[str], name: str) -> Array:
    """A block of imports: in the order of the sectors if its rows are the products, and otherwise added up."""
    own = _labels_of_frame(given, DOWN)
    if len(rows) == len(sectors) and own and same_naming(own, sectors):
        return rows[positions(own, sectors, name)]
    could_be_origins = own is not None and len(rows) <= MOST_ORIGINS
    if len(rows) == len(sectors) and not could_be_origins:
        return rows
    return added_up(rows)


def added_up(rows: Array) -> Array:
    return rows.sum(axis=0, keepdims=True)


def components(given: object, block: object, axis: int, count: int, whole: str) -> list[str]:
    """The labels of the columns of F or the rows of L: those given, or the block's own, or else numbered ones."""
    if given is None:
        given = own_components(block, axis, count)
    if given is None and count == 1:
        return [whole]
    return checked_labels(given, count, whole, f"{whole} components")


def own_components(block: object, axis: int, count: int) -> list[str] | None:
    own = _labels_of_frame(block, axis)
    return own if own and len(own) == count else None


def checked_labels(given: object, count: int, stem: str, name: str) -> list[str]:
    """So many distinct labels. None gives numbered ones."""
    if given is None:
        return [f"{stem} {number}" for number in range(1, count + 1)]
    words = as_labels(given, name)
    if len(words) != count:
        raise InputError(f"{name}: there are {len(words)} labels, but {count} are needed.")
    require_distinct(words, name)
    return words


def _labels_of_frame(block: object, axis: int) -> list[str] | None:
    """A Series has labels too, but they are those of its one line."""
    return labels_of(block, _PANDAS_AXES[axis]) if hasattr(block, "columns") else None
