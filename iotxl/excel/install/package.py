"""Adding VBA, and a ribbon, to a rendered workbook. The same sources always give the same bytes."""

import io
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

_TYPES = "[Content_Types].xml"
_PLAIN = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_MACROS = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_ADDIN = b"application/vnd.ms-excel.addin.macroEnabled.main+xml"
_RIBBON = "customUI/customUI14.xml"
_RIBBON_RELATION = (
    '<Relationship Id="rIdRibbon" Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility" '
    f'Target="{_RIBBON}"/>'
)


def with_macros(plain: bytes, modules: Mapping[str, str]) -> bytes:
    """An .xlsm file from an .xlsx file."""
    from pyopenvba import ExcelFile, VBAModuleKind

    parts = _unpacked(plain)
    parts[_TYPES] = parts[_TYPES].replace(_PLAIN, _MACROS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "book.xlsm"
        path.write_bytes(_packed(parts))
        with ExcelFile(path) as file:
            project = file.add_vba_project()
            for name, text in modules.items():
                kind = VBAModuleKind.other if text.startswith("VERSION") else VBAModuleKind.standard
                project.add_module(name, text.replace("\n", "\r\n"), kind=kind)
            file.save()
        return _packed(_unpacked(path.read_bytes()))


def as_addin(macro_workbook: bytes, ribbon: str) -> bytes:
    """An .xlam file from an .xlsm file."""
    parts = _unpacked(macro_workbook)
    parts[_TYPES] = parts[_TYPES].replace(_MACROS, _ADDIN)
    parts[_RIBBON] = ribbon.encode()
    end = "</Relationships>"
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(end.encode(), (_RIBBON_RELATION + end).encode())
    return _packed(parts)


def _unpacked(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _packed(parts: Mapping[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in parts.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return file.getvalue()
