"""A simple list: one row of headings, perhaps under a title, then rows."""

import re
from dataclasses import dataclass

from mai.problems import InputError, Message, Problem
from mai.readers import cells
from mai.readers.grid import Grid, Row
from mai.readers.headings import bare


@dataclass(frozen=True, eq=False)
class PlainTable:
    file: str
    sheet: str
    headings: tuple[str, ...]
    rows: dict[int, Row]  # by row number
    skipped: tuple[Problem, ...]
    invented: bool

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

    def error(self, message: Message, row: int | None = None) -> InputError:
        return InputError(message, self.file, self.sheet, row)


def heading_row(grid: Grid) -> int:
    """The first row that is mostly full; a title above it is not."""
    filled = [sum(map(bool, map(cells.text, row))) for row in grid.head]
    return next(at for at, count in enumerate(filled) if count > max(filled) / 2)


def plain_table(grid: Grid, file: str) -> PlainTable:
    top = heading_row(grid)
    names = [cells.text(cell) for cell in grid.rows[top]]
    headings = tuple(
        f"{name} ({at + 1})" if name and name in names[:at] else name for at, name in enumerate(names)
    )
    width = max(at for at, name in enumerate(names) if name) + 1
    rows, skipped, invented = {}, [], False
    for number, row in enumerate(grid.rows, start=1):
        texts = [cells.text(cell) for cell in row]
        filled = list(filter(None, texts))
        invented = invented or bool(cells.INVENTED.search(" ".join(filled)))
        if number <= top + 1 or not filled:
            continue
        if (
            texts == names
            or cells.is_unit_row(texts)
            or (len(filled) == 1 and width > 1 and not filled[0].isdecimal())
        ):
            skipped.append(
                Problem(Message("table.no_numbers", text=filled[0][:40]), "info", file, grid.sheet, number)
            )
        elif not grid.sheet and any(text.isdecimal() for text in texts[width:]):
            raise InputError(Message("table.too_many_fields"), file, row=number)
        else:
            rows[number] = row
    if not rows:
        raise InputError(Message("table.no_rows"), file, grid.sheet)
    return PlainTable(file, grid.sheet, headings, rows, tuple(skipped), invented)
