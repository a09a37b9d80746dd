"""Whether the ranges of a table's blocks fit together, and whether they leave figures out."""

from dataclasses import replace
from itertools import combinations

from iotxl.errors import InputError, LimitError, Problems
from iotxl.inputs.cells import Area, Book, is_filled
from iotxl.inputs.range_labels import cells_in
from iotxl.limits import MAX_SECTORS
from iotxl.text import key, listing
from iotxl.workbook_format import PREFIX

FINAL_USE_BLOCKS = ("FM", "FT", "FS")  # these have a column for each column of F, and the others for each sector


def check_shapes(ranges: dict[str, list[Area]]) -> None:
    named = [(name, area) for name, areas in ranges.items() for area in areas]
    for name, area in named:
        if max(area.shape) > MAX_SECTORS:
            raise LimitError(
                f"{name} ({area}) has {len(area.rows):,} rows and {len(area.columns):,} columns, past the limit of "
                f"{MAX_SECTORS:,}. Name only the cells that hold the numbers, not whole rows or columns."
            )
    n, width = ranges["Z"][0].shape
    if len(ranges["Z"]) > 1 or width != n:
        raise InputError(
            f"Z ({listing(ranges['Z'])}) has {n} rows and {width} columns. It must be one square range, "
            "with a row and a column for each sector, and no labels or totals."
        )
    problems = Problems()
    for name, area in named:
        along, other = area.shape if name == "F" else area.shape[::-1]
        is_turned_vector = (along, other) == (1, n)
        if name not in FINAL_USE_BLOCKS and along != n and not is_turned_vector:
            lines = "rows" if name == "F" else "columns"
            problems.add(f"{name} ({area}) has {along} {lines}, but Z has {n} sectors. Name one for each sector.")
    if "FS" in ranges and "S" not in ranges:
        problems.add(f"FS ({listing(ranges['FS'])}) belongs to satellite rows, and there are none. Name those too.")
    for (first, one), (second, two) in combinations(named, 2):
        if one.overlaps(two):
            problems.add(f"{first} ({one}) overlaps {second} ({two}). A cell can belong to one block only.")
    problems.raise_any()


def bands(areas: list[Area]) -> list[list[Area]]:
    """Areas grouped by the rows that they share, as when a range leaves out a column of subtotals."""
    groups: dict[tuple[str, range], list[Area]] = {}
    for area in areas:
        groups.setdefault((key(area.sheet), area.rows), []).append(area)
    return list(groups.values())


def figures_left_out(book: Book, ranges: dict[str, list[Area]]) -> list[str]:
    """A warning for each place where a user would add figures, and no balance check would miss them."""
    named = [area for areas in ranges.values() for area in areas]

    def is_left_out(area: Area) -> bool:
        cells = cells_in(book.grid(area.sheet), area)
        return not any(map(area.overlaps, named)) and any(isinstance(cell, float) and cell for cell in cells)

    warnings = []
    for area in ranges.get("S", []):
        if not any(map(is_filled, cells_in(book.grid(area.sheet), area))):
            warnings.append(f"S ({area}) is empty, so its satellites are zero. Check the name {PREFIX}S.")
        below = replace(area, top=area.bottom + 1, bottom=area.bottom + 1)
        if area.columns == ranges["Z"][0].columns and is_left_out(below):
            warnings.append(f"{below} was not read. If it is a satellite row, extend the name {PREFIX}S over it.")
    for block, of_sectors in (("FM", "M"), ("FT", "T")):
        corners = [
            replace(rows, left=columns.left, right=columns.right)
            for rows in ranges.get(of_sectors, [])
            for columns in ranges["F"]
            if block not in ranges and key(rows.sheet) == key(columns.sheet) and rows.top > columns.bottom
        ]
        if corner := next(filter(is_left_out, corners), None):
            warnings.append(
                f"{corner}, under final demand, was not read. To have imports and GDP at market prices be the "
                f"country's, name those cells {PREFIX}{block}."
            )
    return warnings
