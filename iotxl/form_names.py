"""The optional sheets of a model, by the names that `iotxl new --with` takes, in the order of their forms."""

EXTRAS = (
    "aggregation",
    "split",
    "groups",
    "scenarios",
    "new-sectors",
    "technology",
    "local-content",
    "targets",
    "goal-seek",
    "impact",
    "price-shocks",
    "ranges",
    "margins",
    "price-indices",
    "known-totals",
    "elasticities",
    "satellite-links",
)
