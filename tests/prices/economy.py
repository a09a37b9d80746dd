"""An illustrative economy of three sectors, small enough to work out by hand, and the sheets of its models."""

import numpy as np

import iotxl

SECTORS = ["Fuel", "Power", "Goods"]
Z = np.array([[0.0, 40, 20], [0, 0, 30], [10, 10, 50]])
F = np.array([[20.0, 120], [70, 0], [250, 80]])
L = np.array([[30.0, 20, 150], [0, 2, 10], [150, 18, 85]])
M = np.array([[0.0, 5, 0], [0, 0, 0], [10, 5, 45]])
T = np.array([0.0, 0, 10])
FM = np.array([[10.0, 0], [0, 0], [50, 0]])
FT = np.array([20.0, 0])
X = np.array([200.0, 100, 400])
JOBS = {"Jobs, nationals": [6.0, 4, 20], "Jobs, others": [4.0, 6, 60]}
CO2, HOUSEHOLD_CO2 = [10.0, 90, 50], [60.0, 0]


def economy(**blocks):
    parts = {"Z": Z, "F": F, "L": L, "M": M, "T": T, "FM": FM, "FT": FT, "satellites": JOBS | {"CO2": CO2}} | blocks
    return iotxl.Table(
        **parts,
        sectors=SECTORS,
        demand_labels=["Households", "Exports", "Imports"][: np.shape(parts["F"])[1]],
        value_added_labels=["Wages", "Taxes on production", "Surplus"],
        final_satellites={"CO2": [*HOUSEHOLD_CO2, 0][: np.shape(parts["F"])[1]]},
    )


def in_total_flows():
    """Imports stand in a negative column. Each product's are the same share of every use at home."""
    shares = np.array([[0.2], [0], [0.25]])
    inputs, households = Z / (1 - shares), F[:, :1] / (1 - shares)
    imports = (inputs - Z).sum(axis=1) + (households - F[:, :1]).sum(axis=1)
    value_added = L * (X - inputs.sum(axis=0) - T) / L.sum(axis=0)
    demand = np.column_stack([households, F[:, 1], -imports])
    total = economy(Z=inputs, F=demand, L=value_added, M=None, FM=None, FT=[*FT, 0])
    domestic = economy(L=value_added, M=inputs - Z, FM=np.column_stack([households - F[:, :1], np.zeros(3)]))
    return total, domestic


def plan(*rows, years=(2020,)):
    """A growth sheet. After its figures, a row may give its Buyer and where its proceeds go."""
    return [["Variable", "Sector", "Unit", *years, "Buyer", "Proceeds to", "Applies to"], *rows]


def elasticities(*rows):
    return [["Input", "Buyer", "Elasticity", "Other side", "Scenario"], *rows]


def links(*rows):
    return [["Satellite", "Follows", "Buyer", "Share"], *rows]


def targets(*rows, year=2020):
    return [["Target", "Measure", "Sector", "Divided by", "Divisor sector", "Goal is", year], *rows]


def close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-9, atol=1e-9)
