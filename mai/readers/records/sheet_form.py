"""The look at a sheet of records that comes before counting: its columns, codings and year."""

import math
import re
import statistics
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from mai.domain.problems import InputError, Message
from mai.geo.postal import town_of_address
from mai.readers import cells
from mai.readers.formats.grid import Grid, Row, cell_at
from mai.readers.inquiry import YES_NO, Inquiry
from mai.readers.records import codings, results, sense, sheets
from mai.readers.records.criteria import QUESTIONS, Criteria
from mai.readers.records.dates import day_number, lack_century, read_date, short_dates
from mai.readers.records.fields import Field, Form, age_of, home_of, label_of, sex_of
from mai.readers.records.headings import BOTH_PRESSURES, MEASURES, read_heading
from mai.readers.records.roles import Column, Roles, choose_roles
from mai.readers.records.towns import town_of_file


def _named(roles: Roles, names: Sequence[str], parse: Callable[..., object]) -> Field:
    """A field of those of these roles that the sheet has, passed to `parse` in their own places."""
    present = [name for name in names if name in roles]

    def by_name(*found: cells.Cell) -> object:
        return parse(*map(dict(zip(present, found, strict=False)).get, names))

    return Field([roles[name][0].at for name in present], by_name)


def _is_address(text: str) -> bool:
    return bool(re.search(r"\d[-−ー番]|\d$|丁目", text) and town_of_address(text))


@dataclass(frozen=True)
class _Look:
    grid: Grid
    roles: Roles
    rows: Sequence[Row]
    criteria: Criteria
    inquiry: Inquiry
    notes: Sequence[str]  # titles, footnotes and legends

    def found(self, column: Column) -> set[str]:
        return set(map(cells.code, {cell_at(row, column.at) for row in self.rows})) - {""}

    def area(self) -> Field:
        roles = self.roles
        if "area_name" in roles and "area_code" not in roles:
            names = self.found(roles["area_name"][0])
            # Whole addresses must not become areas, whose names are shown.
            if 2 * sum(map(_is_address, names)) > len(names):
                return _named({"address": roles["area_name"]}, ("postal_code", "address"), home_of)
        if roles.keys() & {"area_code", "area_name"}:
            return _named(roles, ("area_code", "area_name", "prefecture"), label_of)
        if "prefecture" in roles and not roles.keys() & {"postal_code", "address"}:
            return _named(roles, ("prefecture",), lambda cell: label_of(None, cell, cell))
        if roles.keys() & {"postal_code", "address", "insurer"}:
            return _named(roles, ("postal_code", "address", "insurer"), home_of)
        town = town_of_file(self.inquiry, self.grid.sheet)
        return Field([], lambda _: town)

    def _look_swapped(self) -> bool:
        """Men's haemoglobin runs well above women's, in any population."""
        if "hemoglobin" not in self.roles:
            return False
        by_code: dict[str, list[float]] = {"1": [], "2": []}
        for row in self.rows:
            value = cells.number(cell_at(row, self.roles["hemoglobin"][0].at))
            if isinstance(value, float):
                by_code.get(cells.code(cell_at(row, self.roles["sex"][0].at)), []).append(value)
        ones, twos = by_code.values()
        return (
            min(len(ones), len(twos)) >= sense.ENOUGH
            and statistics.median(twos) - statistics.median(ones) > 1
        )

    def sex(self) -> Field:
        column = self.roles["sex"][0]
        codes = codings.sex_codes(
            column, self.found(column), self.notes, self._look_swapped(), self.inquiry, self.grid.sheet
        )
        return Field([column.at], partial(sex_of, codes=codes))

    def age(self) -> Field | None:
        if "age" not in self.roles:
            return None
        column = self.roles["age"][0]
        ages = {age for age in map(cells.number, self.found(column)) if isinstance(age, float)}
        in_tens = bool(ages) and all(age % 10 == 0 for age in ages)
        is_decade = in_tens and column.heading.kind == "decade"
        if in_tens and not is_decade and len(ages) > 2 and len(self.rows) >= sense.ENOUGH:
            question = Message("records.are_decades", column=column.label)
            default = "yes" if column.heading.kind == "band" else "no"
            is_decade = self.inquiry.ask("decades", question, YES_NO, default, self.grid.sheet) == "yes"
        if len(ages) > 2 and max(ages) < 20 and "birth_date" not in self.roles:
            raise InputError(Message("records.age_classes", column=column.label))
        return Field([column.at], partial(age_of, width=10 if is_decade else 1))

    def _date(self, role: str) -> Field:
        column, is_birth = self.roles[role][0], role == "birth_date"
        era = [each.at for each in self.roles.get("birth_era", [])[:1] if is_birth]
        sample = set() if era else {cell_at(row, column.at) for row in self.rows}
        short = short_dates(column, sample, self.inquiry, self.grid.sheet)
        return Field(
            [column.at, *era], lambda cell, era=None: day_number(read_date(cell, short, is_birth, era))
        )

    def dates(self, year: int | None) -> dict[str, Field]:
        roles = [role for role in ("exam_date", "birth_date") if role in self.roles]
        if "age" in self.roles and not (year or self.roles.keys() & {"year", "exam_date"}):
            roles = []  # nothing to count an age to
        elif "age" in self.roles and "birth_date" in roles and "birth_era" not in self.roles:
            roles = roles[:-1] if lack_century(self.found(self.roles["birth_date"][0])) else roles
        fields: dict[str, Field] = {role: self._date(role) for role in roles}
        if "year" in self.roles:
            fields["year"] = Field([self.roles["year"][0].at], lambda cell: cells.year(cell) or math.nan)
        return fields

    def year(self, stated: int | None) -> int | None:
        if stated or self.roles.keys() & {"year", "exam_date", "age"}:
            return stated
        answer = self.inquiry.ask("year", Message("records.which_year"), sheet=self.grid.sheet, carries=False)
        if not (year := cells.year(answer)):
            raise InputError(Message("records.not_a_year", answer=answer))
        return year

    def scale(self, column: Column) -> str:
        usual = self.criteria.hba1c_scale
        return column.heading.scale or codings.hba1c_scale(usual, self.notes, self.inquiry, self.grid.sheet)

    def _result(self, test: str, column: Column) -> Field | None:
        rules = [rule for rule in self.criteria.rules if rule.use and rule.column == test]
        if test in QUESTIONS:
            codes = codings.answer_codes(
                column, self.found(column), self.notes, self.inquiry, self.grid.sheet
            )
            return Field([column.at], partial(results.answer, question=test, codes=codes)) if codes else None
        if column.heading.is_flag:
            return Field([column.at], partial(results.out_of_range, test=test))
        if column.heading.role == BOTH_PRESSURES:
            return Field([column.at], partial(results.pressure, test=test, rules=rules))
        if sense.holds_grades(column, self.found(column), len(self.rows), self.inquiry, self.grid.sheet):
            return None
        is_jds = test == "hba1c" and self.scale(column) == "jds"
        return Field([column.at], partial(results.measurement, test=test, rules=rules, is_jds=is_jds))

    def results(self) -> Mapping[str, list[Field]]:
        columns = {test: self.roles[test] for test in MEASURES if test in self.roles}
        if both := columns.pop(BOTH_PRESSURES, None):
            columns = {"sbp": both, "dbp": both} | columns
        fields = {test: [f for c in its if (f := self._result(test, c))] for test, its in columns.items()}
        return {test: its for test, its in fields.items() if its}


