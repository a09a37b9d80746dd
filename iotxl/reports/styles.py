"""The look of every sheet. A style is one or more of these words, such as "amount1 total"."""

from typing import Any

import numpy as np

from iotxl.engine.arrays import Array

INK, PALE, GREY, RED = "#1F3864", "#E8EDF5", "#595959", "#B00020"
SERIES_COLOURS = ("#1F3864", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00", "#7F7F7F", "#000000")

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
    "wrap": {"text_wrap": True, "valign": "top"},
    "top": {"valign": "top"},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "indent": {"indent": 1, "align": "left"},
    "year": {"num_format": "0"},
    "amount0": {"num_format": "#,##0"},
    "amount1": {"num_format": "#,##0.0"},
    "amount3": {"num_format": "#,##0.000"},
    "factor": {"num_format": "0.000"},
    "coefficient": {"num_format": "0.0000"},
    "percent": {"num_format": "0.0%"},
    "rate": {"num_format": "0.00%"},
}


def amount_style(values: Array | float) -> str:
    """The style that shows enough digits of figures like these."""
    largest = float(np.nanmax(np.abs(values), initial=0))
    return "amount0" if largest >= 1e5 else "amount1" if largest >= 100 or largest == 0 else "amount3"
