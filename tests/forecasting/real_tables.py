"""Real tables, read by position. `iotxl.read_table` is far slower, as it must first find their layout."""

import pandas as pd

import iotxl
from iotxl.engine.forecasting.series import checked_history

SECTORS = 36  # of a complete table
TAXES = "Taxes less subsidies on products"


def quick_history(folder):
    return checked_history({int(path.stem): quick_table(path) for path in folder.glob("[12]*.csv")})


def quick_table(path):
    frame = pd.read_csv(path, index_col=0)
    if path.parent.parent.name == "complete":
        return _complete_table(frame)
    return _series_table(frame)


def _series_table(frame):
    n, cells = frame.index.get_loc("Imports"), frame.to_numpy(float)
    taxes, value_added = None, frame.iloc[n + 1 :, :n]
    if TAXES in value_added.index:
        taxes, value_added = value_added.loc[TAXES].to_numpy(), value_added.drop(TAXES)
    return iotxl.Table(
        Z=cells[:n, :n],
        F=cells[:n, n:],
        L=value_added.to_numpy(),
        M=cells[n, :n],
        T=taxes,
        sectors=list(frame.columns[:n]),
        demand_labels=list(frame.columns[n:]),
        value_added_labels=list(value_added.index),
    )


def _complete_table(frame):
    frame = frame.drop(columns="TOTAL")
    frame["IMPO"] = 0.0  # it repeats each product's imports
    cells = frame.to_numpy()
    domestic, imported = cells[:SECTORS], cells[SECTORS : 2 * SECTORS]
    taxes = frame.loc[["TXS_IMP_FNL", "TXS_INT_FNL"]].sum().to_numpy()
    return iotxl.Table(
        Z=domestic[:, :SECTORS],
        F=domestic[:, SECTORS:],
        L=frame.loc["VALU"].to_numpy()[:SECTORS],
        M=imported[:, :SECTORS],
        T=taxes[:SECTORS],
        FM=imported[:, SECTORS:],
        FT=taxes[SECTORS:],
        sectors=list(frame.columns[:SECTORS]),
        demand_labels=list(frame.columns[SECTORS:]),
        value_added_labels=["VALU"],
    )
