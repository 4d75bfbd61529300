"""An office's own count tables, long or wide, on one sheet or several."""

import gc
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from mai.domain.counts import CountTable, Kind, Source
from mai.domain.problems import InputError, Message
from mai.geo.resolve import Area, Label, Resolution, resolve
from mai.readers import cells, limits
from mai.readers.cells import Mark
from mai.readers.formats.input_file import InputFile, located, nothing_usable
from mai.readers.loaded_file import LoadedFile
from mai.readers.tables import bands as table_bands
from mai.readers.tables.assembly import Context, Parser, assemble
from mai.readers.tables.columns import SheetLayout, guess_layout, missing_roles
from mai.readers.tables.headings import HEALTH, Dialect
from mai.readers.tables.rows import EVERY_ITEM, Entry, Log, SheetReader

Dash = Literal["zero", "hidden", "missing"]
DASHES: tuple[Dash, ...] = ("zero", "hidden", "missing")
_DASH_VALUES: dict[Dash, float | Mark] = {"zero": 0.0, "hidden": Mark.HIDDEN, "missing": Mark.BLANK}
PER_100_000 = 100_000.0
WHOLE_POPULATION = Area("", "", "")


@dataclass(frozen=True)
class TableOptions:
    """The user's answers. Whatever is left open is guessed."""

    layouts: tuple[SheetLayout, ...] = ()
    dash: Dash | None = None
    five_year_bands: bool = False


def _usable_sheets(file: InputFile, dialect: Dialect, options: TableOptions, log: Log) -> list[SheetReader]:
    grids = {grid.sheet: grid for grid in file.grids}
    layouts = list(options.layouts or (guess_layout(grid, dialect) for grid in grids.values()))
    lacks = {each.sheet: missing_roles(each, grids[each.sheet], dialect) for each in layouts}
    usable = [layout for layout in layouts if not lacks[layout.sheet]]
    if not any(
        any(map(cells.text, row))
        for each in layouts
        for row in grids[each.sheet].rows[each.top + each.depth :]
    ):
        raise InputError(Message("table.no_rows"))
    if not usable:
        sheet = min(lacks, key=lambda name: len(lacks[name]))
        needs = tuple(Message(f"table.needs_{dialect.name}_{role}") for role in lacks[sheet])
        top = next(layout.top for layout in layouts if layout.sheet == sheet)
        raise InputError(Message("table.columns_missing", needs=needs), sheet=sheet, row=top + 1)
    for sheet in grids.keys() - {layout.sheet for layout in usable}:
        log.add(
            "warning" if len(lacks.get(sheet, ())) == 1 else "info", Message("table.sheet_skipped"), sheet
        )
        log.remarks.update(cells.text(cell) for row in grids[sheet].head for cell in row)
    readers = []
    for layout in usable:
        with located(file.name, layout.sheet):
            readers.append(SheetReader(grids[layout.sheet], layout, dialect, log, alone=len(usable) == 1))
    return readers


def _settle_ages(entries: list[Entry], dialect: Dialect, log: Log) -> list[Entry]:
    bands = {entry.band for entry in entries}
    if meant := table_bands.from_first_ages(bands, open_ended=dialect.name == "deaths"):
        log.add("warning", Message("table.first_ages", bands=tuple(band.label for band in meant.values())))
        return [entry._replace(band=meant[entry.band]) for entry in entries]
    if dialect.name == "health":
        # "Under 40" has no lower edge, and so no mid-age.
        for band in (band for band in bands if band.start == 0 and band.width > 20):
            at = next(entry for entry in entries if entry.band == band)
            log.add("warning", Message("table.no_lower_edge", stop=band.width), at.sheet, at.row)
            entries = [entry for entry in entries if entry.band != band]
    return entries


def _resolve_areas(entries: Sequence[Entry], medical: bool, log: Log) -> Resolution:
    rows: dict[Label, dict[tuple[str, int], None]] = defaultdict(dict)
    for entry in entries:
        rows[entry.label][entry.sheet, entry.row] = None
    limits.check("areas", len(rows), limits.AREAS)
    if list(rows) == [Label()]:
        return Resolution("other", {Label(): WHOLE_POPULATION}, {})
    try:
        found = resolve(list(rows), medical)
    except InputError as error:
        culprit = {value for _, value in error.problem.message.values}
        sheet, row = next(
            next(iter(at)) for label, at in rows.items() if any(p and p in culprit for p in label)
        )
        raise InputError(error.problem.message, sheet=sheet, row=row) from error
    for label, message in found.warnings.items():
        kept = label in found.areas
        for sheet, row in list(rows[label])[: 1 if kept else None]:
            log.add("warning" if kept else "info", message, sheet, row)
    return found


