"""The form sheets that say how a scenario's purchases respond to prices, and what its satellites follow."""

from iotxl.workbook_format.forms import (
    BUYER_LIST,
    INPUT_LIST,
    SATELLITE_LIST,
    SCENARIO_LIST,
    SECTOR_LIST,
    Column,
    Form,
)

ELASTICITIES = Form(
    "Elasticities",
    "Responses to prices",
    (
        "At an elasticity of -0.3, a buyer takes about 3% less of an input that is 10% dearer beside its own price.",
        "The Other side takes its place. If blank: value added, other spending, or for imports, home goods.",
        "Buyer All means every buyer at home. A blank Scenario means all of them. Without a row, nothing responds.",
    ),
    (
        Column("Input", 30, INPUT_LIST),
        Column("Buyer", 30, BUYER_LIST),
        Column("Elasticity", 12),
        Column("Other side", 26, INPUT_LIST, required=False, added_later=True),
        Column("Scenario", 18, SCENARIO_LIST, required=False, added_later=True),
    ),
)
SATELLITE_LINKS = Form(
    "Satellite links",
    "Satellites that follow an input",
    (
        "A satellite row, such as emissions, follows its owner's purchases of a product, domestic and imported.",
        "A blank Buyer means everyone. Share is the part that follows it in the base year; the rest follows output.",
    ),
    (
        Column("Satellite", 26, SATELLITE_LIST),
        Column("Follows", 30, SECTOR_LIST),
        Column("Buyer", 30, BUYER_LIST, required=False, added_later=True),
        Column("Share", 12, required=False, added_later=True),
    ),
)
PRICE_FORMS = (ELASTICITIES, SATELLITE_LINKS)
