import io

import openpyxl
import pytest

from iotxl.inputs.formats.files import open_book
from iotxl.jobs.project import project
from iotxl.reports.render import render
from tests.support import random_table, write_model


@pytest.fixture
def base():
    return random_table(7, 6, zeros=0)


@pytest.fixture
def drawn(tmp_path, base):
    """Write a model and project it. Gives the results as openpyxl reads them, or only the sheets named."""

    def draw(sheets, settings=None, table=base, only=()):
        report = project(open_book(write_model(tmp_path / "model.xlsx", table, sheets, settings)))
        draw.data = render([sheet for sheet in report.sheets if sheet.name in only or not only])
        draw.names = [sheet.name for sheet in report.sheets]
        return openpyxl.load_workbook(io.BytesIO(draw.data), data_only=True)

    return draw
