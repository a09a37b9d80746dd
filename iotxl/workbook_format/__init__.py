"""The workbook format: the names, settings and form sheets that readers and writers must agree on."""

from iotxl.workbook_format.analysis_forms import *  # noqa: F403
from iotxl.workbook_format.analysis_forms import ANALYSIS_FORMS
from iotxl.workbook_format.forecast_forms import *  # noqa: F403
from iotxl.workbook_format.forecast_forms import KNOWN_TOTALS
from iotxl.workbook_format.forms import *  # noqa: F403
from iotxl.workbook_format.names import *  # noqa: F403
from iotxl.workbook_format.price_forms import *  # noqa: F403
from iotxl.workbook_format.price_forms import PRICE_FORMS
from iotxl.workbook_format.scenario_forms import *  # noqa: F403
from iotxl.workbook_format.scenario_forms import SCENARIO_FORMS
from iotxl.workbook_format.settings import *  # noqa: F403

OPTIONAL_FORMS = (*SCENARIO_FORMS, *ANALYSIS_FORMS, KNOWN_TOTALS, *PRICE_FORMS)
