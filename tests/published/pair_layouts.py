"""An illustrative economy's supply and use tables, laid out in the many ways that offices do.

`python -m tests.published.pair_layouts FIRST LAST` reads the layouts of some seeds, and counts the outcomes.
"""

import sys
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from iotxl import InputError
from iotxl.engine.tables.supply_use import make_symmetric
from iotxl.inputs.supply_use import find_pair
from tests.published.files import book_of

# Model-written imitations of offices' labels.
_KEYS = (
    "supply use total output imports margins taxes subsidies all_supply households investment stocks exports all_use"
)
_KEYS += " pay surplus other_taxes added abroad jobs"
_WORDS = {
    "en": "Supply table|Use table|Total|Output|Imports|Trade and transport margins|Taxes on products"
    "|Subsidies on products|Total supply|Households|Gross fixed capital formation|Changes in inventories|Exports"
    "|Total use|Compensation of employees|Gross operating surplus|Other taxes on production|Gross value added"
    "|Direct purchases abroad by residents|Employment",
    "es": "Cuadro de oferta|Cuadro de utilización|Total|Producción|Importaciones|Márgenes de comercio"
    "|Impuestos sobre los productos|Subvenciones a los productos|Oferta total|Hogares|Formación bruta de capital fijo"
    "|Variación de existencias|Exportaciones|Utilización total|Remuneración de los asalariados"
    "|Excedente de explotación|Otros impuestos sobre la producción|Valor agregado bruto"
    "|Compras directas en el exterior|Personal ocupado",
    "de": "Aufkommenstabelle|Verwendungstabelle|Zusammen|Produktionswert|Importe|Handelsspannen|Gütersteuern"
    "|Gütersubventionen|Gesamtes Aufkommen|Konsum der Haushalte|Anlageinvestitionen|Vorratsveränderungen|Exporte"
    "|Gesamte Verwendung|Arbeitnehmerentgelt|Betriebsüberschuss|Sonstige Produktionsabgaben|Bruttowertschöpfung"
    "|Käufe im Ausland|Erwerbstätige",
    "codes": "T1500|T1600|TOTAL|P1|P7|OTTM|D21|D31|TS_PP|P3_S14|P51G|P52|P6|TU|D1|B2A3G|D29X39|B1G|OP_RES|EMP",
}
CHOICES = {
    "language": list(_WORDS),
    "size": [(5, 4), (8, 8), (14, 9), (24, 24), (40, 25)],
    "prices": ["purchasers", "basic", "basic with imports", "domestic", "domestic with imports"],
    "arrangement": ["sheets", "stacked", "side by side", "parts", "pages", "make"],
    "labels": ["both", "names", "numbers"],
    "sub_columns": [None, None, "total first", "total last", "no total"],
    "junk": [None, None, "pandas", "r", "numbers"],
    "totals": [True, True, False],
    "subtotals": [False, False, True],
    "rounded": [False, True],
    "abroad": [False, True],
    "not_made": [False, True],
    "workings": [False, True],
}
PLAIN = {name: options[0] for name, options in CHOICES.items()} | {"size": (14, 9)}


@dataclass(frozen=True)
class Economy:
    """Users are the industries, then households, investment, inventories and exports. The last product is trade."""

    make: np.ndarray
    domestic: np.ndarray
    imported: np.ndarray
    margins: np.ndarray
    taxes: np.ndarray
    subsidies: np.ndarray
    incomes: np.ndarray
    abroad: float

    @property
    def gdp(self):
        return self.incomes.sum() + self.taxes.sum() - self.subsidies.sum()

    @property
    def imports(self):
        return self.imported.sum() + self.abroad


