"""A look at a sheet that is safe to show: only summaries where its rows may be people."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from mai.domain.problems import Message
from mai.readers import cells
from mai.readers.formats.grid import Grid, Row, cell_at
from mai.readers.layout import SheetColumns

_SAMPLE_ROWS = 500
# A value is named, and a range given, only where at least this many rows stand behind it.
_CROWD = 10
_MOST_NAMED = 6
_DATE = re.compile(r".{0,2}\d{1,4} ?[-/.年] ?\d{1,2} ?[-/.月] ?\d{1,2}.*")


def _is_date(cell: cells.Cell) -> bool:
    return isinstance(cell, dt.date) or bool(_DATE.fullmatch(cells.text(cell)))


def _is_number(cell: cells.Cell) -> bool:
    return isinstance(cells.number(cell), float)


def reads_as_data(row: Row) -> bool:
    """Whether a row taken for the headings of a list of people may be one of the people."""
    filled = [cell for cell in row if cells.text(cell)]
    return sum(_is_number(cell) or _is_date(cell) for cell in filled) > len(filled) / 10


def headings_may_be_a_person(grid: Grid, top: int, depth: int) -> bool:
    """They hold numbers, or values that the rows below them have too."""
    below = grid.head[top + depth :]
    return any(
        reads_as_data(row)
        or any(
            cell and cell == other
            for each in below
            if each != row
            for cell, other in zip(row, each, strict=True)
        )
        for row in grid.head[top : top + depth]
    )


def sample_columns(grid: Grid, sheet: SheetColumns) -> list[list[cells.Cell]]:
    """The first filled cells of each column."""
    start = sheet.top + sheet.depth
    rows = list(islice(grid.stream(), start, start + _SAMPLE_ROWS))
    return [
        [cell for row in rows if cells.text(cell := cell_at(row, at))] for at in range(len(sheet.columns))
    ]


def may_be_people(grid: Grid, sheet: SheetColumns) -> bool:
    """For a sheet that no reader could read. Only one that is plainly a table by age band is not."""

    def is_band(cell: cells.Cell) -> bool:
        return not _is_number(cell) and not _is_date(cell) and bool(cells.age_band(cell))

    def mostly(column: Sequence[cells.Cell], count: int) -> bool:
        return count > len(column) / 2

    columns = [column for column in sample_columns(grid, sheet) if column]
    if sheet.personal or any(mostly(each, sum(map(_is_date, each))) for each in columns):
        return True
    if any(sum(map(is_band, row)) > 1 for row in grid.head[: sheet.top + sheet.depth + 1]):
        return False
    bands = [each for each in columns if mostly(each, sum(map(is_band, each)))]
    others = [each for each in columns if each not in bands]
    words = [each for each in others if not mostly(each, sum(map(_is_number, each)))]
    if not bands or any(len(each) > 1 and len(set(each)) == len(each) == len(bands[0]) for each in words):
        return True
    # A table has one row for each area, sex and band; people share theirs.
    before = columns[: columns.index(bands[0])]
    labels = [each for each in (*before, *words, *bands) if len(set(each)) < len(each) == len(bands[0])]
    rows = list(zip(*labels, strict=True))
    return len(set(rows)) < len(rows)


def summary(column: Sequence[cells.Cell]) -> Message:
    """What a column holds, without any one person's value."""
    if not column:
        return Message("ask.holds_nothing")
    if sum(map(_is_date, column)) > len(column) / 2:
        return Message("ask.holds_dates")
    counts = Counter(map(cells.text, column))
    common = sorted(value for value, count in counts.most_common(_MOST_NAMED) if count >= _CROWD)
    numbers = sorted(value for value in map(cells.number, column) if isinstance(value, float))
    if len(numbers) > len(column) / 2 and (len(counts) > _MOST_NAMED or not common):
        low, high = (numbers[len(numbers) * quarter // 4] for quarter in (1, 3))
        if len(numbers) < 2 * _CROWD or high >= 10_000:  # long numbers are dates or people's own
            return Message("ask.holds_numbers")
        return Message("ask.holds_numbers_about", low=float(f"{low:.2g}"), high=float(f"{high:.2g}"))
    if common and len(counts) < len(column) / 4:
        return Message(
            "ask.holds_values" if counts.keys() == set(common) else "ask.holds_some", values=tuple(common)
        )
    return Message("ask.holds_text")
