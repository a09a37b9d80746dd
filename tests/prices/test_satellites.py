"""Satellites that follow an input, and jobs."""

import numpy as np
import pytest

from iotxl.errors import InputError
from tests.prices.economy import CO2, JOBS, X, close, economy, links, plan

GROWING = ["Final demand", "All", "per period", "20%"]
NATIONALS, OTHERS = (np.array(row) for row in JOBS.values())


def technology(*rows):
    return [["Scenario", "Change", "Input", "Buyer", "Other side", 2020], *(["A", *row] for row in rows)]


HALF_THE_FUEL = technology(*(["change by %", fuel, "Power", None, "-50%"] for fuel in ("Fuel", "Imports of Fuel")))


@pytest.mark.slow
@pytest.mark.parametrize(("share", "left"), [(None, 0.5), ("80%", 0.6)])
def test_halving_fuel_halves_the_emissions_that_follow_it(project, share, left):
    sheets = {
        "Growth A": plan(GROWING),
        "Technology": HALF_THE_FUEL,
        "Satellite links": links(["CO2", "Fuel", None, share]),
    }
    table = project(sheets)["A 2020"].table
    close(table.satellites["CO2"], np.array(CO2) * table.output / X * [1, left, 1])


def test_imported_fuel_emits_too(project):
    shift = technology(["shift share", "Fuel", "Power", "Imports of Fuel", "50%"])
    table = project({"Growth A": plan(GROWING), "Technology": shift, "Satellite links": links(["CO2", "Fuel"])})[
        "A 2020"
    ].table
    close(table.satellites["CO2"][1], 90 * table.output[1] / 100)


def test_households_emissions_follow_their_fuel(project):
    sheets = {"Growth A": plan(["Households", "Fuel", "level", 5]), "Satellite links": links(["CO2", "Fuel"])}
    table = project(sheets)["A 2020"].table
    close(table.final_satellites["CO2"], [60 * (5 + table.FM[0, 0]) / 30, 0])


def test_a_rate_of_intensity_comes_on_top_and_the_nearer_link_wins(project):
    sheets = {
        "Growth A": plan(["CO2 intensity", "All", "per period", "-10%"]),
        "Technology": HALF_THE_FUEL,
        "Satellite links": links(["CO2", "Goods"], ["CO2", "Fuel", "Power"]),
    }
    table = project(sheets)["A 2020"].table
    close(table.satellites["CO2"][1], 0.45 * 90 * table.output[1] / 100)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["CO3", "Fuel"]], 'no satellite is called "CO3"'),
        ([["CO2", "Fuel"], ["CO2", "All"]], "name the same product"),
        ([["CO2", "Fuel", None, "70%"], ["CO2", "Power", None, "40%"]], "more than 100%"),
    ],
)
def test_a_link_that_makes_no_sense_is_refused(project, rows, message):
    with pytest.raises(InputError, match=message):
        project({"Growth A": plan(GROWING), "Satellite links": links(*rows)})


def jobs(project, *rows, table=None):
    result = project({"Growth A": plan(GROWING, *rows)}, table=table)["A 2020"]
    jobs.results = [outcome.result for outcome in result.outcomes[1:]]
    return [row for name, row in result.table.satellites.items() if "Jobs" in name]


def test_productivity_is_value_added_for_each_job(project):
    rows = ["Productivity", "All", "per year", "1%"], ["Productivity", "Power", "level", 6]
    nationals, others = jobs(project, *rows)
    factors = np.array([1.2 / 1.01**10, 48 / 6 / 10, 1.2 / 1.01**10])
    close([nationals, others], [NATIONALS * factors, OTHERS * factors])
    assert jobs.results == ["Met", "Met"]


def test_a_level_of_all_jobs_leaves_the_others_what_nationals_do_not_take(project):
    nationals, others = jobs(project, ["Jobs", "All", "level", 110], ["Jobs, nationals", "All", "level", 45])
    close([nationals, others], [1.5 * NATIONALS, OTHERS * 65 / 70])


def test_nationals_replace_others_at_a_given_productivity(project):
    nationals, others = jobs(
        project, ["Productivity", "All", "per year", "0%"], ["Jobs, nationals", "All", "level", 45]
    )
    close(nationals + others, 1.2 * (NATIONALS + OTHERS))
    close(nationals, 1.5 * NATIONALS)


def test_a_row_of_all_jobs_is_not_added_to_its_parts(project):
    table = economy(satellites={"Jobs": NATIONALS + OTHERS, "Jobs, nationals": NATIONALS, "CO2": CO2})
    everyone, nationals = jobs(project, ["Jobs", "All", "level", 150], table=table)
    close([everyone, nationals], [1.5 * (NATIONALS + OTHERS), 1.5 * NATIONALS])


def test_jobs_that_cannot_add_up_are_reported(project):
    jobs(project, ["Jobs", "All", "level", 40], ["Jobs, nationals", "All", "level", 45])
    assert jobs.results == ["NOT met", "Met"]


def test_productivity_needs_a_row_of_jobs(project):
    with pytest.raises(InputError, match="needs a row of jobs"):
        jobs(project, ["Productivity", "All", "per year", "1%"], table=economy(satellites={"CO2": CO2}))
