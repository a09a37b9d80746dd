"""Whether the ranges of a table's blocks fit together, before any cell is read."""

from itertools import combinations

from iotxl.errors import InputError, LimitError, Problems
from iotxl.inputs.cells import Area
from iotxl.limits import MAX_SECTORS
from iotxl.text import key, listing

FINAL_USE_BLOCKS = ("FM", "FT")  # these have a column for each column of F; the others run along the sectors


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
