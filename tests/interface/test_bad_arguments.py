"""Whatever is passed to a public function, it answers or raises an IotxlError."""

import datetime
import inspect
import warnings

import numpy as np
import pandas as pd
import pytest

import iotxl
from tests.interface.conftest import require_pymrio

SECTORS = ["Oil", "Goods"]
BLOCKS = {"Z": [[10, 20], [30, 40]], "F": [70, 130], "L": [60, 140]}
GROWTH = {"Variable": "GDP", "Sector": "All", "Unit": "level", 2030: 300}
# No parameter has a use for these.
NONSENSE = [object(), len, 1j, [object(), object()], np.ones((2, 2, 2)), pd.DataFrame]
# Some parameters have.
ODD = [
    *(None, True, False, "", "text", "a\0b", "x" * 5000, b"ab", 0, -1, 2.5, 10**400, np.nan, np.inf, np.array(3.0)),
    *([], [[]], (), {}, {1, 2}, [None, None], [np.nan, 1], [1, 2, 3], [[1, 2], [3]], ["a", "b"], [True, False]),
    *({"Oil": None}, {"Oil": np.nan}, {"Oil": True}, {"Oil": "text"}, {"Oil": [1, 2, 3]}, {None: 1}, {2020: None}),
    *(
        {"Oil": object()},
        {"Oil": {"Goods": None}},
        {("Oil", "Goods"): 1},
        {"Z": 1},
        {"GDP": None},
        {"Method": object()},
        [{"a": 1}],
    ),
    *(np.ones((3, 2)), [np.ones((2, 2)), np.ones((2, 3))], datetime.date(2020, 1, 1), np.datetime64("2020"), pd.NA),
    *(pd.Series(), pd.Series(["a", None]), pd.Series([1, 2], ["Oil", "Oil"]), pd.Index([1, 2]), pd.DataFrame()),
    *(pd.DataFrame([[1, pd.NA], [3, 4]]), pd.DataFrame({"a": ["x", "y"]}), iotxl.Table([[1]], [1], [1])),
]


def table(scale=1):
    blocks = {name: np.multiply(block, scale) for name, block in BLOCKS.items()}
    labels = {"sectors": SECTORS, "demand_labels": ["Households"], "value_added_labels": ["Wages"]}
    return iotxl.Table(**blocks, **labels, satellites={"Jobs": [1, 2]})


def history():
    return {2010: table(), 2015: table(2), 2020: table(3)}


def saved():
    iotxl.write_table(table(), "table.xlsx")
    return "table.xlsx"


def system():
    require_pymrio()
    return table().to_pymrio()


def results():
    return iotxl.project(table(), GROWTH, base_year=2020)


def of_a_table():
    return {"table": table()}


# For each function, arguments that it accepts.
GOOD = {
    "Table": lambda: BLOCKS | {"satellites": {"Oil": [1, 2]}},
    "aggregate": lambda: {"table": table(), "concordance": {"Oil": "Goods"}},
    "backtest": lambda: {"history": history()},
    "deflate": lambda: {"tables": table(), "prices": 1.1},
    "deflate history": lambda: {"tables": history(), "prices": dict.fromkeys(history(), 1.1)},
    "forecast": lambda: {"history": history(), "year": 2022},
    "from_pymrio": lambda: {"system": system()},
    "ghosh": lambda: {"matrix": BLOCKS["Z"], "output": [100, 200]},
    "impact": lambda: {"table": table(), "spending": [1, 2], "bought_by": "Households", "type_ii": False},
    "leontief": lambda: {"matrix": BLOCKS["Z"], "output": [100, 200]},
    "project": lambda: {"model": table(), "scenarios": GROWTH, "base_year": 2020},
    "ras": lambda: {"matrix": BLOCKS["Z"], "row_totals": [40, 60], "col_totals": [50, 50]},
    "read_table": lambda: {"path": saved()},
    "split": lambda: {"table": table(), "sector": "Oil", "shares": {"a": 0.5, "b": 0.5}},
    "symmetric_table": lambda: {
        "supply": [[100, 0], [0, 200]],
        "use": BLOCKS["Z"],
        "final_demand": BLOCKS["F"],
        "value_added": BLOCKS["L"],
    },
    "write_table": lambda: {"table": table(), "path": "table.xlsx"},
    **dict.fromkeys(["balance", "extraction", "footprints", "household_prices", "linkages"], of_a_table),
    **dict.fromkeys(["multipliers", "prices", "update"], of_a_table),
}


def faults(call, nonsense=NONSENSE):
    """How `call` misbehaves for each value."""
    found = []
    for number, value in enumerate([*nonsense, *ODD]):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                call(value)
        except iotxl.IotxlError:
            continue
        except Exception as error:
            found.append(f"{value!r:.40} gives {error!r:.90}")
        else:
            if number < len(nonsense):
                found.append(f"{value!r:.40} is accepted")
    return found


def test_every_public_function_is_tried():
    assert {name for name in iotxl.__all__ if inspect.isfunction(getattr(iotxl, name))} <= set(GOOD)


@pytest.mark.slow
@pytest.mark.parametrize("name", GOOD)
def test_every_argument_of_a_function(name):
    function, good = getattr(iotxl, name.split()[0]), GOOD[name]()
    function(**good)
    found = [
        f"{parameter}: {fault}"
        for parameter in inspect.signature(function).parameters
        for fault in faults(lambda value, parameter=parameter: function(**good | {parameter: value}))
    ]
    assert not found, "\n".join(found)


def test_the_arguments_of_methods():
    projected = results()
    for method in (table().to_frame, projected.save, projected.__getitem__, lambda year: projected["Baseline", year]):
        assert faults(method) == []


def test_the_regions_for_pymrio(pymrio):
    assert faults(table().to_pymrio) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "part",
    [
        "Z",
        "F",
        "L",
        "M",
        "T",
        "FM",
        "FT",
        "import_matrix",
        "is_complete",
        "sectors",
        "demand_labels",
        "satellites",
        "final_satellites",
    ],
)
def test_whatever_is_assigned_the_table_stays_whole(part):
    def assign(value):
        changed = table()
        try:
            setattr(changed, part, value)
        finally:
            assert np.isfinite(changed.to_frame().to_numpy()).all()
            np.testing.assert_allclose(changed.to_frame().sum().iloc[:2], changed.output)

    assert faults(assign) == []


@pytest.mark.slow
@pytest.mark.parametrize("heading", GROWTH)
def test_any_value_in_a_row_of_a_scenario(heading):
    assert faults(lambda value: iotxl.project(table(), [GROWTH | {heading: value}], base_year=2020)) == []


@pytest.mark.parametrize("value", [True, np.True_, np.datetime64("2020"), np.ma.masked_all(1)])
def test_what_numpy_would_turn_into_a_number_is_refused(value):
    with pytest.raises(iotxl.InputError, match="gdp"):
        iotxl.update(table(), gdp=value)
