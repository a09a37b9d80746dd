"""The rows of an xlsx sheet, as the texts that its XML holds.

There are two ways to the same rows. Patterns read the plain XML that nearly every program writes, several times faster
than a parser does. They give up at anything else, and the parser then reads the sheet.
"""

import codecs
import html
import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from iotxl.inputs.formats.archive import Archive, local_name

# A cell's column letters, style, type, formula, value and inline text. Whatever it lacks is "".
RawCell = tuple[str, str, str, str, str, str]
RawRow = tuple[int, list[RawCell]]  # with the row's number, counted from 1
NO_VALUE = "none"  # the type given to a formula that has no value at all, unlike one whose value is ""

_CHUNK = 1 << 20  # bytes unpacked at a time, so that a large sheet is never in memory as text
_CELL = re.compile(
    r'<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="(\w+)")?(?: [cv]m="\d+")* ?'
    r"(?:/>|>(?:<(f)(?: [^<>]*)?(?:/>|>[^<]*</f>))?"
    r'(?:<v(?: xml:space="preserve")?>([^<]*)</v>|<v ?/>|<is><t(?: xml:space="preserve")?>([^<]*)</t></is>|'
    r"(?(4)(?!)))</c>)"  # a formula without a value is left to the parser
)
_ROW_NUMBER = re.compile(r'<c r="[A-Z]+(\d+)"')
_MERGED = re.compile(r'<mergeCell ref="([^"]+)"')
_UTF_8 = re.compile(
    r'(?i)\ufeff?(?:<\?xml version="1.0"(?: encoding="utf-8")?(?: standalone="\w+")? ?\?>)?\s*<worksheet '
)


class NotPlain(Exception):
    """The sheet's XML is more than the patterns can read."""


def plain_rows(archive: Archive, part: str, merged: list[str]) -> Iterator[RawRow]:
    """The rows of a sheet, by patterns. The references of its merged cells are added to `merged`."""
    rest = ""
    for number, text in enumerate(_texts(archive, part)):
        if number == 0 and not _UTF_8.match(text):
            raise NotPlain
        rest += text
        if "<!" in rest or len(rest) > 8 * _CHUNK:  # comments, CDATA or a document type; or rows that never end
            raise NotPlain
        *rows, rest = rest.split("</row>")
        for row in rows:
            cells = _CELL.findall(row)
            if len(cells) != row.count("<c") - row.count("<co") - row.count("<cu"):  # less <cols> and <customPr>
                raise NotPlain
            if first := _ROW_NUMBER.search(row):
                yield int(first[1]), list(_unescaped(cells)) if "&" in row else cells
    references = _MERGED.findall(rest)
    is_whole = re.search("</sheetData>|<sheetData ?/>", rest) and rest.rstrip().endswith("</worksheet>")
    if not is_whole or "<c " in rest or len(references) != rest.count("<mergeCell "):
        raise NotPlain
    merged += references


def _texts(archive: Archive, part: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with archive.open(part) as stream:
        while data := stream.read(_CHUNK):
            try:
                yield decoder.decode(data)
            except UnicodeDecodeError:
                raise NotPlain from None


def _unescaped(cells: Iterable[RawCell]) -> Iterator[RawCell]:
    for letters, style, kind, formula, value, text in cells:
        yield letters, style, kind, formula, html.unescape(value), html.unescape(text)


def parsed_rows(archive: Archive, part: str, merged: list[str]) -> Iterator[RawRow]:
    """The same rows, from any XML. A row or a cell that does not give its place follows the one before."""
    number, in_data = 0, True
    for element in archive.elements(part):
        tag = local_name(element)
        if tag == "row" and in_data:
            cells = [cell for cell in element if local_name(cell) == "c"]
            stated = [re.sub(r"\D", "", cell.get("r", "")) for cell in cells[:1]]
            number = int("".join(stated) or element.get("r") or number + 1)
            yield number, [_raw(cell) for cell in cells]
            element.clear()
        elif tag == "sheetData":
            in_data = False  # the anchors of buttons have elements called "row" too
        elif tag == "mergeCell":
            merged.append(element.attrib["ref"])


def _raw(cell: Element) -> RawCell:
    parts = {local_name(part): part for part in cell}
    letters = cell.get("r", "").replace("$", "").rstrip("0123456789")
    kind, formula = cell.get("t", ""), "f" if "f" in parts else ""
    value = parts["v"].text or "" if "v" in parts else ""
    if formula and "v" not in parts and "is" not in parts:
        kind = NO_VALUE
    return letters, cell.get("s", ""), kind, formula, value, runs_of(parts["is"]) if "is" in parts else ""


def runs_of(item: Element) -> str:
    """The text of a string item, less its phonetic hints."""
    runs = (run for part in item if local_name(part) != "rPh" for run in part.iter() if local_name(run) == "t")
    return "".join(run.text or "" for run in runs)
