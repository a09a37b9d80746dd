"""The button Supply and use takes the options that its own refusals propose."""

import pytest

import iotxl
from tests.published.files import write_xlsx
from tests.published.pair_layouts import PLAIN, Layout, faults


@pytest.mark.slow
@pytest.mark.parametrize(
    "answer",
    [
        '--supply-sheet "T1" --use-sheet "T2" --flows domestic --range "L=\'T2\'!C20:K22"',
        "supply-sheet=T1; use-sheet = T2; flows=domestic; force=no; L=C20:K22",
    ],
)
def test_a_refusal_is_followed_by_options(excel, tmp_path, answer):
    layout = Layout(1, **PLAIN)
    others = {f"{name} (other)": rows for name, rows in Layout(2, **PLAIN).sheets.items()}
    path = str(write_xlsx(tmp_path / "pairs.xlsx", others | layout.sheets))
    excel.press("SupplyAndUse", path, path, "D", answer, str(tmp_path / "symmetric.xlsx"))
    assert 'give --supply-sheet "T1" --use-sheet "T2"' in excel.messages[0]
    assert faults(layout, iotxl.read_table(tmp_path / "symmetric.xlsx")) == ["import matrix"]  # which was asked for


@pytest.mark.slow
def test_the_tours_pair_gives_gdp_at_market_prices(excel, tour, tmp_path):
    excel.press("SupplyAndUse", str(tour), str(tour), "D", str(tmp_path / "symmetric.xlsx"))
    accounts = iotxl.read_table(tmp_path / "symmetric.xlsx").accounts()
    assert (accounts["GDP"], accounts["Imports"]) == pytest.approx((590 + 48 + 147 - 148, 148))
