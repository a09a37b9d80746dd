"""Growth sheets that several tests of the results use."""

from tests.support import growth, sheet_rows

YEARS = (2015, 2020)


def steady(rate, *more, years=YEARS):
    rows = [("Final demand", "All", rate), *more]
    return growth(*([variable, sector, "per year", *[g] * len(years)] for variable, sector, g in rows), years=years)


BASELINE = {"Growth Baseline": steady(0.03)}
THREE = {
    "Growth Shift": steady(0.03, ("Final demand", "Branch 2", 0.08), ("Final demand", "Branch 5", -0.02)),
    **BASELINE,
    "Growth Low": steady(0.01),
}
TARGETS_HEADER = ["Target", "Measure", "Sector", "Divided by", "Divisor sector", "Goal is", 2020]


def lines_of(book, sheet):
    """The rest of each row by its first cell. Where labels repeat, the first counts."""
    return {row[0]: row[1:] for row in reversed(sheet_rows(book, sheet))}
