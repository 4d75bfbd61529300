"""A simple list: one row of headings, perhaps under a title, then rows."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from mai.domain.problems import InputError, Message, Problem
from mai.readers import cells
from mai.readers.formats.grid import Grid, Row
from mai.readers.tables.captions import refuse_thousands, texts_of
from mai.readers.tables.headings import bare

_NOTE = re.compile(r"\(?(注|※|\*|出典|資料|備考|単位|note|source|#)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class PlainTable:
    file: str
    sheet: str
    headings: tuple[str, ...]
    rows: dict[int, Row]  # by row number
    skipped: tuple[Problem, ...]
    invented: bool
    places: Mapping[int, tuple[str, str, int]] = field(default_factory=dict)  # where stacked rows came from

    def find(self, pattern: str) -> str | None:
        """The first heading that matches, ignoring case, spacing and brackets."""
        return next((name for name in self.headings if name and re.fullmatch(pattern, bare(name))), None)

    def heading(self, name: str) -> str:
        """The heading meant by a name, ignoring case and width."""
        folded = (each for each in self.headings if each and cells.fold(each) == cells.fold(name))
        if found := name if name in self.headings else next(folded, ""):
            return found
        raise self.error(
            Message("table.no_such_column", name=name, columns=tuple(filter(None, self.headings)))
        )

    def column(self, name: str) -> dict[int, cells.Cell]:
        at = self.headings.index(self.heading(name))
        return {number: row[at] for number, row in self.rows.items()}

    def labels(self, name: str) -> dict[int, str]:
        """A column as text, a blank repeating the cell above it."""
        found, above = {}, ""
        for number, cell in self.column(name).items():
            found[number] = above = cells.code(cell) or above
        return found

    def count(self, name: str, row: int) -> float:
        """A count that must be there. A dash is zero, as in official statistics."""
        cell = self.rows[row][self.headings.index(self.heading(name))]
        value = cells.count(cell)
        if value is cells.Mark.DASH:
            return 0.0
        if isinstance(value, cells.Mark):
            raise self.error(Message("table.bad_count", column=f"“{name}”", value=cells.text(cell)[:40]), row)
        return value

    def dashes(self, names: Iterable[str]) -> list[Problem]:
        """That dashes in these columns of counts were read as zero, if there are any."""
        rows = [
            row
            for name in names
            for row, cell in self.column(name).items()
            if cells.count(cell) is cells.Mark.DASH
        ]
        return (
            [Problem(Message("table.dash_as_zero", count=len(rows)), "warning", *self.place(min(rows)))]
            if rows
            else []
        )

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
        _NOTE.match(filled[0]) or (texts[0] and width > 2 and not texts[0].isdecimal())
    )


def plain_table(grid: Grid, file: str) -> PlainTable:
    top = heading_row(grid)
    names = [cells.text(cell) for cell in grid.rows[top]]
    headings = tuple(
        f"{name} ({at + 1})" if name and name in names[:at] else name for at, name in enumerate(names)
    )
    width = max(at for at, name in enumerate(names) if name) + 1
    refuse_thousands(texts_of(grid.rows[: top + 1]))
    rows, skipped, invented = {}, [], False
    for number, row in enumerate(grid.rows, start=1):
        texts = [cells.text(cell) for cell in row]
        invented = invented or bool(cells.INVENTED.search(" ".join(texts)))
        if number <= top + 1 or not any(texts):
            continue
        if texts == names or cells.is_unit_row(texts) or _is_note(texts, width):
            message = Message("table.no_numbers", text=" ".join(filter(None, texts))[:40])
            skipped.append(Problem(message, "info", file, grid.sheet, number))
        elif not grid.sheet and any(text.isdecimal() for text in texts[width:]):
            raise InputError(Message("table.too_many_fields"), file, row=number)
        else:
            rows[number] = row
    if not rows:
        raise InputError(Message("table.no_rows"), file, grid.sheet)
    return PlainTable(file, grid.sheet, headings, rows, tuple(skipped), invented)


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
    return PlainTable(tables[0].file, "", (*tables[0].headings, heading), rows, skipped, invented, places)