def _notes(look: _Look, unused: Collection[str]) -> list[Message]:
    roles = look.roles
    past = tuple(text for text in unused if read_heading(text).is_past)
    others = tuple(dict.fromkeys(text for text in unused if text not in past))
    filled = tuple(
        Message(f"item.{role}")
        for role, its in roles.items()
        if role in MEASURES and role != BOTH_PRESSURES and sum(not c.heading.is_flag for c in its) > 1
    )
    notes = [
        others and Message("table.unused_columns", columns=others),
        past and Message("records.past_columns", columns=past),
        filled and Message("records.several_columns", tests=filled),
    ]
    if "hba1c" in roles:
        notes.append(Message("records.scale", scale=look.scale(roles["hba1c"][0]).upper()))
    return [note for note in notes if note]


def sheet_form(
    grid: Grid, header: tuple[int, int], criteria: Criteria, inquiry: Inquiry, legends: Sequence[str] = ()
) -> tuple[Form, list[Message]] | None:
    """With notes on how it is read. `legends` are the texts of the file's other sheets.

    None if the user has left the sheet out.
    """
    texts = sheets.heading_texts(grid, *header)
    stated_year = sheets.stated_year(grid, header[0])
    tests = {rule.column for rule in criteria.rules if rule.use}
    tests |= {BOTH_PRESSURES} if tests & {"sbp", "dbp"} else set()
    roles = choose_roles(grid, header, texts, inquiry, tests, stated_year, criteria.age_at)
    if not roles:
        return None

    rows = sheets.sample(grid, sum(header))
    filled = ([cell for cell in row if cell not in (None, "")] for row in rows)
    footnotes = [
        " ".join(map(cells.text, row)) for row in filled if len(row) == 1 or sheets.says("note", row[:1])
    ]
    above = [" ".join(map(cells.text, row)) for row in grid.head[: header[0]]]
    look = _Look(grid, roles, rows, criteria, inquiry, [*above, *footnotes, *legends])
    used = {column.at for its in roles.values() for column in its}
    unused = {at: text for at, text in enumerate(texts) if text and at not in used}
    sense.doubt_rows(unused, rows, inquiry, grid.sheet)
    year = look.year(stated_year)
    form = Form(
        look.area(),
        look.sex(),
        look.results(),
        look.age(),
        roles["age"][0].heading.kind if "age" in roles else "any",
        look.dates(year),
        year,
        [column.at for column in roles.get("person", [])],
        code_heading=roles["area_code"][0].text if "area_code" in roles else "",
    )
    return form, _notes(look, unused.values())
