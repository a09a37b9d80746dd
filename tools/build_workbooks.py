"""Build workbook/ and templates/ from their sources."""

from pathlib import Path

from iotxl.excel.workbooks import example_workbook, model_workbook, tour_workbook
from iotxl.form_names import EXTRAS
from iotxl.jobs.example.history import forecast_template_sheets
from iotxl.jobs.example.tour.workbook import TOUR_FILE
from iotxl.jobs.example.workbook import EXAMPLE_FILE
from iotxl.jobs.new import new_model

ROOT = Path(__file__).resolve().parent.parent


def workbooks() -> dict[str, bytes]:
    """Every committed workbook, by its path in the repository."""
    templates = {
        "Projection_10_sectors": new_model(sectors=10).sheets,
        "Projection_50_sectors": new_model(sectors=50).sheets,
        "Transformation_10_sectors": new_model(sectors=10, extras=EXTRAS).sheets,
        "Forecast_10_sectors": forecast_template_sheets(10),
    }
    built = {f"templates/{name}.xlsx": model_workbook(sheets, macros=False) for name, sheets in templates.items()}
    return {f"workbook/{EXAMPLE_FILE}": example_workbook(), f"workbook/{TOUR_FILE}": tour_workbook(), **built}


if __name__ == "__main__":
    for name, data in workbooks().items():
        (ROOT / name).parent.mkdir(exist_ok=True)
        (ROOT / name).write_bytes(data)
        print(name)
