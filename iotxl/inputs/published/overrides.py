"""The ranges that a user gives in place of those that iotxl would find."""

from collections.abc import Sequence

from iotxl.errors import InputError
from iotxl.inputs.cells import Area
from iotxl.inputs.named import Overrides, areas_given
from iotxl.inputs.published.blocks import Chosen
from iotxl.inputs.published.final_users import Corner
from iotxl.inputs.published.frame import Frame, Line
from iotxl.inputs.published.pairing import Pairing
from iotxl.inputs.published.reading import Reading
from iotxl.text import choose, key, listing

_CORNERS = ("FM", "FT")


def _covered(lines: Sequence[Line], spans: Sequence[range]) -> list[int]:
    return [k for k, line in enumerate(lines) if any(line.position in span for span in spans)]


def _lines(frame: Frame, areas: Sequence[Area]) -> tuple[list[int], list[int]]:
    rows = _covered(frame.rows, [area.rows for area in areas])
    return rows, _covered(frame.columns, [area.columns for area in areas])


def _all_areas(frame: Frame, given: Overrides) -> list[Area]:
    return [area for name, text in given.items() for area in areas_given(name, text, frame.sheet)]


def reaches(frame: Frame, given: Overrides) -> bool:
    """Whether every range given lies in this frame."""
    return not frame.sheet or all(all(_lines(frame, [area])) for area in _all_areas(frame, given))


def lines_given(frame: Frame, given: Overrides) -> tuple[set[int], set[int]]:
    """The rows and the columns that any of the ranges cover."""
    rows, columns = _lines(frame, _all_areas(frame, given))
    return set(rows), set(columns)


def chosen_sectors(frame: Frame, given: Overrides) -> Pairing | None:
    """The sectors, if the range of Z was given."""
    if "Z" not in given:
        return None
    if not frame.sheet:
        raise InputError("In a list with one figure a line, the sectors are those on both sides. Leave out --range Z.")
    areas = areas_given("Z", given["Z"], frame.sheet)
    rows, columns = _lines(frame, areas)
    if len(rows) != len(columns):
        raise InputError(
            f"Z ({listing(areas)}) has {len(rows)} rows and {len(columns)} columns of figures. It must be square."
        )
    return Pairing(tuple(rows), tuple(columns), by_label=True)


def chosen_lines(reading: Reading, given: Overrides) -> Chosen:
    """The columns that were given for F, and the rows for L, M, T and S."""
    if key(given.get("FS", "none")) != "none":
        raise InputError("FS is read only together with the ranges of Z, F, L and S. Give those too, or leave it out.")
    chosen = {name: _block(reading, name, text) for name, text in given.items() if name not in ("Z", "FS", *_CORNERS)}
    if "F" in chosen:
        chosen["F"] = list(dict.fromkeys([*chosen["F"], *_import_columns(reading, given.get("M", "none"))]))
    owners = dict.fromkeys(reading.pairing.rows, "Z")
    for name, lines in chosen.items():
        for line in lines:
            if name == "F" and line in reading.pairing.columns:
                raise InputError(f"F overlaps Z in {reading.frame.column(line)}. Give the range of Z as well.")
            if name != "F" and owners.setdefault(line, name) != name:
                raise InputError(f"{name} overlaps {owners[line]} in {reading.frame.row(line)}. Give it to one block.")
    return chosen


def _import_columns(reading: Reading, text: str) -> list[int]:
    """The columns that were given as M, if the table deducts them from sales. They belong in F, with that sign."""
    if not reading.frame.sheet:
        return []
    rows, columns = _lines(reading.frame, areas_given("M", text, reading.frame.sheet))
    are_deducted = all(reading.columns.get(j, 0) * reading.beside.values[j].sum() < 0 for j in columns)
    if are_deducted and set(rows) >= set(reading.pairing.rows):
        return columns
    return []


def chosen_corners(reading: Reading, given: Overrides) -> dict[str, Corner]:
    """The cells that were given for final users' imports and taxes."""
    found = {name: _corner(reading, name, given[name]) for name in _CORNERS if name in given}
    if len(found) == len(_CORNERS) and (shared := found["FM"].rows.keys() & found["FT"].rows.keys()):
        raise InputError(f"FT overlaps FM in {reading.frame.row(min(shared))}. Give it to one block.")
    if "FS" in given:  # it can only be "none" here
        found["FS"] = Corner({}, [])
    return found


def _corner(reading: Reading, name: str, text: str) -> Corner:
    frame = reading.frame
    if frame.sheet:
        areas = areas_given(name, text, frame.sheet)
        rows, columns = _lines(frame, areas)
        if set(rows) & set(reading.pairing.rows) or set(columns) & set(reading.pairing.columns):
            raise InputError(f"{name} ({listing(areas)}) must lie under final demand, outside the sectors' rows.")
    else:
        rows, columns = _block(reading, name, text), list(reading.columns)
    return Corner({i: reading.rows.get(i, 1) for i in rows}, columns)


def _block(reading: Reading, name: str, text: str) -> list[int]:
    frame, pairing = reading.frame, reading.pairing
    if not frame.sheet and key(text) != "none":
        return _by_label(frame, name, text)
    if name == "M" and _import_columns(reading, text):
        return []
    areas = areas_given(name, text, frame.sheet)
    rows, columns = _lines(frame, areas)
    if name == "F":
        own, along, sectors = columns, rows, pairing.rows
        is_beside_sectors = not set(own) & set(pairing.columns)
    else:
        own, along, sectors = rows, columns, pairing.columns
        is_beside_sectors = not set(own) & set(pairing.rows)
    if areas and not set(along) >= set(sectors):
        advice = f"Did you mean {listing(reading.areas(name, own))}?" if is_beside_sectors else f"{reading.place}."
        raise InputError(f"{name} ({listing(areas)}) does not reach every sector. {advice}")
    return own


def _by_label(frame: Frame, name: str, text: str) -> list[int]:
    """The lines of a list that some labels name, with commas between them."""
    kind, lines = ("column", frame.columns) if name == "F" else ("row", frame.rows)
    labels = {label: k for k, line in enumerate(lines) for label in line.labels}
    words = [text] if text in labels else text.split(",")
    return [choose(word, labels, kind) for word in words]
