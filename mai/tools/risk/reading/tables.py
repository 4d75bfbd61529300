"""2×2 tables by stratum: as a cross table either way round, four counts in a row, or a list of people."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mai.domain.arrays import Floats
from mai.domain.problems import InputError, Message, Problem
from mai.readers import cells, vocabulary
from mai.readers.formats.grid import Grid, column_letter
from mai.readers.formats.input_file import InputFile, located
from mai.readers.inquiry import YES_NO, Inquiry
from mai.readers.layout import IGNORE
from mai.readers.tables.plain_table import PlainTable, confirm_heading, heading_row, plain_table
from mai.tools.risk.reading.columns import (
    COUNTS,
    ROLES,
    SIDES,
    ask_positive,
    guess_roles,
    is_total,
    known_labels,
)

_MOST_STRATA = 200
Found = dict[tuple[str, str], float]  # by (exposed or not, ill or well or all)


@dataclass(frozen=True, eq=False)
class Strata:
    file: str
    names: tuple[str, ...]
    tables: Floats  # [stratum, exposed or not, ill or well]
    invented: bool = False
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True, eq=False)
class _Sheet:
    table: PlainTable
    roles: list[str]
    guessed: list[int]
    answered: list[int]

    def having(self, *roles: str) -> list[int]:
        return [at for at, role in enumerate(self.roles) if role in roles]

    def heading(self, at: int) -> str:
        return self.table.headings[at] or column_letter(at)

    @property
    def is_complete(self) -> bool:
        """Whether the columns and the labels together tell all four cells apart."""
        groups, outcomes = (set(values if self.having(side) else ()) for side, values in SIDES.items())
        states: dict[str, set[str]] = defaultdict(set)
        for at in self.having(*COUNTS):
            parts = set(self.roles[at].split("-"))
            for group in parts & set(SIDES["exposure"]) or groups:
                states[group] |= parts & {"ill", "well", "all"} or outcomes
        if not self.having(*COUNTS):
            return all(map(self.having, SIDES))
        return all(len(states[group]) > 1 for group in SIDES["exposure"])


def _header(grid: Grid) -> tuple[int, int]:
    """Two rows where headings stand over headings, as 食べた over 発症 and 非発症."""
    top = heading_row(grid)

    def words(at: int) -> list[str]:
        texts = list(filter(None, map(cells.text, grid.head[at]))) if 0 <= at < len(grid.head) else []
        return [] if any(cells.number(text) is not cells.Mark.UNREADABLE for text in texts) else texts

    below = words(top + 1)
    then_counts = (
        sum(isinstance(cells.number(c), float) for row in grid.head[top + 2 : top + 3] for c in row) > 1
    )
    if len(below) > 1 and not cells.is_unit_row(below) and then_counts:
        return top, 2
    above = words(top - 1)
    is_title = len(above) == 1 and bool(cells.text(grid.head[top - 1][0]))
    names_side = any(vocabulary.meaning(f"risk.{s}", text) for text in above for s in SIDES)
    return (top - 1, 2) if names_side and not is_title else (top, 1)


def _sheet(grid: Grid, file: str, inquiry: Inquiry) -> _Sheet:
    header = inquiry.header(grid) or _header(grid)
    table = plain_table(grid, file, header)
    roles, guessed = guess_roles(table)
    # Unless it has counts or is a bare cross table, it may list people.
    personal = not set(roles) & set(COUNTS) and len(table.rows) > 3
    columns = inquiry.columns(grid, header, table.headings, roles, ROLES, guessed, personal)
    guesses, answers = ([at for at, c in enumerate(columns) if c.basis == b] for b in ("guessed", "answered"))
    return _Sheet(table, [column.role for column in columns], guesses, answers)


def _choose_sheet(file: InputFile, inquiry: Inquiry) -> _Sheet:
    sheets = [_sheet(grid, file.name, inquiry) for grid in file.grids if grid.head[1:] and grid.head[0][1:]]
    complete = {str(at): sheet for at, sheet in enumerate(sheets, start=1) if sheet.is_complete}
    if not complete:
        raise InputError(Message("risk.columns_missing"), file.name, sheets[0].table.sheet if sheets else "")
    if len(complete) == 1:
        return complete.popitem()[1]
    names = {key: sheet.table.sheet for key, sheet in complete.items()}
    return complete[
        inquiry.ask("sheet", Message("risk.which_sheet"), names, next(iter(names)), carries=False)
    ]


def _confirm_columns(sheet: _Sheet, inquiry: Inquiry) -> None:
    table = sheet.table
    if table.thousands():
        raise table.error(Message("table.in_thousands"))
    for role in set(sheet.roles) - {IGNORE, "stratum"}:
        if (columns := sheet.having(role))[1:]:
            names = tuple(map(sheet.heading, columns))
            raise table.error(Message("risk.twice_columns_missing", columns=names, role=ROLES[role]))
    if sheet.guessed:
        readings = tuple(
            Message("risk.column_as", column=sheet.heading(at), role=ROLES[role])
            for at, role in enumerate(sheet.roles)
            if role not in (IGNORE, "stratum")
        )
        says_yes = all(vocabulary.meaning("risk.answer", table.headings[at]) for at in sheet.guessed)
        question = Message("risk.confirm_roles", readings=readings)
        if inquiry.ask("roles", question, YES_NO, "yes" if says_yes else None, table.sheet) == "no":
            raise table.error(Message("risk.columns_missing"))
    for at in sheet.having(*COUNTS):
        if at not in sheet.answered:
            confirm_heading(table, at, ROLES[sheet.roles[at]], inquiry)
    table.settle_marks(sheet.having(*COUNTS), inquiry)


def _sides(sheet: _Sheet, side: str, inquiry: Inquiry) -> list[str | None]:
    """Each row's "exposed" or "unexposed" (or "ill", "well"); "" for a total; None where it is not known."""
    if not (columns := sheet.having(side)):
        return [side] * len(sheet.table.rows)
    written = sheet.table.texts(columns[0])
    if sheet.having(*COUNTS) and len(sheet.having(*SIDES)) > 1:  # the outer one may be merged
        written = sheet.table.labels(columns[0])
    labels = [label for label in known_labels(sheet.table, columns[0], written) if not cells.is_total(label)]
    if len(labels) != 2:
        raise sheet.table.error(
            Message("risk.two_labels", column=sheet.heading(columns[0]), count=len(labels))
        )
    first = ask_positive(side, sheet.heading(columns[0]), labels, inquiry)
    means = {label: SIDES[side][label != first] for label in labels}
    return ["" if is_total(label) else means.get(label) for label in written]


