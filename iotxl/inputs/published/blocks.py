"""Sorting the lines of a reading into blocks. Arithmetic cannot tell wages from imports, so here labels decide."""

from dataclasses import dataclass, field

import numpy as np

from iotxl.errors import InputError
from iotxl.inputs.published import evidence
from iotxl.inputs.published.questions import about_columns, about_rows, ranges_of
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.sides import heading_hints
from iotxl.inputs.published.supply_rows import rows_by_product
from iotxl.inputs.published.totals import within
from iotxl.inputs.published.words import COST, Hint, fold, hints_in, names_tax, says
from iotxl.text import listing

_BLOCK_OF = {Hint.PRODUCT_TAX: "T", Hint.VALUE_ADDED: "L", Hint.IMPORTS: "M", Hint.ABROAD: "M"}
_ALL_VALUE_ADDED = r"^(gross |total )?value ?added, ^(gva|b ?1 ?g)$"
Chosen = dict[str, list[int]]  # the lines that the user gave for some blocks


@dataclass
class Blocks:
    """The columns of F and the rows of L, M, T and S, each with its sign.

    `by_product` are rows that lead from each product's output to its supply, and so become negative columns of F.
    `margins` are the rows of T that hold trade and transport margins. `guesses` are the notes on rows that only their
    position placed.
    """

    lines: dict[str, dict[int, int]]
    by_product: list[int] = field(default_factory=list)
    margins: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)


def sort_lines(reading: Reading, chosen: Chosen) -> Blocks:
    """Each line's block. What the user has `chosen` comes first, then labels, then the figures, then position."""
    sorter = _Sorter(reading, chosen)
    blocks = sorter.blocks
    taxes, unknown = sorter.place_by_label()
    unknown = sorter.place_by_figures(unknown)
    sorter.place_taxes(taxes)
    sorter.place_by_position(unknown)
    sorter.place_satellites()
    if "M" not in chosen:
        sorter.move_rows_by_product()
    sorter.take_chosen()
    sorter.require_final_demand_and_value_added()
    blocks.lines = {name: dict(sorted(lines.items())) for name, lines in blocks.lines.items()}
    if blocks.guesses:
        ranges = ranges_of(reading, blocks.lines, "MT")
        blocks.guesses.append(f"If that is right, pass ranges={ranges}. If not, correct them.")
    return blocks


def _final_demand(reading: Reading) -> dict[int, int]:
    """The columns that count in sales, without any empty ones of a supply table that stands to the left."""
    frame, beside = reading.frame, reading.beside
    has_demand_on_right = max(reading.columns, default=0) > min(beside.sectors)
    on_left = [j for j in reading.columns if j < min(beside.sectors) and has_demand_on_right]
    empty = {j for j in on_left if not beside.values[j].any() and not frame.columns[j].hints & Hint.DEMAND}
    return {j: sign for j, sign in reading.columns.items() if j not in empty}


