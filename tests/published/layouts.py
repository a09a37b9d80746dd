"""Laying an illustrative table out as an office might, with every choice made by a seed."""

import sys
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from iotxl import InputError
from tests.published.files import found_in
from tests.published.labels import LANGUAGES, sector_names

DEMAND = ("households", "government", "investment", "inventories", "exports")
INCOME = ("wages", "other_taxes", "surplus")


@dataclass
class Line:
    """A row or column, as weights on the lines of the underlying table."""

    name: str
    weights: np.ndarray
    code: str = ""
    is_total: bool = False
    sectors_only: bool = False


@dataclass
class Layout:
    """`blocks` are what a reader should get back, exactly as printed."""

    rows: list
    blocks: dict
    names: list
    choices: dict = field(default_factory=dict)


class Office:
    """One publisher's habits. The underlying rows are: sectors, imported products, taxes, incomes, jobs, a memo."""

    def __init__(self, seed, **fixed):
        self.rng, self.choices = np.random.default_rng(seed), dict(fixed)
        self.language = self.pick("language", *[name for name in LANGUAGES if name != "xx"])
        self.words = LANGUAGES[self.language]
        self.n = self.pick("n", 3, 4, 5, 6, 8, 10, 12, 15, 19, 25, 40, 64)
        self.names = sector_names(self.rng, self.language, self.n)
        self.imports = self.pick("imports", "row", "row", "two rows", "matrix", "negative", "positive", "supply")
        self.places = self.pick("places", None, 0, 0, 1, 2)
        self.before = self.pick("totals before", False, False, False, True)

    def pick(self, name, *options):
        return self.choices.setdefault(name, options[self.rng.integers(len(options))])

    def figures(self):
        """A balanced table. Columns: sectors, final demand, imports of each product, and a memo."""
        rng, n = self.rng, self.n
        size = rng.lognormal(0, 0.9, n)
        if n > 4 and self.pick("idle", False, False, True):
            size[rng.choice([n - 1, rng.integers(1, n)])] = 0
        scale = np.outer(size, size) * self.pick("scale", 300, 3000, 200_000)
        Z = rng.lognormal(0, 1.2, (n, n)) * scale * (rng.random((n, n)) > self.pick("zeros", 0, 0.2, 0.5)) + np.diag(
            scale.diagonal()
        )
        x = np.maximum(Z.sum(axis=0), Z.sum(axis=1)) * rng.uniform(1.7, 3, n)
        total_flows = self.imports in ("negative", "positive", "supply")
        m = x * rng.uniform(0, 0.4, n) * (rng.random(n) > 0.2) * total_flows
        m[0] = 0.2 * x[0] * total_flows
        F = rng.dirichlet([3, 1, 2, 0.4, 2], n) * (rng.random((n, 5)) > [0, 0.4, 0.3, 0.4, 0.1])
        F[:, 3] *= rng.choice([-0.2, 1], n)
        F *= ((x + m - Z.sum(axis=1)) / F.sum(axis=1))[:, None]
        shares = (
            rng.dirichlet([4, 1, 9, 1, 7], n).T
            * np.array([not total_flows, self.pick("taxes", 1, 1, 0), 1, 1, 1])[:, None]
        )
        shares[3] *= rng.choice([-0.5, 1, 1], n)
        costs = shares / shares.sum(axis=0) * (x - Z.sum(axis=0))
        table = np.zeros((2 * n + 7, n + 7))
        table[:n, :n], table[:n, n : n + 5], table[:n, n + 5] = Z, F, m
        table[n : 2 * n, :n] = rng.dirichlet(np.ones(n), n).T * costs[0]
        table[2 * n : 2 * n + 4, :n] = costs[1:]
        if self.pick("final users pay", True, False):
            table[n : 2 * n, n : n + 5] = F * rng.uniform(0, 0.2, F.shape) * (not total_flows)
            table[2 * n, n : n + 5] = F.sum(axis=0) * rng.uniform(0, 0.1, 5) * self.choices["taxes"]
        table[2 * n + 4, :n] = costs[2] * rng.uniform(0.01, 0.2, n) * self.pick("job unit", 1, 100)
        table[2 * n + 5, :n] = costs[2] * rng.uniform(0.6, 0.9, n)
        table[2 * n + 6, :n] = m
        table[:, n + 6] = table[:, n + 4] * rng.uniform(0.2, 0.8, len(table))
        return table

    def total(self, name, parts, chance=0.7, before=None):
        """The parts, perhaps with their total before or after them."""
        if self.rng.random() >= chance or self.pick("totals", True, True, True, True, False) is False:
            return parts
        weights = sum(part.weights for part in parts if not part.is_total)
        line = Line(self.words.get(name, name), weights, is_total=True)
        return [line, *parts] if (self.before if before is None else before) else [*parts, line]

    def sectors(self, width, codes, grouped):
        lines = [
            Line(name, np.eye(width)[i], code) for i, (name, code) in enumerate(zip(self.names, codes, strict=True))
        ]
        if grouped and self.n >= 8:
            group = Line(
                f"{self.names[1][:3]}-{self.names[4][:3]} group", sum(line.weights for line in lines[1:5]), "C", True
            )
            lines.insert(1 if self.pick("groups before", True, False) else 5, group)
        return self.total("intermediate", lines)

    def codes(self):
        n = self.n
        numbers = np.cumsum(self.rng.integers(1, 4, n))
        return {
            "same": ([f"A{k:02}" for k in numbers],) * 2,
            "serial": ([float(k + 1) for k in range(n)],) * 2,
            "zeros": ([float(100 + k) for k in numbers], [f"{100 + k:04}" for k in numbers]),
            "prefixed": ([f"CPA_C{k}" for k in numbers], [f"C{k}" for k in numbers]),
            "oecd": ([f"DOM_{k:02}" for k in numbers], [f"D{k:02}" for k in numbers]),
            "unrelated": ([f"R{k}" for k in numbers], [f"K{k + 500}" for k in numbers]),
            "repeated": ([f"B{k // 2}" for k in range(n)],) * 2,
        }[self.pick("codes", "same", "serial", "zeros", "prefixed", "oecd", "unrelated", "repeated")]

    def row_lines(self, codes):
        n, words, unit = self.n, self.words, np.eye(2 * self.n + 7)

        def line(word, index):
            return Line(words[word], unit[index])

        lines = self.sectors(len(unit), codes, self.pick("groups", "", "", "", "both", "rows") != "")
        imported = []
        if self.imports == "matrix":
            imported = [
                Line(name, unit[n + i], code) for i, (name, code) in enumerate(zip(self.names, codes, strict=True))
            ]
            imported = self.total("imports", imported)
            if self.pick("import heading", True, False):
                imported.insert(0, Line(words["imports"], 0 * unit[0], is_total=True))
        elif self.imports in ("row", "two rows"):
            pieces = np.array_split(unit[n : 2 * n], 1 + (self.imports == "two rows"))
            imported = [
                Line(f"{words['imports']} {where}".strip(), piece.sum(axis=0))
                for where, piece in zip(("", "EU"), pieces, strict=False)
            ]
        taxes = [line("taxes", 2 * n)] * self.choices["taxes"]
        incomes = [line(word, 2 * n + 1 + k) for k, word in enumerate(INCOME)]
        if self.pick("one income", False, False, True):
            incomes = [Line(words["value_added"], unit[2 * n + 1 : 2 * n + 4].sum(axis=0))]
        else:
            if self.pick("of which row", False, False, True):
                incomes.insert(1, Line(f"{words['of_which']} {words['wages']}", unit[2 * n + 5], is_total=True))
            incomes = self.total("value_added", incomes)
        if self.pick("imports last", False, False, True) and self.imports != "matrix":
            lines = [*lines, *incomes, *taxes, *imported]
        else:
            lines = [*self.total("total", lines + imported + taxes, 0.4 * bool(imported + taxes), False), *incomes]
        whole = Line(words["output"], sum(each.weights for each in lines if not each.is_total), is_total=True)
        whole.sectors_only = self.pick("short output", True, False)
        lines += [whole] * (self.imports == "supply" or (self.choices.get("totals", True) and self.rng.random() < 0.9))
        if self.imports == "supply":
            lines += [
                line("imports", -1),
                Line(words["supply"], whole.weights + unit[-1], is_total=True, sectors_only=True),
            ]
        if self.pick("jobs", False, True):
            lines.append(Line(words["jobs"], unit[2 * n + 4], sectors_only=True))
        if self.pick("memo", False, False, True):
            lines.append(Line("Kx 17", unit[2 * n + 5] * 7.3, sectors_only=True))
        return lines

    def column_lines(self, codes):
        n, words, unit = self.n, self.words, np.eye(self.n + 7)
        lines = self.sectors(len(unit), codes, self.choices["groups"] == "both")
        demand = [Line(words[word], unit[n + k]) for k, word in enumerate(DEMAND)]
        if self.pick("of which column", False, False, True):
            demand.append(Line(f"{words['of_which']} EU", unit[n + 6], is_total=True))
        demand = [*self.total("total", demand[:2], 0.4), *self.total("total", demand[2:4], 0.4), *demand[4:]]
        if self.imports == "negative":
            demand.append(Line(words["imports"], -unit[n + 5]))
        lines += self.total("final", demand, 0.6)
        if self.imports != "positive":
            return self.total("total", lines, 0.85, self.before and self.rng.random() < 0.5)
        whole = sum(each.weights for each in lines if not each.is_total)
        return [
            *self.total("total", lines, 0.5, False),
            Line(words["imports"], unit[n + 5]),
            Line(words["output"], whole - unit[n + 5]),
        ]

    def rounded(self, values):
        return values if self.places is None else np.round(values, self.places) + 0.0

    def printed(self, table, rows, columns):
        """Totals are rounded from the true sums, or are sums of the rounded figures."""
        source = self.rounded(table) if self.pick("totals of rounded", False, True) else table
        return self.rounded(
            np.array([row.weights for row in rows]) @ source @ np.array([each.weights for each in columns]).T
        )

    def expected(self, table):
        n = self.n
        blocks = {
            "Z": self.rounded(table[:n, :n]),
            "f": table[:n, n : n + 5].sum(axis=1) - table[:n, n + 5],
            "l": table[2 * n + 1 : 2 * n + 4, :n].sum(axis=0),
            "m": table[n : 2 * n, :n].sum(axis=0),
            "t": table[2 * n, :n],
        }
        return blocks | ({"jobs": table[2 * n + 4, :n]} if self.choices["jobs"] else {})

    def wide(self, year=2015):
        table = self.figures()
        row_codes, column_codes = self.choices.setdefault("code lists", self.codes())
        rows, columns = self.row_lines(row_codes), self.column_lines(column_codes)
        values = self.printed(table, rows, columns)
        zero = self.pick("zero", 0.0, 0.0, None, "-", "...")
        is_sector = [bool(each.weights[: self.n].any() and not each.weights[self.n :].any()) for each in columns]
        stubs = self.pick("stubs", "name", "code name", "code name", "name code", "number code name", "joined")
        heads = self.pick("heads", "name", "code name", "name code", "code", "joined", "name number", "short")
        number = iter(range(1, 1000))

        def labels(line, style):
            code = f"{line.code:.0f}" if isinstance(line.code, float) else line.code
            parts = {"name": line.name, "code": line.code or None, "joined": f"{code} {line.name}".strip()}
            parts |= {"short": line.name[:5] + "." if line.code else line.name}
            if style == "code":
                return [line.code or line.name]
            return [float(next(number)) if part == "number" else parts[part] for part in style.split()]

        body = []
        for line, figures in zip(rows, values, strict=True):
            hidden = [not line.weights.any() or (line.sectors_only and not inside) for inside in is_sector]
            body.append(
                [
                    *labels(line, stubs),
                    *(None if hide else value or zero for value, hide in zip(figures.tolist(), hidden, strict=True)),
                ]
            )
        number = iter(range(1, 1000))
        width = len(stubs.split())
        header = [[None] * width + list(line) for line in zip(*(labels(each, heads) for each in columns), strict=True)]
        header[-1][width - 1] = self.pick("corner", None, "Sector", "From \\ To")
        return Layout(self.dressed(header, body, width, year), self.expected(table), self.names, self.choices)

    def dressed(self, header, body, width, year):
        """Titles, notes, spacers, margins, repeated headers and repeated labels."""
        rng = self.rng
        if self.pick("labels again", False, False, False, True):
            header, body = [[*row, None] for row in header], [[*row, row[width - 1]] for row in body]
        if self.pick("header again", *[False] * 5, True) and self.n > 8:
            body[7:7] = [[], *map(list, header)]
        if self.pick("group header", False, False, True):
            header.insert(
                0, [None] * width + [self.words["intermediate"]] + [None] * (self.n + 1) + [self.words["final"]]
            )
        rows = [*header, *body]
        if self.pick("spacers", False, True):
            for at in sorted(rng.integers(1, len(rows), 3), reverse=True):
                rows.insert(at, [])
            at = width + rng.integers(self.n + 2)
            rows = [[*row[:at], None, *row[at:]] for row in rows]
        if self.pick("titles", True, True, False):
            rows = [
                [f"Table 7. Input-output table, {year}"],
                ["(EUR million)"],
                [],
                *rows,
                [],
                ["Source: illustrative, 2024"],
                ["1) Rounded."],
            ]
        margin = self.pick("margin", 0, 0, 1, 3)
        return [[None] * margin + row for row in rows]

    def long(self, years=(2015,)):
        """One figure a line, with codes in any order. Returns the rows, and the last year's expected blocks."""
        for name, choice in {"groups": "", "memo": False, "import heading": False, "of which row": False}.items():
            self.choices[name] = choice
        self.imports = self.choices["imports"] = "row" if self.imports == "matrix" else self.imports
        codes = [f"CPA_C{k + 10}" for k in range(self.n)]
        order, sparse = self.pick("order", "rows", "columns", "sorted"), self.pick("omit zeros", False, True)
        lines = []
        for year in years:
            table = self.figures()
            rows, columns = self.row_lines(codes), self.column_lines([code[4:] for code in codes])
            values = self.printed(table, rows, columns)
            for side in (rows, columns):
                for k, line in enumerate(side):
                    line.code = line.code or line.name + f" {k}" * (sum(each.name == line.name for each in side) > 1)
            for (i, j), value in np.ndenumerate(values):
                inside = columns[j].weights[: self.n].any() and not columns[j].weights[self.n :].any()
                is_diagonal = rows[i].code[4:] == columns[j].code
                if (value or not sparse or is_diagonal) and (inside or not rows[i].sectors_only):
                    lines.append([year, i, j, rows[i].code, columns[j].code, float(value)])
        lines.sort(
            key={"rows": lambda v: v[:3], "columns": lambda v: (v[2], v[1]), "sorted": lambda v: (v[4], v[3])}[order]
        )
        flip = self.pick("columns first", False, True)
        header = ["geo", "dim1", "dim2", "time", self.pick("value header", "OBS_VALUE", "x"), "flag"]
        body = [
            ["XX", *(v[3:5][::-1] if flip else v[3:5]), float(v[0]), v[5], "p" if k % 17 == 0 else None]
            for k, v in enumerate(lines)
        ]
        return Layout([header, *body], self.expected(table), codes, self.choices)


def mistakes(table, layout):
    """The blocks that differ from those laid out, by more than their rounding."""
    places, n = layout.choices["places"], len(layout.names)
    if len(table.sectors) != n:
        return ["n"]
    found = {"Z": table.Z, "f": table.final_demand, "l": table.value_added, "m": table.M[0], "t": table.T[0]}
    found |= dict(zip(["jobs", "unexpected"], table.satellites.values(), strict=False))
    step = 1e-6 if places is None else 10.0**-places
    room = {"Z": 1e-6, "m": step * n / 2 + step}
    return [
        name
        for name in {*found, *layout.blocks}
        if name not in found
        or name not in layout.blocks
        or not np.allclose(found[name], layout.blocks[name], rtol=1e-9, atol=room.get(name, 3.5 * step))
    ]


def outcome(layout, **options):
    try:
        return mistakes(found_in(layout.rows, **options).table, layout) or "read"
    except InputError:
        return "refused"


if __name__ == "__main__":
    print(Counter(str(outcome(Office(seed).wide())) for seed in range(*map(int, sys.argv[1:]))))
