"""Sorting the lines of a reading into blocks. Arithmetic cannot tell wages from imports, so here labels decide."""

from dataclasses import dataclass, field

import numpy as np

from iotxl.errors import InputError
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.sides import heading_hints
from iotxl.inputs.published.totals import SECTORS, within
from iotxl.inputs.published.words import COST, Hint, fold, hints_in, says
from iotxl.text import listing

_BLOCK_OF = {Hint.PRODUCT_TAX: "T", Hint.VALUE_ADDED: "L", Hint.IMPORTS: "M", Hint.ABROAD: "M"}
_DESPITE_MISPRINTS = 0.65  # the share of sectors in which a printed total must agree
_MOST_TAX = 0.03  # as a share of costs; a larger row is more likely imports
_ALL_VALUE_ADDED = r"^(gross |total )?value ?added, ^(gva|b ?1 ?g)$"
Chosen = dict[str, list[int]]  # the lines that the user gave for some blocks


@dataclass
class Blocks:
    """The columns of F and the rows of L, M, T and S, each with its sign.

    `by_product` are rows that give the imports of each product, and so become negative columns of F. `guesses`
    are the notes on rows that only their position placed.
    """

    lines: dict[str, dict[int, int]]
    by_product: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)


def sort_lines(reading: Reading, chosen: Chosen) -> Blocks:
    frame, values = reading.frame, reading.below.values
    taken = {i for name, lines in chosen.items() if name != "F" for i in lines}
    blocks = Blocks({"F": dict(reading.columns), "L": {}, "M": {}, "T": {}, "S": {}})
    taxes, unknown = [], []
    for i, sign in reading.rows.items():
        hint = _hint(reading, i)
        name = next((name for flag, name in _BLOCK_OF.items() if hint & flag), None)
        elsewhere = hint & Hint.ABROAD or not hint or (name == "L" and frame.values[i].any())
        if i in taken or (elsewhere and not values[i].any()):
            continue
        if name == "L" and _final_users_pay(reading, i) and _is_intermediate(reading, blocks, i):
            unknown.append(i)  # as with "Other taxes" among the taxes on products: the figures gainsay the label
        elif name:
            blocks.lines[name][i] = sign
        elif hint & Hint.TAX:
            taxes.append(i)
        else:
            unknown.append(i)
    _place_taxes(reading, blocks, taxes, chosen)
    _place_unknown(reading, blocks, unknown, chosen)
    blocks.lines["S"] = {i: 1 for i in _satellites(reading) if i not in taken}
    if "M" not in chosen:
        _move_imports_by_product(reading, blocks)
    for name, lines in chosen.items():
        signs = reading.columns if name == "F" else reading.rows
        blocks.lines[name] = {line: signs.get(line, 1) for line in lines}
    if "F" not in chosen:
        _require_final_demand(reading, blocks)
    if not blocks.lines["L"]:
        raise InputError(f"{where_flows_are(reading)}, but no row is value added. Give its range with --range L=...")
    blocks.lines = {name: dict(sorted(lines.items())) for name, lines in blocks.lines.items()}
    if blocks.guesses:
        blocks.guesses.append(f"If that is right, pass ranges={_ranges(reading, blocks)}. If not, correct them.")
    return blocks


def where_flows_are(reading: Reading) -> str:
    frame, pairing = reading.frame, reading.pairing
    place = listing(frame.areas(pairing.rows, pairing.columns), 3) if frame.sheet else frame.name
    return f"Flows between {len(pairing.rows)} sectors are in {place}"


def _hint(reading: Reading, i: int) -> Hint:
    """What a row is: by its own label, or else by its subtotal's, or else by the heading over it."""
    if any(len(group) > 1 and i in group for group in reading.below.groups):
        return Hint.IMPORTS
    rows, own = reading.frame.rows, reading.frame.rows[i].hints & COST
    if own and own != Hint.TAX:
        return own
    sums = sorted(_sums_with(reading, i).items(), key=lambda each: len(each[1]))
    around = [rows[total].hints for total, parts in sums if not _has_flows(reading, parts)]
    allowed = Hint.PRODUCT_TAX | Hint.VALUE_ADDED if own else COST
    found = next((hint & allowed for hint in around if hint & allowed), own)
    if not found and not _final_users_pay(reading, i):
        return heading_hints(reading.frame, i, reading.pairing.rows) & Hint.VALUE_ADDED
    return found


def _sums_with(reading: Reading, i: int) -> dict[int, set[int]]:
    totals = reading.below.totals
    return {total: parts for total in totals if i in (parts := within([total], totals))}


