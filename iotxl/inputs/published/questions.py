"""What to ask the user where a table does not say what a line is, and the answers that its figures point to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from iotxl.errors import InputError, IotxlError
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.words import Hint, names_tax
from iotxl.text import listing

_MOST_TAX = 0.03  # taxes on inputs seldom pass this share of all costs, and imports seldom fall below it
Lines = dict[str, dict[int, int]]  # the rows or columns of each block, with their signs


@dataclass(frozen=True)
class Answer:
    """The ranges to give, if the `condition` holds."""

    condition: str
    ranges: dict[str, str]

    def __str__(self) -> str:
        options = " ".join(f'--range "{name}={cells}"' for name, cells in self.ranges.items())
        return f"If {self.condition}, give {options}."


class QuestionError(InputError):
    """A refusal that ranges would mend. Its `answer` is no part of the message until it has been tried."""

    answer: Answer

    def with_tried_answer(self, read_with: Callable[[dict[str, str]], object]) -> InputError:
        """The error to show: with the answer if the table can be read with it, or with whatever else is wrong."""
        question: QuestionError = self
        ranges: dict[str, str] = {}
        conditions: list[str] = []
        while not question.answer.ranges.items() <= ranges.items():
            ranges |= question.answer.ranges
            conditions.append(question.answer.condition)
            try:
                read_with(ranges)
            except QuestionError as further:
                question = further
            except IotxlError as error:
                return InputError(str(self), *error.problems)
            else:
                return InputError(f"{self} {Answer(', and '.join(conditions), ranges)}")
        return InputError(str(self))


def _question(message: str, answer: Answer) -> QuestionError:
    question = QuestionError(message)
    question.answer = answer
    return question


def about_rows(
    reading: Reading, lines: Lines, rows: list[int], bought: list[int], are_incomes_given: bool
) -> QuestionError:
    """Ask what some rows are. Those that the figures show to be `bought` are imports if large, and else taxes."""
    frame = reading.frame
    if are_incomes_given:
        bought = rows
    bought = [i for i in bought if not _is_named_income(reading, i)]
    imports = [i for i in bought if _is_too_large_for_taxes(reading, i)]
    is_net_of_imports = any(sign * reading.beside.values[j].sum() < 0 for j, sign in reading.columns.items())
    if not (bought or lines["M"] or is_net_of_imports):  # the imports are nowhere else, and they usually come first
        imports = [i for i in rows[:1] if not _is_named_income(reading, i)]
    likely = {"M": imports, "T": [i for i in bought if i not in imports]}
    cases = [f"{name} has {listing(map(frame.row, own), 6)}" for name, own in likely.items() if own]
    placed = {name: lines[name] | dict.fromkeys(own, 1) for name, own in likely.items()}
    verb = "holds" if len(rows) == 1 else "hold"
    return _question(
        f"{reading.place}, but iotxl cannot tell whether {listing(map(frame.row, rows), 6)} {verb} value added (L), "
        "imported inputs (M) or taxes on products (T). Give the ranges of M and T; the other rows go to L.",
        Answer(listing(cases) or "that is all value added", ranges_of(reading, placed, "MT")),
    )


def _is_named_income(reading: Reading, i: int) -> bool:
    line = reading.frame.rows[i]
    return bool(line.hints & Hint.VALUE_ADDED) and not names_tax(line.name)


def _is_too_large_for_taxes(reading: Reading, i: int) -> bool:
    if names_tax(reading.frame.rows[i].name):
        return False
    return bool(np.abs(reading.below.values[i]).sum() > _MOST_TAX * np.abs(reading.costs).sum())


def about_columns(reading: Reading, lines: Lines, columns: list[int]) -> QuestionError:
    """Ask whether columns that have value added are final demand, or industries that lack a row."""
    verb = "has" if len(columns) == 1 else "have"
    return _question(
        f"{reading.place}, but {listing(map(reading.frame.column, columns), 6)} {verb} value added and no row.",
        Answer("that is final demand", ranges_of(reading, lines, "F")),
    )


def ranges_of(reading: Reading, lines: Lines, names: Iterable[str]) -> dict[str, str]:
    """Some blocks as a user would give them: by their cells, or in a list by their shortest labels."""
    frame = reading.frame
    ranges = {}
    for name in names:
        if frame.sheet:
            pieces = [area.cells for area in reading.areas(name, lines[name])]
        else:
            own = frame.columns if name == "F" else frame.rows
            pieces = [min(filter(None, own[k].labels), key=len, default="") for k in lines[name]]
        ranges[name] = ",".join(pieces) or "none"
    return ranges
