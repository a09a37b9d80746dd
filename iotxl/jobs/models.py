"""Opening a model. Its base may first have to be forecast from past tables."""

from iotxl import workbook_format
from iotxl.engine.scenarios.projection import Projected
from iotxl.inputs.cells import Book
from iotxl.inputs.model import BASE, Model, read_model


def open_model(book: Book) -> Model:
    return read_model(book, forecast_base)


def forecast_base(book: Book, year: int) -> Projected:
    """A model's table brought up to `year` by method auto. The forecast's notes become its cautions."""
    from iotxl.engine.forecasting.forecast import Forecaster  # most models need none of the forecasting code
    from iotxl.inputs.history import find_history

    found = find_history([book])
    forecaster = Forecaster(found.checked())
    made = forecaster.forecast(forecaster.checked_year(year, workbook_format.FORECAST_BASE.name))
    return Projected(BASE, year, made.table, adjustments=made.adjustments, cautions=[*made.notes, *found.notes])
