"""What the label of a column of final demand, or of a row of value added, says that it is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Role:
    """A label has the role if it matches `pattern`, and does not match `unless`."""

    pattern: str
    unless: str = ""

    def fits(self, label: str) -> bool:
        if self.unless and re.search(self.unless, label, re.IGNORECASE):
            return False
        return bool(re.search(self.pattern, label, re.IGNORECASE))

    def among(self, labels: Sequence[str]) -> list[int]:
        """The positions of the labels that have the role."""
        return [index for index, label in enumerate(labels) if self.fits(label)]

    def only(self, labels: Sequence[str]) -> int | None:
        """The position of the one label that has the role. None if none has, or several have."""
        found = self.among(labels)
        return found[0] if len(found) == 1 else None


_NOT_HOUSEHOLDS = r"npish|non.?profit|non.?resid|abroad|govern|public|s15"

IMPORTS = Role(
    r"impo|einfuhr|invoer|tuonti|dovoz|uvoz|behozatal|ithalat|импорт|імпорт|εισαγωγ|واردات|輸入|进口|進口|수입|^p\.?7"
)
EXPORTS = Role(
    r"e[xs]po|ekspor|ausfuhr|uitvoer|vienti|vývoz|izvoz|kivitel|ihracat|[эе]кспорт|εξαγωγ|صادرات|輸出|出口|수출"
    r"|^p\.?6|^exp$"
)
VISITORS = Role(r"non.?res|touris|visitor|pilgrim|^p\.?34", unless=r"invest|fixed|structure|building|equipment")
INVENTORIES = Role(r"invent|invnt|stock|vorr[aä]t|voorra|existenc|estoque|scorte|valuable|^p\.?5[23m]|discrepanc")
HOUSEHOLDS = Role(
    r"household|hfce|cons_h\b|p3_?\s?s14|private consum|personal consum|haushalte|m[eé]nages|hogares", _NOT_HOUSEHOLDS
)
CONSUMPTION = Role(r"^(final )?consumption$")
PAY = Role(r"compensation|wage|salar|\bpay\b|labou?r|\bd\.?1\b|\bcomp\b|arbeitnehmer|r[eé]mun[eé]ra|\bl[oö]h?ne")


def sold_abroad(demand_labels: Sequence[str]) -> list[int]:
    """The columns that the national accounts count as exports: exports themselves, and what visitors spend."""
    return sorted({*EXPORTS.among(demand_labels), *VISITORS.among(demand_labels)})
