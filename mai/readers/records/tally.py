"""Running counts of records by area, year, sex and age band. No record outlives its batch."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mai.domain.ages import AgeBand
from mai.domain.arrays import Flags, Floats
from mai.domain.counts import Sex
from mai.domain.problems import Message, Problem
from mai.geo.resolve import Label
from mai.readers import cells, limits
from mai.readers.records.criteria import POSSIBLE, Rule, Scale, classify
from mai.readers.records.repeats import SeenPeople
from mai.readers.records.stream import Batch, Coded, RecordStream

FIRST_AGE, OLDEST = 40, 120
BANDS = (*(AgeBand(start, start + 5) for start in range(FIRST_AGE, 90, 5)), AgeBand(90))
RECORD_SEXES: tuple[Sex, ...] = ("male", "female")
_CELLS_PER_GROUP = len(RECORD_SEXES) * len(BANDS)
# Parsed values: NaN is blank, and this is anything else that is no value.
_BAD = -np.inf
_REMEMBERED = 2**16
Integers = NDArray[Any]


def _day_number(cell: cells.Cell) -> float:
    """A date as yyyymmdd, so that an age is a difference divided by 10,000."""
    day: dt.date | None = cells.date(cell)
    return day.year * 10_000 + day.month * 100 + day.day if day else np.nan


class Tally:
    def __init__(
        self,
        stream: RecordStream,
        rules: Mapping[str, Sequence[Rule]],
        scale: Scale,
        year: int | None,
        seen: SeenPeople,
    ) -> None:
        """`year` is the sheet's own, for records that give none."""
        self.stream, self.rules, self.scale, self.year, self.seen = stream, rules, scale, year, seen
        self.groups: dict[tuple[Label, int | None], int] = {}  # (area, year) -> row of `counts`
        self._rows_as_written: dict[tuple[Any, ...], int] = {}
        self.first_rows: dict[Label, int] = {}
        self.counts = np.zeros((len(rules), 2, 0), dtype=np.int64)  # [item, examinees or cases, cell]
        self.people = 0
        self.findings: dict[Message, tuple[int, int]] = {}  # kind -> (records, first row)
        self.texts = lru_cache(_REMEMBERED)(lambda cell: cells.code(stream.decode(cell)))
        parsers: dict[str, Callable[[cells.Cell], float]] = {
            "sex": lambda cell: {"male": 0.0, "female": 1.0}.get(cells.sex(cell) or "", np.nan),
            "age": lambda cell: self._measurement(cells.text(cell).rstrip("歳才"), 0, OLDEST + 0.99),
            "year": lambda cell: cells.year(cell) or np.nan,
            "birth_date": _day_number,
            "exam_date": _day_number,
        }
        self.parsers = {key: self._remembering(parsers.get(key), key) for key in stream.columns}

    def _remembering(self, parse: Callable[[cells.Cell], float] | None, key: str) -> Callable[[Any], float]:
        @lru_cache(_REMEMBERED)
        def parsed(cell: cells.Cell | bytes) -> float:
            decoded = self.stream.decode(cell)
            return parse(decoded) if parse else self._measurement(decoded, *POSSIBLE[key.rstrip("+")])

        return parsed

    def _measurement(self, cell: cells.Cell, least: float, most: float) -> float:
        value = cells.number(cell)
        if "," in cells.text(cell) and not (isinstance(value, float) and value <= most):
            value = cells.number(cells.text(cell).replace(",", "."))  # 5,6 can only be a decimal
        if isinstance(value, cells.Mark):
            return _BAD if value is cells.Mark.UNREADABLE else np.nan
        return value if least <= value <= most else _BAD

    def _numbers(self, batch: Batch, key: str) -> Floats:
        column = batch.columns[key]
        return np.fromiter(map(self.parsers[key], column.distinct), float, len(column.distinct)).take(
            column.index
        )

    def _report(self, kind: Message, rows: Flags, batch: Batch) -> None:
        if count := int(np.count_nonzero(rows)):
            first = self.stream.row_number(batch.first_row + int(rows.argmax()))
            before, first = self.findings.get(kind, (0, first))
            self.findings[kind] = (before + count, first)

    def _is_blank(self, column: Coded) -> Flags:
        return np.array([not self.texts(cell) for cell in column.distinct], dtype=bool).take(column.index)

    def _age_and_year(self, batch: Batch) -> tuple[Floats, Floats]:
        """Age at the examination; with a year but no date, age at the end of that fiscal year."""
        absent = np.full(len(batch.columns["sex"].index), np.nan)
        age, year, birth, exam = (
            self._numbers(batch, key) if key in batch.columns else absent
            for key in ("age", "year", "birth_date", "exam_date")
        )
        if "exam_date" in batch.columns:
            year = np.where(np.isnan(year), np.floor((exam - 400) / 10_000), year)
        elif "year" not in batch.columns and self.year:
            year = np.full(len(year), float(self.year))
        if "birth_date" in batch.columns:
            on = exam if "exam_date" in batch.columns else (year + 1) * 10_000 + 331
            age = np.where(np.isnan(age), (on - birth) / 10_000, age)
        return np.floor(age), year

    def _group_rows(self, batch: Batch, year: Floats, kept: Flags) -> Integers:
        """Each record's row in `counts`."""
        parts = [batch.columns.get(key) for key in ("area_code", "area_name", "prefecture")]
        years = np.where(year > 0, year, 0).astype(np.int64)
        combined = years - years.min()
        for part in filter(None, parts):
            combined = combined * len(part.distinct) + part.index
        if combined.max() > len(combined):
            combined = np.unique(combined, return_inverse=True)[1]
        firsts = np.full(combined.max() + 1, len(combined))
        np.minimum.at(firsts, combined[kept], np.flatnonzero(kept))
        # In file order, since a bare ward name is placed by the city above it.
        at = np.sort(firsts[firsts < len(combined)])
        columns = [
            [part.distinct[i] for i in part.index[at].tolist()] if part else [""] * len(at) for part in parts
        ]
        written = list(zip(*columns, years[at].tolist(), strict=True))
        for key, first in zip(written, at.tolist(), strict=True):
            if key not in self._rows_as_written:
                self._rows_as_written[key] = self._new_group(key, batch.first_row + first)
        rows = np.zeros(len(firsts), dtype=np.intp)
        rows[combined[at]] = [self._rows_as_written[key] for key in written]
        return np.asarray(rows.take(combined))

    def _new_group(self, written: tuple[Any, ...], row: int) -> int:
        code, name, prefecture = map(self.texts, written[:3])
        label = Label(code, name or ("" if code else prefecture), prefecture)
        self.first_rows.setdefault(label, self.stream.row_number(row))
        limits.check("areas", len(self.first_rows), limits.AREAS)
        limits.check("counts", len(self.groups) * _CELLS_PER_GROUP * len(self.rules), limits.COUNTS)
        return self.groups.setdefault((label, written[3] or None), len(self.groups))

    def _usable(self, batch: Batch, sex: Floats, age: Floats, year: Floats) -> Flags:
        """Report each record that cannot be placed, under its first cause."""
        areas = [key for key in ("area_code", "area_name") if key in batch.columns] or ["prefecture"]
        no_area = np.all([self._is_blank(batch.columns[key]) for key in areas], axis=0)
        dated = "year" in batch.columns or "exam_date" in batch.columns
        kept = np.ones(len(sex), dtype=bool)
        if no_area.any():
            kept = ~np.all([self._is_blank(column) for column in batch.columns.values()], axis=0)
        for key, bad in (
            ("records.no_area", no_area),
            ("records.bad_sex", np.isnan(sex)),
            ("records.bad_age", ~((age >= 0) & (age <= OLDEST))),
            ("records.too_young", age < FIRST_AGE),
            ("records.bad_year", np.isnan(year) & dated),
        ):
            self._report(Message(key), kept & bad, batch)
            kept &= ~bad
        return kept

    def _identities(self, cell: Integers, age: Floats) -> Integers:
        """Area, year, sex and age as one number that is the same in every sheet and file."""
        groups = np.array([hash(group) for group in self.groups], dtype=np.int64)
        within = cell % _CELLS_PER_GROUP * 200 + np.where(age > 0, age, 0).astype(np.int64)
        return np.asarray(groups[cell // _CELLS_PER_GROUP] + within)

    def add(self, batch: Batch) -> None:
        sex = self._numbers(batch, "sex")
        age, year = self._age_and_year(batch)
        kept = self._usable(batch, sex, age, year)
        if not kept.any():
            return
        band = np.minimum((np.where(kept, age, FIRST_AGE).astype(np.intp) - FIRST_AGE) // 5, len(BANDS) - 1)
        cell = self._group_rows(batch, year, kept) * _CELLS_PER_GROUP + (sex == 1) * len(BANDS) + band
        size = len(self.groups) * _CELLS_PER_GROUP
        if size > self.counts.shape[-1]:
            self.counts = np.pad(self.counts, ((0, 0), (0, 0), (0, size - self.counts.shape[-1])))

        if "person" in batch.columns:
            repeated = self.seen.repeats(batch.columns["person"], self._identities(cell, age), kept)
            self._report(Message("records.repeated"), repeated, batch)
            kept = kept & ~repeated
            self.stream.skip_people = self.seen.is_full
        self.people += int(kept.sum())

        values: dict[str, Floats] = {}
        for key in sorted(key for key in batch.columns if key.rstrip("+") in POSSIBLE):
            test, numbers = key.rstrip("+"), self._numbers(batch, key)
            bad = numbers == _BAD
            least, most = POSSIBLE[test]
            kind = Message("records.impossible", test=Message(f"item.{test}"), least=least, most=most)
            self._report(kind, bad & kept, batch)
            numbers[bad] = np.nan
            values[test] = (
                np.where(np.isnan(values[test]), numbers, values[test]) if test in values else numbers
            )
        sexes: dict[Sex, Flags] = {"all": kept, "male": kept & (sex == 0), "female": kept & (sex == 1)}
        for totals, rules in zip(self.counts, self.rules.values(), strict=True):
            examined, case = classify(rules, values, sexes, age, self.scale)
            np.add.at(totals[0], cell, examined.astype(np.int64))
            np.add.at(totals[1], cell, case.astype(np.int64))

    def problems(self, file: str, sheet: str) -> list[Problem]:
        findings = dict(self.findings)
        if ragged := self.stream.ragged_rows:
            findings[Message("records.ragged")] = (len(ragged), ragged[0])
        return [
            Problem(Message("records.finding", count=count, kind=kind), "warning", file, sheet, row)
            for kind, (count, row) in findings.items()
        ]
