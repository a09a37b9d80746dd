import openpyxl
import pytest
from openpyxl.utils import get_column_letter

from iotxl.inputs.formats.files import open_book
from iotxl.jobs.models import open_model
from iotxl.jobs.runs import Runs
from tests.prices.economy import economy
from tests.support import assert_balanced, set_name, write_model


@pytest.fixture
def model_file(tmp_path):
    """Write a model, with final users' own satellites beside those of the sectors."""

    def write(sheets, settings=None, table=None):
        table = table or economy()
        path = write_model(tmp_path / "model.xlsx", table, sheets, settings)
        if table.final_satellites:
            book, (n, k) = openpyxl.load_workbook(path), table.F.shape
            data = book["Data"]
            top = data.max_row - len(table.satellites) + 1
            for row, name in enumerate(table.satellites, top):
                for column, amount in enumerate(table.final_satellites.get(name, [0] * k), n + 2):
                    data.cell(row, column, float(amount))
            left, right = get_column_letter(n + 2), get_column_letter(n + k + 1)
            set_name(book, "IOT_FS", f"Data!${left}${top}:${right}${data.max_row}")
            book.save(path)
        return path

    return write


@pytest.fixture
def project(model_file):
    """Project a model, check that its tables balance at both prices, and give its results by name."""

    def run(sheets, settings=None, table=None):
        run.model = open_model(open_book(model_file(sheets, settings, table)))
        run.runs = Runs(run.model).every()
        results = {result.name: result for one in run.runs for result in one.path}
        for result in results.values():
            assert_balanced(result.table)
            assert_balanced(result.valued.current)
        return results

    return run
