"""A table unfolded into one entry per number, each knowing where it stood and what it measures."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from mai.domain.ages import AgeBand
from mai.domain.counts import Sex
from mai.domain.problems import InputError, Message, Problem, Severity
from mai.geo.resolve import Label
from mai.readers import cells
from mai.readers.cells import Cell, Mark
from mai.readers.inquiry import Inquiry
from mai.readers.layout import Choices
from mai.readers.tables.amounts import Amount
from mai.readers.tables.headings import COUNT_ROLES, Heading, Role

# The item of a denominator that serves every item.
EVERY_ITEM = "\0"
# The code in the label of a row that totals the table's areas.
WHOLE = "\0"
Slot = tuple[int | None, Label, Sex, AgeBand]


@dataclass(eq=False)
class Sheet:
    """Where a sheet's problems and questions go, and what holds for all of its cells."""

    name: str
    inquiry: Inquiry
    problems: list[Problem]
    decimal_comma: bool = False
    notes: dict[str, int | None] = field(default_factory=dict)  # titles and footnotes, with their rows
    headings: list[str] = field(default_factory=list)
    remarks: set[str] = field(default_factory=set)  # all that is in unused columns
    asides: set[str] = field(default_factory=set)  # the text in unused columns
    named: set[str] = field(default_factory=set)  # the items that its captions name
    acted_on: set[str] = field(default_factory=set)  # phrases that gave the months of its deaths
    left_aside: set[str] = field(default_factory=set)  # why columns or rows were not counts
    place: str = ""  # the area that its title names
    area: Label | None = None  # of all its rows, where they name none
    area_heading: str = ""
    marks: dict[Mark, float | Mark] = field(default_factory=dict)  # how a dash or a star is read

    def __post_init__(self) -> None:
        self.count = lru_cache(maxsize=None, typed=True)(cells.count)
        self.number = lru_cache(maxsize=None, typed=True)(cells.number)

    def report(self, severity: Severity, message: Message, row: int | None = None) -> None:
        self.problems.append(Problem(message, severity, self.inquiry.file, self.name, row))

    def error(self, message: Message, row: int | None = None) -> InputError:
        return InputError(message, self.inquiry.file, self.name, row)

    def ask(
        self,
        key: str,
        question: Message,
        choices: Choices | None = None,
        default: str | None = None,
        row: int | None = None,
        about: str = "",
        carries: bool = True,
    ) -> str:
        return self.inquiry.ask(key, question, choices, default, self.name, row, carries, about)

    def stated(self, key: str, topic: Message, value: str, choices: Choices | None = None) -> str:
        return self.inquiry.stated(key, topic, value, choices, self.name)

    def doubt(self, key: str, finding: Message, row: int | None = None, mild: bool = False) -> None:
        self.inquiry.doubt(key, finding, self.name, row, mild)

    def mention(self, words: re.Pattern[str]) -> bool:
        return any(map(words.search, (*self.notes, *self.headings, *self.remarks)))


@dataclass(eq=False)
class Figure:
    """What the numbers of one column, in the rows of one label, measure. Settled once all are read."""

    sheet: Sheet
    text: str  # its headings, as written
    heading: Heading
    item: str
    measure: Role  # "value" until it is known
    guessed: bool = False  # no heading says that these are counts of cases
    answered: bool = False  # the user has said what its column holds
    period: Amount | None = None  # of its rows
    unread: str = ""  # words of its heading that are neither understood nor shown
    scale: float = 1  # turns a cell into people, or into a proportion
    fractional: bool = False
    missing: set[Cell] = field(default_factory=set)  # numbers that are codes for a missing count
    years: float = 1  # how many years' deaths stand over one year's population

    def value(self, cell: Cell) -> float | Mark:
        if cell in self.missing:
            return Mark.BLANK
        whole = self.measure in COUNT_ROLES and self.scale == 1
        value = (
            self.sheet.count(cell, self.fractional)
            if whole
            else self.sheet.number(cell, self.sheet.decimal_comma)
        )
        if isinstance(value, Mark):
            return self.sheet.marks.get(value, value)
        if value < 0:
            return Mark.UNREADABLE
        return float(round(value * self.scale)) if self.scale > 1 else value * self.scale


class Entry(NamedTuple):
    figure: Figure
    year: int | None
    label: Label
    sex: Sex
    band: AgeBand
    cell: Cell
    row: int
    column: int

    @property
    def value(self) -> float | Mark:
        return self.figure.value(self.cell)

    @property
    def slot(self) -> Slot:
        """Whose number it is."""
        return self[1:5]

    @property
    def sheet(self) -> Sheet:
        return self.figure.sheet


def by_figure(entries: Iterable[Entry]) -> dict[Figure, list[Entry]]:
    groups = defaultdict(list)
    for entry in entries:
        groups[entry.figure].append(entry)
    return groups


def _sum(parts: Sequence[Entry]) -> Entry:
    """Missing if any part is. Rates cannot be added."""
    first, values = parts[0], [part.value for part in parts]
    if len(parts) == 1:
        return first
    known = [value for value in values if not isinstance(value, Mark)]
    if len(known) < len(values) or first.figure.measure in ("rate", "dying"):
        return first._replace(cell=None)
    return first._replace(cell=sum(known) / first.figure.scale)


def added(parts: Iterable[tuple[Entry, object]], expected: int = 0) -> list[Entry]:
    """Add up the entries that share a slot. Each comes with the name of its part, and a part counts once.

    A slot that has fewer parts than `expected` is missing.
    """
    slots: dict[object, dict[object, Entry]] = defaultdict(dict)
    for entry, part in parts:
        slot = (entry.figure.item, entry.figure.measure, *entry.slot)
        first = slots[slot].setdefault(part, entry)
        if first is not entry and first.value != entry.value:
            slots[slot][part] = first._replace(cell=None)
    sums = ((_sum(list(found.values())), len(found)) for found in slots.values())
    return [entry if count >= expected else entry._replace(cell=None) for entry, count in sums]


def sex_mismatch(cases: Sequence[Entry], people: Sequence[Entry]) -> Message | None:
    """Why none of the cases has a denominator, where that is because they are of different sexes."""
    own, others = (dict.fromkeys(entry.sex for entry in each) for each in (cases, people))
    if not others or own.keys() & others:
        return None
    sexes, other = (tuple(Message(f"table.of_{sex}") for sex in each) for each in (own, others))
    what = cases[0].figure.text or cases[0].sheet.name or cases[0].sheet.inquiry.file
    return Message("table.other_sex", what=what, sexes=sexes, others=other)
