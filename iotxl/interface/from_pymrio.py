"""`iotxl.from_pymrio`."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from iotxl.engine.arguments import kind_of
from iotxl.engine.arrays import as_labels
from iotxl.engine.tables.balance import unbalanced_sectors
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.to_pymrio import OF_IMPORTS, OF_TAXES, OF_VALUE_ADDED, load_pymrio
from iotxl.errors import InputError, IotxlWarning
from iotxl.inputs.published.words import Hint, hints_in
from iotxl.interface.pymrio_flows import IMPORTS, SATELLITES, TAXES, VALUE_ADDED, Flows, Row
from iotxl.text import key, quoted, suggest

if TYPE_CHECKING:
    import pymrio

_COSTS = (VALUE_ADDED, IMPORTS, TAXES)
Names: TypeAlias = str | Sequence[str | tuple[str, ...]]


def from_pymrio(
    system: "pymrio.IOSystem",
    *,
    value_added: Names | None = None,
    imports: Names | None = None,
    taxes: Names | None = None,
    satellites: Names | None = None,
) -> Table:
    """The table of a pymrio system. With several regions, each label begins with its region: "North Farms".

    pymrio does not say which rows of its extensions are costs. By default they are those of `factor_inputs`, sorted
    by their labels, and of `imports` and `taxes_on_products`. If those do not balance the table, value added is what
    remains of output. A UserWarning says what was assumed. Name the rows to be sure.

    Args:
        system: An IOSystem with Y, and with Z or A. It is not changed, and need not have been calculated.
        value_added: The rows of value added: the name of an extension or of a row, or a list of such names.
        imports: The rows of imports from outside the system, likewise.
        taxes: The rows of taxes less subsidies on products, likewise.
        satellites: The rows to keep as satellites, likewise. Default: all the others.

    Returns:
        The table. An extension's F_Y gives final users' own imports, taxes and satellite amounts.

    Raises:
        InputError: `system` is no IOSystem, lacks flows or final demand, or has no row of such a name.
        IotxlError: pymrio is not installed.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], satellites={"Jobs": [3, 9]})
        >>> iotxl.from_pymrio(table.to_pymrio()).satellites["Jobs"].tolist()
        [3.0, 9.0]
    """
    if not isinstance(system, load_pymrio().IOSystem):
        raise InputError(f"system must be a pymrio.IOSystem, not {kind_of(system)}.")
    flows = Flows(system)
    rows = [row for name in system.get_extensions() for row in flows.rows_of(name, getattr(system, name))]
    asked = {VALUE_ADDED: value_added, IMPORTS: imports, TAXES: taxes, SATELLITES: satellites}
    named = _named(rows, {part: names for part, names in asked.items() if names is not None})
    parts = _with_defaults(rows, named)

    is_ours = {OF_VALUE_ADDED, OF_IMPORTS, OF_TAXES} <= {row.extension[0] for row in rows}
    is_sure = bool(parts[VALUE_ADDED]) and (VALUE_ADDED in named or is_ours)
    if not is_sure and (not parts[VALUE_ADDED] or unbalanced_sectors(flows.table(parts))):
        parts = _with_defaults(rows, {IMPORTS: [], TAXES: []} | named | {VALUE_ADDED: []})
        _warn(
            "No rows were found that balance the table, so value added is what remains of each sector's output. "
            "That includes any imports and taxes on products. Name their rows with value_added, imports and taxes."
        )
    elif not is_sure and sum(len(parts[part]) for part in _COSTS) > 1:
        taken = (
            f"{part} is {quoted(row.label for row in parts[part]) or 'none'}" for part in (VALUE_ADDED, IMPORTS, TAXES)
        )
        _warn(f"By their labels, {'; '.join(taken)}. If that is wrong, name the rows with those arguments.")
    if left_out := [row.label for row in parts[VALUE_ADDED] if row.of_users.any()]:
        _warn(f"What final users pay of {quoted(left_out)} was left out, since only sectors have value added.")
    return flows.table(parts)


def _warn(message: str) -> None:
    warnings.warn(message, IotxlWarning, stacklevel=3)


def _named(rows: list[Row], asked: dict[str, Names]) -> dict[str, list[Row]]:
    """The rows that each argument names. A row that is named itself leaves an extension that is named whole."""
    by_row: dict[Row, str] = {}
    by_extension: dict[Row, str] = {}
    for part, names in asked.items():
        for name in as_labels([names] if isinstance(names, str) else names, part):
            whole = [row for row in rows if name in row.extension]
            found = whole or [row for row in rows if key(row.label) == key(name)]
            if not found:
                choices = dict.fromkeys([*(row.extension[0] for row in rows), *(row.label for row in rows)])
                raise InputError(f'{part}: no extension or row is called "{name}". {suggest(name, choices)}')
            if not whole and len(found) > 1:
                places = quoted(row.extension[0] for row in found)
                raise InputError(f'{part}: a row "{name}" stands in {places}. Name the extension, or rename a row.')
            owners = by_extension if whole else by_row
            for row in found:
                if owners.setdefault(row, part) != part:
                    raise InputError(f'"{name}" is named in both {owners[row]} and {part}. Name it in one.')
    owners = by_extension | by_row
    return {part: [row for row in rows if owners.get(row) == part] for part in asked}


def _with_defaults(rows: list[Row], named: dict[str, list[Row]]) -> dict[str, list[Row]]:
    """The rows of all four parts. A row that was not named goes to its usual part, unless that part was named."""
    parts = {part: list(named.get(part, ())) for part in (VALUE_ADDED, IMPORTS, TAXES, SATELLITES)}
    taken = {row for some in named.values() for row in some}
    is_ours = {OF_IMPORTS, OF_TAXES} <= {row.extension[0] for row in rows}
    for row in rows:
        open_parts = [part for part in (_usual_part(row, is_ours), SATELLITES) if part not in named]
        if row not in taken and open_parts:
            parts[open_parts[0]].append(row)
    return parts


def _usual_part(row: Row, has_own_extensions: bool) -> str:
    """Imports and taxes stand among the factor inputs, unless they have extensions of their own."""
    part = {OF_VALUE_ADDED: VALUE_ADDED, OF_IMPORTS: IMPORTS, OF_TAXES: TAXES}.get(row.extension[0], SATELLITES)
    if part != VALUE_ADDED or has_own_extensions:
        return part
    hints = hints_in(row.label)
    if hints & Hint.PRODUCT_TAX:
        return TAXES
    return IMPORTS if hints & (Hint.IMPORTS | Hint.ABROAD) else VALUE_ADDED
