"""What each column of a count table holds: as its heading or content says, and as the user corrects it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import cast

from mai.domain.problems import InputError, Message
from mai.readers import cells
from mai.readers.formats.grid import Grid, Row, column_letter
from mai.readers.inquiry import Inquiry
from mai.readers.layout import Choices
from mai.readers.tables.header import header_paths, header_rows
from mai.readers.tables.headings import (
    AREA_ROLES,
    LABEL_ROLES,
    VALUE_ROLES,
    Role,
    parse_heading,
)
from mai.readers.tables.roles import Column, with_roles
from mai.readers.tables.words import DEATHS, Dialect

_SAMPLE = 300  # distinct values of a column


@dataclass(frozen=True)
class Columns:
    grid: Grid
    top: int  # the first heading row, from 0
    depth: int  # how many heading rows
    columns: tuple[Column, ...]

    @property
    def roles(self) -> set[Role]:
        return {column.role for column in self.columns}

    def at(self, *roles: Role) -> list[int]:
        return [at for at, column in enumerate(self.columns) if column.role in roles]


def _offered(dialect: Dialect) -> Choices:
    own = ("stub", "dying", "item", "examinees", "cases", "rate") if dialect is DEATHS else ("stub",)
    roles = (role for role in (*LABEL_ROLES, *VALUE_ROLES) if role != "dying" or dialect is DEATHS)
    return {role: Message(f"table.role_{role}" if role in own else f"role.{role}") for role in roles}


def _data_rows(grid: Grid, top: int, depth: int) -> list[Row]:
    header = {tuple(row) for row in grid.rows[top : top + depth]}
    return [
        row
        for row in grid.rows[top + depth :]
        if len(row) - row.count(None) - row.count("") > 1 and tuple(row) not in header
    ]


def _described(paths: Sequence[tuple[str, ...]], body: Sequence[Row], dialect: Dialect) -> list[Column]:
    columns = []
    for at, path in enumerate(paths):
        distinct = dict.fromkeys(row[at] for row in body)
        values = tuple(islice(filter(None, map(cells.text, distinct)), _SAMPLE))
        count = len(distinct.keys() - {None, ""})
        columns.append(Column(path, parse_heading(path, dialect), values, count))
    return columns


def _refuse_side_by_side(found: Columns, body: Sequence[Row], inquiry: Inquiry) -> None:
    """Numbers to the right of a second age or area column belong to its labels, not to the first's."""
    figures = found.at(*VALUE_ROLES)
    for used in found.at("age", *AREA_ROLES):
        for at, column in enumerate(found.columns):
            first, last = sorted((used, at))
            twin = at != used and column.path[-1:] == found.columns[used].path[-1:] != ()
            between = any(first < each < last for each in figures) and any(each > last for each in figures)
            if twin and between and any(row[at] and row[at] != row[used] for row in body):
                message = Message("table.side_by_side", columns=(column_letter(first), column_letter(last)))
                raise InputError(message, inquiry.file, found.grid.sheet, found.top + 1)


def read_columns(grid: Grid, dialect: Dialect, inquiry: Inquiry) -> Columns:
    top, depth = inquiry.header(grid) or header_rows(grid.head, dialect)
    body = _data_rows(grid, top, depth)
    described = _described(header_paths(grid, top, depth), body, dialect)
    columns = with_roles(described, body, grid, top, dialect)
    texts = [column.text for column in columns]
    guessed = {at for at, column in enumerate(columns) if column.guessed}
    roles = [column.role for column in columns]
    final = inquiry.columns(grid, (top, depth), texts, roles, _offered(dialect), guessed)
    corrected = (
        replace(column, role=cast("Role", each.role), guessed=False, answered=True)
        if each.basis == "answered"
        else column
        for column, each in zip(columns, final, strict=True)
    )
    found = Columns(grid, top, depth, tuple(corrected))
    _refuse_side_by_side(found, body, inquiry)
    for role in LABEL_ROLES:
        if role != "measure" and len(twice := found.at(role)) > 1:
            message = Message("table.columns_alike", columns=tuple(map(column_letter, twice)))
            raise InputError(message, inquiry.file, grid.sheet)
    return found
