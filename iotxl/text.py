"""Matching the words that people type, and wording messages."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from typing import TypeVar

from iotxl.errors import InputError

Value = TypeVar("Value")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def tidy(text: str) -> str:
    """Trim the text and reduce every run of white space, non-breaking spaces too, to one space."""
    return " ".join(text.translate(_INVISIBLE).split())


def key(text: str) -> str:
    """The form in which labels are compared: case and spacing do not matter."""
    return tidy(unicodedata.normalize("NFKC", text)).casefold()


def listing(items: Iterable[object], most: int = 8, last: str = "and") -> str:
    """Join items as 'a, b and c', cutting a long list short."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} {last} {len(words) - most} more"
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def quoted(items: Iterable[object], most: int = 8, last: str = "and") -> str:
    return listing((f'"{item}"' for item in items), most, last)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float, digits: int = 6) -> str:
    """A number for a message, with thousands separators and no exponent for large amounts."""
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value + 0.0:,.{digits}g}"


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or else lists the choices."""
    by_key = {key(choice): choice for choice in choices}
    near = difflib.get_close_matches(key(word), by_key, n=1, cutoff=0.7)
    return f'Did you mean "{by_key[near[0]]}"?' if near else f"Choose {quoted(by_key.values(), 12, 'or')}."


def choose(word: str, choices: Mapping[str, Value], kind: str) -> Value:
    """Look a typed word up, whatever its case and spacing."""
    if word in choices:
        return choices[word]
    wanted = key(word)
    for name, value in choices.items():
        if key(name) == wanted:
            return value
    if not wanted:
        raise InputError(f"the {kind} is missing. {suggest(word, choices)}")
    raise InputError(f'no {kind} is called "{word}". {suggest(word, choices)}')


def one_of(word: str, choices: Iterable[str], kind: str) -> str:
    """The choice that a typed word means, in its own spelling."""
    return choose(str(word), {choice: choice for choice in choices}, kind)
