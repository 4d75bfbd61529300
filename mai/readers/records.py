"""Individual check-up records, one row per person: classified, counted and then discarded."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from mai import items
from mai.areas import Areas
from mai.counts import CountTable, Source
from mai.geo.resolve import Area, Label, resolve
from mai.problems import InputError, Message, Problem
from mai.readers import cells
from mai.readers.captions import sheet_context
from mai.readers.criteria import POSSIBLE, SCALES, Criteria, Rule, Scale
from mai.readers.grid import Grid
from mai.readers.headings import HEALTH, bare, label_role, parse_heading
from mai.readers.record_repeats import MOST_PEOPLE, SeenPeople
from mai.readers.record_stream import RecordStream
from mai.readers.record_tally import BANDS, RECORD_SEXES, Tally
from mai.readers.source import InputFile, located, nothing_usable
from mai.reading import Reading

Progress = Callable[[float], None]
_OTHERS = {
    "birth_date": "birthdate|dateofbirth|dob|birthday|生年月日",
    "exam_date": "examdate|checkupdate|(特定)?(健診|検査)?(受診|実施|健診|検査)(年月)?日",
    "age": "(受診時|年度末|健診時)年齢",
    # Not the insurance card's number, which a household shares.
    "person": "(person|patient|record)?id|(個人|宛名|受診者|対象者)(番号|id|コード)",
}
_PERSONAL = re.compile(
    "氏名|フリガナ|(個人|被保険者証?|宛名|整理|受診券整理)番号|個人id|(person|patient)(id|name)"
)
_QUALIFIER = re.compile(r"[(\[][^()]*[)\]]|[_ ]?(?:ngsp|jds)値?$|値$|_?\d回目$", re.IGNORECASE)
_ANOTHER_THING = re.compile("mol|判定|区分|コメント|自己申告|随時|食後|尿", re.IGNORECASE)
# Of several readings, the national rule takes その他 (their mean), then the second, then the first.
_PREFERRED = ("その他", "平均", "2回目")


def no_progress(_share: float) -> None:
    pass


def _column_key(heading: cells.Cell) -> str | None:
    name, text = bare(heading), cells.text(heading)
    test = items.item_key(_QUALIFIER.sub("", text))
    if test in POSSIBLE:
        return None if _ANOTHER_THING.search(text.replace("随時血糖", "")) else test
    if key := next((key for key, words in _OTHERS.items() if re.fullmatch(words, name)), None):
        return key
    role = label_role(heading)
    # In records, a bare "name" is the person's.
    return None if role in ("item", "measure") or name in ("name", "名称") else role


def _heading_row(grid: Grid) -> int | None:
    """The heading row, if this sheet lists people rather than counts."""
    for top, row in enumerate(grid.head):
        keys = [_column_key(cell) if isinstance(cell, str) else None for cell in row]
        personal = "birth_date" in keys or any(_PERSONAL.fullmatch(bare(cell)) for cell in row)
        if personal or ("age" in keys and POSSIBLE.keys() & set(keys)):
            below = grid.head[top + 1 : top + 4]
            counted = any(
                parse_heading([cells.text(c)], HEALTH).measure in ("examinees", "cases")
                for r in (row, *below[:1])
                for c in r
            )
            bands = [cells.age_band(each[keys.index("age")]) for each in below if "age" in keys]
            if personal or not (counted or any(band and band.width > 1 for band in bands)):
                return top
    return None


def holds_records(grid: Grid) -> bool:
    return _heading_row(grid) is not None


def _scale(heading: str) -> Scale | None:
    return next((scale for scale in SCALES if scale in heading.lower()), None)


def _columns(headings: Sequence[str], top: int) -> dict[str, int]:
    """By key. A test's further columns, which fill its blanks, are keyed "sbp+", "sbp++"."""
    columns: dict[str, int] = {}
    ranks = [
        next((at for at, word in enumerate(_PREFERRED) if word in each), len(_PREFERRED)) for each in headings
    ]
    for at in sorted(range(len(headings)), key=ranks.__getitem__):
        key = _column_key(headings[at])
        if key in POSSIBLE and key in columns:
            if headings[at] == headings[columns[key]] or (
                key == "hba1c" and _scale(headings[at]) != _scale(headings[columns[key]])
            ):
                raise InputError(Message("records.test_twice", test=Message(f"item.{key}")), row=top + 1)
            while key in columns:
                key += "+"
        if key:
            columns.setdefault(key, at)
    present = {
        "area": columns.keys() & {"area_code", "area_name", "prefecture"},
        "sex": "sex" in columns,
        "age": "age" in columns or ("birth_date" in columns and columns.keys() & {"exam_date", "year"}),
        "tests": columns.keys() & POSSIBLE.keys(),
    }
    if needs := tuple(Message(f"records.needs_{name}") for name, found in present.items() if not found):
        raise InputError(Message("table.columns_missing", needs=needs), row=top + 1)
    return columns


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
        raise InputError(Message("records.no_item", items=tuple(rules)))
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
    tables = []
    for (item, year), (examinees, cases) in totals.items():
        if len(ages := np.flatnonzero(examinees.any(axis=(0, 1)))):
            table = CountTable(item, year, areas, RECORD_SEXES, BANDS, examinees, cases, source)
            tables.append(
                table.take(np.flatnonzero(examinees.any(axis=(1, 2))).tolist(), slice(ages[0], ages[-1] + 1))
            )
    return tables


def _count_sheet(
    file: InputFile, grid: Grid, criteria: Criteria, seen: SeenPeople, progress: Progress
) -> tuple[Tally, list[Problem]]:
    top = _heading_row(grid) or 0
    headings = [cells.text(cell) for cell in grid.head[top]]
    columns = _columns(headings, top)
    rules, undecided = _rules_by_item(criteria, columns)
    needed = {rule.column for its in rules.values() for rule in its}
    columns = {
        key: at for key, at in columns.items() if key.rstrip("+") in needed or key.rstrip("+") not in POSSIBLE
    }
    scale = ("hba1c" in columns and _scale(headings[columns["hba1c"]])) or criteria.hba1c_scale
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
        notes.append(Message("records.items_undecided", items=tuple(undecided)))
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


def read_records(files: Sequence[InputFile], criteria: Criteria, progress: Progress = no_progress) -> Reading:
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
    return Reading(name, layout, tuple(tables), tuple(problems))
