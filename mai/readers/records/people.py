"""A batch of records as people: each one's sex, age, year and results, and why some cannot be counted."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Flags, Floats
from mai.domain.problems import Message
from mai.readers import cells
from mai.readers.records.batches import Batch, Coded, Findings
from mai.readers.records.criteria import POSSIBLE, AgeAt
from mai.readers.records.fields import Form
from mai.readers.records.nines import Nines
from mai.readers.records.results import UNDECIDED, UNREADABLE

FIRST_AGE, OLDEST, BAND_WIDTH = 40, 120, 5
# As days are written here, yyyymmdd: a year, and the first and last day of a fiscal year within theirs.
_YEAR, _APRIL_FIRST, _MARCH_LAST = 10_000, 401, 331


@dataclass(frozen=True, eq=False)
class People:
    """Parallel arrays. The figures of a record that is not `kept` mean nothing."""

    kept: Flags
    area: Coded
    year: Floats  # NaN where the file gives none
    sex: Floats
    age: Floats
    wide_bands: set[AgeBand]  # ages that were given only as a band of over five years


def _is_usable(band: AgeBand) -> bool:
    """Whether it lies within a five-year band, or is made of whole ones."""
    first, last = band.start, band.start + band.width - 1
    whole = first % BAND_WIDTH == 0 and band.width % BAND_WIDTH == 0
    return last < FIRST_AGE or (first >= FIRST_AGE and (whole or first // BAND_WIDTH == last // BAND_WIDTH))


def _age_from_dates(form: Form, dates: Mapping[str, Floats], year: Floats, age_at: AgeAt) -> Floats:
    at_exam = age_at == "exam" and "exam_date" in form.dates
    day = dates["exam_date"] if at_exam else (year + 1) * _YEAR + _MARCH_LAST
    return np.floor((day - dates["birth_date"]) / _YEAR)


def _blank_rows(batch: Batch) -> Flags:
    blanks = [column.map(lambda cell: not cells.text(cell)).expand(bool) for column in batch.columns.values()]
    return np.asarray(np.all(blanks, axis=0))


def _year(batch: Batch, form: Form, dates: Mapping[str, Floats]) -> Floats:
    year = dates.get("year", np.full(batch.size, np.nan))
    if "exam_date" in dates:
        return np.where(np.isnan(year), np.floor((dates["exam_date"] - _APRIL_FIRST) / _YEAR), year)
    return np.full(batch.size, float(form.year)) if form.year and "year" not in dates else year


def read_people(batch: Batch, form: Form, age_at: AgeAt, findings: Findings) -> People:
    """Each record that is left out is noted under its first cause."""
    area, sex = form.area.read(batch), form.sex.read(batch).expand()
    dates = {name: field.read(batch).expand() for name, field in form.dates.items()}
    year = _year(batch, form, dates)

    written = form.age.read(batch) if form.age else batch.cells([]).map(lambda _: None)
    written = written.map(lambda band: band if band and _is_usable(band) else None)
    age = written.map(lambda band: band.start if band else np.nan).expand()
    bands = {band for band in written.distinct if band and (band.width > BAND_WIDTH or not band.stop)}
    if "birth_date" in dates:
        counted = _age_from_dates(form, dates, year, age_at)
        if form.trusts_age(age_at):
            age = np.where(np.isnan(age), counted, age)
        else:
            # A birth date that is far from the written age is masked or mistyped.
            stop = written.map(lambda band: (band and band.stop) or np.inf).expand()
            differs = (counted < age - 1) | (counted > stop)
            findings.note(Message("records.age_differs"), differs, batch)
            as_written = differs | np.isnan(counted)
            age, bands = np.where(as_written, age, counted), bands if as_written.any() else set()

    faults = {
        "records.no_area": area.map(lambda label: label is None).expand(bool),
        "records.bad_sex": np.isnan(sex),
    }
    if "exam_date" in dates:
        faults["records.bad_exam_date"] = np.isnan(dates["exam_date"]) & np.isnan(year + age)
    if "year" in dates:
        faults["records.bad_year"] = np.isnan(year)
    faults["records.bad_age" if form.age else "records.bad_birth_date"] = ~((age >= 0) & (age <= OLDEST))
    faults["records.too_young"] = age < FIRST_AGE
    kept = ~_blank_rows(batch) if faults["records.bad_sex"].any() else np.ones(batch.size, dtype=bool)
    for key, faulty in faults.items():
        findings.note(Message(key), kept & faulty, batch)
        kept &= ~faulty
    findings.note(Message("records.future"), kept & (year > dt.date.today().year), batch)
    return People(kept, area, year, sex, age, bands)


def _fault(test: str, mark: float) -> Message:
    name = Message(f"item.{test}")
    if mark == UNDECIDED:
        return Message("records.undecided", test=name)
    if test not in POSSIBLE:
        return Message("records.bad_answer", test=name)
    return Message("records.impossible", test=name, least=POSSIBLE[test][0], most=POSSIBLE[test][1])


def read_results(
    batch: Batch,
    form: Form,
    test: str,
    kept: Flags,
    missing: Collection[float],
    nines: Nines,
    findings: Findings,
) -> Floats:
    """Each person's result of one test, or NaN. `missing` are the values that stand for "not measured"."""
    results = None
    for field in form.results[test]:
        if results is not None and field.positions[0] not in batch.columns:
            continue
        column = field.read(batch)
        nines.add(column)
        for mark in {UNREADABLE, UNDECIDED}.intersection(column.distinct):
            findings.note(
                _fault(test, mark), kept & np.equal(column.distinct, mark).take(column.index), batch
            )
        distinct = np.array(column.distinct, dtype=float)
        distinct[np.isin(distinct, [UNREADABLE, UNDECIDED, *missing])] = np.nan
        values = distinct.take(column.index)
        results = values if results is None else np.where(np.isnan(results), values, results)
    return np.asarray(results)
