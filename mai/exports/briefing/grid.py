"""The briefing's grid of areas × items."""

import math
from dataclasses import replace

from mai.domain.areas import MOST_TOWNS
from mai.exports.document import Cell, Page, Table
from mai.present import priority_tables
from mai.present.names import finding_name
from mai.present.priorities import Priorities
from mai.present.priority_tables import LOOKS, Grid
from mai.present.priority_words import reference_name
from mai.text import Translator

_GRID_ROWS, _GRID_COLUMNS = 21, 17
# In narrow columns a flag takes a second line, so fewer rows fit.
_WIDE_COLUMNS, _NARROW_ROWS = 10, 12


def is_high(cell: priority_tables.Cell) -> bool:
    return cell.shade in ("far_above", "above")


def grid_title(priorities: Priorities, grid: Grid, t: Translator) -> str:
    """The item that is high in most of these areas."""
    counts = [sum(is_high(cells[at]) for cells in grid.cells) for at in range(len(grid.items))]
    extreme = [sum(cells[at].shade == "far_above" for cells in grid.cells) for at in range(len(grid.items))]
    most = max(range(len(counts)), key=lambda at: (counts[at], extreme[at]))
    reference, total = reference_name(priorities, t), len(grid.codes)
    if all(cell.shade == "blank" for cells in grid.cells for cell in cells):
        return t("briefing.grid_title_blank")
    if not counts[most]:
        partly = any(cell.entry and cell.entry.concealed for cells in grid.cells for cell in cells)
        key = "briefing.grid_title_shown" if partly else "briefing.grid_title_none"
        return t(key, reference=reference, total=total)
    if total == 1:
        return t(
            "briefing.grid_title_one",
            area=grid.areas[0],
            count=sum(counts),
            reference=reference,
            total=len(counts),
        )
    areas = t("briefing.areas" if total == len(priorities.areas) else "briefing.these_areas", count=total)
    entry = next(entry for cells in grid.cells if (entry := cells[most].entry))
    item = finding_name(entry.item.analysis.counts, t, short=True)
    return t("briefing.grid_title", item=item, count=counts[most], reference=reference, areas=areas)


def _grid_cell(cell: priority_tables.Cell) -> Cell:
    look = LOOKS[cell.shade]
    # A flag is written as text, so that a spreadsheet can search for it.
    number = cell.entry.ratio if cell.entry and cell.entry.ratio >= 0 and not cell.flag else None
    return Cell(cell.text, look.fill, look.ink, bool(cell.flag), number)


def grid_page(priorities: Priorities, grid: Grid, t: Translator) -> Page:
    rows = [
        [Cell(name, bold=True), *map(_grid_cell, cells)]
        for name, cells in zip(grid.areas, grid.cells, strict=True)
    ]
    headings = [t("briefing.column_area"), *grid.items]
    table = Table(t("briefing.grid"), headings, "l" + "c" * len(grid.items), rows, is_grid=True)
    title = grid_title(priorities, grid, t)
    legend = [Cell(text, LOOKS[shade].fill, LOOKS[shade].ink) for shade, text in grid.legend]
    return Page(t("briefing.grid"), title, parts=[table], legend=legend, foot=grid.key)


def _even_slices(count: int, most: int) -> list[slice]:
    size = math.ceil(count / math.ceil(count / most))
    return [slice(start, start + size) for start in range(0, count, size)]


def grid_pages(priorities: Priorities, grid: Grid, t: Translator) -> list[Page]:
    """The grid cut into parts that fit a page. Of the nation's areas, only the first."""
    total, most_rows = len(grid.codes), _GRID_ROWS if len(grid.items) <= _WIDE_COLUMNS else _NARROW_ROWS
    shown = total if total <= MOST_TOWNS else 2 * most_rows
    pages = [
        grid_page(
            priorities,
            replace(
                grid,
                items=grid.items[columns],
                codes=grid.codes[rows],
                areas=grid.areas[rows],
                cells=tuple(cells[columns] for cells in grid.cells[rows]),
            ),
            t,
        )
        for rows in _even_slices(shown, most_rows)
        for columns in _even_slices(len(grid.items), _GRID_COLUMNS)
    ]
    if len(pages) == 1:
        return pages
    rest = t("briefing.grid_rest", count=shown, total=total) if shown < total else ""
    return [
        replace(
            page,
            title=t("briefing.part", title=page.title, number=number, total=len(pages)),
            foot=t.sentences(page.foot, rest),
        )
        for number, page in enumerate(pages, 1)
    ]
