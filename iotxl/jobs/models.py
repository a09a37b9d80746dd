"""Opening a model. Its base may first have to be forecast from past tables."""

from iotxl import workbook_format
from iotxl.engine.scenarios.projection import Projected
from iotxl.inputs.cells import Book
from iotxl.inputs.model import BASE, Model, read_model


def open_model(book: Book) -> Model:
    return read_model(book, forecast_base)


def forecast_base(book: Book, year: int) -> Projected:
    """A model's table brought up to `year` by method auto. The forecast's notes become its cautions."""
    from iotxl.jobs.forecast import forecast_with_known_totals  # most models need none of the forecasting code

    made, notes = forecast_with_known_totals(book, year, workbook_format.FORECAST_BASE.name)
    return Projected(BASE, year, made.table, outcomes=made.outcomes, adjustments=made.adjustments, cautions=notes)
