"""Unfold a sheet, long or wide, into one entry per number, reporting each row that gives none."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

from mai.domain import items
from mai.domain.ages import AgeBand
from mai.domain.counts import Sex
from mai.domain.problems import Message, Problem, Severity
from mai.geo.resolve import Label
from mai.readers import cells
from mai.readers.formats.grid import Grid, Row
from mai.readers.tables import captions
from mai.readers.tables.columns import SheetLayout, header_paths
from mai.readers.tables.headings import LABEL_ROLES, VALUE_ROLES, Dialect, Heading, Role, parse_heading

# The item of a denominator that serves every item.
EVERY_ITEM = "\0"
_DITTO = ("", "〃", "同上", "々", '"')
_PERIOD = re.compile(r".+[-~〜](.+)")


class Entry(NamedTuple):
    item: str
    year: int | None
    label: Label
    sex: Sex
    band: AgeBand
    measure: Role
    cell: cells.Cell
    sheet: str
    row: int
    column: int


@dataclass
class Log:
    """The problems of one file, and the text around its tables (titles, footnotes, remarks)."""

    file: str
    problems: list[Problem] = field(default_factory=list)
    remarks: set[str] = field(default_factory=set)

    def add(self, severity: Severity, message: Message, sheet: str = "", row: int | None = None) -> None:
        self.problems.append(Problem(message, severity, self.file, sheet, row))

    def mentions(self, pattern: str) -> bool:
        return any(re.search(pattern, remark, re.IGNORECASE) for remark in self.remarks)


class _Skip(Exception):  # noqa: N818
    def __init__(self, severity: Severity, message: Message) -> None:
        self.severity, self.message = severity, message


class SheetReader:
    def __init__(self, grid: Grid, layout: SheetLayout, dialect: Dialect, log: Log, alone: bool) -> None:
        self.grid, self.layout, self.dialect, self.log = grid, layout, dialect, log
        self.paths = header_paths(grid, layout.top, layout.depth)
        self.label_columns = {role: at for role in LABEL_ROLES if (at := layout.column(role)) is not None}
        self.unused = [at for at, role in enumerate(layout.roles) if role == "ignore"]
        self.columns = self._value_columns()
        self.width = max(at for at, path in enumerate(self.paths) if path or layout.roles[at] != "ignore") + 1
        self.sheet_place = captions.place_named(cells.text(grid.sheet))
        self.context = captions.sheet_context(grid, layout.top, dialect, alone)
        around = [*captions.texts_of(grid.rows[: layout.top]), *map(" ".join, self.paths)]
        captions.refuse_thousands(around)
        log.remarks.update(around)
        self.above: dict[Role, str] = dict.fromkeys(LABEL_ROLES, "")
        self.first_filled_row: int | None = None
        # Labels repeat from row to row, so each is parsed once.
        self.band, self.year, self.is_total = cache(cells.age_band), cache(self._year), cache(cells.is_total)
        self.item_key, self.area, self.sex = cache(items.item_key), cache(self._area), cache(cells.sex)
        self.text = lru_cache(maxsize=None, typed=True)(cells.text)
        self.heading = cache(lambda text: parse_heading([text], dialect, with_ages=False))

    def rate_unit(self) -> float | None:
        """As the headings of the rates state it, or else the title."""
        headings = [" ".join(self.paths[at]) for at, each in self.columns.items() if each.measure == "rate"]
        return captions.rate_unit([*headings, *captions.texts_of(self.grid.rows[: self.layout.top])])

    def _enter(self, caption: Heading) -> None:
        given: dict[str, Any] = {part: value for part, value in vars(caption).items() if value}
        self.context = replace(self.context, **given)

    def _value_columns(self) -> dict[int, Heading]:
        with_ages = "age" not in self.label_columns
        columns = {}
        for at, role in enumerate(self.layout.roles):
            if role in VALUE_ROLES:
                heading = parse_heading(self.paths[at], self.dialect, with_ages)
                if with_ages and not heading.band:
                    self.unused.append(at)
                else:
                    columns[at] = replace(heading, measure=None if role == "value" else role)
        case_items = {heading.item for heading in columns.values() if heading.measure != "examinees"}
        # Beside an item column, words common to all the headings name no further item.
        one_item = len(case_items) == 1 and {"item", "measure"} & self.label_columns.keys()
        for at, heading in columns.items():
            shared = heading.item not in case_items or not heading.item
            if one_item or (shared and case_items <= {""}):
                columns[at] = replace(heading, item="")
            elif shared and heading.measure == "examinees":
                columns[at] = replace(heading, item=EVERY_ITEM)
        return columns

    def entries(self) -> Iterator[Entry]:
        start = self.layout.top + self.layout.depth
        header = {tuple(row) for row in self.grid.rows[self.layout.top : start]}
        blocks = captions.block_captions(self.grid, self.layout.top, self.dialect)
        self._enter(blocks.get(self.layout.top, Heading()))
        for number, row in enumerate(self.grid.rows[start:], start=start + 1):
            if number - 1 in blocks:
                self._enter(blocks[number - 1])
            try:
                if tuple(row) in header:
                    raise _Skip("info", Message("table.header_again"))
                yield from self._row_entries(row, number)
            except _Skip as skip:
                self.log.add(skip.severity, skip.message, self.grid.sheet, number)
        if self.first_filled_row:
            self.log.add("info", Message("table.filled_down"), self.grid.sheet, self.first_filled_row)
        for key, columns in (
            ("table.unused_columns", self.unused),
            ("table.assumed_cases", self.layout.assumed),
        ):
            if names := tuple(" ".join(self.paths[at]) for at in sorted(columns) if self.paths[at]):
                severity: Severity = "info" if columns is self.unused else "warning"
                self.log.add(severity, Message(key, columns=names), self.grid.sheet, self.layout.top + 1)

    def _row_entries(self, row: Row, number: int) -> Iterator[Entry]:
        written = {role: self.text(row[at]) for role, at in self.label_columns.items()}
        remarks = [text for at in self.unused if (text := self.text(row[at]))]
        self.log.remarks.update(remarks)
        blank = not any(self.text(row[at]) for at in self.columns) and not self.band(written.get("age", ""))
        if blank or (
            number <= self.layout.top + self.layout.depth + 1 and cells.is_unit_row(map(cells.text, row))
        ):
            if texts := [text for text in map(cells.text, row) if text]:
                self._read_caption(texts, written)
            return
        labels = self._fill_down(written, number)
        label, sex, band, year = self._meaning(labels)
        overflow = self._overflows(row)
        for at, heading in self.columns.items():
            measure, item = self._measure_and_item(heading, labels)
            cell = f"{self.text(row[at])},…" if overflow else row[at]
            column_band = heading.band or band
            assert column_band
            yield Entry(
                item, heading.year or year, label, heading.sex or sex, column_band, measure, cell,
                self.grid.sheet, number, at,
            )  # fmt: skip

    def _overflows(self, row: Row) -> bool:
        """Whether a number lies just past the last heading: an unquoted 1,234 has shifted the row."""
        after = self.width
        spilled = after < len(row) and isinstance(row[after], str) and not self.grid.sheet
        return spilled and cells.text(row[after]).isdecimal()

    def _read_caption(self, texts: list[str], written: dict[Role, str]) -> None:
        """A row without numbers is a footnote, or heads the rows below it with their area, year or sex."""
        self.log.remarks.update(texts)
        captions.refuse_thousands(texts)
        caption = captions.caption(" ".join(texts), self.dialect)
        if items.is_known(caption.item) or ((caption.year or caption.sex) and not caption.item):
            self._enter(caption)
        elif not cells.is_unit_row(texts):
            self._fill_down(written, None)
        raise _Skip("info", Message("table.no_numbers", text=" ".join(texts)[:40]))

    def _fill_down(self, written: dict[Role, str], number: int | None) -> dict[Role, str]:
        """A blank label repeats the one above, as under a merged cell. Code and name go together."""
        new = {role: text for role, text in written.items() if text not in _DITTO}
        new_prefecture = new.get("prefecture", self.above["prefecture"]) != self.above["prefecture"]
        renamed = any(
            new.get(role, self.above[role]) != self.above[role] for role in ("area_code", "area_name")
        )
        if renamed or new_prefecture:
            self.above |= {"area_code": "", "area_name": ""}
        if self.first_filled_row is None and any(self.above[role] for role in written.keys() - new.keys()):
            self.first_filled_row = number
        self.above |= new
        return self.above

    def _area(self, code: str, name: str, prefecture: str) -> Label:
        code, prefecture = cells.code(code), prefecture or self.sheet_place
        if name and not code.isdecimal() and cells.number(code) in (cells.Mark.BLANK, cells.Mark.DASH):
            code = ""
        if code or name:
            return Label(code, name, prefecture)
        return Label(prefecture) if prefecture.isdecimal() else Label("", prefecture)

    def _year(self, text: str) -> int | None:
        """Deaths are often given for a period, such as 2016-2020, which goes by its last year."""
        period = self.dialect.name == "deaths" and _PERIOD.fullmatch(text)
        if period and (last := cells.year(period[1])):
            self.log.add("info", Message("table.period", period=text, year=last), self.grid.sheet)
            return last
        return cells.year(text)

    def _meaning(self, labels: dict[Role, str]) -> tuple[Label, Sex, AgeBand | None, int | None]:
        label = self.area(labels["area_code"], labels["area_name"], labels["prefecture"])
        sex = self.sex(labels["sex"])
        band, year = self.band(labels["age"]), self.year(labels["year"])
        for text in (label.name or label.code, labels["age"], labels["year"], "" if sex else labels["sex"]):
            if self.is_total(text):
                raise _Skip("info", Message("table.total_row", label=text))
        read: dict[Role, object] = {"age": band, "year": year, "sex": sex}
        unread = [role for role, value in read.items() if not value and role in self.label_columns]
        if self.dialect.name == "health" and not any(label):
            unread.append("area_name")
        if unread:
            role = Message(f"role.{unread[0]}")
            raise _Skip("warning", Message("table.bad_label", role=role, value=labels[unread[0]]))
        return label, sex or self.context.sex or "all", band, year or self.context.year

    def _measure_and_item(self, heading: Heading, labels: dict[Role, str]) -> tuple[Role, str]:
        of_row = self.heading(labels["measure"])
        measure = heading.measure or of_row.measure or self.context.measure
        if measure is None:
            raise _Skip(
                "warning", Message("table.bad_label", role=Message("role.measure"), value=labels["measure"])
            )
        name = " ".join(filter(None, (labels["item"], of_row.item, heading.item))) or self.context.item
        if heading.item == EVERY_ITEM or (measure == "examinees" and not name):
            return measure, EVERY_ITEM
        return measure, self.item_key(name) if name else items.UNNAMED_ITEM
