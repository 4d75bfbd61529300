"""Find a table's heading rows, and the headings above each column."""

from collections.abc import Sequence
from itertools import islice

from mai.readers import cells
from mai.readers.formats.grid import Grid, Row
from mai.readers.tables import words
from mai.readers.tables.bands import run_together
from mai.readers.tables.headings import label_role, parse_heading
from mai.readers.tables.words import Dialect

MOST_HEADER_ROWS = 6


def _filled(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row) if cells.text(cell)]


def is_number(cell: cells.Cell) -> bool:
    """A number, or a mark that stands for one."""
    return cells.number(cell) not in (cells.Mark.BLANK, cells.Mark.UNREADABLE)


def _is_code_row(row: Row) -> bool:
    """e-Stat writes the codes of the headings in rows of their own."""
    first = next(filter(None, map(cells.text, row)), "")
    return first.startswith("/") and first.endswith("コード")


def _is_preamble(row: Row) -> bool:
    """A line such as 表題：…, or a legend."""
    texts = list(filter(None, map(cells.text, row)))
    return _is_code_row(row) or (bool(texts) and texts[0].endswith(":") and len(texts) < 5)


def _after(head: Sequence[Row], at: int) -> Row:
    """The next row that is not empty."""
    return next((row for row in head[at + 1 :] if _filled(row)), ())


def _anchor(head: Sequence[Row], dialect: Dialect) -> int:
    """The first row that has two known headings; failing that, the first of the fullest rows."""

    def known(cell: cells.Cell) -> bool:
        if not 0 < len(cells.text(cell)) <= 30 or is_number(cell):
            return False
        return bool(
            label_role(cell) or (said := parse_heading([cells.text(cell)], dialect)).measure or said.band
        )

    def has_two(row: Row) -> bool:
        return len(list(islice(filter(known, row), 2))) == 2

    fullest = max(len(_filled(row)) for row in head)
    opening = next((at + 1 for at, row in enumerate(head) if row[0] == "VALUE" and _filled(row) == [0]), 0)
    rows = [(at, row) for at, row in enumerate(head) if at >= opening and not _is_preamble(row)]
    for at, row in rows:
        full, labelled = len(_filled(row)) > fullest / 2, any(map(label_role, row))
        if any(map(is_number, row)) and full and not labelled:
            break  # the data has begun
        # A title may be split over cells; but it has no labels, and stands apart or at the left.
        apart = at + 1 < len(head) and not _filled(head[at + 1]) and any(map(label_role, _after(head, at)))
        titled = not labelled and (apart or (_filled(row) == [0, 1] and fullest > 4))
        # Labels merged down over a second row of headings.
        below = head[at + 1] if labelled and at + 1 < len(head) else ()
        tall = (
            len(_filled(row)) > 2
            and bool(below)
            and not any(below[n] for n in range(len(row)) if label_role(row[n]))
        )
        if (labelled and full) or (not titled and has_two(row)) or (tall and has_two(below)):
            return at
    return next((at for at, row in rows if len(_filled(row)) > fullest / 2), 0)


def header_rows(head: Sequence[Row], dialect: Dialect) -> tuple[int, int]:
    """The first heading row, from 0, and how many there are."""
    top = bottom = _anchor(head, dialect)
    labels = {at for at, cell in enumerate(head[top]) if label_role(cell)} or {0}

    def continues_below(row: Row) -> bool:
        filled = _filled(row)
        if _is_code_row(row):
            return True
        if any(is_number(row[at]) for at in filled):  # single ages or years can be headings
            return all(
                label_role(row[at]) if at in labels else cells.age_band(row[at]) or cells.year(row[at])
                for at in filled
            )
        own_label = any(
            at in labels
            and row[at] != head[top][at]
            and not (label_role(row[at]) or words.is_just("tables.column.code", cells.text(row[at])))
            for at in filled
        )
        # Under an empty corner, any text may head the first column.
        return len(filled) > 1 and (not own_label or not any(head[top][at] for at in labels))

    def continues_above(row: Row) -> bool:
        filled = _filled(row)
        if not filled or min(filled) <= min(labels) or any("単位" in cells.text(row[at]) for at in filled):
            return False
        return len(filled) > 1 or filled[0] == max(labels) + 1

    def has_room() -> bool:
        return sum(not _is_code_row(row) for row in head[top : bottom + 1]) < MOST_HEADER_ROWS

    while bottom + 1 < len(head) and has_room() and continues_below(head[bottom + 1]):
        bottom += 1
    while top > 0 and has_room() and continues_above(head[top - 1]):
        top -= 1
    return top, bottom - top + 1


def header_paths(grid: Grid, top: int, depth: int) -> list[tuple[str, ...]]:
    """The heading cells above each column. A merged cell has its text only at its left, so carry it on."""
    rows = grid.rows[top : top + depth]
    spans = run_together(cells.text(cell) for row in rows if not _is_code_row(row) for cell in row)
    paths: list[list[str]] = []
    for column in zip(*([row for row in rows if not _is_code_row(row)] or rows), strict=True):
        path = [str(spans.get(text, text)) for text in map(cells.text, column)]
        if paths and not any(map(label_role, path)) and any(path):
            for level in range(len(path) - 1):
                if path[level] and path[level] != paths[-1][level]:
                    break
                path[level] = "" if label_role(paths[-1][level]) == "area_name" else paths[-1][level]
        paths.append(path)
    return [tuple(filter(None, path)) for path in paths]
