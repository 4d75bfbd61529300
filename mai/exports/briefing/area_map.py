"""The briefing's map."""

import math
from collections.abc import Sequence
from functools import partial

from mai.charts.base import STATUS_COLOURS
from mai.charts.map_drawing import KeyEntry, Look, draw_map
from mai.charts.marks import has_doubt
from mai.exports.briefing.grid import grid_title, is_high
from mai.exports.briefing.notes import some
from mai.exports.document import Cell, Map, Page, Table
from mai.geo.atlas import atlas
from mai.present import priority_tables
from mai.present.area_names import short_area_names
from mai.present.findings import some_names
from mai.present.priorities import Entry, Priorities
from mai.present.priority_tables import Grid
from mai.present.priority_words import reference_name
from mai.present.status import FLAGGED, Status
from mai.text import Translator

_MOST_BESIDE_MAP, _MOST_NAMED = 12, 45
_MAP_FILLS = ("#FEEBD0", "#FDC98A", "#F1A340")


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


def _title(priorities: Priorities, grid: Grid, counts: Sequence[int], t: Translator) -> str:
    """The areas with the most high items."""
    reference, most = reference_name(priorities, t), max(counts)
    if not most:
        return t("briefing.map_title_none", reference=reference)
    if len(grid.items) == 1:
        return grid_title(priorities, grid, t)
    leaders = some_names([name for name, its in zip(grid.areas, counts, strict=True) if its == most], t, 2)
    return t("briefing.map_title", reference=reference, areas=leaders, count=most, total=len(grid.items))


def map_pages(priorities: Priorities, grid: Grid, t: Translator) -> list[Page]:
    """Areas by how many items are high, with their HL and HU. No page if none can be placed."""
    workspace, reference = priorities.workspace, reference_name(priorities, t)
    everywhere = max((item.analysis.counts.areas for item in priorities.items), key=len)
    shapes = atlas(
        everywhere, workspace.boundaries, workspace.grouping, view=priorities.areas.only_prefecture
    )
    if shapes is None or not shapes.places.keys() & set(grid.codes):
        return []
    counts = [sum(map(is_high, cells)) for cells in grid.cells]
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
        text = t("briefing.map_doubted" if has_doubt(status) else "briefing.map_flag", group=status[:2])
        key.append(KeyEntry(text, flag=status))

    short = dict(zip(priorities.items, grid.items, strict=True))
    marked = [[f"{short[e.item]} {priority_tables.cell(e).flag}" for e in flags[at]] for at in order]
    rows = [
        [Cell(grid.areas[at], bold=True), Cell(f"{counts[at]} / {len(grid.items)}"), Cell(some(its, t, 2))]
        for at, its in zip(order, marked, strict=True)
    ]
    headings = [t(f"briefing.column_{name}") for name in ("area", "high_items", "group")]
    title = _title(priorities, grid, counts, t)
    caption = t("briefing.map_caption", reference=reference)
    drawn = Map(caption, t.sentences(caption, title), partial(draw_map, shapes, looks, key, t))
    lead = [
        caption,
        t("briefing.first_areas", count=len(order), total=len(counts)) if counts[len(order) :] else "",
    ]
    return [
        Page(t("report.map"), title, [t.sentences(*lead)], [drawn, Table(caption, headings, "lcl", rows)])
    ]