def _has_flows(reading: Reading, parts: set[int]) -> bool:
    return SECTORS in parts or not parts.isdisjoint(reading.pairing.rows)


def _final_users_pay(reading: Reading, i: int) -> bool:
    """Final users buy imports and pay taxes on products, but add no value."""
    return bool(reading.frame.values[i, list(reading.columns)].any())


def _is_intermediate(reading: Reading, blocks: Blocks, i: int) -> bool:
    """Whether a subtotal adds the row to the flows, and stops short of value added."""
    values = reading.below.values
    incomes = {k for k in blocks.lines["L"] or reading.rows if values[k].any() and k not in blocks.lines["M"]}
    return any(_has_flows(reading, parts) and not parts >= incomes for parts in _sums_with(reading, i).values())


def _is_surely_income(reading: Reading, blocks: Blocks, i: int) -> bool:
    """Whether a row stands among rows of value added, or after the only other things that it could be."""
    incomes, others = blocks.lines["L"], [*blocks.lines["M"], *blocks.lines["T"]]
    if min(incomes, default=i) < i < max(incomes, default=i):
        return not any(min(incomes) < other < max(incomes) for other in others) or bool(blocks.lines["T"])
    if any(_final_users_pay(reading, other) for other in others):  # so the table would show them paying this too
        return True
    return bool(blocks.lines["T"]) and i > min(incomes, default=max(others))


def _place_taxes(reading: Reading, blocks: Blocks, rows: list[int], chosen: Chosen) -> None:
    """Taxes and subsidies whose labels do not say what they are on."""
    frame, incomes = reading.frame, list(blocks.lines["L"])
    first_income = min(incomes, default=0) if not blocks.lines["T"] else 0
    has_all_income = len(incomes) == 1 and says(_ALL_VALUE_ADDED, frame.rows[incomes[0]].name)
    for i in rows:
        if chosen.keys() & {"L", "T"}:
            blocks.lines["L" if "T" in chosen else "T"][i] = reading.rows[i]
            continue
        shown = has_all_income or _final_users_pay(reading, i) or _is_intermediate(reading, blocks, i)
        name = "T" if shown or i < first_income else "L"
        taken_as = "taxes on products (T)" if name == "T" else "part of value added (L)"
        blocks.notes.append(f"Check {frame.row(i)}: its label does not say on what. It was taken as {taken_as}.")
        if not shown and (name == "T" or not _is_surely_income(reading, blocks, i)):
            blocks.guesses.append(blocks.notes[-1])
        blocks.lines[name][i] = reading.rows[i]


def _place_unknown(reading: Reading, blocks: Blocks, rows: list[int], chosen: Chosen) -> None:
    """Rows with labels that say nothing are value added only if they can hardly be imports or taxes."""
    frame, lines = reading.frame, blocks.lines
    has_imports = bool(lines["M"]) or any(frame.columns[j].hints & Hint.IMPORTS for j in reading.columns)
    plain = not reading.below.totals and any(fold(frame.rows[i].name) == "imports" for i in lines["M"])
    is_told, is_only = bool(chosen.keys() & {"L", "M", "T"}), len(rows) == 1 and not lines["L"]

    def is_income(i: int) -> bool:
        if is_told:
            return "L" not in chosen
        if frame.rows[i].hints & (Hint.DEMAND | Hint.MARGIN):
            return False
        if _final_users_pay(reading, i) or (not is_only and _is_intermediate(reading, blocks, i)):
            return is_only and reading.balances
        follows_income = i > min(lines["L"], default=i)
        is_last_kind = has_imports or says(r"^other\b", frame.rows[i].name)
        return is_only or plain or (is_last_kind and (follows_income or bool(lines["T"])))

    if unsure := [i for i in rows if not is_income(i)]:
        raise _question(reading, blocks, unsure)
    if rows:
        blocks.notes.append(f"Taken as value added, by position and not by label: {listing(map(frame.row, rows))}.")
        if not (is_told or is_only or all(_is_surely_income(reading, blocks, i) for i in rows)):
            blocks.guesses.append(blocks.notes[-1])
        lines["L"] |= {i: reading.rows[i] for i in rows}


