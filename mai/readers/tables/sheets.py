"""Choose the sheets that hold a table, or half of one, and unfold them into entries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from mai.domain.problems import InputError, Message, Problem
from mai.geo.resolve import Label
from mai.readers import cells, limits
from mai.readers.formats.input_file import InputFile, located
from mai.readers.inquiry import Inquiry
from mai.readers.tables import captions, notes, stubs, words
from mai.readers.tables.columns import Columns, read_columns
from mai.readers.tables.entries import Entry, Sheet
from mai.readers.tables.headings import AREA_ROLES, VALUE_ROLES, Role, parse_heading
from mai.readers.tables.rows import SheetReader
from mai.readers.tables.splits import settle_splits
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

_NUMERATORS: set[Role] = {"cases", "rate", "dying"}
_PARTS: tuple[Role, ...] = ("area_name", "age", "examinees", "cases")


@dataclass(eq=False)
class _Candidate:
    columns: Columns
    sheet: Sheet
    lacks: list[Role]
    stated: bool  # something says what its numbers are
    by_name: bool = False  # its name says so


def _has_area(columns: Columns, in_stub: set[Role], lone: Sequence[str], place: str) -> bool:
    across = any(columns.columns[at].heading.place for at in columns.at(*VALUE_ROLES))
    named = columns.roles & set(AREA_ROLES) or "area_name" in in_stub
    return bool(
        named
        or across
        or place
        or any(captions.place_in([text]) or captions.names_area(text.strip("【】")) for text in lone)
    )


def _candidate(columns: Columns, sheet: Sheet, dialect: Dialect) -> _Candidate:
    grid, roles = columns.grid, columns.roles
    context = captions.sheet_context(grid, columns.top, dialect, taken=roles)
    labels = [value for at in columns.at("stub", "measure") for value in columns.columns[at].values]
    in_stub = set(stubs.kinds_in(labels, dialect)) if "stub" in roles else set()
    body = grid.rows[columns.top + columns.depth :]
    lone = [cells.text(cell) for row in body if len(filled := [c for c in row if c]) == 1 for cell in filled]
    lone = [text for text in dict.fromkeys(lone) if not captions.is_note(text)][:200]
    measures = set(roles)
    if "value" in roles:
        measures |= {context.measure or "value"}
        said = (parse_heading([text], dialect) for text in (*labels, *lone))
        measures |= {each.measure for each in said if each.measure and not each.other}
    stated = bool(measures & {"examinees", *_NUMERATORS})
    # Rows beside a denominator's may bear only an item's name.
    bare = (
        "value" in roles
        and "examinees" in measures
        and ("examinees" in roles or (dialect is HEALTH and bool(labels)))
    )
    titles = [
        line for line in captions.lines_above(grid, columns.top) if not words.says("tables.note.source", line)
    ]
    present = {
        "area_name": dialect is DEATHS or _has_area(columns, in_stub, [*lone, *titles], context.place),
        "age": "age" in roles | in_stub
        or any(columns.columns[at].heading.band for at in range(len(columns.columns))),
        "examinees": "examinees" in measures or (dialect is DEATHS and bool(measures & {"rate", "dying"})),
        "cases": bare or bool(measures & _NUMERATORS),
    }
    by_name = bool(captions.caption(cells.text(grid.sheet), dialect).measure)
    return _Candidate(columns, sheet, [part for part in _PARTS if not present[part]], stated, by_name)


def _usable(candidates: Sequence[_Candidate], dialect: Dialect) -> list[_Candidate]:
    """Whole tables, and halves that complete each other."""
    whole = [each for each in candidates if not each.lacks]
    tops = [each for each in candidates if each.lacks == ["examinees"]]
    bottoms = [each for each in candidates if each.lacks == ["cases"]]
    used = [*whole, *(each for each in (*tops, *bottoms) if (tops and bottoms) or (whole and each.by_name))]
    if dialect is DEATHS:
        # A file that was given is meant to be used: ask what its numbers are.
        files = {each.sheet.inquiry for each in used}
        alone = [each for each in candidates if each.sheet.inquiry not in files]
        unnamed = [e for e in alone if not e.stated and "age" not in e.lacks and "value" in e.columns.roles]
        used += unnamed + [each for each in alone if each in (*tops, *bottoms) and (unnamed or used)]
    return [each for each in candidates if each in used]


def lacking(sheet: Sheet, parts: Sequence[Role], dialect: Dialect, row: int | None = None) -> InputError:
    """Why the sheet is no table, by its true cause."""
    if {"cases", "examinees"} & set(parts) and "age" not in parts:
        if dialect is HEALTH and (stated := notes.note_on_means(sheet)):
            return sheet.error(Message("table.means", text=stated[0][:60]), stated[1])
        if "cases" in parts and (reasons := sorted(sheet.left_aside & {"mean", "earlier"})):
            return sheet.error(Message(f"table.only_{reasons[0]}"), row)
        if dialect is DEATHS and len(parts) == 1:
            return sheet.error(Message(f"table.add_{parts[0]}"), row)
    parts = ["age"] if dialect is DEATHS and "age" in parts and "cases" not in parts else parts
    needs = tuple(Message(f"table.needs_{dialect.name}_{part}") for part in parts)
    return sheet.error(Message("table.columns_missing", needs=needs), row)


def _refusal(candidates: Sequence[_Candidate], dialect: Dialect) -> InputError:
    if not any(column.values for each in candidates for column in each.columns.columns):
        return InputError(Message("table.no_rows"), candidates[0].sheet.inquiry.file)
    # A half lacks nothing that is its own fault, while another file has no ages.
    halves = [each for each in candidates if each.lacks in (["cases"], ["examinees"])]
    others = [
        each for each in candidates if each.sheet.inquiry not in {half.sheet.inquiry for half in halves}
    ]
    nearest = min(others or candidates, key=lambda each: len(each.lacks))
    columns, sheet = nearest.columns, nearest.sheet
    sheet.notes |= captions.lines_above(columns.grid, columns.top)
    sheet.left_aside |= {column.heading.other for column in columns.columns if column.is_numbers}
    return lacking(sheet, nearest.lacks, dialect, columns.top + 1)


def _check_complete(columns: Columns, sheet: Sheet) -> None:
    """e-Stat's API sends 100,000 values at a time."""
    said = {
        cells.text(row[0]): cells.text(row[1]) for row in columns.grid.head[: columns.top] if len(row) > 1
    }
    if "NEXT_KEY" in said or said.get("FROM_NUMBER", "1") != "1":
        sheet.doubt("partial", Message("table.partial_download", total=said.get("TOTAL_NUMBER", "")))


