"""How a file was read: what it stated, what was guessed, and what the user answered.

A reader notes each decision on an `Inquiry` (see inquiry.py), which ends in a `Layout`.
A layout holds headings and decisions, never a row of data.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from mai.domain.problems import InputError, Message

Basis = Literal["stated", "guessed", "answered"]
# The values that an answer may take, each with its label. A plain string is the file's own text.
Choices = Mapping[str, Message | str]
IGNORE = "ignore"


@dataclass(frozen=True)
class Decision:
    """One thing that a reader had to decide, such as a unit, a coding or the year."""

    key: str
    text: Message  # a question where it is asked; otherwise the name of what was decided
    value: str | None  # None: there is no safe default, and no answer yet
    basis: Basis
    choices: Choices = field(default_factory=dict)  # none: the answer is typed
    asked: bool = False
    carries: bool = True  # whether an answer also holds for the next file of this shape
    sheet: str = ""
    row: int | None = None
    about: str = ""  # the file's wording that raised the question

    @property
    def is_open(self) -> bool:
        return self.asked and self.basis == "guessed"

    @property
    def label(self) -> Message | str:
        return self.choices.get(self.value or "", self.value or "")


@dataclass(frozen=True)
class Column:
    heading: str
    role: str
    basis: Basis


@dataclass(frozen=True)
class SheetColumns:
    sheet: str
    top: int  # the first heading row, from 0
    depth: int  # how many heading rows
    columns: tuple[Column, ...]
    offered: Choices  # the roles that a column of this kind of file can have
    shape: str  # a fingerprint of the headings, the same from year to year
    identity: str  # a fingerprint of this very sheet
    personal: bool = False  # its rows are people
    header_answered: bool = False

    @property
    def is_used(self) -> bool:
        return any(column.role != IGNORE for column in self.columns)


@dataclass(frozen=True)
class Layout:
    sheets: tuple[SheetColumns, ...] = ()
    decisions: tuple[Decision, ...] = ()

    @property
    def questions(self) -> list[Decision]:
        return [decision for decision in self.decisions if decision.is_open]

    @property
    def personal(self) -> bool:
        return any(sheet.personal for sheet in self.sheets)


class UnansweredError(InputError):
    """Reading cannot go on until `question` is answered."""

    def __init__(self, question: Decision, file: str = "") -> None:
        super().__init__(question.text, file, question.sheet, question.row)
        self.question = question