def _stratum_names(sheet: _Sheet) -> list[tuple[str, ...]]:
    columns = [sheet.table.labels(at) for at in sheet.having("stratum")]
    if not sheet.having(*COUNTS):
        columns = [sheet.table.texts(at) for at in sheet.having("stratum")]
        if columns and len(set(zip(*columns, strict=True))) > min(len(columns[0]) / 4, _MOST_STRATA):
            raise sheet.table.error(Message("risk.strata_too_fine"))
    return list(zip(*columns, strict=True)) or [()] * len(sheet.table.rows)


def _cells(sheet: _Sheet, row: int, group: str, state: str) -> Iterator[tuple[tuple[str, str], float]]:
    for at in sheet.having(*COUNTS):
        parts = sheet.roles[at].split("-")
        its_group = next((part for part in parts if part in SIDES["exposure"]), group)
        its_state = next((part for part in parts if part in (*SIDES["outcome"], "all")), state)
        if its_group != "exposure" and its_state != "outcome":
            yield (its_group, its_state), sheet.table.count(at, row)


def _gather(sheet: _Sheet, inquiry: Inquiry, problems: list[Problem]) -> dict[tuple[str, int], Found]:
    """By the stratum's name and its first row."""
    table, of_people = sheet.table, not sheet.having(*COUNTS)
    names, in_one_row = _stratum_names(sheet), not sheet.having(*SIDES)
    found: dict[tuple[str, int], Found] = defaultdict(dict)
    first_rows: dict[tuple[str, ...], int] = {}
    several, unknown = len(set(names)) > 1, 0
    for row, name, group, state in zip(
        table.rows, names, *(_sides(sheet, s, inquiry) for s in SIDES), strict=True
    ):
        if group == "" or state == "":
            continue
        if several and any(is_total(part) or cells.is_total(part) for part in name):
            problems.append(
                Problem(Message("table.total_row", label=" ".join(name)), "info", *table.place(row))
            )
        elif group is None or state is None:
            unknown += 1
        else:
            its = found[" ".join(name), row if in_one_row else first_rows.setdefault(name, row)]
            for cell, count in [((group, state), 1.0)] if of_people else _cells(sheet, row, group, state):
                if cell in its and not of_people:
                    raise table.error(Message("risk.bad_pair"), row)
                its[cell] = its.get(cell, 0) + count
    if unknown:
        problems.append(
            Problem(Message("risk.rows_unknown", count=unknown), "warning", table.file, table.sheet)
        )
    return found


