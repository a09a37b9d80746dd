"""Matching the words that people type, and wording messages."""

import difflib
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from typing import TypeVar

from iotxl.codes import readable_names, shown
from iotxl.errors import InputError

Value = TypeVar("Value")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_NEAR = 0.7  # the likeness at which a word is offered as the one that was meant
_MOST_CHOICES_LISTED = 12
_EXPONENT_FROM = 1e15  # beyond this a float has no exact digits to show


def tidy(text: str) -> str:
    """Trim the text and reduce every run of white space, non-breaking spaces too, to one space."""
    if not text.isascii():
        text = text.translate(_INVISIBLE)
    return " ".join(text.split())


def key(text: str) -> str:
    """The form in which labels are compared: case and spacing do not matter."""
    return tidy(unicodedata.normalize("NFKC", text)).casefold()


def listing(items: Iterable[object], most: int = 8, last: str = "and") -> str:
    """Join items as 'a, b and c', cutting a long list short."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} {last} {len(words) - most} more"
    if len(words) > 1:
        return f"{', '.join(words[:-1])} {last} {words[-1]}"
    return "".join(words)


def quoted(items: Iterable[object], most: int = 8, last: str = "and") -> str:
    return listing((f'"{item}"' for item in items), most, last)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float, digits: int = 6) -> str:
    """A number for a message, with thousands separators and no exponent for large amounts."""
    if 10 ** (digits - 1) <= abs(value) < _EXPONENT_FROM:
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{digits}g}"


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or else lists the choices."""
    labels = list(choices)
    as_shown = dict(zip(labels, shown(labels), strict=True))
    offers = {key(name): as_shown[label] for label, name in readable_names(labels).items()}
    offers |= {key(spelling): text for label, text in as_shown.items() for spelling in (label, text)}
    if near := difflib.get_close_matches(key(word), offers, n=1, cutoff=_NEAR):
        return f'Did you mean "{offers[near[0]]}"?'
    return f"Choose {quoted(as_shown.values(), _MOST_CHOICES_LISTED, 'or')}."


def matches(word: str, labels: Collection[str]) -> list[str]:
    """The labels that a typed word may mean, whatever its case and spacing.

    A standard code may also be typed as its readable name, or as both. A label's own spelling comes before those.
    The number 1, which is what Excel makes of a typed 01, means that code.
    """
    if word in labels:
        return [word]
    wanted = key(word)
    if found := [label for label in labels if key(label) == wanted]:
        return found[:1]
    if wanted.isdecimal():
        return [label for label in labels if label.isdecimal() and label.lstrip("0") == wanted.lstrip("0")]
    names = readable_names(labels).items()
    return [label for label, name in names if wanted in (key(name), key(f"{label} {name}"))]


def choose(word: str, choices: Mapping[str, Value], kind: str) -> Value:
    """Look a typed word up. See `matches` for the ways in which it may be typed."""
    found = matches(word, choices)
    if len(found) == 1:
        return choices[found[0]]
    if found:
        raise InputError(f'"{word}" could mean {quoted(found, last="or")}. Type the code.')
    if not key(word):
        raise InputError(f"the {kind} is missing. {suggest(word, choices)}")
    raise InputError(f'no {kind} is called "{word}". {suggest(word, choices)}')


def one_of(word: str, choices: Iterable[str], kind: str) -> str:
    """The choice that a typed word means, in its own spelling."""
    return choose(str(word), {choice: choice for choice in choices}, kind)
