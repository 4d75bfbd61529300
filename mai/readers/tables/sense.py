"""Tests of sense on finished tables. A table that fails one is shown only if the user says so."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

from mai.domain import items
from mai.domain.ages import mid_ages
from mai.domain.counts import CountTable
from mai.domain.problems import Message
from mai.readers.tables.entries import Entry, Sheet
from mai.readers.tables.headings import is_all_causes

# Deaths per person-year at age t are about this × exp(t / 10) in Japan today, from 40 to 90.
_USUAL_MORTALITY = 1e-5
_FEWEST_DEATHS = 20
_BEFORE_USUAL = 1980  # earlier tables may be several times higher


def _check_bands(table: CountTable, sheet: Sheet) -> None:
    empty = np.nansum(table.examinees, axis=(0, 1)) == 0
    inner = [at for at in range(1, len(empty) - 1) if empty[at] and not empty[at - 1] and not empty[at + 1]]
    if len(inner) >= max(2, (len(empty) - 2) // 2):
        sheet.doubt(
            "empty-bands", Message("table.empty_bands", bands=tuple(table.bands[at].label for at in inner))
        )
    gaps = [(a, b) for a, b in pairwise(table.bands) if a.stop != b.start]
    chosen = any(decision.key == "first-ages" for decision in sheet.inquiry.layout.decisions)
    if gaps and not chosen and (len(gaps) > len(table.bands) / 3 or gaps[0][0].width > 1):
        finding = Message("table.age_gap", younger=gaps[0][0].label, older=gaps[0][1].label)
        sheet.doubt("age-gaps", finding, mild=True)


def _check_shares(table: CountTable, sheet: Sheet) -> None:
    known = (table.examinees > 0) & (table.cases > 0)
    cases, examinees = table.cases[known], table.examinees[known]
    if len(cases) >= 4 and (cases == examinees).all() and examinees.max() > 5:
        sheet.doubt("all-cases", Message("table.all_cases", item=items.label(table.item)))


def _check_mortality(table: CountTable, sheet: Sheet) -> None:
    ages = mid_ages(table.bands)
    used = (ages > 40) & (ages < 90) & (table.examinees > 0) & (table.cases >= 0)
    expected = float(np.sum(table.examinees * _USUAL_MORTALITY * np.exp(ages / 10), where=used))
    observed = float(np.sum(table.cases, where=used))
    if max(observed, expected) < _FEWEST_DEATHS or not expected:
        return
    ratio = observed / expected
    historic = (table.year or _BEFORE_USUAL) < _BEFORE_USUAL
    if ratio > 30 or (ratio > 3.5 and not historic):
        sheet.doubt("mortality-level", Message("table.mortality_high", times=ratio), mild=ratio <= 30)
    elif ratio < 0.3 and is_all_causes(table.item):
        sheet.doubt("mortality-level", Message("table.mortality_low", share=ratio), mild=ratio >= 0.1)


def _check_total(table: CountTable, totals: Sequence[Entry], sheet: Sheet) -> None:
    """The areas may be fewer than their total row holds, but never more."""
    measure = "cases" if table.source.kind == "deaths" else "examinees"
    sums: dict[object, dict[object, float]] = defaultdict(lambda: defaultdict(float))
    for entry in totals:
        if entry.figure.measure == measure and isinstance(value := entry.value, float):
            sums[entry.sex, entry.band][entry.label] += value
    counts = np.nansum(table.cases if measure == "cases" else table.examinees, axis=0)
    stated = found = 0.0
    for (at, sex), (column, band) in product(enumerate(table.sexes), enumerate(table.bands)):
        if rows := list(sums.get((sex, band), {}).values()):
            # A row as large as all the others together is their total; otherwise each totals a part.
            grand = len(rows) > 2 and abs(2 * max(rows) - sum(rows)) < 0.02 * max(rows)
            stated += max(rows) if grand else sum(rows)
            found += counts[at, column]
    is_far_over = found > 1.5 * stated
    if stated and (is_far_over or found > 1.02 * stated + 2):
        finding = Message("table.more_than_total", found=float(found), total=stated)
        sheet.doubt("area-sum", finding, totals[0].row, mild=not is_far_over)


def check_sense(table: CountTable, first: Entry, totals: Sequence[Entry]) -> None:
    """`first` is an entry of the table, and `totals` are the rows that total its areas."""
    sheet = first.sheet
    if table.year and table.year > dt.date.today().year:
        sheet.doubt("future-year", Message("table.future_year", year=str(table.year)), first.row)
    _check_bands(table, sheet)
    if table.source.kind == "table":
        _check_shares(table, sheet)
    else:
        _check_mortality(table, sheet)
    if table.source.kind != "rates":
        _check_total(table, totals, sheet)
