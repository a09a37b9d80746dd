"""Turning what callers pass (lists, arrays, pandas objects) into checked arrays, matched by label."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from iotxl.errors import InputError, located
from iotxl.text import choose, key, quoted

Array = NDArray[Any]  # of floats; numpy's own annotations lose the dtype too often to say so
Mask = NDArray[np.bool_]
Labels = Sequence[str] | None


def labels_of(values: Any, axis: str) -> list[str] | None:
    """The `index` or `columns` of a pandas object. The default 0, 1, 2... counts as no labels."""
    if not hasattr(values, "to_numpy") or not isinstance(getattr(values, axis, None), Iterable):
        return None
    labels = list(getattr(values, axis))
    if labels == list(range(len(labels))):
        return None
    return list(map(label_text, labels))


def label_text(label: object) -> str:
    """A label as text. One of a MultiIndex, such as ("South", "Shops"), gives "South Shops"."""
    return " ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def as_labels(values: object, name: str) -> list[str]:
    """Labels in order, as text."""
    is_unordered = isinstance(values, set | frozenset)
    if not isinstance(values, Iterable) or is_unordered or getattr(values, "ndim", 1) != 1:
        raise InputError(f"{name} must be a list of labels, not {type(values).__name__}.")
    labels = list(values)
    for number, label in enumerate(labels, 1):
        is_blank = label is None or (isinstance(label, float) and np.isnan(label))
        has_no_text = type(label) is object or isinstance(label, list | dict | np.ndarray)
        if is_blank or has_no_text:
            raise InputError(f"{name}: label {number} is {label!r:.60}. Give each a name.")
    return list(map(label_text, labels))


def shuffled_default(labels: Labels) -> list[str] | None:
    """0, 1, 2... if the labels are those in another order, as after sorting a pandas object."""
    default = [str(number) for number in range(len(labels or ()))]
    return default if labels and set(labels) == set(default) else None


def as_dict(values: Any, name: str) -> dict[str, Any]:
    """A dict or a Series, by label."""
    if not _has_items(values) or getattr(values, "ndim", 1) > 1:
        raise InputError(f"{name} must be a dict or a Series, with a label for each value.")
    return _by_label(values, name)


def _has_items(values: object) -> bool:
    return hasattr(values, "items") and not isinstance(values, type)


def _by_label(values: Any, name: str) -> dict[str, Any]:
    pairs = [(label_text(label), value) for label, value in values.items()]
    require_distinct([label for label, _ in pairs], name)
    return dict(pairs)


def as_rows(values: Any, name: str, along: Labels) -> dict[str, Any]:
    """Named rows of figures: a dict of them, a named Series, or a DataFrame. None gives none.

    A DataFrame's rows are taken, unless its index is what holds the labels that the figures run `along`.
    """
    if values is None:
        return {}
    if not _has_items(values):
        raise InputError(f"{name} must be a dict or a DataFrame, with a name for each row of figures.")
    if hasattr(values, "columns"):
        index, columns = labels_of(values, "index"), labels_of(values, "columns")
        is_turned = same_naming(index, along or ()) if index else columns is not None
        return _by_label(values if is_turned else values.T, name)
    if hasattr(values, "to_numpy") and values.name is not None and values.dtype != object:
        return {label_text(values.name): values}
    return _by_label(values, name)


def name_of(labels: Labels, index: int | np.integer) -> str:
    """A row or column as a message names it: by its label, or by its position counted from 1."""
    return str(index + 1) if labels is None else f'"{labels[int(index)]}"'


def as_array(values: Any, name: str, *, blanks: bool = False) -> Array:
    """Finite floats of at most two dimensions. With `blanks`, None and NaN are allowed, and come back as NaN."""
    if isinstance(values, bool | np.bool_) or (values is None and not blanks):
        raise InputError(f"{name} is {values}, not a number. Give its figures.")
    try:
        if np.iscomplexobj(values) or _holds_dates(values):
            raise TypeError
        if isinstance(values, np.ndarray) and hasattr(values, "mask"):  # numpy.ma is slow to load
            values = np.where(values.mask, np.nan, np.asarray(values, dtype=float))
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(_why_not_numbers(values, name)) from None
    if array.ndim > 2 or array.size == 0:
        raise InputError(f"{name} has shape {array.shape}. Give a row, a column or a rectangle of numbers.")
    with np.errstate(all="ignore"):
        if array.ndim and np.isfinite(array @ np.ones(array.shape[-1])).all():  # one fast pass for the usual case
            return array
    bad = np.isinf(array) if blanks else ~np.isfinite(array)
    if bad.any():
        at = np.unravel_index(bad.argmax(), bad.shape)
        raise InputError(f"{name}{_position(values, at)} is {array[at]}, not a number. Enter a number, or 0 for none.")
    return array


def _holds_dates(values: Any) -> bool:
    """numpy would read dates and spans of time as counts of nanoseconds."""
    types = [getattr(values, "dtype", None)]
    if hasattr(values, "columns"):
        types = getattr(values, "dtypes", [])
    return any(getattr(one, "kind", None) in ("M", "m") for one in types)


def _position(values: Any, at: tuple[Any, ...]) -> str:
    rows, columns = labels_of(values, "index"), labels_of(values, "columns")
    if len(at) == 2:
        return f", row {name_of(rows, at[0])}, column {name_of(columns, at[1])}"
    return f", item {name_of(rows, at[0])}" if at else ""


def _why_not_numbers(values: Any, name: str) -> str:
    uneven = f"{name} has rows of different lengths. Give a rectangle of numbers."
    try:
        cells = np.array(values, dtype=object)
    except ValueError:
        return uneven
    for at, cell in np.ndenumerate(cells):
        if isinstance(cell, list | tuple | np.ndarray):
            return uneven
        try:
            float(cell)
        except (TypeError, ValueError, OverflowError):
            return f"{name}{_position(values, at)} is {cell!r:.60}, not a number. Enter a number, or 0 for none."
    return f"{name} must hold real numbers."


def as_matrix(values: Any, name: str, *, square: bool = False) -> Array:
    """A two-dimensional array. A labelled square matrix gets its columns in the order of its rows."""
    array = np.atleast_2d(as_array(values, name))
    if not square:
        return array
    if array.shape[0] != array.shape[1]:
        raise InputError(
            f"{name} has {array.shape[0]} rows and {array.shape[1]} columns. "
            "It must be square, with one row and one column for each sector."
        )
    rows, columns = labels_of(values, "index"), labels_of(values, "columns")
    if rows and columns and rows != columns and same_naming(rows, columns):
        return array[:, positions(columns, rows, f"The columns of {name}")]
    return array


def same_naming(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two lists share any label. Rows by name and columns by code share none, and go by position."""
    return not set(map(key, first)).isdisjoint(map(key, second))


