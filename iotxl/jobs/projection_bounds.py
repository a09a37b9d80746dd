"""80% bounds on every table that a model projects."""

from collections.abc import Sequence

from iotxl import workbook_format
from iotxl.engine.forecasting.projection_bounds import ProjectedBounds, scenario_bounds
from iotxl.inputs.model import Model
from iotxl.jobs.runs import Run
from iotxl.reports.projection_bounds import bounds_sheet
from iotxl.reports.render import Sheet

_CALIBRATED_METHOD = "joint"


def model_bounds(model: Model, runs: Sequence[Run]) -> list[ProjectedBounds]:
    base = model.projector.base.table
    return [scenario_bounds(run.scenario, result, base, _table_year(model)) for run in runs for result in run.path]


def model_bounds_sheet(model: Model, runs: Sequence[Run]) -> Sheet:
    cautions = []
    if model.projector.method != _CALIBRATED_METHOD:
        cautions.append(f"The real errors are those of method {_CALIBRATED_METHOD}, not {model.projector.method}.")
    if _table_year(model) < model.projector.base.year:
        cautions.append(f"The base is a forecast, so years count from {_table_year(model)}. Its GDP is taken as true.")
    return bounds_sheet(model_bounds(model, runs), model.units, cautions)


def _table_year(model: Model) -> int:
    """The year of the model's own table, even if its base has been forecast to a later one."""
    return model.settings.year(workbook_format.BASE_YEAR) or model.projector.base.year
