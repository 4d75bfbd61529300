"""Choose the sheets that hold a table, or half of one, and unfold them into entries."""

from collections.abc import Sequence

from mai.domain.problems import InputError, Message, Problem
from mai.geo.resolve import Label
from mai.readers import cells, limits
from mai.readers.formats.input_file import InputFile, located
from mai.readers.inquiry import Inquiry
from mai.readers.tables import captions, notes
from mai.readers.tables.candidates import Candidate, assess
from mai.readers.tables.columns import Columns, read_columns
from mai.readers.tables.entries import Entry, Sheet
from mai.readers.tables.headings import COUNT_ROLES, Role
from mai.readers.tables.rows import SheetReader
from mai.readers.tables.splits import settle_splits
from mai.readers.tables.words import DEATHS, HEALTH, Dialect


def _usable(candidates: Sequence[Candidate], dialect: Dialect) -> list[Candidate]:
    """Whole tables, and halves that complete each other."""
    current = [each for each in candidates if not each.is_aside]
    candidates = current if any(not each.lacks for each in current) else candidates
    whole = [each for each in candidates if not each.lacks]
    tops = [each for each in candidates if each.lacks == ["examinees"]]
    bottoms = [each for each in candidates if each.lacks == ["cases"]]
    unnamed = [
        each for each in candidates if each.lacks == ["examinees", "cases"] and "value" in each.columns.roles
    ]
    if bottoms:  # a sheet per item, beside one of denominators
        tops += [each for each in unnamed if dialect.subjects.search(cells.text(each.sheet.name))]
    used = [*whole, *(each for each in (*tops, *bottoms) if (tops and bottoms) or (whole and each.by_name))]
    if dialect is DEATHS:
        # A file that was given is meant to be used: ask what its numbers are.
        files = {each.sheet.inquiry for each in used}
        unnamed = [each for each in unnamed if each.sheet.inquiry not in files]
        halves = [each for each in (*tops, *bottoms) if each.sheet.inquiry not in files]
        used += [*unnamed, *halves] if unnamed or used else []
    return [each for each in candidates if each in used]


def lacking(sheet: Sheet, parts: Sequence[Role], dialect: Dialect, row: int | None = None) -> InputError:
    """Why the sheet is no table, by its true cause."""
    if COUNT_ROLES & set(parts) and "age" not in parts:
        if dialect is HEALTH and (stated := notes.note_on_means(sheet)):
            return sheet.error(Message("table.means", text=stated[0][:60]), stated[1])
        if "cases" in parts and (reasons := sorted(sheet.left_aside & {"mean", "earlier"})):
            return sheet.error(Message(f"table.only_{reasons[0]}"), row)
        if dialect is DEATHS and len(parts) == 1:
            return sheet.error(Message(f"table.add_{parts[0]}"), row)
    parts = ["age"] if dialect is DEATHS and "age" in parts and "cases" not in parts else parts
    needs = tuple(Message(f"table.needs_{dialect.name}_{part}") for part in parts)
    return sheet.error(Message("table.columns_missing", needs=needs), row)


def _refusal(candidates: Sequence[Candidate], dialect: Dialect) -> InputError:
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


def _name_areas(candidates: Sequence[Candidate]) -> None:
    """Tables that name no area anywhere: a sheet each is an area each, and a single one is asked about."""
    tables = [each for each in candidates if "age" not in each.lacks]
    if any("area_name" not in each.lacks or each.may_hide_area for each in tables):
        return
    nameless = [each for each in tables if each.lacks == ["area_name"]]
    for each in nameless:
        sheet, name = each.sheet, cells.text(each.sheet.name)
        said = captions.caption(name, HEALTH)
        if len(nameless) > 1 and said.total:
            continue
        if len(nameless) > 1 and said.item == name and not captions.is_item_or_generic(name):
            sheet.area = Label("", name)
        else:
            answer = sheet.ask("area", Message("table.ask_area"), carries=False)
            sheet.area = Label(answer) if answer.isdecimal() else Label("", answer)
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
            candidates.append(assess(read_columns(grid, dialect, inquiry), sheet, dialect))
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
