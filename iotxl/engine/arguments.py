"""Checking the single values that callers pass: labels, numbers, switches and paths. `arrays` checks the rest."""

import os
from pathlib import Path

import numpy as np

from iotxl.engine.arrays import as_vector, label_text
from iotxl.errors import InputError


def kind_of(value: object) -> str:
    """What a message calls an argument of the wrong type."""
    return "None" if value is None else type(value).__name__


def as_label(value: object, name: str) -> str:
    """Optional text. None gives none."""
    if value is None:
        return ""
    if not isinstance(value, str):
        raise InputError(f"{name} must be a label, not {kind_of(value)}. Give its text.")
    return value


def as_name(value: object, name: str) -> str:
    """What a sector or a row is to be called: text, a code that is a number, or the tuple of a MultiIndex."""
    is_code = isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
    if isinstance(value, str | tuple) or (is_code and value == value):  # NaN is pandas' blank
        return label_text(value)
    raise InputError(f"{name}: {value!r:.60} is not a name. Give text.")


def as_number(value: object, name: str) -> float:
    return float(as_vector(value, name, 1)[0])


def as_switch(value: object, name: str) -> bool:
    if value is not None and not isinstance(value, int | np.bool_ | np.integer):
        raise InputError(f"{name} must be True or False, not {kind_of(value)}.")
    return bool(value)


def as_path(value: object, name: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be the name of a file, not {kind_of(value)}.")
    text = os.fsdecode(value)
    if not text or "\0" in text:
        raise InputError(f"{name} is {text!r:.60}, which cannot be the name of a file.")
    return Path(os.path.expanduser(text))
