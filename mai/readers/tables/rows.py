"""Unfold a sheet, long or wide, into one entry per number, reporting each row that gives none."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from mai.domain import items
from mai.domain.problems import Message
from mai.geo.resolve import Label
from mai.readers import cells
from mai.readers.formats.grid import Row
from mai.readers.tables import captions, codings, words
from mai.readers.tables.amounts import Amount
from mai.readers.tables.columns import Columns
from mai.readers.tables.entries import EVERY_ITEM, WHOLE, Entry, Figure, Sheet
from mai.readers.tables.headings import AREA_ROLES, VALUE_ROLES, Heading, label_role, parse_heading
from mai.readers.tables.labels import Labels, SkippedRowError
from mai.readers.tables.words import DEATHS, Dialect

# For a column: where it is, what it measures, and the area that heads it, if one does.
_Cells = list[tuple[int, Figure, Heading, Label | None]]


class SheetReader:
    def __init__(
        self, columns: Columns, sheet: Sheet, dialect: Dialect, alone: bool, legends: Sequence[str] = ()
    ) -> None:
        grid = columns.grid
        self.columns, self.sheet, self.dialect = columns, sheet, dialect
        self.start = columns.top + columns.depth
        self.body = grid.rows[self.start :]
        self.context = captions.sheet_context(grid, columns.top, dialect, alone, columns.roles)
        self.unused = columns.at("ignore")
        self.width = (
            max(at for at, each in enumerate(columns.columns) if each.path or each.role != "ignore") + 1
        )
        lines = captions.lines_above(grid, columns.top)
        sheet.notes |= lines
        sheet.place = captions.place_above(grid, columns.top)
        sheet.headings = [column.text for column in columns.columns]
        named = columns.at("area_code", "area_name") or columns.at("prefecture")
        sheet.area_heading = " ".join(columns.columns[at].text for at in named)

        figures = columns.at(*VALUE_ROLES)
        wordy = [
            " ".join(captions.texts_of([row]))
            for row in self.body
            if all(row[at] in (None, "") for at in figures)
        ]
        legends = [*lines, *wordy, " ".join(wordy), *legends]
        self.labels = Labels(columns, self.body, legends, sheet, dialect)
        self.headings, self.unread = self._value_columns(legends)
        self.figures = cache(self._figures)
        self.row_heading = cache(lambda texts: parse_heading(texts, dialect, with_ages=False))

    def _value_columns(self, legends: Sequence[str]) -> tuple[dict[int, Heading], dict[int, str]]:
        """Each column's heading, and the words that were taken out of it as naming no item."""
        with_ages = "age" not in self.labels.roles
        found = {}
        for at in self.columns.at(*VALUE_ROLES):
            column = self.columns.columns[at]
            heading = parse_heading(column.path, self.dialect, with_ages)
            if with_ages and not heading.band:
                self.unused.append(at)
            else:
                found[at] = replace(
                    heading, measure=None if column.role == "value" else column.role, other=""
                )
        if with_ages:
            written = [heading.age_text for heading in found.values()]
            bands = codings.bands_meant(
                written, " ".join(written[:1]), legends, self.dialect is DEATHS, self.sheet
            )
            found = {at: replace(each, band=bands[each.age_text] or each.band) for at, each in found.items()}
        names = {heading.item for heading in found.values() if heading.measure != "examinees"}
        # Beside an item column, words common to all the headings name no further item.
        one_item = len(names) == 1 and ("item" in self.labels.roles or bool(self.labels.measures))
        by_other = any(heading.sex or heading.band or heading.place for heading in found.values())
        unread = {}
        for at, heading in found.items():
            shared = heading.item not in names or not heading.item
            if one_item or (shared and names <= {""}):
                found[at], unread[at] = replace(heading, item=""), heading.item
            elif shared and heading.measure == "examinees":
                found[at], unread[at] = replace(heading, item=EVERY_ITEM), heading.item
            is_cause = self.dialect is DEATHS and heading.measure != "examinees" and not heading.item
            if is_cause and heading.total and (any(names) or not (by_other or one_item)):
                found[at] = replace(heading, item=heading.total)
        return found, unread

    def _figures(self, item: str, texts: tuple[str, ...], period: Amount | None, context: Heading) -> _Cells:
        of_row = self.row_heading(texts)
        if of_row.other:
            self.sheet.left_aside.add(of_row.other)
            raise SkippedRowError("info", Message("table.other_row", label=" ".join(texts).strip()))
        areas_across = any(heading.place for heading in self.headings.values())
        found: _Cells = []
        for at, own in self.headings.items():
            column, said = self.columns.columns[at], own | of_row
            if of_row.measure == "rate" and said.measure == "cases":  # a unit of % beside 該当者
                said = replace(said, measure="rate")
            if said.counted and not said.measure and context.measure == "rate":
                said = replace(said, measure="cases")
            said = said | replace(context, item="", aside=False)
            name = " ".join(filter(None, (item, of_row.item, own.item))) or context.item
            if own.item == EVERY_ITEM or (said.measure == "examinees" and not name):
                key = EVERY_ITEM
            else:
                key = items.item_key(name) if name else items.UNNAMED_ITEM
            text = " ".join(filter(None, (*texts, *(part for part in column.path if part != own.age_text))))
            figure = Figure(
                self.sheet, text, said, key, said.measure or "value", column.guessed, period=period
            )
            figure.unread, figure.answered = self.unread.get(at, ""), column.answered
            whole = Label(WHOLE, own.total) if areas_across and own.total else None
            area = self.labels.area("", own.place, "") if own.place else whole
            year = own.year or own.amount.last_year or of_row.year
            place = None if self.labels.roles & set(AREA_ROLES) else area
            found.append((at, figure, Heading(sex=own.sex or of_row.sex, band=own.band, year=year), place))
        return found

    def entries(self) -> Iterator[Entry]:
        grid, top = self.columns.grid, self.columns.top
        header = {tuple(row) for row in grid.rows[top : self.start]}
        blocks = captions.block_captions(grid, top, self.dialect)
        self.context = blocks.get(top, Heading()) | self.context
        for number, row in enumerate(self.body, start=self.start + 1):
            if number - 1 in blocks:
                self.context = blocks[number - 1] | self.context
            try:
                if tuple(row) in header:
                    raise SkippedRowError("info", Message("table.header_again"))
                yield from self._row_entries(row, number)
            except SkippedRowError as skip:
                self.sheet.report(skip.severity, skip.message, number)
        if self.labels.first_filled_row:
            self.sheet.report("info", Message("table.filled_down"), self.labels.first_filled_row)
        self._report_unused(captioned={each.item for each in blocks.values()})

    def _report_unused(self, captioned: set[str]) -> None:
        unused = [self.columns.columns[at] for at in sorted(self.unused)]
        if names := tuple(column.text for column in unused if column.path):
            self.sheet.report("info", Message("table.unused_columns", columns=names), self.columns.top + 1)
        for column in unused:
            self.sheet.left_aside.add(column.heading.other)
            self.sheet.remarks.update(column.values)
            if column.answered or label_role(column.text) or words.is_just("tables.column.code", column.text):
                continue
            if column.distinct == 1 and column.values:  # it speaks of every row, as a note would
                label = f"{column.text} " if re.search("年|単位|unit", column.text) else ""
                self.sheet.notes[label + column.values[0]] = self.start + 1
            elif not column.is_numbers:
                self.sheet.asides.update(column.values)
        self.sheet.named |= captioned | {self.context.item}

    def _row_entries(self, row: Row, number: int) -> Iterator[Entry]:
        labels, text = self.labels, self.labels.text
        blank = not any(text(row[at]) for at in self.headings) and not labels.has_age(row)
        if blank or (number <= self.start + 1 and cells.is_unit_row(map(cells.text, row))):
            if texts := [each for each in map(cells.text, row) if each]:
                self._read_caption(texts, row, number)
            return
        labels.advance(row, number - self.start - 1, number)
        label, sex, band, year, period = labels.meaning(self.context)
        named = (*labels.figures_above, labels.above["measure"])
        overflow = self._overflows(row)
        for at, figure, own, area in self.figures(labels.above["item"], named, period, self.context):
            cell = f"{text(row[at])},…" if overflow else row[at]
            column_band = own.band or band
            assert column_band
            yield Entry(
                figure, own.year or year, area or label, own.sex or sex, column_band, cell, number, at
            )

    def _overflows(self, row: Row) -> bool:
        """Whether a number lies just past the last heading: an unquoted 1,234 has shifted the row."""
        after = self.width
        spilled = after < len(row) and isinstance(row[after], str) and not self.sheet.name
        return spilled and cells.text(row[after]).isdecimal()

    def _read_caption(self, texts: list[str], row: Row, number: int) -> None:
        """A row without numbers is a footnote, or heads the rows below it with their area, year or sex."""
        line, labels = " ".join(texts), self.labels
        stands_in = {role for role, at in labels.at.items() if labels.text(row[at])}
        last = number == len(self.columns.grid.rows)
        below = (
            None
            if last or labels.stubs
            else captions.context_below(line, stands_in, self.context, self.dialect)
        )
        if below:
            self.context = below
        elif not cells.is_unit_row(texts):
            labels.advance(row, number - self.start - 1, None)
            self.sheet.notes[line] = number
        raise SkippedRowError("info", Message("table.no_numbers", text=line[:40]))
