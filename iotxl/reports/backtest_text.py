"""A back-test in words, for its sheets and for the terminal."""

import numpy as np

from iotxl.engine.forecasting.backtest import WITH_DEMAND, WITH_GROUPS, WITH_OUTPUT, WITH_VALUE_ADDED, WITHOUT_GDP
from iotxl.engine.forecasting.forecast import AUTO, METHODS, SCALED
from iotxl.engine.forecasting.scores import Scores
from iotxl.text import counted

GDP_MEANS = "GDP means total value added."
PIECES = {
    WITHOUT_GDP: "Past tables alone",
    AUTO: "+ GDP",
    WITH_DEMAND: "+ the demand totals",
    WITH_GROUPS: "+ value added by group",
    WITH_VALUE_ADDED: "+ value added by sector",
    WITH_OUTPUT: "+ output by sector",
}
_FEW_CASES = 10  # forecasts, below which the ranking of methods is mostly luck
_SMALL_LEAD = 0.02  # of the baseline's error: about what real histories differ by, from one to the next


def method_label(method: str) -> str:
    if method == SCALED:
        return f"{SCALED} (baseline)"
    return method


def verdict(result: Scores) -> str:
    """Which forecast method did best, without making much of a small lead or of a few cases."""
    ratios = {method: result.relative(method) for method in METHODS}
    if np.isnan(ratios[SCALED]):
        return "The baseline is exact: the tables differ only in scale."
    best = min((method for method in METHODS if not np.isnan(ratios[method])), key=ratios.__getitem__)
    sentences = ["No forecast method beat the baseline."]
    if ratios[best] < 1:
        sentences = [f"Of the forecast methods, {best} did best, with {ratios[best]:.3f} of the baseline's error."]
        if ratios[best] > 1 - _SMALL_LEAD:
            sentences.append("That is a small lead.")
    if (cases := len(result.of(SCALED))) < _FEW_CASES:
        sentences.append(f"This rests on only {counted(cases, 'forecast')}.")
    return " ".join(sentences)


def best_buy(result: Scores) -> str:
    """Which piece of information removed most of the error that was left."""
    savings = {step: result.saving(step) for step in result.steps if result.saving(step) > 0}
    if not savings:
        return "No further piece of information made the error of Z smaller."
    best = max(savings, key=savings.__getitem__)
    piece = PIECES[best].removeprefix("+ ")
    return f"Knowing {piece} bought most: it removed {savings[best]:.0%} of the error of Z that was left."


def terminal_tables(result: Scores) -> list[str]:
    years_ahead = "".join(f"{horizon:>8}" for horizon in result.horizons)
    return [
        f"{'Error of Z, years ahead':<27}{years_ahead}     All  Over baseline",
        *(_terminal_line(result, method, method_label(method)) for method in result.methods),
        "joint and hybrid were given each sector's true final demand, value added, imports and taxes.",
        "Method auto, given ever more true totals:",
        *(_terminal_line(result, step, PIECES[step]) for step in result.steps),
    ]


def _terminal_line(result: Scores, method: str, label: str) -> str:
    errors = "".join(f"{result.mean('flows', method, horizon):>8.1%}" for horizon in (*result.horizons, None))
    figures = f"{errors}{result.relative(method):>15.3f}"
    return f"  {label:<25}" + figures.replace("nan%", " n/a").replace("nan", "n/a")
