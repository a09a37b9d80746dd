"""Whether a projection can be taken as it stands, in words."""

from collections.abc import Sequence

from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.adjustment import ALL
from iotxl.text import figure

_LARGE_SHARE, _LARGE_IN_GDP = 0.1, 0.001


def verdict(results: Sequence[Projected]) -> tuple[str, bool]:
    """One sentence on how far the results follow the assumptions, and whether they do so fully."""
    outcomes = [outcome for result in results for outcome in result.outcomes]
    missed = sum(not outcome.met for outcome in outcomes)
    adjusted = sum(len(result.adjustments) for result in results)
    if missed:
        return f"Every table balances, but {missed} of {len(outcomes)} assumptions were NOT met: see sheet Log.", False
    more = " Sheet Log shows what was adjusted to fit them." if adjusted else ""
    return f"Every table balances, and every assumption is met ({len(outcomes)} in all).{more}", True


def large_adjustments(results: Sequence[Projected]) -> list[str]:
    """A warning for each scenario and variable in which a figure had to move far enough to change the story."""
    worst: dict[tuple[str, str], tuple[float, str]] = {}
    for result in results:
        for change in result.adjustments:
            moved = abs(change.after - change.before)
            if not change.requested and moved > max(
                _LARGE_SHARE * abs(change.before), _LARGE_IN_GDP * result.table.gdp
            ):
                where = "" if change.sector == ALL else f" of {change.sector}"
                text = (
                    f"CHECK {result.name}: {change.variable}{where} had to move from {figure(change.before, 4)} to "
                    f"{figure(change.after, 4)} to balance the table."
                )
                subject = result.scenario, change.variable
                worst[subject] = max(worst.get(subject, (0, "")), (moved, text))
    strained = {result.scenario: result for result in reversed(results) if result.cautions}.values()
    return [text for _, text in worst.values()] + [f"CHECK {r.name}: {text}" for r in strained for text in r.cautions]
