"""Which bands and which areas can be assessed, and why not the rest."""

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Flags, Floats, ratio
from mai.domain.counts import CountTable
from mai.domain.problems import InputError, Message

USUAL_REFERENCE_AGE = 75
LEAST_EXPECTED = 5
# Past these shares the estimate would describe the nation's age profile rather than the area's.
MOST_HIDDEN_CASES = 0.5
MOST_HIDDEN_EXAMINEES = 0.25


def reference_ages(bands: Sequence[AgeBand], first_age: int = 0) -> tuple[int, ...]:
    """The band edges that leave at least two bands below them."""
    return tuple(band.stop for band in bands if band.start >= first_age and band.stop is not None)[1:]


def default_reference_age(bands: Sequence[AgeBand], first_age: int = 0) -> int:
    choices = reference_ages(bands, first_age)
    if not choices:
        raise InputError(Message("analysis.too_few_bands"))
    return min(choices, key=lambda age: abs(age - USUAL_REFERENCE_AGE))


def bands_in_use(bands: Sequence[AgeBand], first_age: int, reference_age: int) -> slice:
    choices = reference_ages(bands, first_age)
    if not choices:
        raise InputError(Message("analysis.too_few_bands"))
    if reference_age not in choices:
        raise InputError(Message("analysis.reference_not_edge", age=reference_age, choices=choices))
    used = [index for index, band in enumerate(bands) if first_age <= band.start < reference_age]
    for younger, older in pairwise(bands[index] for index in used):
        if younger.stop != older.start:
            raise InputError(Message("analysis.band_gap", younger=younger.label, older=older.label))
    return slice(used[0], used[-1] + 1)


def pooled_prevalence(table: CountTable, areas: Flags) -> Floats:
    return ratio(table.cases[areas, 0].sum(axis=0), table.examinees[areas, 0].sum(axis=0))


def hidden_shares(table: CountTable) -> tuple[Floats, Floats]:
    """Each area's estimated share of cases and of examinees."""
    if table.hidden is None:
        return np.zeros(len(table.areas)), np.zeros(len(table.areas))
    return (
        np.nan_to_num(ratio(table.hidden.cases.sum(axis=(1, 2)), table.cases.sum(axis=(1, 2)))),
        np.nan_to_num(ratio(table.hidden.examinees.sum(axis=(1, 2)), table.examinees.sum(axis=(1, 2)))),
    )


def hidden_share_of_all(table: CountTable) -> float:
    return float(ratio(table.hidden.cases.sum(), np.nansum(table.cases))) if table.hidden else np.nan


def faulty_areas(table: CountTable) -> dict[int, Message]:
    """By position, the areas of a one-sex table whose counts cannot be used at all."""
    examinees, cases = table.examinees[:, 0], table.cases[:, 0]
    positions = table.areas.positions
    reasons = {positions[fault.code]: fault.reason for fault in table.faults if fault.code in positions}
    for key, cells in (
        ("analysis.missing_count", np.isnan(examinees + cases)),
        ("analysis.impossible_count", (cases > examinees) | (cases < 0)),
    ):
        for area in np.flatnonzero(cells.any(axis=1)).tolist():
            reasons.setdefault(area, Message(key, band=table.bands[cells[area].argmax()].label))
    return reasons


def too_hidden_areas(table: CountTable) -> dict[int, Message]:
    cases, examinees = hidden_shares(table)
    return {
        area: Message(key, share=float(shares[area]))
        for key, shares, most in (
            ("analysis.cases_hidden", cases, MOST_HIDDEN_CASES),
            ("analysis.examinees_hidden", examinees, MOST_HIDDEN_EXAMINEES),
        )
        for area in np.flatnonzero(shares > most).tolist()
    }


def all_but(positions: Collection[int], size: int) -> Flags:
    kept = np.ones(size, dtype=bool)
    kept[list(positions)] = False
    return kept


def usable_areas(table: CountTable) -> Flags:
    """The areas of a one-sex table whose counts are sound and mostly shown, however few."""
    return all_but(too_hidden_areas(table) | faulty_areas(table), len(table.areas))


def small_areas(table: CountTable, usable: Flags) -> dict[int, Message]:
    """The usable areas with a band where fewer than 5 cases, or 5 non-cases, are expected."""
    pooled = np.nan_to_num(pooled_prevalence(table, usable))
    # The margin keeps an expected count of exactly 5 from failing by rounding.
    short = table.examinees[:, 0] * np.minimum(pooled, 1 - pooled) < LEAST_EXPECTED - 1e-9
    reasons = [Message("analysis.too_small", band=band.label, least=LEAST_EXPECTED) for band in table.bands]
    areas = np.flatnonzero(usable & short.any(axis=1))
    return {area: reasons[band] for area, band in zip(areas.tolist(), short[areas].argmax(1), strict=True)}
