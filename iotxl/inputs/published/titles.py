"""The year and the units, where a table's titles state them."""

import re
from collections.abc import Sequence

from iotxl.inputs.published.words import says
from iotxl.inputs.years import year_in

_LONGEST_TITLE = 250  # characters; longer text is a note on methods, which may name any year
_LONGEST_UNIT = 40  # enough for "thousand million pesos at current prices"
_OTHER_YEARS = re.compile(
    r"^(?:released|published|last updated?|data extracted|source)\b.*|"
    r"(?:\b(?:SIC|NACE|CPA|ISIC|NAICS|SCIAN|CNAE|ANZSIC|WZ|ESA|ESVG|SEC|SNA|SCN|rev\w*|base|basis|edition|prices of"
    r"|released?|published|updated?|extracted|stand|copyright|source)\b|©)[^;()]{0,24}?\d{4}"
    r"|\d{4} ?(?:prices|edition|ed\b|release|revision|=)|\d\d?[./-]\d\d?[./-]\d{4}|\d{4}-\d\d-\d\d",
    re.IGNORECASE,
)
_SCALES = r"""
mill?i[oa], millon
milh[oõ], miljo, milj\b, milyon, \bmill\b, \b(mio|mln|mn|mrd|mld|bn)\b, billion, thousand, tausend
\bmiles de, \bmilliers, \blakh, \bcrore, \bjuta, triệu, млн, млрд, тыс, εκατ, مليون, ล้าน, [万萬億亿][円元], 백만, 억원
^(us |a )?m$
"""


def year_of(titles: Sequence[str]) -> int | None:
    """The one year that the titles give, leaving aside those of classifications, price bases and releases."""
    return year_in(" ; ".join(_OTHER_YEARS.sub("", title) for title in titles if len(title) < _LONGEST_TITLE))


def units_of(titles: Sequence[str]) -> str:
    """The shortest phrase of the titles that names a scale, such as "£ million"."""
    phrases = (part.strip(" .:") for title in titles for part in re.split(r"[(),;:（）：\[\]]| [-–] ", title))
    found = [
        re.sub(r"(?i)^(all |values |figures )?in ", "", phrase)
        for phrase in phrases
        if len(phrase) <= _LONGEST_UNIT and (says(_SCALES, phrase) or re.fullmatch(r"[$£€]\s?(m|bn)", phrase))
    ]
    return min(found, key=len, default="")
