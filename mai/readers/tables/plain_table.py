"""A simple list: one row of headings, perhaps under a title, then rows."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mai.domain.problems import InputError, Message, Problem
from mai.readers import cells, vocabulary
from mai.readers.formats.grid import Grid, Row, column_letter
from mai.readers.inquiry import YES_NO, Inquiry
from mai.readers.tables import missing_codes
from mai.readers.tables.amounts import take_amount
from mai.readers.tables.captions import is_note, texts_of

_HIGHEST_CODE = 9  # of an answer
_QUOTABLE = re.compile(r"[\W\dx]{1,7}")  # anything else may be somebody's name or date of birth


def people_per_unit(text: str) -> int:
    return int(vocabulary.mention("plain.unit", text) or 1)


@dataclass(frozen=True, eq=False)
class PlainTable:
    file: str
    sheet: str
    headings: tuple[str, ...]
    rows: dict[int, Row]  # by row number
    skipped: tuple[Problem, ...]
    invented: bool
    notes: tuple[str, ...] = ()  # the titles and footnotes around it
    places: Mapping[int, tuple[str, str, int]] = field(default_factory=dict)  # where stacked rows came from

    def heading(self, name: str) -> str:
        """The heading meant by a name, ignoring case and width."""
        folded = (each for each in self.headings if each and cells.fold(each) == cells.fold(name))
        if found := name if name in self.headings else next(folded, ""):
            return found
        raise self.error(
            Message("table.no_such_column", name=name, columns=tuple(filter(None, self.headings)))
        )

    def texts(self, at: int) -> list[str]:
        return [cells.code(row[at]) for row in self.rows.values()]

    def labels(self, at: int) -> list[str]:
        """A column as text, a blank repeating the cell above it."""
        found = [""]
        for text in self.texts(at):
            found.append(text or found[-1])
        return found[1:]

    def count(self, at: int, row: int) -> float:
        """A count that must be there. A dash is zero: see `settle_marks`."""
        cell, name = self.rows[row][at], self.headings[at] or column_letter(at)
        value = cells.count(cell)
        if value is cells.Mark.DASH:
            return 0.0
        if isinstance(value, cells.Mark) or "%" in cells.text(cell):
            if not _QUOTABLE.fullmatch(cells.text(cell)):
                raise self.error(Message("plain.not_a_count", column=name), row)
            raise self.error(Message("table.bad_count", column=f"“{name}”", value=cells.text(cell)), row)
        return value

    def missing(self, at: int) -> set[str]:
        """The values of a column that, by its heading or a note, are codes for no value."""
        codes = missing_codes.codes_of_column(self.headings[at], self.headings, self.notes)
        return codes and codes.intersection(self.texts(at))

    def settle_marks(self, columns: Sequence[int], inquiry: Inquiry) -> None:
        """In columns of counts, refuse a code for a missing one, and ask before a dash is read as zero."""
        for at in columns:
            if (codes := self.missing(at)) and missing_codes.is_followed(codes, inquiry, self.sheet):
                number, code = next(e for e in zip(self.rows, self.texts(at), strict=True) if e[1] in codes)
                raise self.error(Message("plain.coded_missing", column=self.headings[at], code=code), number)
        dashed = [
            number
            for at in columns
            for number, row in self.rows.items()
            if cells.count(row[at]) is cells.Mark.DASH
        ]
        choices = {each: Message(f"plain.dash_{each}") for each in ("zero", "hidden")}
        if dashed:
            _, sheet, row = self.place(min(dashed))
            if inquiry.ask("dash", Message("plain.dash"), choices, "zero", sheet, row) != "zero":
                raise self.error(Message("plain.needs_every_count"), min(dashed))

    def thousands(self) -> str:
        """The heading or note that says some figures are in thousands, if one does."""
        return next((text for text in (*self.headings, *self.notes) if people_per_unit(text) > 1), "")

    def place(self, row: int | None) -> tuple[str, str, int | None]:
        return self.places.get(-1 if row is None else row, (self.file, self.sheet, row))

    def error(self, message: Message, row: int | None = None) -> InputError:
        return InputError(message, *self.place(row))


def heading_row(grid: Grid) -> int:
    """The first row that is mostly full; a title above it is not."""
    filled = [sum(map(bool, map(cells.text, row))) for row in grid.head]
    return next(at for at, count in enumerate(filled) if count > max(filled) / 2)


def _is_note(texts: Sequence[str], width: int) -> bool:
    """A lone cell is a note, unless it may be a row whose other cells are merged with those above."""
    filled = list(filter(None, texts))
    return len(filled) == 1 and bool(
        is_note(filled[0])
        or missing_codes.codes_in(filled[0])
        or (texts[0] and width > 2 and not texts[0].isdecimal())
    )


def _heading_texts(grid: Grid, top: int, depth: int) -> list[str]:
    """Each column's heading rows as one text. An upper heading also covers the blanks to its right."""
    *upper, lowest = [[cells.text(cell) for cell in row] for row in grid.rows[top : top + depth]]
    for row in upper:
        for at in range(1, len(row)):
            row[at] = row[at] or (row[at - 1] if lowest[at] and lowest[at - 1] else "")
    return [" ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*upper, lowest, strict=True)]


def plain_table(grid: Grid, file: str, header: tuple[int, int] | None = None) -> PlainTable:
    """`header` is the first heading row, from 0, and how many there are."""
    top, depth = header or (heading_row(grid), 1)
    names = _heading_texts(grid, top, depth)
    headings = tuple(
        f"{name} ({at + 1})" if name and name in names[:at] else name for at, name in enumerate(names)
    )
    width = max((at + 1 for at, name in enumerate(names) if name), default=len(names))
    rows, skipped, invented, notes = {}, [], False, texts_of(grid.rows[:top])
    for number, row in enumerate(grid.rows, start=1):
        texts = [cells.text(cell) for cell in row]
        invented = invented or bool(cells.INVENTED.search(" ".join(texts)))
        if number <= top + depth or not any(texts):
            continue
        if texts == names or cells.is_unit_row(texts) or _is_note(texts, width):
            notes += [] if texts == names else filter(None, texts)
            message = Message("table.no_numbers", text=" ".join(filter(None, texts))[:40])
            skipped.append(Problem(message, "info", file, grid.sheet, number))
        elif not grid.sheet and any(text.isdecimal() for text in texts[width:]):
            raise InputError(Message("table.too_many_fields"), file, row=number)
        else:
            rows[number] = row
    if not rows:
        raise InputError(Message("table.no_rows"), file, grid.sheet)
    return PlainTable(file, grid.sheet, headings, rows, tuple(skipped), invented, tuple(notes))


def stacked(tables: Sequence[PlainTable], heading: str) -> PlainTable:
    """Tables with the same headings as one, with a further column that names each row's sheet or file."""
    rows: dict[int, Row] = {}
    places = {}
    for table in tables:
        name = (
            table.sheet
            if len({each.sheet for each in tables}) == len(tables)
            else f"{table.file} {table.sheet}".strip()
        )
        for number, row in table.rows.items():
            places[len(rows)] = (table.file, table.sheet, number)
            rows[len(rows)] = [*row, name]
    skipped = tuple(problem for table in tables for problem in table.skipped)
    invented = any(table.invented for table in tables)
    notes = tuple(note for table in tables for note in table.notes)
    headings = (*tables[0].headings, heading)
    return PlainTable(tables[0].file, "", headings, rows, skipped, invented, notes, places)


def _doubt_percentages(table: PlainTable, at: int, inquiry: Inquiry) -> None:
    """A title or note in % or per 1,000, over columns that all seem to be counts."""
    note = next((each for each in table.notes if take_amount(each)[0].per), None)
    if not note or any(vocabulary.mention("plain.share", heading) for heading in table.headings):
        return
    numbers = [n for row in table.rows.values() if isinstance(n := cells.number(row[at]), float)]
    if _HIGHEST_CODE < max(numbers, default=0) <= take_amount(note)[0].per:
        inquiry.doubt("in-percent", Message("plain.in_percent", text=note[:60]), table.sheet)


def confirm_heading(table: PlainTable, at: int, role: Message, inquiry: Inquiry) -> None:
    """Ask before using a column whose heading has an aside that is not understood, such as (前回)."""
    _doubt_percentages(table, at, inquiry)
    heading = table.headings[at]
    undated = re.sub(r"\d+月(\d+日|末)?|現在|時点", "", cells.split_year(vocabulary.asides(heading))[1])
    if aside := vocabulary.understand(undated, "plain.unit", "plain.harmless").rest:
        question = Message("plain.unclear_heading", heading=heading, role=role, aside=aside)
        key = f"use-{column_letter(at)}"
        if inquiry.ask(key, question, YES_NO, "yes", table.sheet, about=heading) == "no":
            raise table.error(Message("plain.not_used", heading=heading))
