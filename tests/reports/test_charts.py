"""Charts must not mislead."""

from collections import defaultdict

import numpy as np
import pytest

from iotxl.reports.scales import scale_for
from tests.reports.models import BASELINE, TARGETS_HEADER, THREE


def ticks(low, high, step):
    return low + step * np.arange(round((high - low) / step) + 1)


def labels(values, number_format):
    decimals = number_format.partition(".")[2].count("0")
    return [f"{value:.{decimals}{'%' if '%' in number_format else 'f'}}" for value in values]


@pytest.mark.slow
@pytest.mark.parametrize("style", ["amount0", "amount3", "percent", "rate", "factor"])
def test_a_scale_holds_its_figures_and_labels_each_gridline_differently(style):
    rng = np.random.default_rng(0)
    for _ in range(300):
        values = rng.choice([-1, 0, 1]) * 10 ** rng.uniform(-6, 12) + 10 ** rng.uniform(-14, 9) * rng.normal(size=4)
        from_zero = rng.random() < 0.5
        scale = scale_for(values, style, from_zero)
        slack = 1e-5 * scale.step
        assert scale.low - slack <= values.min() and values.max() <= scale.high + slack
        assert not from_zero or scale.low <= 0 <= scale.high
        shown = labels(ticks(scale.low, scale.high, scale.step), scale.number_format)
        assert 3 <= len(shown) == len(set(shown)) <= 10


@pytest.mark.parametrize("values", [[np.nan], [0.0, 0.0], [1e-13, -1e-13]])
def test_nothing_or_noise_about_zero_is_flat(values):
    scale = scale_for(np.array(values), "amount1")
    assert scale.step >= 0.1 and scale.low <= 0 <= scale.high


def test_a_constant_ratio_is_a_flat_line(drawn):
    chart = drawn(BASELINE, only=["Summary"])["Summary"]._charts[1]
    values = [float(point.v) for point in chart.series[0].yVal.numRef.numCache.pt]
    low, high = chart.y_axis.scaling.min, chart.y_axis.scaling.max
    assert np.ptp(values) < 1e-6 * (high - low) and low < values[0] < high
    shown = labels(ticks(low, high, chart.y_axis.majorUnit), chart.y_axis.number_format.formatCode)
    assert len(shown) == len(set(shown))


@pytest.mark.slow
def test_a_scenario_has_one_colour_on_every_sheet(drawn):
    targets = {"Policy targets": [TARGETS_HEADER, ["Size", "GDP", "All", None, None, "at least", 400]]}
    colours, sheets = defaultdict(set), set()
    for sheet in drawn(THREE | targets):
        for series in (series for chart in sheet._charts for series in chart.series):
            name = series.tx.strRef.strCache.pt[0].v.split()[0]
            fill = series.spPr.solidFill or series.spPr.ln.solidFill
            if fill:
                colours[name].add(getattr(fill.srgbClr, "val", fill.srgbClr))
                sheets.add(sheet.title)
    assert sheets >= {"Summary", "Sector detail", "Targets", "Comparison", "Drivers"}
    for scenario in ("Shift", "Baseline", "Low"):
        (colour,) = colours[scenario]
        assert [name for name, used in colours.items() if colour in used] == [scenario]
