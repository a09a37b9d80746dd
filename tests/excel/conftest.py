import pytest

from iotxl.excel.install.addin import build_addin
from iotxl.excel.workbooks import example_workbook, tour_workbook
from tests.excel.books import BASELINE
from tests.excel.standin import Excel
from tests.support import growth, random_table, write_model


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "iotxl.xlam"
    path.write_bytes(build_addin())
    return path


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    path = tmp_path_factory.mktemp("example") / "IOT_Projection.xlsm"
    path.write_bytes(example_workbook())
    return path


@pytest.fixture(scope="session")
def tour(tmp_path_factory):
    path = tmp_path_factory.mktemp("tour") / "IOT_Tour.xlsm"
    path.write_bytes(tour_workbook())
    return path


@pytest.fixture
def excel(monkeypatch, addin):
    return Excel(monkeypatch, addin)


@pytest.fixture
def model(excel, tmp_path):
    sheets = BASELINE | {"Growth High": growth(["Final demand", "All", "per year", 0.05]), "Mine": [["Notes"]]}
    return excel.open(write_model(tmp_path / "model.xlsx", random_table(1, 4), sheets))
