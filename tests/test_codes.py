"""Readable names for standard codes. A code that could mean two things gets none."""

import pytest

from iotxl import InputError
from iotxl.codes import readable_names, shown
from iotxl.codes.revisions import REVISIONS
from iotxl.text import one_of

ISIC_4, ISIC_3 = REVISIONS


def test_the_revisions_have_the_published_numbers_of_divisions():
    assert (len(ISIC_4.divisions), len(ISIC_3.divisions)) == (88, 60)


@pytest.mark.parametrize(
    ("labels", "code", "word"),
    [
        ("D01T03 D05T06 D24", "D24", "Basic metals"),
        ("D01T03 D21 D29", "D29", "Motor vehicles"),
        ("C01T05 C10T14 C24", "C24", "Chemicals"),
        ("DOM_01T03 DOM_05T06", "DOM_05T06", "oil and gas"),
        ("A01 B C10-C12 C24 D35 R_S", "C24", "Basic metals"),
        ("A01 B C10-C12 C24 D35 R_S", "R_S", "Arts"),
        ("A01_02 B05_06 C10T12 D", "D", "Electricity"),
        ("AtB C 15t16 24 34t35 F", "C", "Mining"),
        ("A01 B05 DA15 DG24 E40", "B05", "Fishing"),
        ("CPA_A01 CPA_C31_32 CPA_L68A", "CPA_L68A", "Owner-occupied"),
        ("CPA_A CPA_B-E CPA_F CPA_G-I CPA_J-N CPA_O-T", "CPA_G-I", "Trade, transport"),
        (" ".join("ABCDEFGHIJKLMNOPQRSTU"), "K", "Finance"),
        (" ".join(f"{division:02}" for division in ISIC_4.divisions), "05", "Coal"),
        (" ".join(f"{division:02}" for division in ISIC_3.divisions), "05", "Fishing"),
        ("HFCE GFCF EXPO", "HFCE", "Household"),
        ("P3_S14 P.51g P6", "P.51g", "Fixed investment"),
        ("D1 D29 D39 B2A3G", "D29", "Other taxes"),
        ("All A01 C10-C12 D1 D29 B2A3G", "D29", "Other taxes"),
    ],
)
def test_codes_are_named_by_the_revision_that_fits_them_all(labels, code, word):
    assert word in readable_names(labels.split())[code]


@pytest.mark.parametrize(
    "labels",
    [
        "01 02 03",
        "01 05 47",
        " ".join(f"{number:02}" for number in range(1, 100)),
        " ".join(f"c{number}" for number in range(1, 36)),
        "D01 D02 D03",
        "D20T21 D24",  # the OECD's ISIC 4, or section D of ISIC 3
        "A01 B05",
        "A01 K61 L64",  # ISIC 5
        "A B C",
        " ".join("ABCDEFGHIJKLMNOPQRS"),
        " ".join("ABCDEFGHIJKLMNOPQRST"),
        "P1 P2 P3",
        "D1 D2 D3",
        "Oil Gas ITA",
    ],
)
def test_numberings_and_ambiguous_codes_get_no_name(labels):
    assert shown(labels.split()) == labels.split()


@pytest.mark.parametrize("typed", ["d05t06", "coal, oil and gas", "D05T06  Coal, oil and gas"])
def test_a_code_its_name_or_both_may_be_typed(typed):
    assert one_of(typed, ["All", "D01T03", "D05T06"], "sector") == "D05T06"


def test_a_label_comes_before_a_name_and_a_shared_name_is_refused():
    assert one_of("construction", ["D01T03", "D41T43", "Construction"], "sector") == "Construction"
    with pytest.raises(InputError, match='could mean "P6" or "EXPO"'):
        one_of("Exports", ["P6", "EXPO"], "variable")
    with pytest.raises(InputError, match='Did you mean "D41T43 Construction"'):
        one_of("Constructon", ["D01T03", "D41T43"], "sector")


def test_a_code_that_excel_made_a_number_is_found():
    assert one_of("5", ["01", "05", "47"], "sector") == "05"
