"""Zip archives of XML parts, as xlsx, xlsb and ods files are, and what to say when a file cannot be read."""

import io
import posixpath
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError, iterparse

from iotxl.errors import InputError, LimitError
from iotxl.limits import MAX_FILE_BYTES, MAX_PACKING_RATIO

_ALWAYS_UNPACKED = 20_000_000  # bytes; this much does no harm, however well it was packed
_PROLOGUE = 4096  # bytes in which a document type would be declared


def damaged(name: str) -> InputError:
    return InputError(f"{name} is damaged, or is not a workbook. Open it in Excel and save it again.")


def protected(name: str) -> InputError:
    return InputError(f"{name} is protected by a password. Open it in Excel, and save a copy without one.")


@contextmanager
def damage_explained(name: str) -> Iterator[None]:
    faults = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError, RuntimeError, OSError)
    try:
        yield
    except (*faults, struct.error):
        raise damaged(name) from None


def local_name(element: Element) -> str:
    """An element's tag without its namespace, which differs between strict and transitional files."""
    return element.tag.rpartition("}")[2]


class Relation(NamedTuple):
    kind: str
    part: str


class Archive:
    """A zip archive that is safe to unpack. Its parts are found whatever their case, as Excel finds them."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.parts = {_normal(member): member for member in self._zip.namelist()}
        unpacked = sum(member.file_size for member in self._zip.infolist())  # zipfile never unpacks more than this
        allowed = min(MAX_FILE_BYTES, max(MAX_PACKING_RATIO * len(data), _ALWAYS_UNPACKED))
        if unpacked > allowed:
            raise LimitError(
                f"{name} unpacks to {unpacked / 1e6:,.0f} MB, past the limit of {allowed / 1e6:,.0f} MB for a file of "
                "its size. Copy the table and assumptions into a new workbook."
            )

    def __contains__(self, part: str) -> bool:
        return _normal(part) in self.parts

    def open(self, part: str) -> IO[bytes]:
        return self._zip.open(self.parts[_normal(part)])

    def read(self, part: str) -> bytes:
        """A part's bytes, or none if the archive lacks it."""
        return self._zip.read(self.parts[_normal(part)]) if part in self else b""

    def elements(self, part: str) -> Iterator[Element]:
        """The elements of an XML part, each as soon as it ends."""
        with self.open(part) as stream:
            if b"<!DOCTYPE" in stream.read(_PROLOGUE).replace(b"\0", b""):
                raise ValueError("spreadsheets write no document type, and one can expand without limit")
        with self.open(part) as stream:
            for _, element in iterparse(stream):
                yield element

    def relations(self, part: str) -> dict[str, Relation]:
        """The parts that a part refers to, by their ids."""
        folder, file = posixpath.split(part)
        found = {}
        for element in self.elements(posixpath.join(folder, "_rels", f"{file}.rels")):
            if local_name(element) == "Relationship":
                target = posixpath.join(folder, element.get("Target", "").replace("\\", "/"))
                kind = element.get("Type", "").rpartition("/")[2]
                found[element.get("Id", "")] = Relation(kind, posixpath.normpath(target).lstrip("/"))
        return found


def _normal(part: str) -> str:
    return unquote(part).lower().replace("\\", "/").lstrip("/")
