"""The Summary and the national accounts."""

import re
import subprocess

import numpy as np
import pytest

import iotxl
from tests.reports.models import BASELINE, TARGETS_HEADER, THREE, lines_of, steady
from tests.support import complete_table, growth, random_table, read_result, sheet_rows

GROWN = np.array([1, 1.03**5, 1.03**10])


def text_of(book):
    return "\n".join(" ".join(map(str, row)) for row in sheet_rows(book, "Summary"))


def printed_rows(sheet):
    return int(sheet.print_area.rpartition("$")[2])


@pytest.mark.slow
@pytest.mark.parametrize("sheet", ["Summary", "National accounts"])
def test_the_accounts_of_a_complete_table(drawn, sheet):
    table = complete_table(3)
    book = drawn(BASELINE, table=table, only=[sheet])
    lines = lines_of(book, sheet)
    gdp, imports = table.L.sum() + table.T.sum() + table.FT.sum(), table.M.sum() + table.FM.sum()
    abroad = [table.demand_labels.index(label) for label in ("Exports", "Tourism")]
    exports = table.F[:, abroad].sum() + table.FM[:, abroad].sum() + table.FT[:, abroad].sum()
    for label, value in {
        "GDP at market prices": gdp,
        "GDP by expenditure": gdp,
        "GDP by production": gdp,
        "Imports": imports,
        "Exports": exports,
        "Trade balance": exports - imports,
    }.items():
        assert lines[label] == pytest.approx(value * GROWN), label
    assert lines["Imports as a share of GDP"] == pytest.approx([imports / gdp] * 3)
    assert any("GDP is at market prices" in str(label) for label in lines)


def total_flows(table):
    """The same economy with its imports as a negative column of final demand."""
    F = np.hstack([table.F, -table.M.T])
    Z = table.Z + np.diag(table.M[0])
    return iotxl.Table(Z, F, table.L, T=table.T, demand_labels=[*table.demand_labels, "Imports"])


def many_uses(table):
    F = np.hstack([np.outer(table.F[:, 0], np.arange(1, 9) / 36), table.F[:, 1:]])
    labels = [*(f"Use {number}" for number in range(7)), "Tourists", *table.demand_labels[1:]]
    return iotxl.Table(table.Z, F, table.L, table.M, table.T, demand_labels=labels)


@pytest.mark.slow
@pytest.mark.parametrize("make", [lambda table: table, total_flows, many_uses, lambda _: complete_table(1)])
@pytest.mark.parametrize("sheet", ["Summary", "National accounts"])
def test_the_lines_add_up_to_gdp_both_ways(drawn, base, make, sheet):
    rows = sheet_rows(drawn(BASELINE, table=make(base), only=[sheet]), sheet)
    labels = [row[0] for row in rows]
    for heading, total in (("Expenditure", "GDP by expenditure"), ("Production", "GDP by production")):
        parts = [row[1:] for row in rows[labels.index(heading) + 1 : labels.index(total)]]
        assert np.sum(parts, axis=0) == pytest.approx(rows[labels.index("Year") + 1][1:])


@pytest.mark.slow
def test_a_table_without_final_users_imports_says_so(drawn, base):
    book = drawn(THREE)
    lines = lines_of(book, "Summary")
    assert lines["GDP (total value added)"][0] == pytest.approx(base.L.sum())
    assert lines["Imports (of inputs only)"][0] == pytest.approx(base.M.sum())
    for sheet in ("Summary", "National accounts", "Comparison", "Indicators"):
        assert "Imports are of inputs only" in str(sheet_rows(book, sheet))


def test_trade_that_a_table_does_not_show_is_not_zero(drawn, base):
    book = drawn(BASELINE, table=iotxl.Table(base.Z, base.F, base.L, base.M, base.T), only=["Summary"])
    lines = lines_of(book, "Summary")
    assert lines["Exports"] == lines["Trade balance (with imports of inputs only)"] == ["n/a"] * 3
    assert "No column of final demand is labelled as exports" in text_of(book)


def test_the_cells_that_formulas_point_at_stay_where_they_were(drawn, base):
    sheet = drawn(BASELINE, only=["Summary"])["Summary"]
    x, multipliers = base.output, np.linalg.inv(np.eye(6) - base.coefficients).sum(axis=0)
    levels = GROWN[2] * np.array([base.gdp, x.sum(), base.F.sum(), base.M.sum()])
    expected = [2020, levels[0], 0.03, *levels[1:], base.M.sum() / x.sum(), multipliers @ x / x.sum()]
    assert [sheet[f"D{row}"].value for row in range(5, 13)] == pytest.approx(expected)