def _table(sheet: _Sheet, found: Found, row: int, inquiry: Inquiry) -> list[list[float]]:
    table = []
    for group in SIDES["exposure"]:
        ill, well, everyone = (found.get((group, state)) for state in ("ill", "well", "all"))
        if not sheet.having(*COUNTS):
            ill, well = ill or 0, well or 0
        elif everyone is not None and ill is not None and well is None:
            well = everyone - ill
        elif everyone is not None and well is not None and ill is None:
            ill = everyone - well
        if ill is None or well is None:
            raise sheet.table.error(Message("risk.bad_pair"), row)
        if min(ill, well) < 0:
            raise sheet.table.error(Message("risk.over_total"), row)
        if everyone not in (None, ill + well):
            finding = Message("risk.wrong_total", sum=ill + well, total=everyone or 0)
            inquiry.doubt("totals", finding, sheet.table.sheet, row)
        table.append([ill, well])
    return table


def _true_strata(sheet: _Sheet, names: Sequence[str], tables: Floats, inquiry: Inquiry) -> list[int]:
    """Rows may be the dishes of one meal, with the same people in each; or end in an unlabelled total."""
    every = list(range(len(names)))
    listed = [vocabulary.meaning("risk.column", sheet.table.headings[at]) for at in sheet.having("stratum")]
    same_people = len({tuple(table.sum(axis=0)) for table in tables}) == 1 and "stratum" not in listed
    if names[1:] and (same_people or "factors" in listed):
        choices: dict[str, Message | str] = {str(at + 1): name for at, name in enumerate(names)}
        choices["strata"] = Message("risk.are_strata")
        default = None if "factors" in listed or names[2:] else "strata"
        answer = inquiry.ask("row", Message("risk.which_factor"), choices, default, carries=False)
        return every if answer == "strata" else [int(answer) - 1]
    for at in every if names[2:] else ():
        if (2 * tables[at] == tables.sum(axis=0)).all():
            question = Message("risk.is_total", number=at + 1)
            if inquiry.ask("total", question, YES_NO, "yes", sheet.table.sheet) == "yes":
                return [other for other in every if other != at]
    return every


def read_strata(file: InputFile, inquiry: Inquiry | None = None) -> Strata:
    inquiry = inquiry or Inquiry(file.name)
    with located(file.name):
        sheet = _choose_sheet(file, inquiry)
        _confirm_columns(sheet, inquiry)
        problems = list(sheet.table.skipped) if sheet.having(*COUNTS) else []
        found = _gather(sheet, inquiry, problems)
        if not found:
            raise sheet.table.error(Message("table.no_rows"))
        names = [name for name, _ in found]
        tables = np.array([_table(sheet, its, row, inquiry) for (_, row), its in found.items()], dtype=float)
        kept = _true_strata(sheet, names, tables, inquiry)
    return Strata(
        file.name, tuple(names[at] for at in kept), tables[kept], sheet.table.invented, tuple(problems)
    )
