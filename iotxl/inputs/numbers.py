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
    if decimal_mark != "," and len(text) < 300 and _PLAIN.fullmatch(text):
        return float(text)
    body, sign, percent = _stripped(text)
    if body in _NOTHING and not percent:
        return None
    readings = _readings(body)
    if not readings:
        raise ValueError("which is not a number. Type a number, or clear the cell")
    if len(set(readings.values())) == 1:
        value = next(iter(readings.values()))
    elif percent:
        value = min(readings.values())
    elif decimal_mark or "." in body:
        value = readings[decimal_mark or "."]
    else:
        raise ValueError(f"which could mean {readings['.']:g} or {readings[',']:g}. Type it again as a number")
    return Percent(sign * value / 100) if percent else sign * value


def infer_decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark shown by most of the texts that can be read in only one way."""
    votes = {".": 0, ",": 0}
    for text in filterfalse(_NOTHING.__contains__, texts):
        if len(text) < 40 and ("." in text or "," in text) and len(readings := _readings(_stripped(text)[0])) == 1:
            votes[next(iter(readings))] += 1
            if abs(votes["."] - votes[","]) > 500:
                break
    return None if votes["."] == votes[","] else max(votes, key=votes.__getitem__)


def _stripped(text: str) -> tuple[str, int, bool]:
    """The digits of a text, its sign, and whether it is a percentage."""
    body = unicodedata.normalize("NFKC", re.sub("[²³¹⁰-⁹]", "?", text)).translate(_SIGNS).strip().removeprefix("'")
    if body in _NOTHING:
        return body, 1, False
    negative = body.startswith("(") and body.endswith(")")
    body = body[1:-1].strip() if negative else body
    percent = body.endswith("%") or body.startswith("%")
    body = body.strip("% ")
    if body[:1] in ("-", "+") and not negative:
        negative, body = body[0] == "-", body[1:].strip()
    elif body.endswith("-") and not negative:
        negative, body = True, body[:-1].strip()
    return body or "?", -1 if negative else 1, percent


def _readings(body: str) -> dict[str, float]:
    """What the digits mean under each decimal mark that fits them."""
    readings = {}
    for mark, form in _FORMS.items():
        match = form.fullmatch(body)
        if match and (match[1] or match[2]) and not re.match(r"0+[^\d]\d{3}", match[1]):
            value = float(f"{re.sub(r'[^0-9٠-٩۰-۹]', '', match[1]) or 0}.{match[2] or 0}{match[3] or ''}")
            if math.isfinite(value):
                readings[mark] = value
    return readings
