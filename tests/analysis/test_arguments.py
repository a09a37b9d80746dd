"""Whatever is passed, the public functions of analysis give a result or an IotxlError."""

import contextlib
import doctest
import inspect

import numpy as np
import pandas as pd
import pytest

import iotxl
from tests.analysis.economy import economy

TABLE = economy()
CALLS = [
    (iotxl.multipliers, {"table": TABLE, "type_ii": True}),
    (iotxl.impact, {"table": TABLE, "spending": [1, 2, 3], "bought_by": "Households", "type_ii": True}),
    (iotxl.footprints, {"table": TABLE}),
    (iotxl.linkages, {"table": TABLE}),
    (iotxl.extraction, {"table": TABLE}),
    (iotxl.ghosh, {"matrix": TABLE.Z, "output": TABLE.output}),
    (iotxl.prices, {"table": TABLE}),
    (iotxl.household_prices, {"table": TABLE}),
    (iotxl.deflate, {"tables": TABLE, "prices": 1.1, "import_prices": 1.1}),
    (iotxl.deflate, {"tables": {2020: TABLE}, "prices": {2020: 1}, "import_prices": {2020: 1}}),
]
ODD = [None, "text", "²", b"x", -1, 1j, float("nan"), float("inf"), object(), len, {1}, [], [[1], [1, 2]], TABLE]
ODD += [{}, {1: None}, {"Farms": "x"}, {"Farms": {"Trade": []}}, np.ones((2, 2, 2)), pd.DataFrame([[1, "x"]])]
calls = pytest.mark.parametrize(("function", "good"), CALLS, ids=[function.__name__ for function, _ in CALLS])


@pytest.mark.slow
@calls
def test_no_argument_raises_anything_but_an_iotxl_error(function, good):
    assert function(**good) is not None
    for name in inspect.signature(function).parameters:
        with pytest.raises(iotxl.InputError):
            function(**good | {name: object()})
        for value in ODD:
            with contextlib.suppress(iotxl.IotxlError):
                function(**good | {name: value})


@pytest.mark.slow
@calls
def test_the_example_in_the_docstring_runs(function, good):
    (example,) = doctest.DocTestFinder().find(function, globs={})
    result = doctest.DocTestRunner().run(example)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("name", ["Imports", "output", "value_added", "INCOME", "taxes on products"])
def test_a_satellite_never_takes_a_measures_place(name):
    table = economy(satellites={name: [50, 200, 10]}, final_satellites={name: [25, 0, 0]})
    found, usual = (iotxl.impact(one, 25, bought_by="Households") for one in (table, TABLE))
    pd.testing.assert_frame_equal(found.rename(columns={f"{name} (satellite)": "CO2"}), usual)


def test_a_series_may_name_only_some_sectors():
    pd.testing.assert_frame_equal(iotxl.impact(TABLE, pd.Series({"Trade": 2})), iotxl.impact(TABLE, [0, 0, 2]))
