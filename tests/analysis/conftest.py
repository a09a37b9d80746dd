import openpyxl
import pytest

from tests.analysis.economy import write_economy
from tests.support import growth, run


@pytest.fixture
def on_economy(tmp_path, capsys):
    """Run a command on a model of the three-sector economy. Gives its results, or else its error."""

    def results_of(command, sheets, *options, settings=None):
        every = {"Growth A": growth(["Final demand", "All", "per period", 0.5])} | sheets
        model = write_economy(tmp_path / "m.xlsx", every, settings)
        status, _, error = run(capsys, command, model, *options, "-o", tmp_path / "out.xlsx")
        return openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True) if status == 0 else error

    return results_of
