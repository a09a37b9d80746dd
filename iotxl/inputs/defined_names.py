"""Which cells a workbook's names give to each block of a table."""

import re
from contextlib import suppress

from iotxl.errors import InputError
from iotxl.inputs.cells import Area, Book
from iotxl.text import listing
from iotxl.workbook_format import FORMAT_NAME, PREFIX

Scope = str | None  # a sheet's name, or None for the whole workbook
_PLAIN_NAMES = ("Z", "F", "L", "M", "T")  # these may also be named without the prefix
_LONGEST_CHAIN = 10  # of names that stand for other names; a longer one is a circle
_CONSTANT = re.compile(r'=?\s*(?:[-+]?[\d.]+(?:[eE][-+]?\d+)?%?|".*"|TRUE|FALSE)\s*')


def named_scopes(book: Book) -> list[Scope]:
    """Where a range Z is named: None for the workbook, and each sheet with names of its own."""
    scopes = (None, *book.sheet_names)
    prefixed = [scope for scope in scopes if (scope, f"{PREFIX}Z") in book.names]
    has_other_blocks = any(name.removeprefix(PREFIX) in ("F", "L") for _, name in book.names)

    def has_plain_z(scope: Scope) -> bool:
        """A Z that is no range is a leftover, unless it is the only one that F and L could go with."""
        if (scope, "Z") not in book.names:
            return False
        return bool(_parsed(book, scope, book.names[scope, "Z"])) or (has_other_blocks and not prefixed)

    return [scope for scope in scopes if scope in prefixed or has_plain_z(scope)]


def home_sheets(book: Book) -> list[str]:
    """The sheet that the workbook's own name for Z points to, if it has one."""
    reference = book.names.get((None, f"{PREFIX}Z")) or book.names.get((None, "Z"))
    if not reference:
        return []
    text = _followed(book, None, reference)
    return [text.lstrip("=").rpartition("!")[0].strip("'").replace("''", "'")]


def _followed(book: Book, scope: Scope, reference: str) -> str:
    """What a name refers to in the end, if it stands for another name."""
    for _ in range(_LONGEST_CHAIN):
        sheet, _, name = reference.strip().removeprefix("=").rpartition("!")
        own = book.find(sheet.strip("'").replace("''", "'")) or scope
        further = book.names.get((own, name.upper())) or book.names.get((None, name.upper()))
        if further is None:
            break
        reference = further
    return reference


def _parsed(book: Book, scope: Scope, reference: str) -> list[Area]:
    """The areas that a reference gives. There are none if it is anything but cells of this workbook."""
    with suppress(ValueError):
        areas = Area.parse(_followed(book, scope, reference), scope or "")
        if all(book.find(area.sheet) for area in areas):
            return areas
    return []


class TableNames:
    """The names of one table: the workbook's, or a sheet's. `notes` gathers the names that were passed over."""

    def __init__(self, book: Book, scope: Scope) -> None:
        self.book, self.scope = book, scope
        self.notes: list[str] = []
        self._scopes_of_z = named_scopes(book)
        self._is_prefixed = self._reference(f"{PREFIX}Z") is not None

    def areas(self, block: str) -> list[Area]:
        """The cells of a block. There are none if it has no name."""
        name = PREFIX + block
        reference = self._reference(name)
        areas = [] if reference is None else self._required(name, reference)
        plain = self._reference(block)
        if plain is None or (areas and _parsed(self.book, self.scope, plain) == areas):
            return areas
        if block not in _PLAIN_NAMES:
            if not areas:
                self.notes.append(f"The name {block} was not used. To make it part of the table, call it {name}.")
            return areas
        if self._is_users_own(block, plain, has_rival=bool(areas)):
            self.notes.append(f"The name {block} ({plain.lstrip('=')}) is not part of the table, and was ignored.")
            return areas
        own = self._required(block, plain)
        if areas:
            raise InputError(
                f"{name} refers to {listing(areas)} and {block} refers to {listing(own)}. "
                "Delete the wrong one in Formulas > Name Manager."
            )
        return own

    def note_unused(self, blocks: list[str]) -> None:
        """Note the names that look like part of a table, but are misspelt or belong to a sheet without one."""
        known = [PREFIX + block for block in blocks]
        for scope, name in self.book.names:
            if scope is None and name.startswith(PREFIX) and name not in (*known, FORMAT_NAME):
                self.notes.append(f"The name {name} was not used. A table's names are {listing(known, len(known))}.")
            elif scope and name in known and scope not in (*self._scopes_of_z, *home_sheets(self.book)):
                self.notes.append(
                    f'The name {name} belongs to sheet "{scope}" alone, so it was not used. '
                    "Define it again in Formulas > Name Manager, with the scope Workbook."
                )

    def _reference(self, name: str) -> str | None:
        """A name of this scope; or else of the only other scope that could be meant."""
        names = self.book.names
        if (self.scope, name) in names:
            return names[self.scope, name]
        if self.scope is None:
            return next((names.get((sheet, name)) for sheet in home_sheets(self.book)), None)
        is_only_table = self._scopes_of_z == [self.scope]
        return names.get((None, name)) if is_only_table else None

    def _is_users_own(self, block: str, reference: str, has_rival: bool) -> bool:
        """Whether a plain name, such as T, is a leftover or serves the user's own formulas."""
        is_optional = block in ("M", "T")
        if _CONSTANT.fullmatch(reference):
            return is_optional or has_rival
        if not self._is_prefixed:
            return False
        if has_rival or not is_optional:
            return has_rival
        sectors = len(self._required(f"{PREFIX}Z", self._reference(f"{PREFIX}Z") or "")[0].rows)
        areas = _parsed(self.book, self.scope, reference)
        return not areas or any(sectors not in area.shape for area in areas)

    def _required(self, name: str, reference: str) -> list[Area]:
        if areas := _parsed(self.book, self.scope, reference):
            return areas
        target = _followed(self.book, self.scope, reference).lstrip("=")
        with suppress(ValueError):
            Area.parse(target)
            raise InputError(
                f"The name {name} refers to {target}, which is not a range of this workbook. "
                "Bring those cells into it, and correct the name in Formulas > Name Manager."
            )
        if "#REF!" in target:
            raise InputError(
                f"The name {name} refers to {target}, since its cells were deleted. "
                "Correct it in Formulas > Name Manager."
            )
        raise InputError(
            f"The name {name} refers to {target}. iotxl cannot work out a formula, a spill or part of an Excel Table: "
            "name fixed cells, such as =Data!$B$2:$K$11, in Formulas > Name Manager."
        )
