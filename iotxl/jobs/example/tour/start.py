"""The tour's Start sheet: what each sheet shows, which button uses it, and which page of the manual explains it."""

from dataclasses import replace

from iotxl.reports.input_sheets import start_sheet
from iotxl.reports.page import Page
from iotxl.reports.render import Sheet

_ABOUT = (
    "An invented oil exporter. Every figure is illustrative, and none describes a real country.",
    "A model needs only Table, Settings and one Growth sheet. If you are new here, begin with IOT_Projection.xlsm,",
    "which also shows the worksheet functions. The manual is the folder docs of iotxl's source.",
)
_STEPS = (
    "Press Project, and read Summary. Without Excel, run: iotxl project <this file>",
    "Choose a sheet below, change a figure on it, and press its button.",
)
_PROJECTING, _TRANSFORMATION = ("Project", "projecting.md"), ("Project", "transformation.md")
_PRICES, _IMPACT = ("Project", "prices.md"), ("Impact", "impact.md")
_FORECASTING, _CONVERTING = ("Forecast, Back-test", "forecasting.md"), ("Supply and use", "supply-use.md")
GUIDE = (  # a sheet, what it shows, its button and its page
    ("Table", "Nine sectors, with imports by product, taxes, jobs and emissions", "Check table", "workbooks.md"),
    ("Settings", "Analyse table chooses the table for these two buttons", "Multipliers, Footprints", "impact.md"),
    ("Growth Baseline", "A macro forecast. Non-oil exports are a total, and spare oil is sold abroad", *_PROJECTING),
    ("Growth Diversified", "More investment, exports and jobs for nationals. GDP is free to respond", *_PROJECTING),
    ("Growth Price reform", "Dearer fuel at home, and a new tax. Households' real spending is held", *_PRICES),
    ("Aggregation", "Two sectors become one in the regrouped results", *_TRANSFORMATION),
    ("Split", "Trade and transport become two in the regrouped results", *_TRANSFORMATION),
    ("Groups", "Oil and Non-oil, which the other sheets use as if they were sectors", *_TRANSFORMATION),
    ("Scenarios", "Both policies build on Baseline", *_TRANSFORMATION),
    ("New sectors", "Solar power and data centres start in 2030, and grow", *_TRANSFORMATION),
    ("Technology", "Transport turns to electricity, and power stations burn less refined oil", *_TRANSFORMATION),
    ("Local content", "Oil, construction and the government buy more at home", *_TRANSFORMATION),
    ("Policy targets", "Six goals. No scenario meets them all", *_TRANSFORMATION),
    ("Goal seek", "How fast non-oil exports must grow to reach their goal for 2030", *_TRANSFORMATION),
    ("Elasticities", "Buyers save fuel when it is dearer", *_PRICES),
    ("Satellite links", "Emissions follow the fuel that is burnt", *_PRICES),
    ("Impact", "What a railway and a shopping festival add to GDP and jobs", *_IMPACT),
    ("Margins", "What shops and taxes take from the price of the festival's goods", *_IMPACT),
    ("Price shocks", "How dearer electricity and dearer imports spread", *_IMPACT),
    (
        "Ranges",
        "What matters most to GDP in 2030. Raise Draws on Settings for firmer ranges",
        "Sensitivity",
        "impact.md",
    ),
    ("History 2012", "The first of four past tables, each at its own year's prices", *_FORECASTING),
    ("Price indices", "What puts the past tables into the prices of 2022", "Deflate", "deflation.md"),
    ("Known totals", "Value added in 2025, which a forecast of that year meets", "Forecast", "forecasting.md"),
    ("Supply", "A small supply table, apart from the model", *_CONVERTING),
    ("Use", "Its use table. Choose this file when asked for each", *_CONVERTING),
)


def tour_start_sheet() -> Sheet:
    start = start_sheet("A tour of iotxl", _ABOUT, _STEPS)

    def draw(page: Page) -> None:
        start.draw(page)
        top = page.sheet.dim_rowmax + 2
        page.header(top, ["Sheet", "What it shows", "Button", "Page in docs"], left=4)
        for row, (sheet, *words) in enumerate(GUIDE, top + 1):
            page.link(row, 0, sheet)
            page.across(row, 1, words, "text")
        page.widths(22, 72, 24, 20)

    return replace(start, draw=draw)
