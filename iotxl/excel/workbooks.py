"""Model workbooks as files: plain (.xlsx) or macro-enabled (.xlsm)."""

import datetime
import io
import zipfile
from collections.abc import Sequence

from iotxl.jobs.example import example_sheets
from iotxl.reports.render import Sheet, render

_CREATED = datetime.datetime(2026, 1, 1)  # fixed, so that the same sources give the same bytes


def model_workbook(sheets: Sequence[Sheet], macros: bool) -> bytes:
    plain = render(sheets, created=_CREATED)
    if not macros:
        return plain
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(plain)) as source, zipfile.ZipFile(file, "w") as target:
        for member in source.infolist():
            data = source.read(member)
            if member.filename == "[Content_Types].xml":
                data = data.replace(
                    b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
                    b"application/vnd.ms-excel.sheet.macroEnabled.main+xml",
                )
            target.writestr(member, data)
    return file.getvalue()


def example_workbook() -> bytes:
    return model_workbook(example_sheets(), macros=True)
