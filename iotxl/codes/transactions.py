"""Codes of final demand and value added: those of the SNA and ESA, the OECD, and WIOD. The names are model-written."""

import re
from collections.abc import Sequence

_CODES = {
    "Final consumption": "P3",
    "Household consumption": "P3_S14 P31_S14 HFCE CONS_H",
    "Non-profit consumption": "P3_S15 P31_S15 NPISH CONS_NP",
    "Household and non-profit consumption": "P3_S14_S15 P31_S14_S15 P3_S1M",
    "Government consumption": "P3_S13 GGFC CONS_G",
    "Government individual consumption": "P31_S13",
    "Government collective consumption": "P32_S13",
    "Residents' purchases abroad": "P33 CONS_ABR DPABR OP_RES",
    "Non-residents' purchases": "P34 CONS_NONRES OP_NRES",
    "Gross capital formation": "P5 P5G",
    "Fixed investment": "P51 P51G GFCF",
    "Changes in inventories": "P52 INVNT INVEN",
    "Valuables": "P53",
    "Inventories and valuables": "P5M P52_P53",
    "Exports": "P6 EXPO EXP",
    "Exports of goods": "P61",
    "Exports of services": "P62",
    "Exports to the EU": "P6_S21 P6_B0",
    "Exports outside the EU": "P6_S22 P6_D0",
    "Exports to the euro area": "P6_S2111 P6_S21I P6_U2",
    "Exports to the EU outside the euro area": "P6_S2112 P6_S21X P6_U3",
    "Imports of products": "P7 IMPO",
    "Compensation of employees": "D1 LABR",
    "Wages and salaries": "D11",
    "Employers' social contributions": "D12",
    "Taxes less subsidies on products": "D21X31 D21_M_D31",
    "Other taxes on production": "D29",
    "Other subsidies on production": "D39",
    "Other net taxes on production": "D29X39 D29_M_D39 OTXS",
    "Consumption of fixed capital": "P51C K1 CFC",
    "Gross value added": "B1G VALU",
    "Gross operating surplus": "B2G",
    "Net operating surplus": "B2N",
    "Gross mixed income": "B3G",
    "Net mixed income": "B3N",
    "Gross surplus and mixed income": "B2A3G B2G_B3G GOPS",
    "Net surplus and mixed income": "B2A3N B2N_B3N NOPS",
}
_NAMES = {code: name for name, codes in _CODES.items() for code in codes.split()}
_NUMBERED = re.compile(r"([A-Z])\d+")


def _plain(label: str) -> str:
    """P.3 S.14 as P3_S14."""
    return label.strip().upper().replace(".", "").replace(" ", "_")


def is_transaction(label: str) -> bool:
    return _plain(label) in _NAMES


def transaction_names(labels: Sequence[str]) -> dict[str, str]:
    """The names of the labels that are such codes. Among D1, D2 and D3, which merely count, D1 is not pay."""
    codes = {label: _plain(label) for label in labels}
    unknown = (_NUMBERED.fullmatch(code) for code in codes.values() if code not in _NAMES)
    counting_letters = {match[1] for match in unknown if match}

    def only_counts(code: str) -> bool:
        return code[0] in counting_letters and bool(_NUMBERED.fullmatch(code))

    return {label: _NAMES[code] for label, code in codes.items() if code in _NAMES and not only_counts(code)}
