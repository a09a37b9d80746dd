"""Tidying a frame's columns: junk labels, sub-columns, and tables side by side. Rows are tidied by transposing."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from iotxl.inputs.published.frame import Frame, Line, main_labels, slack, wordiness
from iotxl.inputs.published.words import Hint, fold, hints_in, says
from iotxl.inputs.supply_use.words import CONSTANT_PRICES, SHARES
from iotxl.inputs.years import year_in

# What pandas, R and Power Query call a column that has no heading.
_PLACEHOLDER = re.compile(r"(?i)unnamed: ?\d+(_level_\d+)?|(\.\.\.|x\.+|x__|na\.+|column ?)\d+")
_NUMBERED = re.compile(r"(\D*)(\d+)")
_MOST_SUB_COLUMNS = 6  # under one industry; more labels than that are not a cycle
_LEAST_REPEAT = 1 / 8  # of all columns: a shorter run is a few industries that are listed again as non-market


def without_junk(frame: Frame) -> Frame:
    """Blank the labels that a program made up, so that they neither pair columns nor name them."""
    lines = [
        ["" if _PLACEHOLDER.fullmatch(label) else label for label in line]
        for line in zip(*(column.labels for column in frame.columns), strict=True)
    ]
    real = [line for line in lines if any(line) and not _counts_columns(line)]
    if not real:
        return frame
    labels = list(zip(*real, strict=True))
    main = main_labels(labels)
    columns = [replace(column, labels=own, main=main) for column, own in zip(frame.columns, labels, strict=True)]
    return replace(frame, columns=columns)


def _counts_columns(labels: Sequence[str]) -> bool:
    """Whether labels run V3, V4, V5, or 1, 2, 3, over every column, whatever it holds."""
    matches = [match for label in labels if (match := _NUMBERED.fullmatch(label))]
    offsets = {(match[1], int(match[2]) - k) for k, match in enumerate(matches)}
    return len(matches) == len(labels) and len(offsets) == 1


def without_sub_columns(frame: Frame, kind: str = "columns") -> list[Frame]:
    """The frame with one column for each industry, where it has several, such as Total, Foreign and Domestic.

    Sub-columns of years or of price bases are tables of their own. One of imports also gives a table of imports.
    """
    level = _cycling_level(frame.columns)
    if level is None:
        return [frame]
    groups = _groups(frame.columns, level)
    cycle = list(dict.fromkeys(frame.columns[j].labels[level] for group in groups if len(group) > 1 for j in group))
    if not cycle:
        return [frame]

    def joined(labels: Sequence[str], titles: tuple[str, ...] = frame.titles) -> Frame:
        chosen = [[j for j in group if len(group) == 1 or frame.columns[j].labels[level] in labels] for group in groups]
        note = f"Under each heading are {kind} for {', '.join(cycle)}. Taken: {' plus '.join(labels)}."
        whole = _joined(frame, groups, chosen, level)
        return replace(whole, notes=(*frame.notes, note), titles=titles)

    versions = [label for label in cycle if not says(SHARES, label) and "%" not in label]
    if any(says(CONSTANT_PRICES, label) or year_in(label) for label in versions):
        frames = (joined([label], titles=(*frame.titles, label)) for label in versions)
        return [replace(each, year=year_in(each.titles[-1]) or frame.year) for each in frames]
    total = _total_of(frame, groups, level, versions)
    parts = [label for label in versions if not hints_in(label) & Hint.PART]
    whole = joined([total] if total else parts)
    imported = [label for label in versions if hints_in(label) & Hint.IMPORTS and label != total]
    if len(imported) != 1:
        return [whole]
    return [whole, replace(joined(imported, titles=tuple(imported)), notes=())]


def _cycling_level(columns: Sequence[Line]) -> int | None:
    """The line of labels, if there is one, in which a few labels take turns over most columns."""
    levels = list(zip(*(column.labels for column in columns), strict=True))
    if len(levels) < 2:
        return None
    for level, labels in reversed(list(enumerate(levels))):
        common = {label for label, count in Counter(filter(None, labels)).most_common(_MOST_SUB_COLUMNS) if count > 1}
        turns = sum(a != b and a in common and b in common for a, b in pairwise(labels))
        repeats = max(map(labels.count, common), default=0)  # two tables side by side have many labels, each twice
        if turns >= max(3, len(labels) / 3) and len(common) <= repeats + 1:
            return level
    return None


def _groups(columns: Sequence[Line], level: int) -> list[list[int]]:
    """Runs of columns under one heading. The heading may stand over any one of them, or over all."""
    levels = list(zip(*(column.labels for column in columns), strict=True))
    own = levels.pop(level)
    repeated = {label for label, count in Counter(own).items() if label and count > 1}
    headings = max(levels, key=lambda labels: (sum(wordiness(label) == 2 for label in set(labels)), len(set(labels))))
    groups: list[list[int]] = []
    for j, label in enumerate(own):
        group = groups[-1] if groups else []
        continues_cycle = group and {label, own[group[-1]]} <= repeated and all(own[k] != label for k in group)
        if continues_cycle and len({headings[k] for k in (*group, j)} - {""}) < 2:
            group.append(j)
        else:
            groups.append([j])
    return groups


def _total_of(frame: Frame, groups: list[list[int]], level: int, cycle: list[str]) -> str | None:
    """The sub-column that holds the whole: by the figures, or else by its label."""
    sums = {label: np.zeros(len(frame.rows)) for label in cycle}
    for j in (j for group in groups if len(group) > 1 for j in group):
        if (label := frame.columns[j].labels[level]) in sums:
            sums[label] += frame.values[:, j]
    labelled = [label for label in cycle if hints_in(label) & Hint.TOTAL]
    for label in [*labelled, *cycle]:
        others = sum(sums.values()) - sums[label]
        room = slack(frame.step, len(frame.columns), others)
        if len(cycle) > 2 and np.median((np.abs(sums[label] - others) - room)[sums[label] != 0].tolist() or [1]) <= 0:
            return label
    return max(labelled, key=lambda label: sums[label].sum(), default=None)


def _joined(frame: Frame, groups: list[list[int]], chosen: list[list[int]], level: int) -> Frame:
    """One column for each group, which is the sum of its `chosen` members."""
    columns = []
    for group, own in zip(groups, chosen, strict=True):
        members = [frame.columns[j] for j in group]
        labels = [next(filter(None, line), "") for line in zip(*(member.labels for member in members), strict=True)]
        if len(group) > 1:
            labels[level] = ""
        columns.append(replace(frame.columns[(own or group)[0]], labels=tuple(labels)))
    main = main_labels([column.labels for column in columns])
    return _regrouped(frame, chosen, [replace(column, main=main) for column in columns])


def _regrouped(frame: Frame, groups: list[list[int]], columns: list[Line]) -> Frame:
    place = {j: k for k, group in enumerate(groups) for j in group}
    return replace(
        frame,
        values=np.column_stack([frame.values[:, group].sum(axis=1) for group in groups]),
        columns=columns,
        faults={(i, place[j]): text for (i, j), text in frame.faults.items() if j in place},
        marks={(i, place[j]): text for (i, j), text in frame.marks.items() if j in place},
    )


def split_at_repeats(frame: Frame) -> list[Frame]:
    """A frame for each table in it: a new one starts where the industries are listed again."""
    start = _first_repeat([fold(re.sub(r"^[A-Za-z]{3}_", "", column.name)) for column in frame.columns])
    if start is None:
        return [frame]
    first, rest = (
        _regrouped(frame, [[j] for j in part], [frame.columns[j] for j in part])
        for part in (range(start), range(start, len(frame.columns)))
    )
    return [first, *split_at_repeats(rest)]


def _first_repeat(names: list[str]) -> int | None:
    seen: dict[str, int] = {}
    for j, name in enumerate(names):
        first = seen.setdefault(name, j)
        if not name or first == j:
            continue
        again = {a for a, b in zip(names[first:j], names[j:], strict=False) if a == b}
        if len(again - {""}) >= max(2, _LEAST_REPEAT * min(len(names), 2 * j), (j - first) / 4):
            return j
    return None
