"""The labels beside a range, and the order in which they put its rows or columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, takewhile

from iotxl.engine.arrays import positions
from iotxl.inputs.cells import Area, Cell, Grid, is_filled, text_of
from iotxl.inputs.numbers import parse_number
from iotxl.text import key, quoted

_REACH = 3  # labels may stand this many lines from their range, with blank lines between
Order = list[int]


def line_before(area: Area, across: bool, distance: int) -> Area:
    """The row that lies `distance` above an area, if `across`, and otherwise the column so far to its left."""
    if across:
        return replace(area, top=area.top - distance, bottom=area.top - distance)
    return replace(area, left=area.left - distance, right=area.left - distance)


def cells_in(grid: Grid, line: Area) -> list[Cell]:
    return [grid.cell(row, column) for row in line.rows for column in line.columns]


def texts_in(grid: Grid, line: Area) -> list[str]:
    return [grid.text(row, column) for row in line.rows for column in line.columns]


def label_line(grid: Grid, area: Area, across: bool) -> Area | None:
    """The nearest filled row above an area, or column to its left."""
    for distance in range(1, _REACH + 1):
        line = line_before(area, across, distance)
        if any(map(is_filled, cells_in(grid, line))):
            return line
    return None


def labels_in(grid: Grid, line: Area, across: bool) -> list[str]:
    """The labels of a line. If most of them repeat, as sectors do under regions, the line before it goes with them."""
    labels = texts_in(grid, line)
    joined = labels
    for distance in range(1, _REACH):
        if not _mostly_repeat(joined):
            break
        # A region is written once, or merged, above or beside all of its sectors.
        outer = list(accumulate(map(text_of, cells_in(grid, line_before(line, across, distance))), _or_previous))
        if not all(outer) or len(set(outer)) in (1, len(outer)):
            break
        joined = [f"{group} {label}" for group, label in zip(outer, joined, strict=True)]
    return labels if _mostly_repeat(joined) else joined


def _or_previous(previous: str, label: str) -> str:
    return label or previous


def _mostly_repeat(labels: Sequence[str]) -> bool:
    counts = Counter(map(key, labels))
    return all(labels) and 2 * sum(count for count in counts.values() if count > 1) >= len(labels)


def has_words(cells: Sequence[Cell]) -> bool:
    """Whether any cell holds text that is not a number."""
    return any(isinstance(cell, str) and _is_word(cell) for cell in cells)


def _is_word(text: str) -> bool:
    try:
        parse_number(text, ".")
    except ValueError:
        return True
    return False


def as_codes(cells: Sequence[Cell], known: Sequence[str]) -> list[str] | None:
    """A line of numbers as labels, if most are among the `known` labels. The number 1 stands for the code 01."""
    spelling = {label.lstrip("0"): label for label in known if label}
    spelling |= {label: label for label in known if label}
    texts = [text_of(cell) for cell in cells]
    codes = [spelling.get(text) or spelling.get(text.lstrip("0")) for text in texts]
    found = {code for code, text in zip(codes, texts, strict=True) if code and text}
    all_text = all(isinstance(cell, str) for cell in cells)
    # Figures can equal a few codes by chance, so cells that are not text must match nearly all of them.
    needed = len(texts) // 2 + 1 if all_text else max(len(texts) - len(texts) // 5, 2)
    if len(found) < needed:
        return None
    return [code or text for code, text in zip(codes, texts, strict=True)]


def order_by_label(given: Sequence[str], wanted: Sequence[str], kind: str = "sectors") -> Order | None:
    """How to put labelled lines into the wanted order. None if the labels say nothing about it."""
    where = {key(label): index for index, label in enumerate(wanted) if label}
    shared = [index for index, label in enumerate(given) if key(label) in where]
    if not shared:
        return None
    if all(key(given[index]) == key(wanted[index]) for index in shared):
        return list(range(len(wanted)))
    return positions(given, wanted, kind)


def stems(labels: Sequence[str]) -> list[str]:
    """Labels without the words that all of them share at either end: IMP_01 and IMP_05 give 01 and 05."""
    words = [re.findall(r"[^\W_]+", key(label)) for label in labels]
    first = _words_shared(words)
    last = _words_shared([own[first:][::-1] for own in words])
    return [" ".join(own[first : len(own) - last]) for own in words]


def _words_shared(phrases: list[list[str]]) -> int:
    """How many words all the phrases begin with."""
    places = zip(*phrases, strict=False)
    return len(list(takewhile(lambda words: len(set(words)) == 1, places)))


def completed(labels: Sequence[str], stem: str, notes: list[str], where: str) -> list[str]:
    """Labels with blanks filled in, and repeats numbered so that each can be named."""
    result: dict[str, str] = {}
    repeated = []
    for number, label in enumerate(labels, 1):
        name, count = label or f"{stem} {number}", 1
        while key(name) in result:
            count += 1
            name = f"{label or stem} ({count})"
        if count > 1:
            repeated.append(name)
        result[key(name)] = name
    if repeated:
        notes.append(f"Labels {where} repeat, so these were numbered: {quoted(repeated)}.")
    return list(result.values())
