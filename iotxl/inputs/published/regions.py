"""Labels in two levels, such as a region and a sector, which only together tell the sectors apart."""

from collections import Counter
from itertools import product

from iotxl.inputs.published.frame import WORDS, wordiness

Labels = list[tuple[str, ...]]  # for each row, or each column, a label from every line of labels
_FEWEST = 4  # two regions of two sectors


def with_regions(rows: Labels, columns: Labels) -> tuple[Labels, Labels]:
    """The labels with each region put before its sectors, as in "South Shops", if rows and columns then agree."""
    for (down, row_names), (across, column_names) in product(_joined(rows), _joined(columns)):
        shared = set(row_names) & set(column_names) - {own[down] for own in rows}
        if len(shared) >= max(_FEWEST, min(len(rows), len(columns)) / 3) and not _has_own_names(
            rows, row_names, shared
        ):
            return _replaced(rows, down, row_names), _replaced(columns, across, column_names)
    return rows, columns


def _joined(labels: Labels) -> list[tuple[int, list[str]]]:
    """Each line of labels that mostly repeats, with the line before it joined on wherever it does."""
    tiers = list(zip(*labels, strict=True))
    found = []
    for k in range(1, len(tiers)):
        counts = Counter(filter(None, tiers[k]))
        if 2 * sum(count for count in counts.values() if count > 1) < len(labels):
            continue
        names, region = [], ""
        for outer, inner in zip(tiers[k - 1], tiers[k], strict=True):
            region = outer or region  # a merged cell holds its text once
            names.append(f"{region} {inner}".strip() if counts[inner] > 1 else inner)
        found.append((k, names))
    return found


def _has_own_names(labels: Labels, joined: list[str], shared: set[str]) -> bool:
    """Whether one line of labels already gives each of the sectors a name of its own, in words."""
    sectors = [own for own, name in zip(labels, joined, strict=True) if name in shared]
    tiers = zip(*sectors, strict=True)
    return any(len({label for label in tier if wordiness(label) == WORDS}) >= len(shared) for tier in tiers)


def _replaced(labels: Labels, k: int, names: list[str]) -> Labels:
    return [(*own[:k], name, *own[k + 1 :]) for own, name in zip(labels, names, strict=True)]
