"""What the first release offered. Scripts and saved workbooks depend on all of it, so these lists never change."""

import argparse
import inspect

import pytest

import iotxl
from iotxl.cli import build_parser
from iotxl.excel.buttons import BUTTONS
from iotxl.excel.functions import FUNCTIONS

SIGNATURES = {
    "Adjustment": "variable, sector, before, after, reason, requested=False",
    "Table": "Z, F, L, M=None, T=None, sectors=None, *, demand_labels=None, value_added_labels=None, satellites=None",
    "aggregate": "table, concordance",
    "balance": "table, *, force=False",
    "extraction": "table",
    "forecast": "history, year, gdp=None, method='auto'",
    "ghosh": "matrix, output",
    "impact": "table, spending, *, type_ii=False, household_income=None, income='', consumption=''",
    "leontief": "matrix, output=None",
    "linkages": "table",
    "multipliers": "table, *, type_ii=False, household_income=None, income='', consumption=''",
    "prices": "table, own=None, costs=None",
    "ras": "matrix, row_totals, col_totals, fixed=None, tolerance=1e-09",
    "read_table": "path, sheet=None, year=None, ranges=None",
    "split": "table, sector, shares",
    "symmetric_table": (
        "supply, use, final_demand, value_added, model='D', *, imports=None, margins=None, product_taxes=None, "
        "M=None, T=None, products=None, industries=None, demand_labels=None, value_added_labels=None, "
        "satellites=None"
    ),
    "update": (
        "table, final_demand=None, value_added=None, imports=None, taxes=None, output=None, method='joint', *, "
        "gdp=None, reconcile='Value added'"
    ),
}
ERRORS = "BalanceError InfeasibleError InputError IotxlError LimitError NotProductiveError OutputError"
ATTRIBUTES = {
    "Forecast": (
        "year method table lower upper output_lower output_upper multiplier_lower multiplier_upper gdp_lower "
        "gdp_upper trend_weight adjustments notes"
    ),
    "Converted": "table model negatives notes agrees",
    "RasResult": "matrix iterations",
    "Adjusted": "table adjustments",
    "Table": (
        "F L M T Z coefficients demand_labels final_demand gdp output primary_inputs sales satellites sectors "
        "value_added value_added_labels"
    ),
}
# Each command's arguments in order, then its flags. Choices follow an equals sign.
COMMANDS = {
    "demo": "folder?",
    "project": "book -o --output",
    "check": "file --sheet --year --range",
    "new": "book --table -n --sectors --sheet --year --range --base-year --years --with",
    "forecast": "sources+ --year --gdp --method --balance -o --output",
    "backtest": "sources+ --horizon --balance -o --output",
    "impact": "book -o --output",
    "multipliers": "file --on --sheet --year --range -o --output",
    "sensitivity": "book --on -o --output",
    "convert": "supply use? --model=A|B|C|D --supply-sheet --use-sheet --year -o --output",
    "install": "--to --vba",
    "uninstall": "--from",
    "doctor": "books* --in",
}
WORKSHEET_FUNCTIONS = {
    "RAS": "matrix, row_totals, col_totals, [fixed], [tolerance]",
    "LEONTIEF": "matrix, [gross_output]",
    "IOPROJECT": "Z, F, L, M, demand_growth, [value_added_growth], [import_growth], [years], [method], [T]",
    "IOCHECK": "Z, F, L, [M], [T]",
    "MULTIPLIERS": "matrix, [gross_output], [factor], [income], [consumption], [household_income]",
    "IOIMPACT": "matrix, gross_output, spending, [factor], [income], [consumption], [household_income]",
    "GHOSH": "matrix, gross_output",
    "LINKAGES": "matrix, gross_output",
    "IOEXTRACT": "matrix, gross_output",
    "IOPRICES": "matrix, gross_output, [extra_costs], [own_prices]",
    "IOFORECAST": "history, years, target_year, [gdp], [method]",
}
BUTTON_KEYS = [
    "NewModel",
    "ImportTable",
    "SupplyAndUse",
    "NameRanges",
    "CheckTable",
    "AddScenario",
    "AddSheetAggregation",
    "AddSheetSplit",
    "AddSheetGroups",
    "AddSheetScenarios",
    "AddSheetNewSectors",
    "AddSheetTechnology",
    "AddSheetLocalContent",
    "AddSheetPolicyTargets",
    "AddSheetGoalSeek",
    "AddSheetImpact",
    "AddSheetPriceShocks",
    "AddSheetRanges",
    "Project",
    "Forecast",
    "BackTest",
    "Multipliers",
    "Impact",
    "Sensitivity",
    "Help",
    "SelfTest",
]


@pytest.mark.parametrize("name", SIGNATURES)
def test_functions_keep_their_parameters_in_order_with_their_defaults(name):
    now = dict(inspect.signature(getattr(iotxl, name)).parameters)
    by_position = [key for key, one in now.items() if one.kind is one.POSITIONAL_OR_KEYWORD]
    is_positional = True
    for position, written in enumerate(SIGNATURES[name].split(", ")):
        if written == "*":
            is_positional = False
            continue
        parameter, _, default = written.partition("=")
        assert not is_positional or by_position[position] == parameter
        own = now.pop(parameter)
        assert not default or repr(own.default) == default
    assert [key for key, later in now.items() if later.default is later.empty] == []


def test_errors_keep_their_names_and_their_base():
    assert all(issubclass(getattr(iotxl, name), iotxl.IotxlError) for name in ERRORS.split())


@pytest.mark.parametrize("kind", ATTRIBUTES)
def test_results_keep_their_attributes(kind):
    table = iotxl.Table([[10, 20], [30, 40]], [70, 130], [60, 140])
    make = {
        "Table": lambda: table,
        "Adjusted": lambda: iotxl.update(table),
        "RasResult": lambda: iotxl.ras([[1]], [2], [2]),
        "Forecast": lambda: iotxl.forecast({2010: table, 2015: table}, 2020),
        "Converted": lambda: iotxl.symmetric_table([[100, 0], [0, 200]], table.Z, table.F, table.L),
    }
    result = make[kind]()
    assert [name for name in ATTRIBUTES[kind].split() if not hasattr(result, name)] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_commands_keep_their_arguments_and_flags(command):
    commands = next(one for one in build_parser()._actions if isinstance(one, argparse._SubParsersAction))
    actions = commands.choices[command]._actions
    flags = {flag: action for action in actions for flag in action.option_strings}
    arguments = [action for action in actions if not action.option_strings]
    accepted = {"?": ("?", "*"), "+": ("+", "*"), "*": ("*",)}
    for written in COMMANDS[command].split():
        word, _, choices = written.partition("=")
        if not word.startswith("-"):
            assert arguments.pop(0).nargs in accepted.get(word[-1], (None, "?", "+", "*"))
        elif choices and flags[word].choices:
            assert set(choices.split("|")) <= set(flags[word].choices)
        else:
            assert word in flags
    assert [later.dest for later in arguments if later.nargs not in ("?", "*")] == []


@pytest.mark.parametrize("name", WORKSHEET_FUNCTIONS)
def test_worksheet_functions_keep_their_arguments_in_order(name):
    written = WORKSHEET_FUNCTIONS[name].split(", ")
    assert list(FUNCTIONS[name].arguments)[: len(written)] == [argument.strip("[]") for argument in written]
    assert set(FUNCTIONS[name].required) <= set(written)


def test_buttons_keep_their_macros():
    assert {BUTTONS[key].macro for key in BUTTON_KEYS} == {f"Iot{key}" for key in BUTTON_KEYS}
