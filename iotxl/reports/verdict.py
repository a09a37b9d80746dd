"""Whether a projection can be taken as it stands, in words."""

from collections.abc import Sequence

from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.balance import balancing_warnings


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
    cautions = [(base, text) for text in balancing_warnings(base.adjustments, base.table.gdp)]
    cautions += [(result, text) for result in results for text in result.cautions]
    return [f"CHECK {result.name}: {text}" for result, text in cautions]
