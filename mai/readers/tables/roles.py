"""The likeliest role of each column of a count table, by its heading and its content."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from mai.domain import items
from mai.geo.gazetteer import prefecture_code
from mai.readers import cells, vocabulary
from mai.readers.formats.grid import Grid, Row
from mai.readers.tables import captions, stubs, words
from mai.readers.tables.header import is_number
from mai.readers.tables.headings import (
    AREA_ROLES,
    LABEL_ROLES,
    VALUE_ROLES,
    Heading,
    Role,
    is_place,
    label_role,
    parse_heading,
)
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

_MOST = 0.8


@dataclass(frozen=True)
class Column:
    path: tuple[str, ...]
    heading: Heading
    values: tuple[str, ...]  # some of its distinct cells, in order
    distinct: int
    role: Role = "ignore"
    guessed: bool = False
    answered: bool = False

    @property
    def text(self) -> str:
        return " ".join(self.path)

    @property
    def is_numbers(self) -> bool:
        return sum(map(is_number, self.values)) > len(self.values) / 2

    @property
    def is_digits(self) -> bool:
        return all(cells.code(value).isdecimal() for value in self.values if not cells.is_total(value))


def _role_from_content(values: Sequence[str], dialect: Dialect) -> Role | None:
    labels = [value for value in values if not is_number(value) and not cells.is_total(value)]
    tests: dict[Role, Callable[[str], object]] = {
        "sex": cells.sex,
        "year": cells.year,
        "age": cells.age_band,
        "prefecture": prefecture_code,
        "area_name": is_place,
        "measure": lambda value: (said := parse_heading([value], dialect)).measure or said.counted,
        "item": dialect.subjects.search,
    }
    if len(labels) <= sum(map(is_number, values)):
        return None
    kinds = stubs.kinds_in(labels, dialect)
    sexes_among_others = kinds["sex"] > 1 and (
        kinds["area_name"] or kinds.total() - kinds["sex"] - kinds["measure"] > 1
    )
    if sexes_among_others or (kinds["age"] > 2 and kinds["area_name"]):
        return "stub"
    for role, test in tests.items():
        if sum(bool(test(label)) for label in labels) >= _MOST * len(labels):
            return role
    if kinds["area_name"] > len(labels) / 2:
        return "area_name"
    return "item" if dialect is DEATHS and kinds["item"] > len(labels) / 2 else None


def _role(column: Column, dialect: Dialect) -> Role:
    path, heading = column.path, column.heading
    if not column.values:
        return "ignore" if heading.other or column.text.startswith("/") else heading.measure or "ignore"
    named = label_role("".join(path)) or (label_role(path[-1]) if path else None)
    if path and vocabulary.meaning("tables.column", path[-1]) == "measure" and not column.is_numbers:
        return "measure"
    if words.is_just("tables.column.unit_of", column.text) and not column.is_numbers:
        return "ignore"  # and so read as a note
    by_content = _role_from_content(column.values, dialect)
    if by_content in ("measure", "stub") or (
        by_content and not named and not heading.measure and not heading.other
    ):
        return by_content
    if named == "area_name" and by_content == "item" and words.is_just("tables.column.name", column.text):
        return "item"
    if named:
        return "area_code" if named == "area_name" and all(map(str.isdecimal, column.values)) else named
    if heading.other or (not heading.measure and words.is_just("tables.column.code", column.text)):
        return "ignore"
    role = heading.measure or ("value" if path and column.is_numbers else "ignore")
    in_percent = (
        sum(value.endswith("%") and "(" not in value for value in column.values) > len(column.values) / 2
    )
    return "rate" if role == "cases" and in_percent else role


def _settle_codes(columns: list[Column], body: Sequence[Row]) -> None:
    """A code belongs to the name beside it, so only an area's code is used."""
    for at, column in enumerate(columns):
        if not words.is_just("tables.column.code", column.text) or column.role in VALUE_ROLES:
            continue
        after = range(at + 1, min(at + 3, len(columns)))
        beside = next((n for n in after if not words.is_just("tables.column.code", columns[n].text)), None)
        if beside is None or (name := columns[beside]).is_numbers:
            continue
        pairs = {(row[at], row[beside]) for row in body if row[at] or row[beside]}
        if len(pairs) != column.distinct or (name.role != "area_name" and len(pairs) != name.distinct):
            continue
        generic = not vocabulary.fold(re.sub("コード|code|cd", "", column.text, flags=re.IGNORECASE))
        official = all(re.fullmatch(r"\d{5}", value) for value in column.values)
        if name.role == "area_name" and official and not any(each.role == "area_code" for each in columns):
            columns[at] = replace(column, role="area_code")
        elif generic and name.role not in (*AREA_ROLES, "ignore"):
            columns[at] = replace(column, role="ignore")