@pytest.mark.slow
def test_sectors_that_gain_and_lose(drawn):
    book = drawn(THREE)
    change = read_result(book, "Shift 2020").value_added - read_result(book, "Baseline 2020").value_added
    rows = sheet_rows(book, "Summary")
    first = rows[[row[0] for row in rows].index("Shift 2020 against Baseline 2020: gains") + 1]
    assert (first[0], first[3]) == ("Branch 2", "Branch 5")
    assert (first[1], first[4]) == pytest.approx((change.max(), change.min()))
    assert "Every sector grows at the same rate." in text_of(book) and "No sector gains." in text_of(book)


def test_targets_met_and_missed(drawn, base):
    targets = {"Policy targets": [TARGETS_HEADER, ["Size", "GDP", "All", None, None, "at least", 1.2 * base.gdp]]}
    lines = lines_of(drawn(BASELINE | {"Growth Low": steady(0.01)} | targets, only=["Summary"]), "Summary")
    assert "Targets: 1 met, 1 missed" in lines
    high, low = (pytest.approx(base.gdp * factor**10) for factor in (1.03, 1.01))
    assert lines["Size, 2020"][2:] == ["Met", high, "NOT met", low]


def test_warnings_fill_the_page_and_the_rest_are_in_the_log(drawn):
    book = drawn(BASELINE, {f"Remark {number}": "x" for number in range(60)}, only=["Summary", "Log"])
    shown = sum("is not a setting" in str(row[0]) for row in sheet_rows(book, "Summary")[3:])
    assert 6 <= shown < 60 and f"Sheet Log has {60 - shown} more warnings." in text_of(book)
    assert book["Summary"]["A3"].value.endswith("See 60 warnings below.") and printed_rows(book["Summary"]) <= 80
    assert sum(row[0] == "Warning" for row in sheet_rows(book, "Log")) == 60


@pytest.mark.slow
def test_many_scenarios_and_years_go_to_the_national_accounts(drawn, base):
    sheets = {f"Growth S{number}": steady(number / 100) for number in range(10)}
    book = drawn(sheets, only=["Summary", "National accounts"])
    assert lines_of(book, "Summary")["Year"] == [2010, *[2020] * 8] and "first 8 of 10 scenarios" in text_of(book)
    assert lines_of(book, "Summary")["GDP growth per year"][1:] == pytest.approx(np.arange(8) / 100)
    assert lines_of(book, "National accounts")["GDP by production"][-1] == pytest.approx(base.gdp * 1.09**10)


@pytest.mark.slow
def test_the_page_does_not_grow_with_sectors(drawn):
    small, large = (drawn(BASELINE, table=random_table(1, n), only=["Summary"])["Summary"] for n in (6, 60))
    assert small.print_area == large.print_area and small.max_row == large.max_row


def test_a_forced_balancing_of_the_base_is_a_warning(drawn, base):
    table = iotxl.Table(base.Z, base.F * 1.3, base.L, base.M, base.T)
    book = drawn(BASELINE, {"Balance base table": "yes"}, table=table, only=["Summary"])
    assert book["Summary"]["A3"].value.startswith("CHECK Base 2010: Final demand of")


def test_the_verdict_counts_assumptions_without_effect_apart(drawn, base):
    F = base.F.copy()
    F[0] = F[0].sum(), 0, 0
    table = iotxl.Table(base.Z, F, base.L, base.M, base.T, base.sectors, demand_labels=base.demand_labels)
    rows = growth(["Final demand", "All", "per year", 0.03], ["Exports", "Branch 1", "per year", 0.05])
    verdict = drawn({"Growth A": rows}, table=table, only=["Summary"])["Summary"]["A3"].value
    assert "1 of 2 assumptions had no effect" in verdict and "NOT met" not in verdict


@pytest.mark.slow
def test_a_crowded_summary_prints_on_one_page(drawn, base, soffice, tmp_path):
    goals = [[f"Goal {number}", "GDP", "All", None, None, "at least", number * 100] for number in range(9)]
    sheets = {f"Growth S{number}": steady(number / 100) for number in range(10)}
    settings = {f"Remark {number}": "x" for number in range(30)}
    drawn(sheets | {"Policy targets": [TARGETS_HEADER, *goals]}, settings, only=["Summary"])
    (tmp_path / "s.xlsx").write_bytes(drawn.data)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, tmp_path / "s.xlsx"]
    subprocess.run(command, check=True, capture_output=True)
    assert len(re.findall(rb"/Type\s*/Page\b", (tmp_path / "s.pdf").read_bytes())) == 1