def economy(rng, size, not_made, abroad):
    p, n = size
    make = rng.uniform(0, 900, (p, n)) * (rng.random((p, n)) < 2 / n)
    make[np.arange(p), np.arange(p) * n // p] += rng.uniform(20_000, 90_000, p)
    shares = rng.random((p, n + 4)) ** 3 * (rng.random((p, n + 4)) < 0.8)
    shares[:, :n] *= 5 / n
    shares[:, n] += 0.8
    shares[:, n + 2] = rng.normal(0, 0.03, p)
    shares /= shares.sum(axis=1, keepdims=True)
    imported = np.abs(shares) * rng.random((p, n + 4)) * rng.uniform(0, 20_000, (p, 1))
    if not_made:
        make[np.flatnonzero(np.diff(np.arange(p) * n // p, prepend=-1) == 0)[:1]] = 0
    domestic = shares * make.sum(axis=1, keepdims=True)
    bought = np.maximum(domestic + imported, 0)
    margins = bought * rng.uniform(0, 0.2, (p, 1)) * (np.arange(p) < p / 2)[:, None]
    margins[-1] = -margins.sum(axis=0)
    domestic[-1] -= margins[-1]
    make[-1, -1] -= margins[-1].sum()
    taxes = bought * rng.uniform(0, 0.12, (p, 1)) * np.where(np.arange(n + 4) == n, 2, 0.5)
    subsidies = bought * rng.uniform(0, 0.03, (p, 1)) * (rng.random((p, 1)) < 0.5)
    added = make.sum(axis=0) - (domestic + imported + taxes - subsidies)[:, :n].sum(axis=0)
    pay, other = added * rng.uniform(0.3, 0.7, n), added * rng.uniform(-0.01, 0.04, n)
    incomes = np.array([pay, other, added - pay - other])
    return Economy(make, domestic, imported, margins, taxes, subsidies, incomes, 4321.0 * abroad)


@dataclass(frozen=True)
class Block:
    """Figures under a title. A line's label is its code and its name; NaN is a blank."""

    title: str
    rows: list
    columns: list
    values: np.ndarray

    def beside(self, **columns):
        values = [np.append(v, np.full(len(self.rows) - len(v), np.nan)) for v in columns.values()]
        labels = [(None, name) for name in columns]
        return replace(self, columns=self.columns + labels, values=np.column_stack([self.values, *values]))

    def below(self, **rows):
        return self.turned().beside(**rows).turned()

    def turned(self):
        return Block(self.title, self.columns, self.rows, self.values.T)

    def cut(self, rows=slice(None), columns=slice(None)):
        return Block(self.title, self.rows[rows], self.columns[columns], self.values[rows, columns])

    def with_subtotal(self, name):
        """A line that adds up the first three columns, after them."""
        values = np.insert(self.values, 3, self.values[:, :3].sum(axis=1), axis=1)
        return replace(self, columns=[*self.columns[:3], (None, name), *self.columns[3:]], values=values)


class Layout:
    """The sheets of one economy. Choices that are not given are drawn from the seed."""

    def __init__(self, seed, **given):
        self.rng = np.random.default_rng(seed)
        self.choices = {name: options[self.rng.integers(len(options))] for name, options in CHOICES.items()} | given
        vars(self).update(self.choices)
        self.words = dict(zip(_KEYS.split(), _WORDS[self.language].split("|"), strict=True))
        self.truth = economy(self.rng, self.size, self.not_made, self.abroad)
        self.p, self.n = self.size
        self.products = [(f"CPA_X{k + 10}", f"Goods of {_word(k)}") for k in range(self.p)]
        self.industries = [(f"N{k + 10}", f"Making of {_word(k + 70)}") for k in range(self.n)]
        self.sheets = self._arranged()

    def book(self):
        return book_of(None, **self.sheets)

    def _named(self, **lines):
        return {self.words[key]: values for key, values in lines.items()}

    def _supply(self):
        truth = self.truth
        block = Block(self.words["supply"], self.products, self.industries, truth.make)
        if self.totals:
            block = block.beside(**self._named(output=truth.make.sum(axis=1)))
        parts = {name: getattr(truth, name).sum(axis=1) for name in ("margins", "taxes", "subsidies")}
        block = block.beside(**self._named(imports=truth.imported.sum(axis=1), **parts))
        if self.totals:
            whole = truth.domestic + truth.imported + truth.margins + truth.taxes - truth.subsidies
            block = block.beside(**self._named(all_supply=whole.sum(axis=1)))
        return self._totalled(block)

    def _totalled(self, block):
        return block.below(**self._named(total=block.values.sum(axis=0))) if self.totals else block

    def _by_user(self, values):
        """A row of figures for each user, with the totals in their places."""
        n, values = self.n, np.atleast_2d(values)
        if not self.totals:
            return values
        return np.column_stack([values[:, :n], values[:, :n].sum(axis=1), values[:, n:], values.sum(axis=1)])

    def _uses(self, title, values):
        keys = ["households", "investment", "stocks", "exports"]
        if self.totals:
            keys = ["total", *keys, "all_use"]
        columns = self.industries + [(None, self.words[key]) for key in keys]
        return self._totalled(Block(title, self.products, columns, self._by_user(values)))

    def _use(self):
        truth, net = self.truth, self.truth.taxes - self.truth.subsidies
        flows, rows = truth.domestic + truth.imported, {"taxes": net.sum(axis=0)}
        if self.prices == "purchasers":
            flows, rows = flows + truth.margins + net, {}
        if self.prices.startswith("domestic"):
            flows, rows = truth.domestic, {"imports": truth.imported.sum(axis=0), **rows}
        if self.abroad:
            rows["abroad"] = truth.abroad * (np.arange(self.n + 4) == self.n)
        block = self._uses(self.words["use"], flows)
        block = block.below(**self._named(**{key: self._by_user(row)[0] for key, row in rows.items()}))
        incomes = dict(zip(("pay", "other_taxes", "surplus"), truth.incomes, strict=True))
        if self.totals:
            incomes |= {"added": truth.incomes.sum(axis=0), "output": truth.make.sum(axis=0)}
        self.first_income = len(block.rows)
        return block.below(**self._named(**incomes, jobs=self.rng.uniform(10, 900, self.n)))

    def _arranged(self):
        supply, use = self._supply(), self._use()
        end = self.n + self.totals
        if self.arrangement == "parts":
            blocks = [supply.cut(columns=slice(end + 1, None)), supply.cut(columns=slice(end))]
            blocks += [supply.cut(columns=slice(end, end + 1))]
            top = slice(self.first_income)
            blocks += [use.cut(top, slice(end)), use.cut(top, slice(end, None))]
            blocks += [use.cut(slice(self.first_income, None), slice(end))]
        elif self.arrangement == "pages" and self.n > 8:
            halves = slice(self.n // 2), slice(self.n // 2, None)
            blocks = [block.cut(columns=half) for block in (supply, use) for half in halves]
        else:
            blocks = [supply, use]
        if self.prices.endswith("with imports"):
            blocks.append(self._uses(self.words["imports"], self.truth.imported))
        drawn = [self._drawn(block, self.arrangement == "make" and block is supply) for block in blocks]
        if self.arrangement == "stacked":
            drawn = [[row for rows in drawn for row in (*rows, [], [])]]
        if self.arrangement == "side by side":
            width = max(map(len, drawn[0]))
            left = [[*row, *[None] * (width - len(row))] for row in drawn[0]]
            left += [row[: self.stubs] + [None] * (width - self.stubs) for row in drawn[1][len(left) :]]
            drawn[:2] = [[a + b[self.stubs :] for a, b in zip(left, drawn[1], strict=True)]]
        return {f"T{k}": self._with_junk(rows) for k, rows in enumerate(drawn, 1)}

    def _drawn(self, block, turned):
        if self.subtotals and block.rows[:3] == self.products[:3]:
            block = block.turned().with_subtotal("Primary goods").turned()
        if self.subtotals and block.columns[:3] == self.industries[:3]:
            block = block.with_subtotal("Primary sector")
        if turned:
            block = block.turned()
        splits = self.sub_columns and self.arrangement != "make"
        heads, columns = [], []
        for line, values in zip(block.columns, block.values.T, strict=True):
            is_industry = line in self.industries or line[1] == "Primary sector"
            own = self._sub_columns(values) if splits and is_industry else {None: values}
            for k, (name, part) in enumerate(own.items()):
                label = self._label(line) if k == 0 else [None] * len(self._label(line))
                heads.append([*label, *[name] * bool(splits)])
                columns.append(part)
        figures = np.column_stack(columns).round(0 if self.rounded else 9)
        self.stubs = len(self._label(block.rows[0]))
        header = [[None] * self.stubs + list(line) for line in zip(*heads, strict=True)]
        body = [
            [*self._label(line), *(None if np.isnan(value) else value for value in row)]
            for line, row in zip(block.rows, figures.tolist(), strict=True)
        ]
        if self.workings and block.rows[-1][1] == self.words["jobs"]:
            body.append([None] * self.stubs + self.rng.random(min(self.n, len(columns))).tolist())
        return [[f"{block.title}, 2018"], ["EUR million"], *header, *body]

    def _sub_columns(self, values):
        market = values * self.rng.choice([1, 0.9, 0.35])
        parts = {"Market": market, "Non-market": values - market}
        whole = {self.words["total"]: values}
        return {"total first": whole | parts, "total last": parts | whole, "no total": parts}[self.sub_columns]

    def _label(self, line):
        code, name = line
        if self.labels == "names":
            return [name]
        if self.labels == "numbers" and code:
            code = float(code[-2:]) - 9
        return [code, name]

    def _with_junk(self, rows):
        width = max(map(len, rows))
        if self.junk == "pandas":
            return [[rows[0][0], *(f"Unnamed: {j}" for j in range(1, width))], *rows[1:]]
        if self.junk == "r":
            return [[f"V{j + 1}" for j in range(width)], *rows]
        if self.junk == "numbers":
            return [*rows[:2], [None] * self.stubs + [j + 1.0 for j in range(width - self.stubs)], *rows[2:]]
        return rows


def _word(k):
    return "".join("bdfgklmnprvz"[k // 12**place % 12] + "aou"[(k + place) % 3] for place in range(3))


def damaged(layout):
    """The layout with one row, one column or one large figure lost."""
    rng = layout.rng
    rows = list(layout.sheets.values())[rng.integers(len(layout.sheets))]
    figures = [(i, j) for i, row in enumerate(rows) for j, v in enumerate(row) if isinstance(v, float) and v > 2000]
    i, j = figures[rng.integers(len(figures))]
    kind = rng.choice(["row", "column", "figure"])
    if kind == "row":
        del rows[i]
    elif kind == "column":
        for row in rows:
            del row[j : j + 1]
    else:
        rows[i][j] *= 10
    return layout


def faults(layout, table):
    """What is wrong with a table that was converted from a layout by model D."""
    truth, accounts = layout.truth, table.accounts()
    room = 4 * layout.p * layout.rounded + 1e-4
    if len(table.sectors) != layout.n:
        return [f"{len(table.sectors)} sectors"]
    figures = {
        "output": (table.output, truth.make.sum(axis=0)),
        "value added": (table.value_added, truth.incomes.sum(axis=0)),
        "GDP": (accounts["GDP"], truth.gdp),
        "GDP by expenditure": (accounts["GDP by expenditure"], truth.gdp),
        "imports": (accounts["Imports"], truth.imports),
        "kinds of demand": (1000 * sum("mports" not in name for name in table.demand_labels), 4000),
    }
    if layout.prices != "purchasers":
        made = truth.make.sum(axis=1, keepdims=True)
        shares = np.divide(truth.make, made, out=np.zeros_like(truth.make), where=made > 0).T
        flows = truth.domestic + truth.imported * (layout.prices == "basic")
        figures["Z"] = table.Z, shares @ flows[:, : layout.n]
    wrong = [name for name, (read, true) in figures.items() if np.abs(read - true).max() > room]
    return wrong + ["import matrix"] * (layout.prices.endswith("with imports") != (table.import_matrix is not None))


def outcome(layout):
    """The word "right", or else what was wrong, or the refusal."""
    book = layout.book()
    try:
        found = find_pair(book, book)
    except InputError as error:
        return f"refused: {error}"
    wrong = faults(layout, make_symmetric(found.pair, "D").table)
    if set(wrong) <= {"Z", "import matrix"} and any("has no import matrix" in note for note in found.notes):
        return "reported: no import matrix"
    return f"wrong: {', '.join(wrong)}" if wrong else "right"


if __name__ == "__main__":
    counts = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        result = outcome(layout := Layout(seed))
        counts[result.partition(":")[0]] += 1
        if result != "right":
            print(
                seed,
                *(value if value is not True else name for name, value in layout.choices.items() if value),
                sep="; ",
            )
            print("   ", result[:300])
    print(dict(counts))
