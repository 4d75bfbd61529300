"""The briefing's first pages: the ranked findings, the map and the grid."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from mai.charts.base import MARK_COLOURS, STATUS_COLOURS
from mai.charts.map_drawing import KeyEntry, Look, draw_map
from mai.charts.marks import has_doubt
from mai.exports.briefing.notes import some
from mai.exports.document import INK, WARNING, Cell, Map, Page, Table
from mai.geo.atlas import atlas
from mai.present import priority_tables, priority_words
from mai.present.area_names import short_area_names
from mai.present.findings import some_names
from mai.present.names import finding_name
from mai.present.priorities import Entry, Priorities
from mai.present.priority_tables import LOOKS, Grid
from mai.present.priority_words import Finding, reference_name, word
from mai.present.status import FLAGGED, Status
from mai.text import Translator

_GRID_ROWS, _GRID_COLUMNS = 21, 17
# In narrow columns a flag takes a second line, so fewer rows fit.
_WIDE_COLUMNS, _NARROW_ROWS = 10, 12
# No prefecture has more towns. A longer list is the nation's, and only its head is put on pages.
_MOST_GRID_AREAS = 190
_MOST_BESIDE_MAP, _MOST_NAMED = 12, 45
_MAP_FILLS = ("#FEEBD0", "#FDC98A", "#F1A340")
_FLAG_SIGNS = {"HL": "▼", "HU": "■"}


def _number(value: float) -> float | None:
    return None if math.isnan(value) else value


def flag_cell(group: str) -> Cell:
    return Cell(f"{_FLAG_SIGNS[group]}{group}", ink=MARK_COLOURS[group], bold=True) if group else Cell("")


def finding_cells(finding: Finding, t: Translator) -> dict[str, Cell]:
    """By column; the headings are briefing.column_NAME."""
    entry, shown = finding.entry, priority_tables.cell(finding.entry)
    look = LOOKS[shown.shade]
    ratio = (
        (t("priorities.withheld") if entry.concealed else shown.figure)
        + look.sign
        + "*" * entry.tests_disagree
    )
    unexplained = finding.note if math.isnan(entry.ratio) and not entry.concealed else ""
    return {
        "area": Cell(finding.area, bold=True),
        "item": Cell(finding.item),
        "ratio": Cell(ratio, look.fill, look.ink, True, _number(entry.ratio)),
        "limits": Cell(finding.limits),
        "place": Cell(finding.place),
        "excess": Cell(finding.excess, number=_number(entry.excess)),
        "who": Cell(finding.who),
        "group": flag_cell(entry.group),
        "verdict": Cell(finding.verdict or unexplained, ink=WARNING if entry.doubts else INK),
    }


def findings_table(findings: Sequence[Finding], columns: Sequence[str], t: Translator) -> Table:
    rows = [
        {"number": Cell(str(number), number=number)} | finding_cells(finding, t)
        for number, finding in enumerate(findings, 1)
    ]
    columns = [column for column in columns if any(row[column].text for row in rows)]
    aligns = {
        "number": "c",
        "ratio": "c",
        "limits": "c",
        "place": "r",
        "excess": "r",
        "who": "c",
        "group": "c",
    }
    return Table(
        t("briefing.findings"),
        [t(f"briefing.column_{column}") for column in columns],
        "".join(aligns.get(column, "l") for column in columns),
        [[row[column] for column in columns] for row in rows],
    )


def disagreement(entries: Sequence[Entry], t: Translator) -> str:
    notes = dict.fromkeys(priority_words.note(entry, t) for entry in entries if entry.tests_disagree)
    return t.sentences(*(f"* {note}" for note in notes))


def summary_page(priorities: Priorities, t: Translator) -> Page:
    """Where nothing stands out it lists the highest all the same, so that it is never empty."""
    listed = priorities.findings or priorities.entries[:5]
    columns = ("number", "area", "item", "ratio", "limits", "place", "excess", "who", "group", "verdict")
    table = findings_table([word(priorities, entry, t) for entry in listed], columns, t)
    lead = (
        t.sentences(
            "" if priorities.findings else t("briefing.highest_anyway"),
            priority_words.more_sentence(priorities, t),
        ),
        priority_words.better_sentence(priorities, t),
    )
    foot = t("briefing.summary_key", reference=reference_name(priorities, t))
    return Page(
        t("briefing.summary"),
        priority_words.headline(priorities, t),
        [sentence for sentence in lead if sentence],
        [table],
        foot=t.sentences(foot, disagreement(listed, t)),
    )


def _is_high(cell: priority_tables.Cell) -> bool:
    return cell.shade in ("far_above", "above")


def _flags(cells: Sequence[priority_tables.Cell]) -> list[Entry]:
    """Those that held first. Implausible data marks no area."""
    flagged = [cell.entry for cell in cells if cell.entry and cell.entry.group and not cell.entry.implausible]
    return sorted(flagged, key=lambda entry: (bool(entry.doubts), -entry.z))


def _status(entry: Entry) -> Status:
    return FLAGGED[2 * (entry.group == "HU") + bool(entry.doubts)]


def _map_classes(grid: Grid, most: int, t: Translator) -> dict[int, KeyEntry]:
    """By the number of high items: none, then up to three equal ranges."""
    classes = {0: KeyEntry(t("briefing.map_none"), STATUS_COLOURS["not_high"], None)}
    step = math.ceil(most / len(_MAP_FILLS)) or 1
    starts = range(1, most + 1, step)
    for first, fill in zip(starts, _MAP_FILLS[-len(starts) :], strict=False):
        last = min(first + step - 1, most)
        span = t("briefing.span", low=first, high=last) if last > first else str(first)
        text = t("briefing.map_class", span=span) if len(grid.items) > 1 else t("priorities.above")
        classes |= dict.fromkeys(range(first, last + 1), KeyEntry(text, fill, None))
    return classes


def map_pages(priorities: Priorities, grid: Grid, t: Translator) -> list[Page]:
    """Areas by how many items are high, with their HL and HU. No page if none can be placed."""
    workspace, reference = priorities.workspace, reference_name(priorities, t)
    everywhere = max((item.analysis.counts.areas for item in priorities.items), key=len)
    shapes = atlas(
        everywhere, workspace.boundaries, workspace.grouping, view=priorities.areas.only_prefecture
    )
    if shapes is None or not shapes.places.keys() & set(grid.codes):
        return []
    counts = [sum(map(_is_high, cells)) for cells in grid.cells]
    flags = [_flags(cells) for cells in grid.cells]
    known = [any(cell.shade != "blank" for cell in cells) for cells in grid.cells]
    if not any(known):
        return []
    classes = _map_classes(grid, max(counts), t)
    blank = KeyEntry(t("briefing.map_blank"), STATUS_COLOURS["not_assessed"], None)
    order = sorted(range(len(counts)), key=lambda at: -counts[at])[:_MOST_BESIDE_MAP]
    names = dict(zip(priorities.areas.codes, short_area_names(priorities.areas, t), strict=True))
    named = {*(grid.codes[at] for at in order), *(entry.code for entry in priorities.findings)}
    if shapes.view:
        named |= {
            code for code, its in zip(grid.codes, flags, strict=True) if its or len(counts) <= _MOST_NAMED
        }
    looks = {
        code: Look(
            (classes[count] if seen else blank).fill,
            names[code] * (code in named),
            _status(its[0]) if its else None,
        )
        for code, count, its, seen in zip(grid.codes, counts, flags, known, strict=True)
    }
    key = [*dict.fromkeys(reversed(classes.values())), *([] if all(known) else [blank])]
    for status in (status for status in FLAGGED if any(look.flag == status for look in looks.values())):
        key.append(
            KeyEntry(
                t("briefing.map_doubted" if has_doubt(status) else "briefing.map_flag", group=status[:2]),
                flag=status,
            )
        )

    short = dict(zip(priorities.items, grid.items, strict=True))
    rows = [
        [
            Cell(grid.areas[at], bold=True),
            Cell(f"{counts[at]} / {len(grid.items)}"),
            Cell(
                some(
                    [f"{short[entry.item]} {entry.group}{'?' * bool(entry.doubts)}" for entry in flags[at]],
                    t,
                    2,
                )
            ),
        ]
        for at in order
    ]
    headings = [t(f"briefing.column_{name}") for name in ("area", "high_items", "group")]
    title = t("briefing.map_title_none", reference=reference)
    if max(counts) and len(grid.items) > 1:
        leaders = some_names(
            [name for name, count in zip(grid.areas, counts, strict=True) if count == max(counts)], t, 2
        )
        title = t(
            "briefing.map_title", reference=reference, areas=leaders, count=max(counts), total=len(grid.items)
        )
    elif max(counts):
        title = _grid_title(priorities, grid, t)
    caption = t("briefing.map_caption", reference=reference)
    drawn = Map(caption, t.sentences(caption, title), partial(draw_map, shapes, looks, key, t))
    lead = [
        caption,
        t("briefing.first_areas", count=len(order), total=len(counts)) if counts[len(order) :] else "",
    ]
    return [
        Page(t("report.map"), title, [t.sentences(*lead)], [drawn, Table(caption, headings, "lcl", rows)])
    ]


def _grid_title(priorities: Priorities, grid: Grid, t: Translator) -> str:
    """The item that is high in most of these areas."""
    counts = [sum(_is_high(cells[at]) for cells in grid.cells) for at in range(len(grid.items))]
    extreme = [sum(cells[at].shade == "far_above" for cells in grid.cells) for at in range(len(grid.items))]
    most = max(range(len(counts)), key=lambda at: (counts[at], extreme[at]))
    reference, total = reference_name(priorities, t), len(grid.codes)
    if all(cell.shade == "blank" for cells in grid.cells for cell in cells):
        return t("briefing.grid_title_blank")
    if not counts[most]:
        partly = any(cell.entry and cell.entry.concealed for cells in grid.cells for cell in cells)
        return t(
            "briefing.grid_title_shown" if partly else "briefing.grid_title_none",
            reference=reference,
            total=total,
        )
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


def grid_legend(t: Translator) -> list[Cell]:
    return [Cell(text, LOOKS[shade].fill, LOOKS[shade].ink) for shade, text in priority_tables.legend(t)]


def _grid_cell(cell: priority_tables.Cell) -> Cell:
    look = LOOKS[cell.shade]
    # A flag is written as text, so that a spreadsheet can search for it.
    number = _number(cell.entry.ratio) if cell.entry and not cell.flag else None
    return Cell(cell.text, look.fill, look.ink, bool(cell.flag), number)


def grid_page(priorities: Priorities, grid: Grid, t: Translator) -> Page:
    rows = [
        [Cell(name, bold=True), *map(_grid_cell, cells)]
        for name, cells in zip(grid.areas, grid.cells, strict=True)
    ]
    headings = [t("briefing.column_area"), *grid.items]
    table = Table(t("briefing.grid"), headings, "l" + "c" * len(grid.items), rows, is_grid=True)
    title = _grid_title(priorities, grid, t)
    return Page(t("briefing.grid"), title, parts=[table], legend=grid_legend(t), foot=grid.key)


def _even_slices(count: int, most: int) -> list[slice]:
    size = math.ceil(count / math.ceil(count / most))
    return [slice(start, start + size) for start in range(0, count, size)]


def grid_pages(priorities: Priorities, grid: Grid, t: Translator) -> list[Page]:
    """The grid cut into parts that fit a page."""
    total, most_rows = len(grid.codes), _GRID_ROWS if len(grid.items) <= _WIDE_COLUMNS else _NARROW_ROWS
    shown = total if total <= _MOST_GRID_AREAS else 2 * most_rows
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
