"""Recognising a sheet of individual records, and finding its headings."""

from collections.abc import Sequence
from itertools import islice

from mai.readers import cells, vocabulary
from mai.readers.formats.grid import Grid, Row, cell_at
from mai.readers.layout import IGNORE
from mai.readers.records.headings import MEASURES, Heading, read_heading

# Codings and the like are judged from this many records.
SAMPLE_ROWS = 2_000


def is_fkac167(grid: Grid) -> bool:
    """The insurers' file of check-up results, which names itself in its first line."""
    return cells.fold(cell_at(grid.head[0], 1)) == "fkac167"


def says(what: str, texts: Sequence[cells.Cell]) -> bool:
    words = vocabulary.patterns("checkups.sheet")[what]
    return any(words.search(vocabulary.fold(text)) for text in texts if isinstance(text, str))


def sample(grid: Grid, above: int) -> list[Row]:
    return list(islice(grid.stream(), above, above + SAMPLE_ROWS))


def heading_texts(grid: Grid, top: int, depth: int) -> list[str]:
    """Of several rows, an upper heading spreads over the blanks to its right that have a heading beneath."""
    *upper, lowest = ([cells.text(cell) for cell in row] for row in grid.head[top : top + depth])
    texts = list(lowest)
    for row in reversed(upper):
        group = ""
        for at, text in enumerate(row):
            group = (text or group) if lowest[at] else ""
            is_label = read_heading(texts[at]).role not in (IGNORE, *MEASURES)
            if not is_label or vocabulary.mention("checkups.about", group) == "past":
                texts[at] = _under(text or group, texts[at])
    return texts


def _under(group: str, text: str) -> str:
    if not (group and text):
        return group or text
    heading = read_heading(f"{text}({group})")
    # 脂質 over LDL says nothing more; 血圧 over 最高 is needed to know the test at all.
    is_test = read_heading(text).role in MEASURES
    return text if is_test and heading.unclear else f"{text}({group})" if is_test else f"{group}({text})"


def _lists_people(grid: Grid, above: int, headings: Sequence[Heading]) -> bool:
    """A table has one row for each area, sex and age. People share them."""
    labels = [at for at, heading in enumerate(headings) if heading.role not in (IGNORE, *MEASURES)]
    rows = sample(grid, above)
    whole = [n for n, row in enumerate(rows) if all(cell_at(row, at) not in (None, "") for at in labels)]
    columns: list[Sequence[cells.Cell]] = [[cell_at(row, at) for row in rows] for at in labels]
    for at in (at for at, heading in enumerate(headings) if heading.role == IGNORE):
        written = [cell_at(row, at) for row in rows]
        column = cells.filled_down(written) if at < max(labels) else written
        if any(cells.number(column[n]) is cells.Mark.UNREADABLE for n in whole[:5]):
            columns.append(column)
    return len({tuple(column[n] for column in columns) for n in whole}) < 0.9 * len(whole)


def _has_figures(row: Row) -> bool:
    return any(isinstance(cells.number(cell), float) for cell in row)


def _is_header(grid: Grid, top: int, depth: int) -> bool:
    texts = heading_texts(grid, top, depth)
    headings = list(map(read_heading, texts))
    roles = [heading.role if heading.unclear != "name" else IGNORE for heading in headings]
    if "birth_date" in roles or says("personal", texts):
        return True
    below = grid.head[top + depth : top + depth + 3]
    beneath = below[0] if below and not _has_figures(below[0]) else ()  # perhaps more headings
    if "age" not in roles or says("counted", [*texts, *beneath]):
        return False
    bands = [cells.age_band(row[at]) for row in below for at, role in enumerate(roles) if role == "age"]
    in_years = any(band and band.width == 1 for band in bands) or not any(bands)
    if set(roles) & set(MEASURES):
        return in_years or "person" in roles or _lists_people(grid, top + depth, headings)
    return "sex" in roles and in_years and _lists_people(grid, top + depth, headings)


def _names_tests(row: Row) -> int:
    return sum(read_heading(cell).role in MEASURES for cell in row)


def _is_group_row(grid: Grid, at: int) -> bool:
    """Whether it has 前回 and 今回, or years, above the same tests."""
    texts = [text for text in map(cells.text, grid.head[at][1:]) if text] if at >= 0 else []
    marks = [vocabulary.mention("checkups.about", text) == "past" or cells.year(text) for text in texts]
    return any(marks) and len(texts) > 1


def _may_be_headings(row: Row) -> bool:
    texts = [cell for cell in row if isinstance(cell, str) and cell and not cell[0].isdigit()]
    roles = (vocabulary.meaning("checkups.heading", text) or "" for text in texts)
    return any(role.startswith(("age", "birth")) for role in roles) or says("personal", texts)


def find_header(grid: Grid) -> tuple[int, int] | None:
    """The heading rows (top from 0, depth), if this sheet lists people rather than counts."""
    for top, row in enumerate(grid.head):
        if not _may_be_headings(row):
            continue
        below = grid.head[top + 1] if top + 1 < len(grid.head) else ()
        if not _has_figures(below) and _names_tests(heading_texts(grid, top, 2)) > _names_tests(row):
            header = top, 2
        else:
            header = (top - 1, 2) if _is_group_row(grid, top - 1) else (top, 1)
        if _is_header(grid, *header):
            return header
    return None


def likeliest_header(grid: Grid) -> tuple[int, int] | None:
    """For a sheet that is said to list people: the row with the most known headings, if it has two."""
    known = [sum(read_heading(cell).role != IGNORE for cell in row) for row in grid.head]
    return (known.index(max(known)), 1) if max(known) > 1 else None


def holds_records(grid: Grid) -> bool:
    return is_fkac167(grid) or find_header(grid) is not None


def titles(grid: Grid, top: int) -> list[str]:
    return [text for row in grid.head[:top] for text in map(cells.text, row) if text]


def stated_year(grid: Grid, top: int) -> int | None:
    """In the sheet's name or title; not the day on which it was printed."""
    undated = " ".join(text for text in titles(grid, top) if not says("dated", [text]))
    return cells.split_year(cells.text(grid.sheet))[0] or cells.split_year(undated)[0]
