"""Tables to DataFrames, to workbooks and to pymrio, and back."""

import sys

import numpy as np
import pandas as pd
import pytest

import iotxl
from iotxl.engine.tables.frames import BLOCKS
from tests.support import complete_table, random_table, write_model

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:::pymrio")


def with_satellites(table):
    table.satellites = {"CO2": table.output * 0.3, "=Jobs": table.value_added}
    table.final_satellites = {"CO2": table.F.sum(axis=0)}
    return table


def changed(table, **parts):
    for name, part in parts.items():
        setattr(table, name, part)
    return table


TABLES = {
    "plain": random_table(1, 5, negatives=True),
    "complete": with_satellites(complete_table(2)),
    "two sectors": complete_table(3, 2),
    "one sector": iotxl.Table([[1]], [2], [2]),
    "FM in one row": changed(complete_table(4), FM=[1, 2, 0, 0, 0]),
    "M in one row": changed(complete_table(5), M=complete_table(5).M),
    "unbalanced": changed(random_table(6, 4), F=random_table(6, 4).F * 2),
    "numbered": changed(complete_table(8), demand_labels=[301, 302, 303, 304, 305], value_added_labels=[201, 202]),
    "codes": changed(random_table(7, 4), sectors=["01", "Imports", "=1+1", "Exports"]),
}


def assert_equal(first, second):
    assert first.is_complete == second.is_complete
    for block in BLOCKS:
        pd.testing.assert_frame_equal(first.to_frame(block), second.to_frame(block), rtol=1e-14)


def test_the_frames_rows_and_columns_add_up_to_output():
    table = complete_table(1)
    frame = table.to_frame()
    np.testing.assert_allclose(frame.loc[table.sectors].sum(axis=1), table.output)
    np.testing.assert_allclose(frame[table.sectors].sum(), table.output)
    assert frame.loc["Imports"].sum() == pytest.approx(table.accounts()["Imports"])
    frame.iloc[0, 0] = -1
    assert table.Z[0, 0] > 0


def test_a_label_that_stands_twice_is_told_apart():
    frame = TABLES["codes"].to_frame()
    assert "Imports (cost)" in frame.index and "Exports (final demand)" in frame.columns


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES)
def test_a_written_table_is_read_back(name):
    iotxl.write_table(TABLES[name], "table.xlsx")
    assert_equal(iotxl.read_table("table.xlsx"), TABLES[name])


def test_a_table_replaces_only_a_table(tmp_path):
    for name in ("complete", "plain"):
        iotxl.write_table(TABLES[name], "table.xlsx")
    assert len(iotxl.read_table("table.xlsx").sectors) == 5
    with pytest.raises(iotxl.OutputError, match="would be lost"):
        iotxl.write_table(TABLES["plain"], write_model(tmp_path / "model.xlsx", TABLES["plain"]))


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES)
def test_a_table_comes_back_from_pymrio(pymrio, name):
    assert_equal(iotxl.from_pymrio(TABLES[name].to_pymrio().calc_all()), TABLES[name])


def test_pymrio_finds_the_same_multipliers_and_footprints(pymrio):
    table = TABLES["complete"]
    system, ours = table.to_pymrio().calc_all(), iotxl.multipliers(table)
    np.testing.assert_allclose(system.L.sum(), ours["output"])
    np.testing.assert_allclose(system.factor_inputs.M.sum(), ours["value_added_effect"])
    np.testing.assert_allclose(system.imports.M.sum(), ours["imports_effect"])
    footprints = system.satellites.M @ system.Y + system.satellites.F_Y
    np.testing.assert_allclose(footprints.loc["CO2"], iotxl.footprints(table)["CO2"])


@pytest.mark.slow
def test_pymrios_own_system_of_six_regions(pymrio):
    system = pymrio.load_test()
    with pytest.warns(UserWarning, match="what remains"):  # its row of value added does not balance it
        table = iotxl.from_pymrio(system)
    assert system.x is None and table.sectors[0] == "reg1 food"
    system.calc_all()
    ours = iotxl.multipliers(table)
    np.testing.assert_allclose(table.output, system.x.squeeze())
    np.testing.assert_allclose(ours["output"], system.L.sum())
    np.testing.assert_allclose(ours["emission_type1 air_effect"], system.emissions.M.iloc[0])

    back = table.to_pymrio(list(system.get_regions())).calc_all()
    assert back.Z.index.equals(system.Z.index)
    for account in ("D_cba_reg", "D_imp_reg"):
        expected = getattr(system.emissions, account).iloc[1]
        np.testing.assert_allclose(getattr(back.satellites, account).loc["emission_type2 water"], expected)

    system.reset_all_to_coefficients()
    system.Y = back.Y
    from_coefficients = iotxl.from_pymrio(system, value_added="Value Added", satellites="emissions")
    np.testing.assert_allclose(from_coefficients.Z, table.Z, rtol=1e-8)
    np.testing.assert_allclose(from_coefficients.value_added, table.satellites["Value Added"], rtol=1e-8)


def test_factor_inputs_are_sorted_by_label_unless_named(pymrio):
    table = random_table(1, 4)
    ours = table.to_pymrio()
    costs = pd.concat([ours.factor_inputs.F, ours.imports.F, ours.taxes_on_products.F.set_axis(["TLS"])])
    system = pymrio.IOSystem(Z=ours.Z, Y=ours.Y.iloc[::-1], factor_inputs={"name": "Factors", "F": costs.iloc[:, ::-1]})
    with pytest.warns(UserWarning, match='imports is "Imports"; taxes is "TLS"'):
        assert_equal(iotxl.from_pymrio(system), table)
    assert_equal(iotxl.from_pymrio(system, value_added="Factors", imports="Imports", taxes=["TLS"]), table)
    with pytest.raises(iotxl.InputError, match='Did you mean "Wages"'):
        iotxl.from_pymrio(system, value_added="Wage")


def test_regions_must_be_laid_out_as_pymrio_assumes():
    table = changed(random_table(1, 4), sectors=["N a", "S a", "N b", "S b"], demand_labels=["N c", "S c", "S d"])
    with pytest.raises(iotxl.InputError, match="one region after another"):
        table.to_pymrio(["N", "S"])


def test_without_pymrio_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymrio", None)
    for call in (TABLES["plain"].to_pymrio, lambda: iotxl.from_pymrio(None)):
        with pytest.raises(iotxl.IotxlError, match="pip install pymrio"):
            call()