def _rate_unit(entries: Sequence[Entry], reader: SheetReader, log: Log) -> float:
    """What the sheet's rates are divided by to give proportions. The choice is always reported."""
    grid, stated = reader.grid, reader.rate_unit()
    own = [entry for entry in entries if entry.sheet == grid.sheet]
    counted = {entry.item for entry in own if entry.measure == "cases"}
    rates = [entry for entry in own if entry.measure == "rate" and entry.item not in counted]
    values = [v for entry in rates if isinstance(v := cells.number(entry.cell, grid.decimal_comma), float)]
    if any("%" in cells.text(entry.cell) for entry in rates):
        unit = 100.0
    elif max(values, default=0) <= 1 and (
        stated is None or (stated == 100 and grid.sheet and reader.dialect is HEALTH)
    ):
        unit = 1.0  # a workbook stores 15% as 0.15, whatever its heading says
    else:
        unit = stated or (100.0 if reader.dialect is HEALTH else PER_100_000)
    if values:
        message = (
            Message("table.rates_used", unit=unit)
            if unit > 1
            else Message("table.fractions_used", example=values[0])
        )
        log.add("warning", message, grid.sheet, rates[0].row)
    return unit


def _parser(
    entries: Sequence[Entry], readers: Sequence[SheetReader], chosen: Dash | None, log: Log
) -> Parser:
    dash = chosen or ("hidden" if log.mentions("(10|5)人?未満|秘匿|suppress|under (10|5)") else "zero")
    grid, dialect = readers[0].grid, readers[0].dialect
    units = {reader.grid.sheet: _rate_unit(entries, reader, log) for reader in readers}

    @lru_cache(maxsize=None, typed=True)
    def parse_cell(cell: cells.Cell, measure: str, unit: float) -> float | Mark:
        person_years = measure == "examinees" and dialect.name == "deaths"
        value = (
            cells.number(cell, grid.decimal_comma) if measure == "rate" else cells.count(cell, person_years)
        )
        if isinstance(value, Mark):
            return _DASH_VALUES[dash] if value is Mark.DASH else value
        return Mark.UNREADABLE if value < 0 else value / unit if measure == "rate" else value

    marks = {cell: cells.number(cell) for cell in {entry.cell for entry in entries} if isinstance(cell, str)}
    for mark, key in ((Mark.DASH, f"table.dash_{dash}"), (Mark.HIDDEN, "table.marks_hidden")):
        if found := [entry for entry in entries if marks.get(entry.cell) is mark]:  # type: ignore[arg-type]
            severity: Literal["info", "warning"] = "info" if chosen and mark is Mark.DASH else "warning"
            log.add(severity, Message(key, count=len(found)), found[0].sheet, found[0].row)
    return lambda entry: parse_cell(entry.cell, entry.measure, units[entry.sheet])


def _tables(entries: Sequence[Entry], context: Context) -> tuple[CountTable, ...]:
    groups: dict[tuple[str, int | None], list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.label in context.areas:
            groups[entry.item, entry.year].append(entry)
    size = sum(
        len({e.label for e in group}) * len({(e.sex, e.band) for e in group}) for group in groups.values()
    )
    limits.check("counts", size, limits.COUNTS)
    return tuple(
        assemble(item, year, group + groups.get((EVERY_ITEM, year), []), context)
        for (item, year), group in groups.items()
        if item != EVERY_ITEM
    )


@contextmanager
def _without_collection() -> Iterator[None]:
    """Every entry lives to the end, so the collector would sweep ever more of them for nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collection()
def read_count_table(
    file: InputFile, options: TableOptions | None = None, dialect: Dialect = HEALTH
) -> LoadedFile:
    """Raises InputError if the file is no table; a bad row or area is reported, and the rest go on."""
    options, log = options or TableOptions(), Log(file.name)
    readers = _usable_sheets(file, dialect, options, log)
    entries: list[Entry] = []
    for reader in readers:
        with located(file.name, reader.grid.sheet):
            entries += reader.entries()
    entries = _settle_ages(entries, dialect, log)
    if not entries:
        raise nothing_usable(log.problems)

    area_headings = [
        " ".join(reader.paths[at])
        for reader in readers
        for role, at in reader.label_columns.items()
        if "area" in role
    ]
    medical = all(re.search("医療圏|medical|sma", text, re.IGNORECASE) for text in area_headings or [""])
    found = _resolve_areas(entries, medical, log)
    rates_only = dialect.name == "deaths" and all(entry.measure == "rate" for entry in entries)
    kind: Kind = "table" if dialect.name == "health" else "rates" if rates_only else "deaths"
    context = Context(
        found.level,
        found.areas,
        _parser(entries, readers, options.dash, log),
        Source(file.name, kind=kind, invented=log.mentions(cells.INVENTED.pattern)),
        log,
        options.five_year_bands,
        PER_100_000 if rates_only else None,
    )
    if context.source.invented:
        log.add("info", Message("table.invented"))
    tables = _tables(entries, context)
    problems = sorted(dict.fromkeys(log.problems), key=lambda problem: (problem.sheet, problem.row or 0))
    if not any((table.cases + table.examinees >= 0).any() for table in tables):
        raise nothing_usable(problems)
    wide = any(len(reader.columns) > 2 for reader in readers)
    layout = Message("table.wide" if wide else "table.long")
    return LoadedFile(file.name, layout, tables, (*file.skipped_sheets, *problems))
