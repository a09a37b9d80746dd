import pytest

import iotxl
from tests.models.conftest import base, projected  # noqa: F401
from tests.planning.planner import OIL_AND_OTHERS, plan
from tests.support import complete_table


@pytest.fixture
def whole():
    return complete_table(4)


@pytest.fixture(scope="session")
def saudi(tables):
    return iotxl.balance(iotxl.read_table(tables / "complete/SAU/2015.csv")).table


@pytest.fixture
def in_saudi(projected, saudi):  # noqa: F811
    """Project growth rows, and any other sheets, on the Saudi table from 2015 to 2030."""

    def project(*rows, sheets=None, years=(2030,), **settings):
        every = {"Groups": OIL_AND_OTHERS, "Growth A": plan(*rows, years=years)} | (sheets or {})
        return projected(every, {"Base year": 2015} | settings, saudi)

    return project
