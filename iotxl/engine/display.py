"""How results look in a notebook. All text is escaped, since labels come from users' files."""

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

from iotxl.text import figure

if TYPE_CHECKING:
    import pandas as pd

_MOST_LINES = 8
_MOST_ROWS, _MOST_COLUMNS = 30, 16  # what fits a screen; pandas leaves out the middle


def first_lines(lines: Sequence[str], where: str) -> list[str]:
    """The first few lines, and `where` the rest are."""
    if len(lines) <= _MOST_LINES:
        return list(lines)
    return [*lines[:_MOST_LINES], f"... and {len(lines) - _MOST_LINES} more in {where}"]


def html(lines: Sequence[str], frame: "pd.DataFrame") -> str:
    """Paragraphs, and then a table."""
    paragraphs = "".join(f"<p>{escape(line)}</p>" for line in lines)
    table = frame.to_html(max_rows=_MOST_ROWS, max_cols=_MOST_COLUMNS, float_format=figure, na_rep="", escape=True)
    # These classes keep a notebook from reading the text between two $ signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{paragraphs}{table}</div>'
