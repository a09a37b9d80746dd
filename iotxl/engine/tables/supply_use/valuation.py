"""From purchasers' prices to basic prices."""

from dataclasses import replace

import numpy as np

from iotxl.engine.arrays import ratio
from iotxl.engine.tables.supply_use.pair import Pair
from iotxl.errors import InputError
from iotxl.text import figure

_MOST_UNEARNED = 0.02  # of all margins: rounding leaves less, and a missing offset leaves far more


def at_basic_prices(pair: Pair, notes: list[str]) -> Pair:
    """Take margins and taxes out of each purchase, at one rate for all buyers of a product.

    Each buyer then buys its margins from the trade and transport services that earn them, and pays its taxes apart.
    """
    if not pair.margins.any() and not pair.product_taxes.any():
        return pair
    earned = np.maximum(-pair.margins, 0)
    if abs(pair.margins.sum()) > _MOST_UNEARNED * earned.sum():
        raise InputError(
            f"Margins add up to {figure(pair.margins.sum())}, not zero. Those on goods must be offset by negative "
            "entries for the trade and transport services that earn them."
        )
    purchases = np.maximum(pair.use, 0)
    shares = ratio(purchases, purchases.sum(axis=1, keepdims=True))
    unsold = ~shares.any(axis=1)
    shares[unsold, len(pair.industries)] = 1  # so the first final user bears their margins and taxes
    margins = shares * np.maximum(pair.margins, 0)[:, None]
    taxes = shares * pair.product_taxes[:, None]
    services = np.outer(earned, ratio(margins.sum(axis=0), margins.sum()))
    notes.append(
        "Use is at purchasers' prices. Margins and taxes on products were taken out at the same rate from every "
        "buyer of a product. That is an approximation: use the publisher's table at basic prices if there is one."
    )
    none = np.zeros(len(pair.products))
    return replace(
        pair,
        use=pair.use - margins - taxes + services,
        taxes_paid=pair.taxes_paid + taxes.sum(axis=0),
        margins=none,
        product_taxes=none,
    )
