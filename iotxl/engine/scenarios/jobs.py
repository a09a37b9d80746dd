"""Which of a table's satellite rows count jobs."""

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table
from iotxl.labels import Role

JOBS = "Jobs"
_JOBS = Role(
    r"\bjobs?\b|\bemploy|\bworkers?\b|workforce|persons engaged|headcount|\bftes?\b|^empn$",
    unless=r"hours|compensation|wage|salar|\bpay\b|income|cost|contribution",
)
_ALL_JOBS = Role(r"^(total |all )?(jobs|employment|workers|workforce)(,? total)?( ?\(.*(\d|thousand|million).*\))?$")


def job_rows(table: Table) -> list[int]:
    """The satellites that count jobs, whether they are a total or a part of it."""
    return _JOBS.among(list(table.satellites))


def counted_job_rows(table: Table) -> list[int]:
    """The satellites that add up to all jobs: the row of the total if there is one, and otherwise every part."""
    return _ALL_JOBS.among(list(table.satellites))[:1] or job_rows(table)


def jobs_of(table: Table) -> Array:
    """All jobs, by sector. They are zero in a table that has no row of them."""
    return np.asarray(satellites_of(table)[:, counted_job_rows(table)].sum(axis=1))


def satellites_of(table: Table) -> Array:
    """The satellites, with a row for each sector."""
    return np.array(list(table.satellites.values())).reshape(-1, len(table.sectors)).T
