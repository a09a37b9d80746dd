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
from iotxl.text import choose, listing

_CORNERS = ("FM", "FT")


def _covered(lines: Sequence[Line], spans: Sequence[range]) -> list[int]:
    return [k for k, line in enumerate(lines) if any(line.position in span for span in spans)]


def _lines(frame: Frame, areas: Sequence[Area]) -> tuple[list[int], list[int]]:
    return _covered(frame.rows, [area.rows for area in areas]), _covered(
        frame.columns, [area.columns for area in areas]
    )


def reaches(frame: Frame, given: Overrides) -> bool:
    """Whether every range given lies in this frame."""
    if not frame.sheet:
        return True
    return all(all(_lines(frame, [area])) for name in given for area in areas_given(name, given[name], frame.sheet))


def chosen_sectors(frame: Frame, given: Overrides) -> Pairing | None:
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
    chosen = {name: _block(reading, name, text) for name, text in given.items() if name not in ("Z", *_CORNERS)}
    owners = dict.fromkeys(reading.pairing.rows, "Z")
    for name, lines in chosen.items():
        for line in lines:
            if name == "F" and line in reading.pairing.columns:
                raise InputError(f"F overlaps Z in {reading.frame.column(line)}. Give the range of Z as well.")
            if name != "F" and owners.setdefault(line, name) != name:
                raise InputError(f"{name} overlaps {owners[line]} in {reading.frame.row(line)}. Give it to one block.")
    return chosen


def chosen_corners(reading: Reading, given: Overrides) -> dict[str, Corner]:
    """The cells that were given for final users' imports and taxes."""
    found = {name: _corner(reading, name, given[name]) for name in _CORNERS if name in given}
    if len(found) == len(_CORNERS) and (shared := found["FM"].rows.keys() & found["FT"].rows.keys()):
        raise InputError(f"FT overlaps FM in {reading.frame.row(min(shared))}. Give it to one block.")
    return found


def _corner(reading: Reading, name: str, text: str) -> Corner:
    frame = reading.frame
    if frame.sheet:
        areas = areas_given(name, text, frame.sheet)
        rows, columns = _lines(frame, areas)
        if set(rows) & set(reading.pairing.rows) or set(columns) & set(reading.pairing.columns):
            raise InputError(f"{name} ({listing(areas)}) must lie under final demand, below the sectors' rows.")
    else:
        rows, columns = _block(reading, name, text), list(reading.columns)
    return Corner({i: reading.rows.get(i, 1) for i in rows}, columns)


def _block(reading: Reading, name: str, text: str) -> list[int]:
    frame, pairing = reading.frame, reading.pairing
    if not frame.sheet and text.strip().lower() != "none":
        lines = frame.columns if name == "F" else frame.rows
        labels = {label: k for k, line in enumerate(lines) for label in line.labels}
        words = [text] if text in labels else text.split(",")
        return [choose(word, labels, "column" if name == "F" else "row") for word in words]
    areas = areas_given(name, text, frame.sheet)
    rows, columns = _lines(frame, areas)
    own, along, sectors = (columns, rows, pairing.rows) if name == "F" else (rows, columns, pairing.columns)
    if areas and not set(along) >= set(sectors):
        whole = frame.areas(pairing.rows, own) if name == "F" else frame.areas(own, pairing.columns)
        raise InputError(f"{name} ({listing(areas)}) does not reach every sector. Did you mean {listing(whole)}?")
    return own
