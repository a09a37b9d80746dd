"""Decoding a text file that may not say which encoding it has."""

import codecs
import re
from contextlib import suppress
from itertools import pairwise
from unicodedata import category

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = "cp1252 cp1250 cp1251 cp1253 cp1254 cp1257 gb18030 cp932 cp949 cp950 cp1256 cp1255 cp874 cp850 mac_roman"
_USUAL = "\u00a0\u3000’‘“”„«»–—…€£¥°©·×（）、。，：・"
_SAMPLE = 200_000  # bytes from which the encoding is judged
_LABELS_JUDGED = 300
_WORD_WEIGHT = 3  # a word of the national accounts outweighs a few odd letters


def decoded(data: bytes) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    encoding = next((name for mark, name in _MARKED if data.startswith(mark)), None)
    start = data[:2000]
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if encoding:
        return data.decode(encoding, "replace"), []
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig"), []
    text = data.decode("utf-8-sig", "surrogateescape")
    stray = r"[\udc80-\udcff]"
    if len(re.findall(r"[^\x00-\x7f]", text[:_SAMPLE])) > 3 * len(re.findall(stray, text[:_SAMPLE])):
        mended = re.sub(stray, lambda match: bytes([ord(match[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return mended, [
            "The file is UTF-8 with a few bytes that are not. Figures are not affected, but check the labels."
        ]
    fields = re.findall(rb'[^,;\t\r\n"]{0,80}[\x80-\xff][^,;\t\r\n"]{0,80}', data[:_SAMPLE] + data[-_SAMPLE:])
    labels = list(dict.fromkeys(fields))[:_LABELS_JUDGED]
    encoding = max(_CODE_PAGES.split(), key=lambda page: _plausibility(labels, page))
    note = (
        f"The file does not state its encoding, and was read as {encoding}. Figures are not affected; if labels "
        "look wrong, save it as CSV UTF-8."
    )
    return data.decode(encoding, "replace"), [note]


def _plausibility(labels: list[bytes], encoding: str) -> float:
    """The right code page spells words that national accounts use, and puts no symbols inside words."""
    from iotxl.inputs.published.words import hints_in

    score = 0.0
    for label in (each.decode(encoding, "replace") for each in labels):
        symbols = sum(
            not letter.isascii() and category(letter)[0] not in "LM" and letter not in _USUAL for letter in label
        )
        cases = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(label))
        mixed = re.findall(r"[a-z][\u0370-\u1fff\u3000-\ud7ff]|[À-ž]{4}|[\uff61-\uff9f]", label)
        score += _WORD_WEIGHT * bool(hints_in(label)) - symbols - cases - len(mixed)
    return score
