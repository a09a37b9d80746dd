"""Matching two sets of lines by their labels, however each writes its codes and names."""

import re
from collections.abc import Callable
from functools import lru_cache

from iotxl.inputs.published.frame import Line
from iotxl.inputs.published.words import fold

_PREFIX = r"[A-Za-z]{3,4}_"  # as in CPA_A01, DOM_01 or TTL_01
_CODE_THEN_NAME = re.compile(r"(\S*\d\S*|[A-Z]{1,2})[\s:–-]+(\D.{2,})")
_NAME_THEN_CODE = re.compile(r"(.+) [(\[](\S+)[)\]]")
_CODE = re.compile(rf"(?:{_PREFIX})?[A-Za-z]?[ ._(]?0*(\d[\w.-]*)")
_MOST_REPEATS = 3  # a label on more lines than this is a heading or a unit, and identifies none of them
Keys = tuple[str, ...]


@lru_cache(maxsize=20_000)
def _whole(label: str) -> Keys:
    """A label without case, spaces or punctuation. A mere number may be a line's number, and so is no key."""
    text = fold(label).replace(" ", "")
    return (text,) if text and not text.isdigit() else ()


@lru_cache(maxsize=20_000)
def _pieces(label: str) -> Keys:
    """A label, the same without a prefix such as CPA_, and the two halves of "01 Agriculture"."""
    pieces = [label, re.sub(f"^{_PREFIX}", "", label)]
    if halves := _CODE_THEN_NAME.fullmatch(label) or _NAME_THEN_CODE.fullmatch(label):
        pieces += halves.groups()
    return tuple(key for piece in pieces for key in _whole(piece))


@lru_cache(maxsize=20_000)
def code_digits(label: str) -> Keys:
    """A code without its leading letters and zeros: TTL_01, D01 and 1 are alike."""
    match = _CODE.match(label)
    return (fold(match[1]),) if match else ()


def match_labels(first: dict[int, Line], second: dict[int, Line], loosely: bool = False) -> dict[int, int]:
    """The line of `second` that shares a label with each of `first`. A label that repeats is matched in order.

    Whole labels are matched first, then their pieces, and then, `loosely`, the digits of codes.
    """
    pairs: dict[int, int] = {}
    _match(first, second, _whole, pairs)
    _match(first, second, _pieces, pairs)
    if loosely:
        _match(first, second, code_digits, pairs)
    return dict(sorted(pairs.items()))


def _match(
    first: dict[int, Line], second: dict[int, Line], keys_of: Callable[[str], Keys], pairs: dict[int, int]
) -> None:
    """Add to `pairs` the lines that share a key. Of a line's keys, the one that the fewest lines have decides."""
    lines_with: dict[str, list[int]] = {}
    for j, line in second.items():
        for key in {key for label in line.labels for key in keys_of(label)}:
            lines_with.setdefault(key, []).append(j)
    taken = set(pairs.values())
    for i, line in first.items():
        if i in pairs:
            continue
        shared = [lines_with[key] for label in line.labels for key in keys_of(label) if key in lines_with]
        rarest = min(shared, key=len, default=[])
        free = [j for j in rarest if j not in taken]
        if free and len(rarest) <= _MOST_REPEATS:
            pairs[i] = free[0]
            taken.add(free[0])
