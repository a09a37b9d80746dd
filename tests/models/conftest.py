import pytest

from iotxl.inputs.formats.files import open_book
from iotxl.jobs.models import open_model
from iotxl.jobs.runs import Runs
from tests.support import assert_balanced, random_table, write_model


@pytest.fixture
def base():
    return random_table(7, 6, zeros=0)


@pytest.fixture
def projected(tmp_path, base):
    """Write a model, project it, and return its balanced results by name. `.runs` then holds the runs."""

    def project(sheets, settings=None, table=base):
        model = open_model(open_book(write_model(tmp_path / "model.xlsx", table, sheets, settings)))
        project.model = model
        project.runs = Runs(model).every()
        results = {result.name: result for run in project.runs for result in run.path}
        for result in results.values():
            assert_balanced(result.table)
        return results | {"Base": model.projector.base}

    return project
