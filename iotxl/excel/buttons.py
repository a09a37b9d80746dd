"""The buttons. Every press starts Python anew, so each imports its job only when it runs."""

import itertools
from functools import partial

from iotxl import workbook_format
from iotxl.excel.button import BUTTONS, button
from iotxl.excel.session import Session
from iotxl.reports.render import Report, render

__all__ = ["BUTTONS"]


@button("New model", "Make an empty model: a table, its settings and a first scenario.", group="Model", icon="FileNew")
def new_model(excel: Session) -> Report:
    from iotxl.jobs.new import new_model

    sectors = excel.ask_whole_number("How many sectors does your table have?", 10)
    report = new_model(sectors=sectors, base_year=excel.ask_whole_number("Which year is the table for?", 2020))
    excel.create(render(report.sheets), "Model.xlsx")
    return Report([], ["Paste your figures into sheet Table, as values.", *report.lines])


@button(
    "Import table",
    "Make a model from a statistical office's file, as it was published.",
    group="Model",
    icon="ImportExcel",
)
def import_table(excel: Session) -> Report:
    from iotxl.excel.importing import import_published

    return import_published(excel)


@button(
    "Supply and use",
    "Make a symmetric table from a supply table and a use table.",
    group="Model",
    icon="Consolidate",
)
def supply_and_use(excel: Session) -> Report:
    from iotxl.excel.importing import convert_pair

    return convert_pair(excel)


@button(
    "Name ranges",
    "Point at the blocks of a table that is already in this workbook, to make it a model.",
    group="Model",
    icon="NameManager",
)
def name_ranges(excel: Session) -> Report:
    from iotxl.excel.naming import name_ranges

    return name_ranges(excel)


@button(
    "Check table",
    "List every problem with the table, the settings and the scenarios. Changes nothing.",
    group="Model",
    icon="ReviewAcceptChange",
    on_start_sheet=True,
)
def check_table(excel: Session) -> Report:
    from iotxl.jobs.check import check

    return check(excel.read())


@button(
    "Add scenario",
    "Add a sheet of growth assumptions. Each such sheet is one scenario.",
    group="Projection",
    icon="SheetInsert",
    on_start_sheet=True,
)
def add_scenario(excel: Session) -> Report:
    from iotxl.jobs.optional_sheets import add_scenario

    book = excel.read()
    names = (f"Scenario {number}" for number in itertools.count(len(book.starting(workbook_format.GROWTH.name)) + 1))
    free = next(name for name in names if not book.find(f"{workbook_format.GROWTH.name} {name}"))
    return add_scenario(book, excel.ask_text("What is the scenario called?", free))


def add_form(form: workbook_format.Form, excel: Session) -> Report:
    from iotxl.jobs.optional_sheets import add_form

    return add_form(excel.read(), form)


for _form in workbook_format.OPTIONAL_FORMS:
    _tip = f"{_form.title}. {_form.help[0]}"
    button(_form.name, _tip, group="Projection", icon="TableInsert", menu="Add sheet")(partial(add_form, _form))


@button(
    "Project",
    "Project every scenario, and write the results into this workbook. Press it again to refresh them.",
    group="Projection",
    icon="MacroPlay",
    on_start_sheet=True,
)
def project(excel: Session) -> Report:
    from iotxl.jobs.project import project

    return project(excel.read(), excel.progress)


@button(
    "Forecast",
    "Forecast a table, with 80% bounds, from the base table and the sheets named History <year>.",
    group="Forecast",
    icon="ChartTrendline",
    on_start_sheet=True,
)
def forecast(excel: Session) -> Report:
    from iotxl.engine.forecasting.forecast import METHODS
    from iotxl.inputs.history import find_history
    from iotxl.jobs.forecast import forecast

    book = excel.read()
    year = excel.ask_whole_number("Forecast the table of which year?", find_history([book]).checked().years[-1] + 5)
    gdp = excel.ask_optional_number(f"What is GDP (total value added) in {year}? Leave it blank to forecast GDP too.")
    return forecast([book], year, gdp, excel.ask_choice("Which method?", METHODS), excel.progress)


@button(
    "Back-test",
    "Forecast your own past tables from earlier ones, and see which method would have done best.",
    group="Forecast",
    icon="ReviewCompareTwoVersions",
)
def back_test(excel: Session) -> Report:
    from iotxl.jobs.backtest import backtest

    return backtest([excel.read()], progress=excel.progress)


@button(
    "Multipliers",
    "Work out each sector's multipliers and linkages, for the table that Settings names.",
    group="Analysis",
    icon="AutoSum",
)
def multipliers(excel: Session) -> Report:
    from iotxl.jobs.multipliers import multipliers

    return multipliers(excel.read(), excel.progress)


@button(
    "Impact",
    "Work out the effects of sheets Impact and Price shocks.",
    group="Analysis",
    icon="ChartTypeColumnInsertGallery",
)
def impact(excel: Session) -> Report:
    from iotxl.jobs.impact import impact

    return impact(excel.read(), excel.progress)


@button(
    "Footprints",
    "Work out the value added, imports, jobs and emissions behind each column of final demand.",
    group="Analysis",
    icon="PivotTableInsert",
)
def footprints(excel: Session) -> Report:
    from iotxl.jobs.footprints import footprints

    return footprints(excel.read(), excel.progress)


@button(
    "Deflate",
    "Put the table and the History sheets into one year's prices, by sheet Price indices.",
    group="Analysis",
    icon="AccountingFormat",
)
def deflate(excel: Session) -> Report:
    from iotxl.inputs.history import find_history
    from iotxl.jobs.deflate import default_year, deflate

    book = excel.read()
    year = excel.ask_whole_number("Which year's prices are wanted?", default_year(book, find_history([book])))
    return deflate([book], year, excel.progress)


@button(
    "Sensitivity", "Show how far the results depend on each uncertain assumption.", group="Analysis", icon="GoalSeek"
)
def sensitivity(excel: Session) -> Report:
    from iotxl.jobs.sensitivity import sensitivity

    return sensitivity(excel.read(), excel.progress)


@button(
    "Help", "Open a guide to the buttons and the worksheet functions.", group="Help", icon="Help", on_start_sheet=True
)
def show_help(excel: Session) -> Report:
    from iotxl.excel.guide import guide_sheet

    excel.show_apart(guide_sheet(BUTTONS.values()))
    return Report([])


@button(
    "Self-test",
    "Try every function and button on copies of the examples, and report what passed. Your workbooks are not touched.",
    group="Help",
    icon="ErrorChecking",
)
def self_test(excel: Session) -> Report:
    from iotxl.excel.selftest import run_self_test

    return run_self_test(excel, [other for other in BUTTONS.values() if other.action is not self_test])
