"""Numbers that were typed, or saved, as text."""

import math
import re
import unicodedata
from collections.abc import Iterable
from itertools import filterfalse

_NOTHING = frozenset({"", "-", "--", ".", "..", "..."})
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑▲△", "-") | dict.fromkeys("$€£¥\u200b\u200e\u200f\ufeff", "") | {"٫": ".", "٬": " ", "٪": "%"}
)
_PLAIN = re.compile(r"-?\d+(?:\.\d+)?")
_GROUPED = r"(?:\d{1,3}(?:[ '’G]\d{3})+|\d{1,2}(?:G\d\d)+G\d{3}|\d*)"  # 1 234 567, the Indian 12,34,567, or none
_FORMS = {
    mark: re.compile(rf"(?!0+[.,]\d{{3}}[.,])({_GROUPED.replace('G', group)})(?:[{mark}](\d*))?([eE][+-]?\d+)?")
    for mark, group in ((".", ","), (",", r"\."))
}
_LETTER_OR_FOOTNOTE = re.compile(r"[²³¹⁰-⁹]|[^\W\d_eE]")  # e may be an exponent; a footnote would pass for a digit
_GROUP_AFTER_ZERO = re.compile(r"0+[^\d]\d{3}")  # 0,125 is never 125
_OVERFLOWS = 300  # digits
_LONGEST_FIGURE = 40  # characters; a longer text is a label
_DECISIVE_LEAD = 500  # votes for one decimal mark, after which the rest of a sheet need not be looked at


class Percent(float):
    """A number that was shown, or typed, as a percentage."""


class PercentPoints(float):
    """A number shown with a % sign that is mere decoration, as by the format 0.0"%". It stores 0.5 for 0.5%."""


def parse_number(text: str, decimal_mark: str | None = None) -> float | None:
    """The number that a text means, or None for a blank, "-", ".." or "...".

    "1,234" is read by the `decimal_mark` where that is known, and refused where it is not. The ValueError for text
    that is no number completes the sentence 'the cell holds "...", '.
    """
    if text in _NOTHING:
        return None
    if decimal_mark != "," and len(text) < _OVERFLOWS and _PLAIN.fullmatch(text):
        return float(text)
    digits, sign, is_percent = _taken_apart(text)
    if digits in _NOTHING and not is_percent:
        return None
    readings = _readings(digits)
    if not readings:
        raise ValueError("which is not a number. Type a number, or clear the cell")
    if is_percent:
        return Percent(sign * min(readings.values()) / 100)  # nobody groups the thousands of a percentage
    if len(set(readings.values())) == 1:
        return sign * min(readings.values())
    if decimal_mark or "." in digits:
        return sign * readings[decimal_mark or "."]
    raise ValueError(f"which could mean {readings['.']:g} or {readings[',']:g}. Type it again as a number")


def infer_decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark shown by most of the texts that can be read in only one way."""
    votes = {".": 0, ",": 0}
    for text in filterfalse(_NOTHING.__contains__, texts):
        if len(text) >= _LONGEST_FIGURE or ("." not in text and "," not in text):
            continue
        readings = _readings(_taken_apart(text)[0])
        if len(readings) == 1:
            votes[next(iter(readings))] += 1
        if abs(votes["."] - votes[","]) > _DECISIVE_LEAD:
            break
    if votes["."] == votes[","]:
        return None
    return max(votes, key=votes.__getitem__)


def _taken_apart(text: str) -> tuple[str, int, bool]:
    """The digits of a text, its sign, and whether it is a percentage. A "?" takes the place of what is no digit."""
    if _LETTER_OR_FOOTNOTE.search(text):
        return "?", 1, False
    body = unicodedata.normalize("NFKC", text).translate(_SIGNS).strip().removeprefix("'")
    if body in _NOTHING:
        return body, 1, False
    in_brackets = body.startswith("(") and body.endswith(")")
    if in_brackets:
        body = body[1:-1].strip()
    is_percent = body.endswith("%") or body.startswith("%")
    body = body.strip("% ")
    sign = 1
    if in_brackets:
        sign = -1
    elif body.startswith("-"):
        sign, body = -1, body[1:]
    elif body.startswith("+"):
        body = body[1:]
    elif body.endswith("-"):
        sign, body = -1, body[:-1]
    return body.strip() or "?", sign, is_percent


def _readings(digits: str) -> dict[str, float]:
    """What the digits mean under each decimal mark that fits them."""
    readings = {}
    for mark, form in _FORMS.items():
        match = form.fullmatch(digits)
        if not match:
            continue
        whole, fraction, exponent = match.groups("")
        if not (whole or fraction) or _GROUP_AFTER_ZERO.match(whole):
            continue
        ungrouped = re.sub(r"[^0-9٠-٩۰-۹]", "", whole)
        value = float(f"{ungrouped or 0}.{fraction or 0}{exponent}")
        if math.isfinite(value):
            readings[mark] = value
    return readings
