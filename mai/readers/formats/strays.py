"""Stray cells far from a sheet's table. Left in, one of them makes the sheet millions of cells large."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

from mai.readers.formats.grid import Grid, Row, column_letter

Strays = dict[str, list[str]]  # the cells' addresses, by sheet
# Up to this many rows × columns, a sheet is read whole.
_SMALL_SHEET = 100_000
FAR_ROWS, _FAR_COLUMNS = 1_000, 30
# More than this many, and they are data.
MOST_STRAYS = 20


@dataclass
class Filled:
    """The rows and the columns that have content, from 1."""

    rows: set[int] = field(default_factory=set)
    columns: set[int] = field(default_factory=set)

    @property
    def extent(self) -> tuple[int, int]:
        return max(self.rows, default=0), max(self.columns, default=0)

    def far(self) -> "Filled":
        """Those few that lie beyond a wide gap."""
        height, width = self.extent
        if height * width <= _SMALL_SHEET and width <= 10 * _FAR_COLUMNS:
            return Filled()
        return Filled(_beyond_gap(self.rows, FAR_ROWS), _beyond_gap(self.columns, _FAR_COLUMNS))

    def __bool__(self) -> bool:
        return bool(self.rows or self.columns)


def _beyond_gap(filled: Collection[int], gap: int) -> set[int]:
    last = sorted(filled)[-MOST_STRAYS - 1 :]
    edge = next((before for before, after in pairwise(last) if after - before > gap), None)
    return set() if edge is None else {each for each in last if each > edge}


def address(row: int, column: int) -> str:
    return f"{column_letter(column - 1)}{row}"


def _filled_cells(grid: Grid) -> Iterator[tuple[int, int]]:
    for number, row in enumerate(grid.stream(), start=1):
        if row.count("") < len(row):
            yield from ((number, at) for at, cell in enumerate(row, start=1) if cell not in ("", None))


def without_strays(grid: Grid) -> tuple[Grid, list[str]]:
    """The grid, and the addresses of the cells left out of it. For text, which is read row by row."""
    filled = Filled()
    for row, column in _filled_cells(grid):
        filled.rows.add(row)
        filled.columns.add(column)
    if not (far := filled.far()):
        return grid, []
    strays, height, width = [], 0, 0
    for row, column in _filled_cells(grid):
        if row in far.rows or column in far.columns:
            strays.append(address(row, column))
            if len(strays) > MOST_STRAYS:
                return grid, []
        else:
            height, width = row, max(width, column)

    def stream() -> Iterator[Row]:
        return (row[:width] for row in islice(grid.stream(), height))

    return replace(grid, stream=stream, height=height), strays
