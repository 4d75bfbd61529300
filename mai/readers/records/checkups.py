"""Individual check-up records, one row per person: classified, counted and then discarded."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mai.domain import items
from mai.domain.areas import Areas
from mai.domain.counts import CountTable, Source
from mai.domain.problems import InputError, Message, Problem
from mai.geo.resolve import Area, Label, resolve
from mai.readers import cells
from mai.readers.formats.grid import Grid
from mai.readers.formats.input_file import InputFile, located, nothing_usable
from mai.readers.loaded_file import LoadedFile
from mai.readers.records.criteria import POSSIBLE, Criteria, Rule
from mai.readers.records.headings import heading_row, holds_records, record_columns, stated_scale
from mai.readers.records.repeats import MOST_PEOPLE, SeenPeople
from mai.readers.records.stream import RecordStream
from mai.readers.records.tally import BANDS, RECORD_SEXES, Tally
from mai.readers.tables.captions import sheet_context
from mai.readers.tables.headings import HEALTH

Progress = Callable[[float], None]


def no_progress(_share: float) -> None:
    pass


def _rules_by_item(criteria: Criteria, columns: Mapping[str, int]) -> tuple[dict[str, list[Rule]], list[str]]:
    """The items that these columns can decide, and those that they cannot."""
    rules = defaultdict(list)
    for rule in criteria.rules:
        if rule.use:
            rules[rule.item].append(rule)
    usable = {
        item: its
        for item, its in rules.items()
        if (any if its[0].needs == "any" else all)(rule.column in columns for rule in its)
    }
    if not usable:
        raise InputError(Message("records.no_item", items=tuple(map(items.label, rules))))
    return usable, [item for item in rules if item not in usable]


def _place(labels: Sequence[Label]) -> tuple[Areas, dict[Label, str], dict[Label, Message]]:
    """Every person is somebody new: a ward beside its city is added to it, and no label is a total."""
    found = resolve(labels)
    areas, warnings = dict(found.areas), dict(found.warnings)
    by_name = {area.name: area for area in found.areas.values()}
    for label in [label for label in labels if label not in areas]:
        name = label.name or label.code
        city = by_name.get(str(dict(warnings[label].values).get("city")))
        areas[label] = city or Area(label.code or name, name, "")
        warnings[label] = Message("records.ward_added" if city else "areas.unmatched", name=name)
    distinct = sorted({area.code: area for area in areas.values()}.values())
    codes = {label: area.code for label, area in areas.items()}
    return Areas(found.level, *zip(*distinct, strict=True)), codes, warnings


def _tables(
    tallies: Sequence[Tally], areas: Areas, codes: Mapping[Label, str], source: Source
) -> list[CountTable]:
    totals: dict[tuple[str, int | None], np.ndarray] = defaultdict(
        lambda: np.zeros((2, len(areas), len(RECORD_SEXES), len(BANDS)))
    )
    for tally in tallies:
        counts = tally.counts.reshape(len(tally.rules), 2, -1, len(RECORD_SEXES), len(BANDS))
        for (label, year), row in tally.groups.items():
            for item, figures in zip(tally.rules, counts[:, :, row], strict=True):
                totals[item, year][:, areas.positions[codes[label]]] += figures
    rules = {item: its for tally in tallies for item, its in tally.rules.items()}
    tables = []
    for (item, year), (examinees, cases) in totals.items():
        if len(ages := np.flatnonzero(examinees.any(axis=(0, 1)))):
            table = CountTable(
                item,
                year,
                areas,
                RECORD_SEXES,
                BANDS,
                examinees,
                cases,
                replace(source, title=" | ".join(map(str, rules[item]))),
            )
            tables.append(
                table.take(np.flatnonzero(examinees.any(axis=(1, 2))).tolist(), slice(ages[0], ages[-1] + 1))
            )
    return tables


def _count_sheet(
    file: InputFile, grid: Grid, criteria: Criteria, seen: SeenPeople, progress: Progress
) -> tuple[Tally, list[Problem]]:
    top = heading_row(grid) or 0
    headings = [cells.text(cell) for cell in grid.head[top]]
    columns = record_columns(headings, top)
    rules, undecided = _rules_by_item(criteria, columns)
    needed = {rule.column for its in rules.values() for rule in its}
    columns = {
        key: at for key, at in columns.items() if key.rstrip("+") in needed or key.rstrip("+") not in POSSIBLE
    }
    scale = ("hba1c" in columns and stated_scale(headings[columns["hba1c"]])) or criteria.hba1c_scale
    year = sheet_context(grid, top, HEALTH).year
    tally = Tally(RecordStream(file, grid, top, columns), rules, scale, year, seen)
    for batch in tally.stream:
        tally.add(batch)
        progress(batch.done)

    notes = []
    if unused := tuple(name for at, name in enumerate(headings) if name and at not in columns.values()):
        notes.append(Message("table.unused_columns", columns=unused))
    if filled := tuple(Message(f"item.{key[:-1]}") for key in columns if key[:-1] in POSSIBLE):
        notes.append(Message("records.several_columns", tests=filled))
    if undecided:
        notes.append(Message("records.items_undecided", items=tuple(map(items.label, undecided))))
    if "hba1c" in columns:
        notes.append(Message("records.scale", scale=tally.scale.upper()))
    problems = [Problem(note, "info", file.name, grid.sheet) for note in notes]
    return tally, tally.problems(file.name, grid.sheet) + problems


def _count_file(
    file: InputFile, criteria: Criteria, tallies: list[Tally], seen: SeenPeople, progress: Progress
) -> list[Problem]:
    """Add a tally for each of the file's sheets of records."""
    sheets = [grid for grid in file.grids if holds_records(grid)] or file.grids[:1]
    problems = file.skipped_sheets
    for grid in file.grids:
        if grid not in sheets:
            problems.append(Problem(Message("records.sheet_skipped"), "info", file.name, grid.sheet))
            continue
        with located(file.name, grid.sheet):
            tally, found = _count_sheet(file, grid, criteria, seen, progress)
        if any(t.groups == tally.groups and np.array_equal(t.counts, tally.counts) for t in tallies):
            problems.append(Problem(Message("records.same_again"), "warning", file.name, grid.sheet))
        else:
            tallies.append(tally)
            problems += found
    return problems


