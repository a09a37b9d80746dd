"""Readable names for labels that are standard codes, such as D05T06 or HFCE.

A code is named only where the labels around it prove which classification is meant, so each function takes a whole
list: a table's sectors, say. The list may also hold words, which stay as they are.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from iotxl.codes.industries import industry_names
from iotxl.codes.transactions import transaction_names


def readable_names(labels: Iterable[str]) -> Mapping[str, str]:
    """The name of each label that is a standard code."""
    return _names(tuple(labels))


def shown(labels: Iterable[str]) -> list[str]:
    """The labels as sheets show them: each code with its name beside it.

    >>> shown(["D01T03", "D05T06", "Tourism"])
    ['D01T03 Agriculture, forestry and fishing', 'D05T06 Coal, oil and gas', 'Tourism']
    """
    every = list(labels)
    by_label = shown_by_label(every)
    return [by_label[label] for label in every]


def shown_by_label(*lists: Iterable[str]) -> dict[str, str]:
    """How each label of some lists is shown. Where lists share a label, the first list decides."""
    result: dict[str, str] = {}
    for labels in map(tuple, lists):
        names = _names(labels)
        for label in labels:
            result.setdefault(label, f"{label} {names[label]}" if label in names else label)
    return result


@lru_cache(maxsize=64)
def _names(labels: tuple[str, ...]) -> dict[str, str]:
    industries = industry_names(labels)
    return industries | transaction_names([label for label in labels if label not in industries])
