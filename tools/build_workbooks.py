"""Build workbook/ and templates/ from their sources."""

from pathlib import Path

from iotxl.excel.workbooks import example_workbook, model_workbook
from iotxl.jobs.example import EXAMPLE_FILE
from iotxl.jobs.new import new_model

ROOT = Path(__file__).resolve().parent.parent


def workbooks() -> dict[str, bytes]:
    """Every committed workbook, by its path in the repository."""
    return {
        f"workbook/{EXAMPLE_FILE}": example_workbook(),
        "templates/Projection_10_sectors.xlsx": model_workbook(new_model(sectors=10).sheets, macros=False),
        "templates/Projection_50_sectors.xlsx": model_workbook(new_model(sectors=50).sheets, macros=False),
    }


if __name__ == "__main__":
    for name, data in workbooks().items():
        (ROOT / name).parent.mkdir(exist_ok=True)
        (ROOT / name).write_bytes(data)
        print(name)