def read_records(
    files: Sequence[InputFile], criteria: Criteria, progress: Progress = no_progress
) -> LoadedFile:
    """Count the people of all these files together. Nothing of a single person is returned."""
    tallies: list[Tally] = []
    seen = SeenPeople()
    problems = []
    for file in files:
        with located(file.name):
            problems += _count_file(file, criteria, tallies, seen, progress)
    name = " + ".join(file.name for file in files)
    first_rows = {
        label: (tally.stream.file.name, tally.stream.grid.sheet, row)
        for tally in tallies
        for label, row in tally.first_rows.items()
    }
    if seen.is_full:
        problems.append(Problem(Message("records.check_ended", limit=MOST_PEOPLE), "info", name))
    elif not seen.count and len({key for tally in tallies for key in tally.groups}) < sum(
        len(t.groups) for t in tallies
    ):
        problems.append(Problem(Message("records.added_unchecked", count=len(tallies)), "warning", name))
    tables = []
    if first_rows:
        with located(name):
            areas, codes, warnings = _place(list(first_rows))
        problems += [Problem(message, "warning", *first_rows[label]) for label, message in warnings.items()]
        invented = any(cells.INVENTED.search(str(tally.stream.grid.head)) for tally in tallies)
        tables = _tables(tallies, areas, codes, Source(name, kind="records", invented=invented))
    if not tables:
        raise nothing_usable(problems, name)
    people = sum(tally.people for tally in tallies)
    layout = Message(
        "records.layout_name", people=people, criteria=Message(f"records.criteria_{criteria.name}")
    )
    return LoadedFile(name, layout, tuple(tables), tuple(problems))