class _Sorter:
    """The steps of `sort_lines`, which fill `blocks` in."""

    def __init__(self, reading: Reading, chosen: Chosen) -> None:
        self.reading, self.frame, self.chosen = reading, reading.frame, chosen
        self.taken = {i for name, lines in chosen.items() if name != "F" for i in lines}
        self.blocks = Blocks({"F": _final_demand(reading), "L": {}, "M": {}, "T": {}, "S": {}})
        self.lines = self.blocks.lines

    def _put(self, name: str, i: int) -> None:
        self.lines[name][i] = self.reading.rows[i]

    def _is_paid_by_final_users(self, i: int) -> bool:
        return evidence.final_users_pay(self.reading, i)

    def _is_intermediate(self, i: int) -> bool:
        incomes = set(self.lines["L"] or self.reading.rows) - set(self.lines["M"])
        return evidence.is_intermediate(self.reading, i, incomes)

    def place_by_label(self) -> tuple[list[int], list[int]]:
        """Returns the rows that are left: taxes that do not say on what, and rows that say nothing."""
        taxes, unknown = [], []
        for i in self.reading.rows:
            kind = evidence.kind_of_cost(self.reading, i)
            name = next((name for hint, name in _BLOCK_OF.items() if kind & hint), None)
            if i in self.taken or self._concerns_no_sector(i, kind, name):
                continue
            if name == "L" and self._is_tax_on_inputs(i):
                unknown.append(i)
            elif name:
                self._put(name, i)
            elif kind & Hint.TAX:
                taxes.append(i)
            else:
                unknown.append(i)
        return taxes, unknown

    def _concerns_no_sector(self, i: int, kind: Hint, block: str | None) -> bool:
        """Whether a row is empty for the sectors, and not one to keep for its name, as an empty "Subsidies" is."""
        if self.reading.below.values[i].any():
            return False
        return bool(not kind or kind & Hint.ABROAD or (block == "L" and self.frame.values[i].any()))

    def _is_tax_on_inputs(self, i: int) -> bool:
        """Whether the figures gainsay a label such as "Other taxes", which is usually part of value added."""
        line = self.frame.rows[i]
        if not (line.hints & Hint.VALUE_ADDED and names_tax(line.name)):
            return False
        return self._is_paid_by_final_users(i) and self._is_intermediate(i)

    def place_by_figures(self, rows: list[int]) -> list[int]:
        """Margins, and further taxes among the taxes on products, go to T. Returns the other rows."""
        if "T" in self.chosen:
            return rows
        has_taxes = bool(self.lines["T"])
        for i in rows:
            if self._is_margins(i):
                self._put("T", i)
                self.blocks.margins.append(i)
            elif has_taxes and self._is_tax_on_inputs(i):
                self._put("T", i)
        return [i for i in rows if i not in self.lines["T"]]

    def _is_margins(self, i: int) -> bool:
        """Whether a row is what buyers pay to traders and carriers. A "gross margin" is an income instead."""
        if not self.frame.rows[i].hints & Hint.MARGIN:
            return False
        is_sold = any(self.frame.columns[j].hints & Hint.MARGIN for j in self.reading.columns)
        cancels_out = abs(self.reading.below.values[i].sum()) <= self.reading.rounding.sum()
        return is_sold or cancels_out or self._is_paid_by_final_users(i) or self._is_intermediate(i)

    def place_taxes(self, rows: list[int]) -> None:
        """Taxes and subsidies whose labels do not say what they are on."""
        incomes = list(self.lines["L"])
        has_product_taxes = bool(self.lines["T"])
        has_all_income = len(incomes) == 1 and says(_ALL_VALUE_ADDED, self.frame.rows[incomes[0]].name)
        for i in rows:
            if "T" in self.chosen:
                self._put("L", i)
            elif "L" in self.chosen:
                self._put("T", i)
            elif has_all_income or self._is_paid_by_final_users(i) or self._is_intermediate(i):
                self._put_tax("T", i, is_shown=True)
            elif not has_product_taxes and i < min(incomes, default=0):
                self._put_tax("T", i, is_shown=False)
            else:
                self._put_tax("L", i, is_shown=self._is_surely_income(i))

    def _put_tax(self, name: str, i: int, is_shown: bool) -> None:
        taken_as = {"T": "taxes on products (T)", "L": "part of value added (L)"}[name]
        self._note(f"Check {self.frame.row(i)}: its label does not say on what. It was taken as {taken_as}.", is_shown)
        self._put(name, i)

    def _note(self, text: str, is_sure: bool) -> None:
        self.blocks.notes.append(text)
        if not is_sure:
            self.blocks.guesses.append(text)

    def _is_surely_income(self, i: int) -> bool:
        """Whether a row stands among rows of value added, or after the only other things that it could be."""
        incomes, others = self.lines["L"], [*self.lines["M"], *self.lines["T"]]
        has_product_taxes = bool(self.lines["T"])
        if incomes and min(incomes) < i < max(incomes):
            return has_product_taxes or not any(min(incomes) < other < max(incomes) for other in others)
        if any(map(self._is_paid_by_final_users, others)):  # so the table would show them paying this too
            return True
        return has_product_taxes and i > min(incomes, default=max(others))

    def place_by_position(self, rows: list[int]) -> None:
        """Rows with labels that say nothing are value added only if they can hardly be imports or taxes."""
        if not rows:
            return
        is_told = bool(self.chosen.keys() & {"L", "M", "T"})
        is_only = len(rows) == 1 and not self.lines["L"]
        if "L" in self.chosen:
            unsure = rows
        elif is_told:
            unsure = []
        else:
            unsure = [i for i in rows if not self._could_only_be_income(i, is_only)]
        if unsure:
            bought = [i for i in unsure if self._is_paid_by_final_users(i) or self._is_intermediate(i)]
            given = {name: dict.fromkeys(lines, 1) for name, lines in self.chosen.items()}
            raise about_rows(self.reading, self.lines | given, unsure, bought, are_incomes_given="L" in self.chosen)
        is_sure = is_told or is_only or all(map(self._is_surely_income, rows))
        names = listing(map(self.frame.row, rows))
        self._note(f"Taken as value added, by position and not by label: {names}.", is_sure)
        for i in rows:
            self._put("L", i)

    def _could_only_be_income(self, i: int, is_only: bool) -> bool:
        reading, frame, lines = self.reading, self.frame, self.lines
        if frame.rows[i].hints & (Hint.DEMAND | Hint.MARGIN):
            return False
        if self._is_paid_by_final_users(i):
            return is_only and reading.balances
        if is_only:
            return True
        if self._is_intermediate(i):
            return False
        if not reading.below.totals and any(fold(frame.rows[k].name) == "imports" for k in lines["M"]):
            return True  # a plain table, with its own names for the parts of value added
        has_imports = bool(lines["M"]) or any(frame.columns[j].hints & Hint.IMPORTS for j in reading.columns)
        if not has_imports and not says(r"^other\b", frame.rows[i].name):
            return False
        return bool(lines["T"]) or i > min(lines["L"], default=i)

    def place_satellites(self) -> None:
        """Rows of jobs, hours or emissions that are no part of the sectors' costs."""
        reading, totals = self.reading, self.reading.below.totals
        costs = {*reading.rows, *reading.pairing.rows}
        for i, line in enumerate(self.frame.rows):
            if i in costs or i in self.taken or line.hints & COST or not reading.below.values[i].any():
                continue
            if within(totals.get(i, []), totals) & costs or evidence.is_in_matrix(reading, i):
                continue
            if (line.hints | heading_hints(self.frame, i, reading.pairing.rows)) & Hint.SATELLITE:
                self.lines["S"][i] = 1

    def move_rows_by_product(self) -> None:
        """Some tables add each product's imports to its output, and then its taxes and margins, to reach its supply."""
        taxes = [] if "T" in self.chosen else list(self.lines["T"])
        moved = rows_by_product(self.reading, list(self.lines["M"]), taxes, set(self.lines["L"]))
        if not moved:
            return
        what = "The figures" if set(moved) & set(taxes) else "Imports"
        for name in "MT":
            self.lines[name] = {i: sign for i, sign in self.lines[name].items() if i not in moved}
        self.blocks.by_product = moved
        self.blocks.margins = [i for i in self.blocks.margins if i not in moved]
        self.blocks.notes.append(
            f"{what} in {listing(map(self.frame.row, moved))} are of each product, not by each buyer: they are added "
            "to output to give supply. They became a negative column of F, and Z includes imported inputs."
        )

    def take_chosen(self) -> None:
        """The lines that the user gave, each with the sign that balances the table."""
        for name, lines in self.chosen.items():
            signs = self.reading.columns if name == "F" else self.reading.rows
            self.lines[name] = {line: signs.get(line, 1) for line in lines}
        if "T" in self.chosen:
            self.blocks.margins = [i for i in self.lines["T"] if self._is_margins(i)]

    def require_final_demand_and_value_added(self) -> None:
        if not self.lines["L"]:
            raise InputError(f"{self.reading.place}, but no row is value added. Give the cells of L with --range.")
        if "F" not in self.chosen and (producers := list(filter(self._could_be_producer, self.lines["F"]))):
            raise about_columns(self.reading, self.lines, producers)

    def _could_be_producer(self, j: int) -> bool:
        """Whether a column of F has value added, and neither its label nor a subtotal parts it from the sectors."""
        column, beside = self.frame.columns[j], self.reading.beside
        if not beside.values[j].any() or not self.frame.values[list(self.lines["L"]), j].any():
            return False
        if (column.hints | hints_in(column.heading)) & (Hint.DEMAND | Hint.IMPORTS | Hint.TOTAL):
            return False
        between = beside.values[max(beside.sectors) + 1 : j]
        return not (np.abs(between - beside.flows) <= self.reading.room).all(axis=1).any()