def _name_areas(candidates: Sequence[_Candidate]) -> None:
    """Tables that name no area anywhere: a sheet each is an area each, and a single one is asked about."""
    nameless = [each for each in candidates if "area_name" in each.lacks and len(each.lacks) == 1]
    if any("area_name" not in each.lacks and "age" not in each.lacks for each in candidates):
        return
    if any(
        c.role == "ignore"
        and c.distinct > 1
        and not c.heading.other
        and c.path
        and not words.is_just("tables.column.code", c.text)
        for each in nameless
        for c in each.columns.columns
    ):
        return  # one of these may be the area
    for each in nameless:
        inquiry, name = each.sheet.inquiry, cells.text(each.sheet.name)
        said = captions.caption(name, HEALTH)
        if (
            len(nameless) > 1
            and said.item == name
            and not HEALTH.subjects.search(name)
            and not re.match("(?i)sheet", name)
        ):
            each.sheet.area = Label("", name)
        elif len(nameless) > 1 and said.total:
            continue
        else:
            answer = inquiry.ask("area", Message("table.ask_area"), sheet=each.sheet.name, carries=False)
            each.sheet.area = Label(answer) if answer.isdecimal() else Label("", answer)
        each.lacks.remove("area_name")


def read_sheets(
    files: Sequence[tuple[InputFile, Inquiry]], dialect: Dialect, problems: list[Problem]
) -> dict[Sheet, list[Entry]]:
    """Every sheet, with its entries; none for a sheet that is no table."""
    candidates = []
    for file, inquiry in files:
        with located(file.name):
            grids = file.grids
        problems += file.skipped_sheets
        for grid in grids:
            with located(file.name, grid.sheet):
                limits.check("rows", len(grid.rows), limits.TABLE_ROWS)
            sheet = Sheet(grid.sheet, inquiry, problems, grid.decimal_comma)
            candidates.append(_candidate(read_columns(grid, dialect, inquiry), sheet, dialect))
    _name_areas(candidates)
    usable = _usable(candidates, dialect)
    for _, inquiry in files:
        if not any(each.sheet.inquiry is inquiry for each in usable):
            raise _refusal(
                [each for each in candidates if not usable or each.sheet.inquiry is inquiry], dialect
            )
    found: dict[Sheet, list[Entry]] = {each.sheet: [] for each in candidates}
    legends = []
    for each in candidates:
        if each not in usable:
            each.sheet.report("warning" if len(each.lacks) == 1 else "info", Message("table.sheet_skipped"))
            texts = captions.texts_of(each.columns.grid.head)
            each.sheet.remarks.update(texts)
            legends.append(" ".join(texts))
    for each in usable:
        sheet, columns = each.sheet, each.columns
        alone = sum(other.sheet.inquiry is sheet.inquiry for other in usable) == 1 or sheet.area is not None
        _check_complete(columns, sheet)
        entries = list(SheetReader(columns, sheet, dialect, alone, legends).entries())
        found[sheet] = settle_splits(entries, columns, sheet, dialect)
        if dialect is HEALTH and (area := sheet.area or (Label("", sheet.place) if sheet.place else None)):
            found[sheet] = [
                entry if any(entry.label) else entry._replace(label=area) for entry in found[sheet]
            ]
    return found
