"""Opening a file as a book of cells."""

from os import PathLike
from pathlib import Path

from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Book
from iotxl.inputs.formats.archive import Archive, damage_explained, damaged
from iotxl.inputs.formats.xlsx import read_package
from iotxl.limits import MAX_FILE_BYTES

_PACKED = "an archive, not a workbook. Unpack it, and name a file in it."
_NUMBERS = "a Numbers document. Open it in Numbers, and save it as xlsx with File > Export To > Excel."
# An xls file is a compound document or, from Excel 2 to 4 and some libraries, its bare records.
_XLS_STARTS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")
_OTHER_KINDS = {
    b"ID;P": "a SYLK file. Open it in Excel and save it as xlsx.",
    b"{\\rtf": "a text document. Copy the table into Excel and save it as xlsx.",
    b"%PDF": "a PDF document. Download the table as a workbook or as CSV.",
    **dict.fromkeys((b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a"), _PACKED),
    **dict.fromkeys((b"\x89PNG", b"\xff\xd8\xff", b"GIF8"), "a picture. Download the table as a workbook or as CSV."),
}


def open_book(path: str | PathLike[str]) -> Book:
    """Read a file into memory. Nothing keeps it open, and nothing writes to it."""
    path = Path(path)
    book = _read(path.name, _contents(path))
    book.folder = path.resolve().parent
    return book


def _contents(path: Path) -> bytes:
    try:
        if path.is_dir() and path.suffix.lower() == ".numbers":
            raise InputError(f"{path.name} is {_NUMBERS}")
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        if (size := path.stat().st_size) > MAX_FILE_BYTES:
            raise LimitError(f"{path.name} has {size / 1e6:,.0f} MB, past the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB.")
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if not data.strip():
        raise InputError(f"{path.name} is empty.")
    return data


def _read(name: str, data: bytes) -> Book:
    """A file is known by its first bytes, since offices' extensions are often wrong."""
    if data.startswith(b"PK\x03\x04"):
        with damage_explained(name):
            return _read_archive(Archive(name, data))
    if data.startswith(_XLS_STARTS):
        from iotxl.inputs.formats.xls import read_xls

        return read_xls(name, data)
    if kind := next((kind for start, kind in _OTHER_KINDS.items() if data.startswith(start)), None):
        raise InputError(f"{name} is {kind}")
    is_text = data.count(b"\n") > 1 or data.lstrip().startswith(b"<")
    if Path(name).suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".ods") and not is_text:
        raise damaged(name)
    from iotxl.inputs.formats.delimited import read_delimited

    return read_delimited(name, data)


def _read_archive(archive: Archive) -> Book:
    if "content.xml" in archive:
        from iotxl.inputs.formats.ods import read_ods

        return read_ods(archive)
    if "xl/workbook.bin" in archive:
        from iotxl.inputs.formats.xlsb import read_xlsb

        return read_xlsb(archive)
    if any(part.endswith((".iwa", "index.zip")) for part in archive.parts) or archive.name.lower().endswith(".numbers"):
        raise InputError(f"{archive.name} is {_NUMBERS}")
    if "word/document.xml" in archive or "ppt/presentation.xml" in archive:
        raise InputError(f"{archive.name} is a Word or PowerPoint file. Copy the table into Excel and save it as xlsx.")
    if "_rels/.rels" not in archive:
        raise InputError(f"{archive.name} is {_PACKED}")
    return read_package(archive)
