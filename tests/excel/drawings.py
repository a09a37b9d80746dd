"""Charts and page set-up, which pyOpenVBA's model of Excel lacks."""

import re

from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBACollection, VBAObject, member, method


class Record(VBAObject):
    """An object that has only properties, which can all be read and set."""

    def __init__(self, **properties):
        self.properties = {name.lower(): value for name, value in properties.items()}

    def vba_get(self, name, *arguments, **named):
        if name.lower() in self.properties:
            return self.properties[name.lower()]
        return super().vba_get(name, *arguments, **named)

    def vba_set(self, name, value, *arguments, **named):
        assert name.lower() in self.properties, name
        self.properties[name.lower()] = value


class Items(VBACollection):
    def __init__(self, items):
        self.items = items

    def vba_items(self):
        return list(self.items)

    @method
    def Delete(self):
        self.items.clear()


class Chart(Record):
    """Both a chart and its frame. `clipboard` is a list that Copy fills."""

    def __init__(self, formulas, clipboard, left=0.0, top=0.0):
        super().__init__(Left=left, Top=top)
        self.series, self.clipboard = [Record(Formula=formula) for formula in formulas], clipboard

    @property
    def formulas(self):
        return [series.vba_get("Formula") for series in self.series]

    @property
    def place(self):
        return self.vba_get("Left"), self.vba_get("Top")

    @member
    def Chart(self):
        return self

    @member
    def SeriesCollection(self):
        return Items(self.series)

    @method
    def Copy(self):
        self.clipboard[:] = [self]

    def pointing_at(self, sheet, place=(0.0, 0.0)):
        reference = sheet + "!" if re.fullmatch(r"[\w.\[\]]+", sheet) else "'" + sheet.replace("'", "''") + "'!"
        formulas = [re.sub(r"('.+?'|[^(,]+)!", lambda _: reference, formula) for formula in self.formulas]
        return Chart(formulas, self.clipboard, *place)


def charts_of(sheet):
    return sheet.__dict__.setdefault("charts", [])


def page_setup_of(sheet):
    if "page_setup" not in sheet.__dict__:
        sizes = {"Orientation": vba.VBAInt(1), "Zoom": False, "FitToPagesWide": 1.0, "FitToPagesTall": 1.0}
        sheet.page_setup = Record(**sizes, PrintArea="", PrintTitleRows="", PrintTitleColumns="")
    return sheet.page_setup


def load_drawings(sheet, page, clipboard):
    """Give a sheet of the model what openpyxl finds on its `page`."""
    for chart in page._charts:
        values = (getattr(one, "yVal", None) or one.val for one in chart.series)
        corner = chart.anchor._from
        formulas = [f"=SERIES(,,{value.numRef.f},1)" for value in values]
        charts_of(sheet).append(Chart(formulas, clipboard, 48.0 * corner.col, 15.0 * corner.row))
    page_setup_of(sheet).vba_set("PrintArea", (page.print_area or "").rpartition("!")[2])