def _one_of_each_label(columns: list[Column]) -> None:
    """Of two columns of one kind keep the finer; of a code and a name, the name."""
    for role in set(LABEL_ROLES) - {"measure"}:
        found = [at for at, each in enumerate(columns) if each.role == role]
        found.sort(key=lambda at: (-columns[at].distinct, columns[at].is_digits))
        for at in found[1:]:
            columns[at] = replace(columns[at], role="ignore")
    distinct = {column.role: column.distinct for column in columns}
    for at, column in enumerate(columns):  # a health centre's code beside the names of its towns
        if column.role == "area_code" and column.distinct <= distinct.get("area_name", 0) / 2:
            coarser = not column.is_digits or len(column.values[0]) < 5 or "保健所" in column.text
            columns[at] = replace(column, role="ignore") if coarser else column


def _settle_measures(columns: list[Column], dialect: Dialect, around: Collection[str]) -> None:
    """Find the labels that name a denominator, and set aside what only resembles a count."""
    roles = {column.role for column in columns}
    life_table = dialect is DEATHS and any(words.says("deaths.source.life_table", text) for text in around)
    for at, column in enumerate(columns):
        said = column.heading
        if column.role in ("item", "ignore") and "value" in roles and "examinees" not in roles:
            if not column.is_numbers and any(
                parse_heading([value], dialect).measure == "examinees" for value in column.values
            ):
                columns[at] = replace(column, role="measure")
        elif (
            column.role in VALUE_ROLES
            and roles & set(AREA_ROLES)
            and (
                said.place
                or any(words.is_just("tables.area.compared", text) for text in (said.item, said.total))
            )
        ):
            columns[at] = replace(column, role="ignore")
        if life_table and column.role == "rate" and not words.says("deaths.source.per_person", column.text):
            columns[at] = replace(column, role="dying")
    if life_table or "dying" in roles:  # its deaths and population are those of a model
        best = next((role for role in ("rate", "dying") if any(each.role == role for each in columns)), None)
        for at, column in enumerate(columns):
            if best and column.role in VALUE_ROLES and column.role != best:
                columns[at] = replace(column, role="ignore")


def _settle_totals(columns: list[Column]) -> None:
    """Beside 該当 and 非該当, 計 is the denominator."""
    if any(column.role == "examinees" for column in columns):
        return
    others = {
        (each.heading.sex, each.heading.band, each.heading.year)
        for each in columns
        if words.says("counts.other.not_cases", each.text)
    }
    for at, column in enumerate(columns):
        said = column.heading
        is_sum = column.role == "value" and cells.is_total(column.path[-1])
        if is_sum and (said.sex, said.band, said.year) in others:
            heading = replace(said, measure="examinees", total="")
            columns[at] = replace(column, role="examinees", heading=heading)


def _settle_unnamed(columns: list[Column], context: Heading, dialect: Dialect) -> None:
    """Columns of numbers under no word for cases or examinees: items beside a denominator, or nothing."""
    roles = {column.role for column in columns}
    named = roles & {"cases", "examinees", "rate", "dying"}
    if (roles & {"measure", "stub"} and "examinees" not in roles) or not named:
        return
    could_be_items = not named - {"examinees"}
    # Beside a plain 該当者数, a column such as うち服薬あり is a detail of it.
    one_item = any(each.role == "cases" and not each.heading.item for each in columns)
    with_rates = {
        (each.heading.item, each.heading.sex, each.heading.band) for each in columns if each.role == "rate"
    }
    for at, column in enumerate(columns):
        said = column.heading
        if column.role != "value":
            continue
        is_known = (
            dialect is HEALTH
            and said.item
            and (items.is_known(said.item) or dialect.subjects.search(said.item))
        )
        says_something = said.item or said.sex or said.band or said.year or said.place or dialect is DEATHS
        if (said.item, said.sex, said.band) in with_rates and (said.item or said.counted):  # 人数 beside 割合
            columns[at] = replace(column, role="cases")
        elif not (
            (could_be_items and (says_something or said.counted))
            or (is_known and not one_item and "item" not in roles)
        ):
            columns[at] = replace(column, role="ignore")
        elif not context.measure and not any(value.endswith("%") for value in column.values):
            columns[at] = replace(column, role="cases", guessed=not said.counted)


def with_roles(
    described: Sequence[Column], body: Sequence[Row], grid: Grid, top: int, dialect: Dialect
) -> list[Column]:
    columns = [replace(each, role=_role(each, dialect)) for each in described]
    _settle_codes(columns, body)
    _one_of_each_label(columns)
    texts = [column.text for column in columns]
    _settle_measures(columns, dialect, [*texts, *captions.lines_above(grid, top)])
    if dialect is HEALTH:
        _settle_totals(columns)
    taken = {column.role for column in columns}
    _settle_unnamed(columns, captions.sheet_context(grid, top, dialect, taken=taken), dialect)
    return columns
