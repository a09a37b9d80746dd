"""The optional sheets that a model can have, by the names that `iotxl new --with` takes."""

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
    "prices",
    "sensitivity",
)
