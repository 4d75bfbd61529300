"""Guess where a count table's headings are and what each column holds. The user may overrule it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from mai.domain import items
from mai.geo.gazetteer import prefecture_code, towns_named
from mai.readers import cells
from mai.readers.formats.grid import Grid, Row
from mai.readers.tables import captions
from mai.readers.tables.headings import (
    LABEL_ROLES,
    Dialect,
    Heading,
    Role,
    is_neither,
    label_role,
    parse_heading,
)

MOST_HEADER_ROWS = 6
_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class SheetLayout:
    sheet: str
    top: int  # the first heading row, from 0
    depth: int  # how many heading rows
    roles: tuple[Role, ...]  # one per column
    assumed: tuple[int, ...] = ()  # columns taken for cases only because their numbers would fit

    def column(self, role: Role) -> int | None:
        return self.roles.index(role) if role in self.roles else None


def _filled(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row) if cells.text(cell)]


def _is_number(cell: cells.Cell) -> bool:
    return cells.number(cell) not in (cells.Mark.BLANK, cells.Mark.UNREADABLE)


def _anchor(head: Sequence[Row], dialect: Dialect) -> int:
    """The first row that has two known headings; failing that, the first of the fullest rows."""

    def known(cell: cells.Cell) -> bool:
        if _is_number(cell) or len(cells.text(cell)) > 30:
            return False
        heading = parse_heading([cells.text(cell)], dialect)
        return bool(label_role(cell) or heading.measure or heading.band)

    fullest = max(len(_filled(row)) for row in head)
    for at, row in enumerate(head):
        if any(map(_is_number, row)) and len(_filled(row)) > fullest / 2 and not any(map(label_role, row)):
            break  # the data has begun
        if sum(map(known, row)) >= 2 or (any(map(label_role, row)) and len(_filled(row)) > fullest / 2):
            return at
    return next(at for at, row in enumerate(head) if len(_filled(row)) > fullest / 2)


def _header_rows(head: Sequence[Row], dialect: Dialect) -> tuple[int, int]:
    top = bottom = _anchor(head, dialect)
    labels = {at for at, cell in enumerate(head[top]) if label_role(cell)} or {0}

    def continues_below(row: Row) -> bool:
        filled = _filled(row)
        if any(_is_number(row[at]) for at in filled):  # single ages or years can be headings
            return labels.isdisjoint(filled) and all(
                cells.age_band(row[at]) or cells.year(row[at]) for at in filled
            )
        own_label = any(
            at in labels and not label_role(row[at]) and row[at] != head[top][at] for at in filled
        )
        return len(filled) > 1 and not own_label

    def continues_above(row: Row) -> bool:
        filled = _filled(row)
        if not filled or min(filled) <= min(labels) or any("単位" in cells.text(row[at]) for at in filled):
            return False
        return len(filled) > 1 or filled[0] == max(labels) + 1

    while (
        bottom + 1 < len(head) and bottom - top + 1 < MOST_HEADER_ROWS and continues_below(head[bottom + 1])
    ):
        bottom += 1
    while top > 0 and bottom - top + 1 < MOST_HEADER_ROWS and continues_above(head[top - 1]):
        top -= 1
    return top, bottom - top + 1


def header_paths(grid: Grid, top: int, depth: int) -> list[tuple[str, ...]]:
    """The heading cells above each column. A merged cell has its text only at its left, so carry it on."""
    paths: list[list[str]] = []
    for column in zip(*grid.rows[top : top + depth], strict=True):
        path = [cells.text(cell) for cell in column]
        if paths and not any(map(label_role, path)) and any(path):
            for level in range(len(path) - 1):
                if path[level] and path[level] != paths[-1][level]:
                    break
                path[level] = "" if label_role(paths[-1][level]) == "area_name" else paths[-1][level]
        paths.append(path)
    return [tuple(filter(None, path)) for path in paths]


def _role_from_content(values: Sequence[str], dialect: Dialect) -> Role | None:
    words = [value for value in values if not _is_number(value) and not cells.is_total(value)]
    tests: dict[Role, Callable[[str], object]] = {
        "sex": cells.sex,
        "year": cells.year,
        "age": cells.age_band,
        "prefecture": prefecture_code,
        "area_name": lambda value: towns_named(value) or prefecture_code(value),
        "measure": lambda value: parse_heading([value], dialect).measure,
    }
    if len(words) > len(values) / 2:
        for role, test in tests.items():
            if sum(bool(test(word)) for word in words) >= 0.8 * len(words):
                return role
    return None


def _role(path: Sequence[str], heading: Heading, values: Sequence[str], dialect: Dialect) -> Role:
    if not values:
        return heading.measure or "ignore"
    by_content = _role_from_content(values, dialect)
    named = label_role("".join(path)) or (label_role(path[-1]) if path else None)
    if by_content == "measure" or (by_content and not named and not heading.measure):
        return by_content
    if named:
        return "area_code" if named == "area_name" and all(map(str.isdecimal, values)) else named
    if is_neither(" ".join(path)):
        return "ignore"
    if heading.measure:
        return heading.measure
    return "value" if path and sum(map(_is_number, values)) > len(values) / 2 else "ignore"


def _one_of_each_label(roles: list[Role], samples: Sequence[Sequence[str]]) -> None:
    """Of a code and a name for the same thing, keep the name."""
    for role in LABEL_ROLES:
        columns = [at for at, each in enumerate(roles) if each == role]
        columns.sort(key=lambda at: all(map(str.isdecimal, samples[at])))
        for at in columns[1:]:
            roles[at] = "ignore"


def _settle_unnamed(
    layout: SheetLayout, headings: Sequence[Heading], grid: Grid, dialect: Dialect
) -> SheetLayout:
    """Columns of numbers under no word for cases or examinees: items beside a denominator, or nothing."""
    roles = list(layout.roles)
    named = {"cases", "examinees", "rate"} & set(roles)
    if "measure" in roles or (captions.caption(cells.text(grid.sheet), dialect).measure and not named):
        return layout
    could_be_items = "examinees" in roles and not {"item", "cases", "rate"} & set(roles)
    with_rates = {
        replace(each, measure=None) for each, role in zip(headings, roles, strict=True) if role == "rate"
    }
    figures: Role = "rate" if captions.in_percent(grid, layout.top) else "cases"
    assumed = []
    for at, heading in enumerate(headings):
        if roles[at] != "value":
            continue
        is_item = bool(heading.item) and not heading.is_total
        if heading in with_rates and is_item:  # 人数 beside 割合
            roles[at] = "cases"
        else:
            roles[at] = figures if is_item and (could_be_items or items.is_known(heading.item)) else "ignore"
            if roles[at] == "cases" and not items.is_known(heading.item):
                assumed.append(at)
    return replace(layout, roles=tuple(roles), assumed=tuple(assumed))


def guess_layout(grid: Grid, dialect: Dialect, header: tuple[int, int] | None = None) -> SheetLayout:
    """The likeliest layout, with the heading rows (top, depth) either given or guessed too."""
    top, depth = header or _header_rows(grid.head, dialect)
    paths = header_paths(grid, top, depth)
    headings = [parse_heading(path, dialect) for path in paths]
    body = [row for row in grid.rows[top + depth :][:_SAMPLE_ROWS] if len(_filled(row)) > 1]
    samples = [[text for row in body if (text := cells.text(row[at]))] for at in range(len(paths))]
    roles = [_role(*column, dialect) for column in zip(paths, headings, samples, strict=True)]
    _one_of_each_label(roles, samples)
    for at, role in enumerate(roles):  # a column that only ever says 全国 names no areas
        if role in ("area_name", "prefecture") and all(map(cells.is_total, samples[at])):
            only_totals = all(
                cells.is_total(row[at]) or not cells.text(row[at]) for row in grid.rows[top + depth :]
            )
            roles[at] = "ignore" if only_totals else role
    return _settle_unnamed(SheetLayout(grid.sheet, top, depth, tuple(roles)), headings, grid, dialect)


def missing_roles(layout: SheetLayout, grid: Grid, dialect: Dialect) -> list[Role]:
    """What the sheet would still need in order to be a table."""
    roles, paths = set(layout.roles), header_paths(grid, layout.top, layout.depth)
    health = dialect.name == "health"
    present: dict[Role, object] = {
        "area_name": not health
        or roles & {"area_code", "area_name", "prefecture"}
        or captions.place_named(grid.sheet),
        "age": "age" in roles or any(parse_heading(path, dialect).band for path in paths),
        "examinees": roles & {"examinees", "value"} or (not health and "rate" in roles),
        "cases": roles & {"cases", "rate", "value"},
    }
    return [role for role, found in present.items() if not found]
