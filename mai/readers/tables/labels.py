"""The labels of a sheet's rows: filled down as under merged cells, then read as area, sex, band and year."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from mai.domain.ages import AgeBand
from mai.domain.counts import Sex
from mai.domain.problems import Message, Severity
from mai.geo.resolve import Label
from mai.readers import cells
from mai.readers.formats.grid import Row
from mai.readers.tables import codings, stubs, words
from mai.readers.tables.amounts import Amount, take_amount
from mai.readers.tables.columns import Columns
from mai.readers.tables.entries import WHOLE, Sheet
from mai.readers.tables.headings import (
    AREA_ROLES,
    LABEL_ROLES,
    VALUE_ROLES,
    Heading,
    Role,
    is_place,
    other_figure,
)
from mai.readers.tables.words import DEATHS, Dialect

# A column blank less often than this has no merged cells.
_MERGED_SHARE = 0.4
_INSURER = re.compile(" ?(国保|国民健康保険)$")
# Vital statistics number the large cities on from the prefectures.
_CITY_NUMBER = re.compile(r"^[5-7]\d ?(?=\D+市$)")


class SkippedRowError(Exception):
    def __init__(self, severity: Severity, message: Message) -> None:
        self.severity, self.message = severity, message


class Meaning(NamedTuple):
    label: Label
    sex: Sex
    band: AgeBand | None
    year: int | None
    period: Amount | None


class Labels:
    """Reads the rows of one sheet, in order."""

    def __init__(
        self, columns: Columns, body: Sequence[Row], legends: Sequence[str], sheet: Sheet, dialect: Dialect
    ) -> None:
        self.sheet, self.dialect = sheet, dialect
        self.at = {role: found[0] for role in LABEL_ROLES if (found := columns.at(role))}
        # A figure may be named in several columns: its kind in one and its unit in another.
        self.measures = columns.at("measure")
        self.text = lru_cache(maxsize=None, typed=True)(cells.text)
        self.is_total, self.area, self.period = cache(cells.is_total), cache(self._area), cache(self._period)
        stub = self.at.pop("stub", None)
        self.at.pop("measure", None)
        self.stubs = [] if stub is None else stubs.unfold([self.text(row[stub]) for row in body], dialect)
        self.roles = {*self.at, *(self.stubs[0] if self.stubs else ())}
        self.above: dict[Role, str] = dict.fromkeys(LABEL_ROLES, "")
        self.figures_above = [""] * len(self.measures)
        self.first_filled_row: int | None = None

        figures = columns.at(*VALUE_ROLES)
        data = [row for row in body if any(self.text(row[at]) for at in figures)]
        written = {role: Counter(self.text(row[at]) for row in data) for role, at in self.at.items()}
        self.unmerged = {
            role
            for role in ("age", "sex")
            if role in written and written[role][""] < _MERGED_SHARE * len(data)
        }

        def labels(role: Role) -> tuple[list[str], str]:
            found = [*written.get(role, ()), *(each[role] for each in self.stubs if role in each)]
            heading = columns.columns[self.at[role]].text if role in self.at else ""
            return [text for text in dict.fromkeys([*found, stubs.TOTAL]) if text not in cells.DITTO], heading

        def sums() -> dict[str, float]:
            totals: dict[str, float] = defaultdict(float)
            for row in data:
                if isinstance(number := cells.number(row[figures[0]]), float):
                    totals[self.text(row[self.at["sex"]])] += number
            return totals

        self.sexes = codings.sexes_meant(*labels("sex"), legends, sums, sheet)
        self.bands = codings.bands_meant(*labels("age"), legends, dialect is DEATHS, sheet)
        self.years = codings.years_meant(*labels("year"), sheet)

    def has_age(self, row: Row) -> bool:
        return "age" in self.at and bool(cells.age_band(row[self.at["age"]]))

    def advance(self, row: Row, index: int, number: int | None) -> None:
        """A blank label repeats the one above, as under a merged cell. Code and name go together.

        `number` is None for a row without numbers.
        """
        above = self.above
        new = {role: text for role, at in self.at.items() if (text := self.text(row[at])) not in cells.DITTO}
        if len(new) < len(self.at):
            self._complete(new, row, number)
        above |= new
        if self.stubs:
            above |= self.stubs[index]
        if self.measures:
            texts = (self.text(row[at]) for at in self.measures)
            self.figures_above = [
                old if text in cells.DITTO else text
                for text, old in zip(texts, self.figures_above, strict=True)
            ]

    def _complete(self, new: dict[Role, str], row: Row, number: int | None) -> None:
        changed = [role for role, text in new.items() if text != self.above[role]]
        if any(role in AREA_ROLES for role in changed):
            self.above |= {"area_code": "", "area_name": ""}
        unlabelled = not (new or self.stubs or any(self.text(row[at]) for at in self.measures))
        for role in ("age", "sex"):
            if number and role in self.at and not self.text(row[self.at[role]]):
                # No merged cell runs on past a new label to its left: this row is a total.
                left = [new[each] for each in changed if self.at[each] < self.at[role]]
                if (left or unlabelled) and role in self.unmerged:
                    new[role] = stubs.TOTAL
        if self.first_filled_row is None and any(self.above[role] for role in self.at.keys() - new.keys()):
            self.first_filled_row = number

    def _area(self, code: str, name: str, prefecture: str) -> Label:
        code, name, prefecture = (
            ""
            if cells.number(text) in (cells.Mark.BLANK, cells.Mark.DASH) and not cells.is_total(text)
            else text
            for text in (cells.code(code), name, prefecture)
        )
        own = name or (code if not code.isdecimal() or not prefecture else "") or prefecture
        if cells.is_total(own) or own.endswith("区部"):
            if words.is_just("tables.area.whole", own.lstrip("0123456789 _")):
                return Label(WHOLE, own, "" if own == prefecture else prefecture)
            raise SkippedRowError("info", Message("table.total_row", label=own))
        if is_place(town := _INSURER.sub("", name)):
            name = town
        if is_place(own) and not code:
            name, prefecture = (_CITY_NUMBER.sub("", text) for text in (name, prefecture))
        if code or name:
            return Label(code, name, "" if cells.is_total(prefecture) else prefecture)
        return Label(prefecture) if prefecture.isdecimal() else Label("", prefecture)

    def _period(self, text: str) -> Amount | None:
        """Deaths are often given for a period, such as 2016-2020, which goes by its last year."""
        amount = take_amount(text)[0]
        if self.dialect is not DEATHS or not amount.last_year:
            return None
        self.sheet.report("info", Message("table.period", period=text, year=amount.last_year))
        return amount

    def _year(self, text: str, context: Heading) -> tuple[int | None, Amount | None]:
        if year := self.years.get(text):
            return year, None
        if period := self.period(text):
            return period.last_year, period
        if words.is_just("tables.when.now", text):
            return context.year, None
        if other_figure(text, self.dialect) in ("earlier", "change"):
            raise SkippedRowError("info", Message("table.other_row", label=text))
        raise self._unread("year")

    def _unread(self, role: Role) -> SkippedRowError:
        text = self.above[role]
        if self.is_total(text):
            return SkippedRowError("info", Message("table.total_row", label=text))
        return SkippedRowError(
            "warning", Message("table.bad_label", role=Message(f"role.{role}"), value=text)
        )

    def meaning(self, context: Heading) -> Meaning:
        """Of the row last advanced to."""
        above, roles = self.above, self.roles
        label = self.area(above["area_code"], above["area_name"], above["prefecture"] or context.place)
        band = self.bands.get(above["age"])
        if not band and "age" in roles:
            raise self._unread("age")
        year, period = self._year(above["year"], context) if "year" in roles else (context.year, None)
        sex = self.sexes.get(above["sex"])
        if not sex and "sex" in roles:
            raise self._unread("sex")
        if self.dialect is not DEATHS and not any(label) and roles & set(AREA_ROLES):
            raise self._unread("area_name")
        return Meaning(label, sex or context.sex or "all", band, year, period)
