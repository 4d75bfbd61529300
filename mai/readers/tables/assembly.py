"""From the entries of one item and year to a count table in which nobody is counted twice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.areas import Areas, Level
from mai.domain.counts import SEXES, CountTable, Fault, Source
from mai.domain.problems import Message
from mai.geo.resolve import Area, Label
from mai.readers import cells
from mai.readers.cells import Mark
from mai.readers.formats.grid import column_letter
from mai.readers.tables import bands as table_bands
from mai.readers.tables.entries import EVERY_ITEM, Entry, Sheet
from mai.readers.tables.headings import Role
from mai.readers.tables.slots import AreaSlot, gather
from mai.readers.tables.subtotals import subtotal_rows


@dataclass(frozen=True)
class Context:
    """What is decided for the file as a whole."""

    level: Level
    areas: Mapping[Label, Area]
    source: Source
    five_year_bands: bool
    # Where there are rates but no denominators, a stand-in for the denominator; else None.
    nominal_denominator: float | None


@dataclass
class _Count:
    examinees: float
    cases: float
    withheld: bool = False
    fault: Message | None = None


def _why_not(entry: Entry, value: Mark) -> Message:
    column = column_letter(entry.column)
    if value is Mark.UNREADABLE:
        return Message("table.bad_count", column=column, value=cells.text(entry.cell)[:40])
    key = "table.hidden_count" if value is Mark.HIDDEN else "table.blank_count"
    return Message(key, column=column, band=entry.band.label)


def _count(found: Mapping[Role, Entry], context: Context) -> _Count:
    numerator, denominator = found.get("cases") or found.get("rate"), found.get("examinees")
    examinees = denominator.value if denominator else context.nominal_denominator
    if numerator is None or examinees is None:
        band = next(iter(found.values())).band.label
        return _Count(np.nan, np.nan, fault=Message("analysis.missing_count", band=band))
    if isinstance(examinees, Mark):
        return _Count(np.nan, np.nan, fault=_why_not(denominator or numerator, examinees))
    cases, examinees = numerator.value, examinees * numerator.figure.years
    if cases is Mark.HIDDEN:
        return _Count(examinees, np.nan, withheld=True)
    if isinstance(cases, Mark):
        return _Count(examinees, np.nan, fault=_why_not(numerator, cases))
    if numerator.figure.measure == "rate":
        cases = round(cases * examinees) if denominator else cases * examinees
    if cases > examinees and denominator:
        excess = Message("table.more_cases", band=numerator.band.label, cases=cases, examinees=examinees)
        return _Count(examinees, cases, fault=excess)
    return _Count(examinees, cases)


def _add(parts: Sequence[_Count | None]) -> _Count:
    known = [part or _Count(np.nan, np.nan) for part in parts]
    fault = next((part.fault for part in known if part.fault), None)
    return _Count(sum(part.examinees for part in known), sum(part.cases for part in known), fault=fault)


def _merge_bands(counts: dict[AreaSlot, _Count], outer: AgeBand, inner: Sequence[AgeBand]) -> None:
    for code, sex in {slot[:2] for slot in counts if slot[2] in inner}:
        counts.setdefault((code, sex, outer), _add([counts.pop((code, sex, band), None) for band in inner]))


def _settle_bands(counts: dict[AreaSlot, _Count], first: Mapping[AgeBand, Entry], context: Context) -> None:
    """A band made of finer ones is a subtotal, unless some area has only it: then all areas use it."""
    bands = {slot[2] for slot in counts}
    for outer in sorted(bands, key=lambda band: (band.stop is None, band.width, -band.start)):
        if inner := table_bands.tiles(outer, bands):
            own = [slot for slot in counts if slot[2] == outer]
            is_subtotal = all(any((*slot[:2], band) in counts for band in inner) for slot in own)
            key = "table.band_subtotal" if is_subtotal else "table.bands_merged"
            first[outer].sheet.report("info", Message(key, band=outer.label), first[outer].row)
            if is_subtotal:
                for slot in own:
                    del counts[slot]
            else:
                _merge_bands(counts, outer, inner)
            bands -= {outer} if is_subtotal else set(inner)
    if overlap := table_bands.first_overlap(bands):
        at = max((first[band] for band in overlap), key=lambda entry: entry.row)
        message = Message("table.bands_overlap", first=overlap[0].label, second=overlap[1].label)
        raise at.sheet.error(message, at.row)
    if context.five_year_bands:
        for outer in set(map(table_bands.five_year_band, bands)):
            _merge_bands(counts, outer, table_bands.tiles(outer, bands))


def _fill_both_sexes(counts: dict[AreaSlot, _Count], names: Mapping[str, Area], sheet: Sheet) -> None:
    """Where the table has a layer for both sexes, complete it, and check it, from men and women."""
    disagree = set()
    for code, _, band in [slot for slot in counts if slot[1] == "male"]:
        total = _add([counts[code, "male", band], counts.get((code, "female", band))])
        given = counts.setdefault((code, "all", band), total)
        if abs(given.examinees - total.examinees) + abs(given.cases - total.cases) > 1:
            disagree.add(names[code].name)
    if disagree:
        sheet.report(
            "warning", Message("table.sexes_differ", count=len(disagree), names=tuple(sorted(disagree)[:5]))
        )


def _as_table(
    item: str, year: int | None, counts: Mapping[AreaSlot, _Count], areas: Areas, source: Source
) -> CountTable:
    found_sexes = {slot[1] for slot in counts}
    sexes = tuple(sex for sex in SEXES if sex in found_sexes)
    bands = tuple(table_bands.in_order({slot[2] for slot in counts}))
    band_at = {band: at for at, band in enumerate(bands)}
    values = np.full((3, len(areas), len(sexes), len(bands)), np.nan)
    for (code, sex, band), count in counts.items():
        values[:, areas.positions[code], sexes.index(sex), band_at[band]] = (
            count.examinees,
            count.cases,
            count.withheld,
        )
    faults = tuple(Fault(*slot, count.fault) for slot, count in counts.items() if count.fault)
    withheld = values[2] == 1
    return CountTable(
        item,
        year,
        areas,
        sexes,
        bands,
        values[0],
        values[1],
        source,
        faults,
        withheld if withheld.any() else None,
    )


def assemble(item: str, year: int | None, entries: Sequence[Entry], context: Context) -> CountTable:
    """`entries` are the item's own, followed by the denominators common to every item."""
    slots, conflicts = gather(entries, context.areas)
    own = [entry for entry in entries if entry.figure.item != EVERY_ITEM]
    names = {(area := context.areas[entry.label]).code: area for entry in own}
    counts = {}
    for slot, found in slots.items():
        counts[slot] = (
            _Count(np.nan, np.nan, fault=conflicts[slot]) if slot in conflicts else _count(found, context)
        )
        if (fault := counts[slot].fault) and slot not in conflicts:
            at = next(iter(found.values()))
            name = names[slot[0]].name or Message("table.unnamed_area")
            at.sheet.report("warning", Message("table.area_fault", name=name, reason=fault), at.row)
    _settle_bands(counts, {entry.band: entry for entry in reversed(own)}, context)
    sexes = {slot[1] for slot in counts}
    if "all" in sexes and len(sexes) == 2:
        own[0].sheet.report("warning", Message("table.one_sex_and_all"))
    elif "all" in sexes and not context.nominal_denominator:
        _fill_both_sexes(counts, names, own[0].sheet)

    table = _as_table(
        item, year, counts, Areas(context.level, *zip(*names.values(), strict=True)), context.source
    )
    subtotals = subtotal_rows(table, own[0].sheet)
    for row in subtotals:
        at = next(entry for entry in own if context.areas[entry.label].code == table.areas.codes[row])
        at.sheet.report("warning", Message("areas.district_total", name=table.areas.names[row]), at.row)
    kept = [row for row in range(len(table.areas)) if row not in subtotals]
    return replace(table.take(kept), withheld=None if table.withheld is None else table.withheld[kept])