def _question(reading: Reading, blocks: Blocks, rows: list[int]) -> InputError:
    """Ask what some rows are, with the answer that the figures suggest: imports are larger than taxes."""
    frame, lines = reading.frame, blocks.lines
    bought = [i for i in rows if _final_users_pay(reading, i) or _is_intermediate(reading, blocks, i)]
    sizes = np.abs(reading.below.values).sum(axis=1)
    imports = [i for i in bought if sizes[i] > _MOST_TAX * np.abs(reading.costs).sum()]
    is_net = any(sign * reading.beside.values[j].sum() < 0 for j, sign in reading.columns.items())
    if not (bought or lines["M"] or is_net):  # the imports are nowhere else, and they usually come first
        imports = rows[:1]
    likely = {"M": imports, "T": [i for i in bought if i not in imports]}
    cases = [f"{name} has {listing(map(frame.row, own), 6)}" for name, own in likely.items() if own]
    for name, own in likely.items():
        lines[name] |= dict.fromkeys(own, 1)
    options = " ".join(f'--range "{name}={cells}"' for name, cells in _ranges(reading, blocks).items())
    return InputError(
        f"{where_flows_are(reading)}, but iotxl cannot tell whether {listing(map(frame.row, rows), 6)} hold"
        f"{'s' * (len(rows) == 1)} value added (L), imported inputs (M) or taxes on products (T). Give the ranges of "
        f"M and T; the other rows go to L. If {listing(cases) or 'that is all value added'}, give {options}."
    )


def _ranges(reading: Reading, blocks: Blocks) -> dict[str, str]:
    """M and T as a user would give them."""
    frame = reading.frame

    def pieces(rows: list[int]) -> list[str]:
        if frame.sheet:
            return [area.cells for area in frame.areas(rows, reading.pairing.columns)]
        return [min(filter(None, frame.rows[i].labels), key=len, default="") for i in rows]

    return {name: ",".join(pieces(list(blocks.lines[name]))) or "none" for name in "MT"}


def _satellites(reading: Reading) -> list[int]:
    sectors = set(reading.pairing.rows)
    summed = {
        i
        for i, parts in reading.below.totals.items()
        if within(parts, reading.below.totals) & {*reading.rows, *sectors}
    }
    grouped = {i for group in reading.below.groups if len(group) > 1 for i in group}
    return [
        i
        for i, line in enumerate(reading.frame.rows)
        if i not in sectors and i not in reading.rows and i not in summed and i not in grouped
        if (line.hints | heading_hints(reading.frame, i, reading.pairing.rows)) & Hint.SATELLITE
        and not line.hints & COST
        if reading.below.values[i].any()
    ]


def _move_imports_by_product(reading: Reading, blocks: Blocks) -> None:
    """Some tables of total flows add each product's imports to its output, to reach its supply."""
    frame, below, costs = reading.frame, reading.below, reading.costs
    imports = [i for i in blocks.lines["M"] if [i] in below.groups and frame.rows[i].hints & Hint.IMPORTS]
    imports = [i for i in imports if (np.abs(below.values[i]) > 2 * reading.room).any()]
    if not imports or any(_is_intermediate(reading, blocks, i) and len(imports) == 1 for i in imports):
        return

    def completes_output(rows: list[int]) -> bool:
        bought = below.values[rows].sum(axis=0)
        output = below.printed(costs - bought, reading.room, np.abs(bought) > 2 * reading.room, _DESPITE_MISPRINTS)
        return output is not None and not (any(_final_users_pay(reading, i) for i in rows) and output > rows[0])

    moved = next(filter(completes_output, [imports, *([i] for i in imports)]), [])
    grand = below.printed(costs, reading.room, costs != 0, _DESPITE_MISPRINTS)
    comes_last = not frame.sheet or imports[0] > max(blocks.lines["L"], default=0)
    if not moved and grand is not None and frame.rows[grand].hints & Hint.SUPPLY and comes_last:
        moved = [i for i in imports if not _final_users_pay(reading, i)]
    for i in moved:
        del blocks.lines["M"][i]
    blocks.by_product = moved
    if moved:
        blocks.notes.append(
            f"Imports in {listing(map(frame.row, moved))} are of each product, not by each buyer: they are added to "
            "output to give supply. They became a negative column of F, and Z includes imported inputs."
        )


def _require_final_demand(reading: Reading, blocks: Blocks) -> None:
    frame, incomes = reading.frame, list(blocks.lines["L"])
    for j in reading.columns:
        hints = frame.columns[j].hints | hints_in(frame.columns[j].heading)
        adds_value = frame.values[incomes, j].any() and not hints & (Hint.DEMAND | Hint.IMPORTS | Hint.TOTAL)
        if adds_value and reading.beside.values[j].any():
            raise InputError(
                f"{where_flows_are(reading)}, but {frame.column(j)} has value added and no row of its own. "
                "If it is final demand, give that block's range with --range F=..."
            )
