"""A sheet as rows of cells, whatever kind of file it came from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from mai.readers import limits
from mai.readers.cells import Cell

Row = Sequence[Cell]
# Headings are looked for within this many rows of the top.
HEAD_ROWS = 40


@dataclass(frozen=True, eq=False)
class Grid:
    """`stream` gives the rows afresh from row 1, column A, so that records need never be held whole."""

    sheet: str
    stream: Callable[[], Iterator[Row]]
    decimal_comma: bool = False
    height: int = 0  # rows, where known without reading them

    @cached_property
    def head(self) -> list[Row]:
        return _padded(list(islice(self.stream(), HEAD_ROWS)))

    @cached_property
    def rows(self) -> list[Row]:
        """Every row, all of one length."""
        rows, cells = [], 0
        for row in self.stream():
            rows.append(row)
            cells += len(row)
            if len(rows) > limits.TABLE_ROWS or cells > limits.TABLE_CELLS:
                break
        limits.check("rows", len(rows), limits.TABLE_ROWS)
        return _padded(rows)


def _padded(rows: list[Row]) -> list[Row]:
    width = max(map(len, rows), default=0)
    limits.check("columns", width, limits.COLUMNS)
    limits.check("cells", width * len(rows), limits.TABLE_CELLS)
    return [row if len(row) == width else [*row, *[None] * (width - len(row))] for row in rows]


def cell_at(row: Row, column: int | None) -> Cell:
    return row[column] if column is not None and column < len(row) else None


def column_letter(index: int) -> str:
    """A for 0, AA for 26."""
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
