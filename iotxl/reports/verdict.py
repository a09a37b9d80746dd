"""Whether a projection can be taken as it stands, in words."""

from collections.abc import Sequence

from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.adjustment import ALL, Adjustment
from iotxl.text import figure

# Balancing the base changes the story if it moves a figure by more than both of these shares.
_LARGE_SHARE = 0.1  # of the figure itself
_LARGE_IN_GDP = 0.001


def verdict(results: Sequence[Projected]) -> tuple[str, bool]:
    """One sentence on how far the results follow the assumptions, and whether they do so fully."""
    outcomes = [outcome for result in results for outcome in result.outcomes]
    missed = sum(outcome.has_effect and not outcome.met for outcome in outcomes)
    idle = sum(not outcome.has_effect for outcome in outcomes)
    faults = []
    if missed:
        faults.append(f"{missed} of {len(outcomes)} assumptions were NOT met")
    if idle:
        faults.append(f"{idle} of {len(outcomes)} assumptions had no effect")
    if faults:
        return f"Every table balances, but {', and '.join(faults)}: see sheet Log.", False

    sentence = f"Every table balances, and every assumption is met ({len(outcomes)} in all)."
    if any(result.adjustments for result in results):
        sentence += " Sheet Log shows what was adjusted to fit them."
    return sentence, True


def warnings_of(base: Projected, results: Sequence[Projected]) -> list[str]:
    """What balancing did to the base, if it was much, and then every caution of every result."""
    cautions = [(base, _moved(change)) for change in _large_adjustments(base)]
    cautions += [(result, text) for result in results for text in result.cautions]
    return [f"CHECK {result.name}: {text}" for result, text in cautions]


def _large_adjustments(base: Projected) -> list[Adjustment]:
    """For each variable, the largest adjustment, if it is large."""

    def size(change: Adjustment) -> float:
        return abs(change.after - change.before)

    largest: dict[str, Adjustment] = {}
    for change in sorted(base.adjustments, key=size, reverse=True):
        is_large = size(change) > max(_LARGE_SHARE * abs(change.before), _LARGE_IN_GDP * base.table.gdp)
        if is_large and not change.requested:
            largest.setdefault(change.variable, change)
    return list(largest.values())


def _moved(change: Adjustment) -> str:
    subject = change.variable
    if change.sector != ALL:
        subject += f" of {change.sector}"
    return f"{subject} had to move from {figure(change.before, 4)} to {figure(change.after, 4)} to balance the table."
