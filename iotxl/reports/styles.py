"""The look of every sheet. A style is one or more of these words, such as "amount1 total"."""

from typing import Any

import numpy as np

from iotxl.engine.arrays import Array

INK, PALE, GREY, RED = "#1F3864", "#E8EDF5", "#595959", "#B00020"
INPUT_TAB = "#F2C744"
# Scenarios take these in the model's order. The first eight are told apart by most colour-blind readers.
SERIES_COLOURS = (
    *("#1F3864", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00", "#7F7F7F", "#000000"),
    *("#882255", "#999933", "#6A3D9A", "#8C510A"),
)
# For what is not a scenario, on sheets that stand among charts of scenarios.
PART_COLOURS = ("#C3CBD5", "#5F7470", "#C9A66B")
BASE_COLOUR = "#BFBFBF"

STYLES: dict[str, dict[str, Any]] = {
    "text": {},
    "title": {"bold": True, "font_size": 15, "font_color": INK},
    "heading": {"bold": True, "font_size": 12, "font_color": INK},
    "note": {"font_color": GREY},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "text_wrap": True, "valign": "vcenter"},
    "band": {"bold": True, "font_color": INK, "bg_color": PALE},
    "total": {"bold": True, "bg_color": PALE},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9E5", "border": 1, "border_color": "#E0D8B8"},
    "warning": {"bold": True, "font_color": RED},
    "bold": {"bold": True},
    "ruled": {"top": 1, "top_color": GREY},
    "caution": {"font_color": RED},
    "link": {"font_color": "#0563C1", "underline": 1},
    "small": {"font_size": 9},
    "upright": {"rotation": 90, "align": "center", "valign": "bottom", "text_wrap": False},
    "wrap": {"text_wrap": True, "valign": "top"},
    "top": {"valign": "top"},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "centre": {"align": "center"},
    "indent": {"indent": 1, "align": "left"},
    "year": {"num_format": "0"},
    "amount0": {"num_format": "#,##0"},
    "amount1": {"num_format": "#,##0.0"},
    "amount3": {"num_format": "#,##0.000"},
    "factor": {"num_format": "0.000"},
    "coefficient": {"num_format": "0.0000"},
    "percent": {"num_format": "0.0%"},
    "rate": {"num_format": "0.00%"},
    "change": {"num_format": "+0.0%;-0.0%;0.0%"},
    "points": {"num_format": "+0.0;-0.0;0.0", "align": "center", "border": 1, "border_color": "#F0F0F0"},
}


def amount_style(values: Array | float) -> str:
    """The style that shows enough digits of figures like these."""
    largest = float(np.nanmax(np.abs(values), initial=0))
    if largest >= 1e5:
        return "amount0"
    if largest >= 100 or largest == 0:
        return "amount1"
    return "amount3"


def smallest_shown(style: str) -> float:
    """The step in the last digit that a style shows, such as 0.001 for 8.1%."""
    formats = [STYLES[word]["num_format"] for word in style.split() if "num_format" in STYLES[word]]
    if not formats:
        return 0.0
    positive = formats[-1].partition(";")[0]
    decimals = positive.partition(".")[2].count("0") + 2 * positive.count("%")
    return 10.0**-decimals
