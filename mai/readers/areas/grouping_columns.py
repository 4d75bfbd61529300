"""Which columns of a grouping table hold the municipality, and which its group."""

from collections.abc import Sequence

from mai.domain.problems import InputError, Message
from mai.readers import cells, vocabulary
from mai.readers.formats.grid import Grid, Row, column_letter
from mai.readers.inquiry import Inquiry
from mai.readers.layout import IGNORE

_ROLES = ("town_code", "town_name", "prefecture", "group_code", "group_name")
_OFFERED = {role: Message(f"own.role_{role}") for role in _ROLES}


def _meanings(row: Row) -> list[str]:
    """ "area" is the municipality, unless another column is that and none is the group."""
    found = [vocabulary.meaning("grouping.role", cell) or IGNORE for cell in row]
    kinds = {meaning.partition("_")[0] for meaning in found}
    area = "group" if "town" in kinds and "group" not in kinds else "town"
    return [meaning.replace("area_", f"{area}_") for meaning in found]


def _heading_row(grid: Grid) -> int | None:
    for at, row in enumerate(grid.head):
        if {"town", "group"} <= {meaning.partition("_")[0] for meaning in _meanings(row)}:
            return at
    return None


def is_grouping(grid: Grid) -> bool:
    top = _heading_row(grid)
    return top is not None and not any(vocabulary.mention("grouping.counts", cell) for cell in grid.head[top])


def _groupings(headings: Sequence[str], meanings: Sequence[str]) -> list[list[int]]:
    """The columns of each grouping in the table: 医療圏コード goes with 医療圏名, not with 保健所名."""
    by_stem: dict[str, list[int]] = {}
    for at, meaning in enumerate(meanings):
        if meaning.startswith("group"):
            stem = vocabulary.understand(headings[at].partition("(")[0], "grouping.ending").rest
            by_stem.setdefault(stem, []).append(at)
    return list(by_stem.values())


def _roles(meanings: Sequence[str], grouping: Sequence[int]) -> list[str]:
    """Each role goes to the first column that can have it."""
    roles: list[str] = []
    for at, meaning in enumerate(meanings):
        unused = meaning in roles or (meaning.startswith("group") and at not in grouping)
        roles.append(IGNORE if unused else meaning)
    return roles


def find_columns(grid: Grid, inquiry: Inquiry) -> tuple[int, list[str], dict[str, int]]:
    """The first row of data (from 0), the headings, and each role's column."""
    filled = [sum(map(bool, map(cells.text, row))) for row in grid.head]
    found = _heading_row(grid)
    top, depth = inquiry.header(grid) or (filled.index(max(filled)) if found is None else found, 1)
    headings = [
        " ".join(filter(None, map(cells.text, parts)))
        for parts in zip(*grid.head[top : top + depth], strict=True)
    ]
    meanings = _meanings(headings)
    groupings = _groupings(headings, meanings) or [[]]
    columns = inquiry.columns(grid, (top, depth), headings, _roles(meanings, groupings[0]), _OFFERED)
    if groupings[1:] and all(column.basis != "answered" for column in columns):
        choices = {column_letter(its[0]): headings[its[-1]] for its in groupings}
        chosen = inquiry.ask(
            "grouping", Message("own.which_grouping"), choices, next(iter(choices)), grid.sheet, top + 1
        )
        roles = _roles(meanings, groupings[list(choices).index(chosen)])
        columns = inquiry.columns(grid, (top, depth), headings, roles, _OFFERED)
    # What the user has chosen comes last, and so wins.
    ordered = sorted(enumerate(columns), key=lambda pair: pair[1].basis == "answered")
    used = {column.role: at for at, column in ordered if column.role != IGNORE}
    for kind in ("town", "group"):
        if not used.keys() & {f"{kind}_code", f"{kind}_name"}:
            raise InputError(Message(f"own.needs_{kind}"), inquiry.file, grid.sheet, top + 1)
    return top + depth, headings, used
