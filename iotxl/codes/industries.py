"""Recognising the codes of ISIC, NACE and CPA, as the UN, Eurostat, the OECD and WIOD write them.

The same code means different things in different revisions: 24 is chemicals in ISIC 3, and basic metals in ISIC 4.
So a list is named only if exactly one revision fits all of its codes, and they are more than a numbering.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from iotxl.codes.revisions import REVISIONS, Revision
from iotxl.codes.transactions import is_transaction

_PREFIX = re.compile(r"(?:(?:DOM|IMP|TTL)_|(CPA|NACE|ISIC)[_ ])?(.*)", re.DOTALL)
_DIVISIONS = re.compile(r"([A-Z]{0,2}?)(\d\d)(?:([-_T])([A-Z]{0,2}?)(\d\d))?")
_SECTIONS = re.compile(r"([A-V][A-N]?)(?:([-_T])([A-V][A-N]?))?")
_COUNTER = re.compile(r"[A-Z]?\d")  # no classification has a code of one digit
_NEARLY_ALL = 0.9  # a plain numbering runs into a division that does not exist long before it covers this share


@dataclass(frozen=True)
class _Code:
    """A run of divisions (C10-C12, D10T12) or of sections (G-I), taken apart. A single one is its own `last`."""

    first: str
    last: str
    letters: tuple[str, str] = ("", "")  # before the first and the last division
    joint: str = ""
    is_declared: bool = False  # its prefix names a classification

    @property
    def is_section(self) -> bool:
        return self.first.isalpha()

    @property
    def is_doubtful(self) -> bool:
        """Whether it may be no run at all: C10_C16 may mean two divisions, and ATM may be a word."""
        return self.joint == "_" or (self.is_section and self.joint == "T")

    def divisions(self, revision: Revision, common_letter: str) -> list[int]:
        """The divisions that the code covers under a revision. There are none if it does not fit."""
        if self.is_section:
            if not {self.first, self.last} <= revision.sections.keys():
                return []
            return revision.between(revision.sections[self.first][0], revision.sections[self.last][1])
        for letter, division in zip(self.letters, (int(self.first), int(self.last)), strict=True):
            is_oecd = letter == common_letter == revision.oecd_letter
            if division not in revision.divisions or (letter and not is_oecd and not revision.holds(letter, division)):
                return []
        return revision.between(int(self.first), int(self.last))


def industry_names(labels: Sequence[str]) -> dict[str, str]:
    """The name of each label that is a code of an industry or a product."""
    if any(_COUNTER.fullmatch(label.upper()) and not is_transaction(label) for label in labels):
        return {}
    codes = {label: code for label in labels if (code := _parsed(label))}
    essential = {label: code for label, code in codes.items() if not is_transaction(label)}
    letters = {code.letters[0] for code in essential.values() if not code.is_section}
    common_letter = letters.pop() if len(letters) == 1 else ""
    fitting = [one for one in REVISIONS if all(code.divisions(one, common_letter) for code in essential.values())]
    if len(fitting) != 1:
        return {}
    revision = fitting[0]
    covered = {label: code.divisions(revision, common_letter) for label, code in codes.items()}
    if not _is_proof({code: covered[label] for label, code in essential.items()}, revision):
        return {}
    names = {label: revision.parts.get(_split(label)[1], "") for label in labels}
    for label, divisions in covered.items():
        if divisions:
            names[label] = revision.name(divisions, usual_only=codes[label].is_doubtful)
    return {label: name for label, name in names.items() if name}


def _split(label: str) -> tuple[bool, str]:
    """Whether a label's prefix names a classification, and the label without its prefix."""
    match = _PREFIX.fullmatch(label.strip().upper().replace("–", "-"))
    assert match
    return bool(match[1]), match[2]


def _parsed(label: str) -> _Code | None:
    is_declared, text = _split(label)
    if match := _DIVISIONS.fullmatch(text):
        letter, first, joint, last_letter, last = match.groups("")
        return _Code(first, last or first, (letter, last_letter), joint, is_declared)
    match = _SECTIONS.fullmatch(text)
    # Sections are written in capitals, apart from the "t" of AtB, and a run of them goes forward, unlike "ITA".
    if match and label.replace("t", "T").isupper() and (match[2] != "T" or match[1] < match[3]):
        first, joint, last = match.groups("")
        if all(any(section in revision.sections for revision in REVISIONS) for section in (first, last or first)):
            return _Code(first, last or first, joint=joint, is_declared=is_declared)
    return None


def _is_proof(covered: dict[_Code, list[int]], revision: Revision) -> bool:
    """Whether codes that fit a revision could not just as well be someone's own numbers or letters."""
    every = [division for divisions in covered.values() for division in divisions]
    if len(covered) < 2:
        return False
    if any(code.is_declared for code in covered):
        return True
    numbered = [code for code in covered if not code.is_section]
    if not numbered:
        # Australia's sections run from A to S and China's from A to T, with meanings of their own.
        has_runs = any(code.joint for code in covered)
        needed = _NEARLY_ALL if has_runs else 1
        return len(set(every)) >= needed * len(revision.divisions) and (has_runs or revision is REVISIONS[0])
    has_oecd_run = any(code.joint == "T" for code in numbered)
    has_several_sections = len({code.letters[0] for code in numbered} - {""}) > 1
    return has_oecd_run or has_several_sections or len(set(every)) >= _NEARLY_ALL * len(revision.divisions)