def as_vector(values: Any, name: str, size: int, labels: Labels = None, *, blanks: bool = False) -> Array:
    """One number for each of `size` items, given as a row or as a column, in the order of `labels`."""
    array = as_array(values, name, blanks=blanks)
    if array.ndim == 2 and 1 not in array.shape:
        raise InputError(f"{name} has {array.shape[0]} rows and {array.shape[1]} columns. Give one row or one column.")
    given = labels_of(values, "columns" if array.ndim == 2 and array.shape[1] > 1 else "index")
    array = array.ravel()
    if given and (wanted := labels or shuffled_default(given)):
        return array[positions(given, wanted, name)]
    if len(array) != size:
        raise InputError(f"{name} has {len(array)} numbers, but {size} are needed.")
    return array


def for_some_sectors(values: Any, name: str, sectors: Sequence[str]) -> Array:
    """One figure for each sector, and NaN where none is given. A dict or a labelled Series may leave sectors out."""
    figures = np.full(len(sectors), np.nan)
    if values is None:
        return figures
    is_labelled_series = labels_of(values, "index") is not None and not hasattr(values, "columns")
    if not isinstance(values, Mapping) and not is_labelled_series:
        return as_vector(values, name, len(sectors), sectors).copy()
    places = {sector: index for index, sector in enumerate(sectors)}
    for label, value in as_dict(values, name).items():
        with located(name):
            index = choose(label, places, "sector")
            if not np.isnan(figures[index]):
                raise InputError(f'"{sectors[index]}" is given twice. Give each sector one figure.')
            figures[index] = as_vector(value, label, 1)[0]
    return figures


def positions(given: Sequence[str], wanted: Sequence[str], name: str) -> list[int]:
    """Where each wanted label stands among those given. Unknown, missing and repeated labels are listed."""
    if list(given) == list(wanted):
        return list(range(len(given)))
    require_distinct(given, name)
    where = {key(label): index for index, label in enumerate(given)}
    known = set(map(key, wanted))
    unknown = [label for label in given if key(label) not in known]
    missing = [label for label in wanted if key(label) not in where]
    if unknown or missing:
        faults = [f"{kind} {quoted(found)}" for kind, found in (("unknown", unknown), ("missing", missing)) if found]
        raise InputError(f"{name}: the labels do not match ({'; '.join(faults)}). Use the same labels throughout.")
    require_distinct(wanted, name)
    return [where[key(label)] for label in wanted]


def require_distinct(labels: Sequence[str], name: str) -> None:
    counts = Counter(map(key, labels))
    if len(counts) < len(labels):
        repeated = dict.fromkeys(label for label in labels if counts[key(label)] > 1)
        raise InputError(f"{name}: the label {quoted(repeated)} stands more than once. Give each its own label.")


def like(original: Any, result: Array, *, square: bool = False) -> Any:
    """The result as a DataFrame with the original's labels, if the original was one."""
    if not hasattr(original, "columns"):
        return result
    columns = original.index if square and labels_of(original, "index") else original.columns
    return type(original)(result, index=original.index, columns=columns)


def ratio(top: Array | float, bottom: Array | float, otherwise: float = 0.0) -> Array:
    """top / bottom, and `otherwise` where bottom is zero."""
    out = np.full(np.broadcast_shapes(np.shape(top), np.shape(bottom)), otherwise)
    return np.divide(top, bottom, out=out, where=np.asarray(bottom) != 0)
