"""Estimates for the cells that a publisher hid, with their uncertainty.

An NDB row (area × sex × value band) hides counts under 10 and other cells that would reveal them,
but usually keeps its subtotal. The remainder is shared among the hidden cells in proportion to the
area's examinees by age times that value band's pooled share at each age.
"""

from dataclasses import replace

import numpy as np
from scipy.special import pdtr

from mai.domain.ages import mid_ages
from mai.domain.arrays import Flags, Floats, ratio
from mai.domain.counts import SMALL_COUNT, CountTable, Fault, Hidden, Sex
from mai.domain.problems import Message
from mai.domain.values import ValueTable, required_case_bands

_LARGEST_SMALL = SMALL_COUNT - 1
_ROUNDS = 8
# How far an area's age profile may differ from the pooled one: per band, and per year of age.
# The slope is about twice that seen between medical areas.
_BAND_SD, _SLOPE_SD = 0.05, 0.01
# A count expected to be this large was hidden to protect another cell, not for being small.
_SURELY_LARGE = 25
_MOSTLY = 0.5


def _mean_if_small(expected: Floats) -> Floats:
    """The mean of a Poisson count, given that it is under 10."""
    capped = np.minimum(expected, _SURELY_LARGE)
    return np.asarray(capped * pdtr(_LARGEST_SMALL - 1, capped) / pdtr(_LARGEST_SMALL, capped))


def _upper_bounds(people: Floats, hidden: Flags, remainder: Floats) -> Floats:
    """The most that a hidden cell of each row can hold.

    Medical-area tables also hide large cells, to protect a neighbour's against the prefecture's
    total. A remainder too large for the printed rule shows this, and then there is no bound.
    """
    count = hidden.sum(axis=-1)
    least_shown = np.where(hidden, np.inf, people).min(axis=-1)
    all_small = (count > 2) & (remainder <= _LARGEST_SMALL * count)
    one_protects = (count == 2) & (remainder <= _LARGEST_SMALL + least_shown)
    return np.select(
        [all_small, one_protects], [_LARGEST_SMALL, np.maximum(least_shown, SMALL_COUNT)], np.inf
    )


def _share_out(remainder: Floats, weights: Floats, most: Floats) -> Floats:
    """Split each row's remainder in proportion to the weights, no cell taking more than `most`."""
    total = np.einsum("ra->r", weights)  # several times quicker than sum() along so short an axis
    shares = weights * (remainder / np.where(total > 0, total, 1))[:, None]
    over = shares > most[:, None]
    if (rows := np.unique(np.flatnonzero(over) // over.shape[1])).size:
        full = np.where(over[rows], most[rows, None], 0)
        shares[rows] = full + _share_out(
            remainder[rows] - full.sum(axis=-1), (weights * ~over)[rows], most[rows]
        )
    return np.asarray(shares)


def _mean_if_small_and_uneven(expected: Floats) -> Floats:
    """The same for a geometric count: a Poisson one whose rate differs widely between areas."""
    counts = np.arange(SMALL_COUNT)
    weights = (expected / (1 + expected))[:, None] ** counts
    return np.asarray(weights @ counts / weights.sum(axis=1))


def _row_totals(shown: Floats, hidden: Flags, expected: Floats, sparse: bool) -> Floats:
    """What the hidden cells hold in rows whose subtotal is hidden too."""
    # The row's level comes from its shown cells; with none, it probably totals under 10.
    weights = expected * hidden
    level = ratio(shown.sum(axis=-1), (expected - weights).sum(axis=-1))
    blank = np.isnan(level)
    guess = weights.sum(axis=-1) * np.where(blank, 1, level)
    if sparse:
        return np.where(blank, _mean_if_small_and_uneven(guess), guess)
    return np.where(blank & (guess < _SURELY_LARGE), _mean_if_small(guess), guess)


def fill_hidden(people: Floats, subtotals: Floats, sparse: bool = False) -> Floats:
    """People [area, value band, age] with every NaN estimated; subtotals [area, value band] may be NaN.

    In a `sparse` table, a wholly hidden row is under 10 however many the pooled shares would expect.
    """
    filled = np.nan_to_num(people)
    areas, values = rows = np.nonzero(np.isnan(people).any(axis=-1))
    hidden, shown, no_subtotal = np.isnan(people[rows]), filled[rows], np.isnan(subtotals[rows])
    remainder = np.maximum(np.nan_to_num(subtotals[rows] - shown.sum(axis=-1)), 0)
    most = _upper_bounds(people[rows], hidden, remainder)
    filled[rows] = shown + _share_out(remainder, hidden.astype(float), most)
    most[no_subtotal] = np.inf
    for _ in range(_ROUNDS if len(areas) else 0):
        pooled = np.einsum("avi->vi", filled)
        profile = (pooled + 0.5) / (pooled.sum(axis=0) + 0.5)
        expected = (np.einsum("avi->ai", filled) + 0.5)[areas] * profile[values]
        if no_subtotal.any():
            remainder[no_subtotal] = _row_totals(
                shown[no_subtotal], hidden[no_subtotal], expected[no_subtotal], sparse
            )
        filled[rows] = shown + _share_out(remainder, expected * hidden, most)
    return filled


def _row_covariance(estimate: Floats, shown: Floats, no_subtotal: Flags, ages: Floats) -> Floats:
    """[row, age, age]: multinomial scatter, plus doubt about the profile followed.

    `shown` is the people shown at each age in the row's area: only they tell its age structure.
    """
    identity = np.eye(len(ages))
    total = estimate.sum(axis=-1)[:, None, None]
    outer = estimate[:, :, None] * estimate[:, None, :] / np.where(total > 0, total, 1)
    scatter = estimate[..., None] * identity - outer
    structure = 1 / (shown + 1) + _BAND_SD**2
    centred = ages - ages.mean()
    doubt = structure[..., None] * identity + _SLOPE_SD**2 * np.outer(centred, centred)
    unknown_total = no_subtotal[:, None, None] * outer * (1 + total / 4)
    return np.asarray(scatter + scatter @ doubt @ scatter + unknown_total)


def _count_one_sex(table: ValueTable, sex: Sex, is_case: Flags) -> tuple[Floats, ...]:
    """Examinees, cases, and the parts of `Hidden`."""
    people, no_subtotal = table.people[sex], np.isnan(table.subtotals[sex])
    hidden = np.isnan(people)
    # Fundus grades by medical area: a few areas hold most findings, so pooled shares overstate the rest.
    sparse = table.areas.level == "medical_area" and no_subtotal.mean() > _MOSTLY
    filled = fill_hidden(people, table.subtotals[sex], sparse)
    estimate = filled * hidden
    examinees, cases = filled.sum(axis=1), filled[:, is_case].sum(axis=1)
    areas, values = rows = np.nonzero(hidden.any(axis=-1))
    by_row = _row_covariance(
        estimate[rows], np.nansum(people, axis=1)[areas], no_subtotal[rows], mid_ages(table.bands)
    )
    # One more person in a row moves prevalence × examinees by 1 − P if a case, else by −P.
    effect = is_case[values, None] - np.nan_to_num(ratio(cases, examinees))[areas]
    covariance = np.zeros((len(people), len(table.bands), len(table.bands)))
    np.add.at(covariance, areas, effect[:, :, None] * by_row * effect[:, None, :])
    unfixed = (estimate * no_subtotal[..., None])[:, is_case].sum(axis=1)
    return examinees, cases, estimate[:, is_case].sum(axis=1), estimate.sum(axis=1), covariance, unfixed


def count_cases(table: ValueTable, cutoff: str) -> CountTable:
    """Examinees and cases under a cut-off, with the hidden cells estimated."""
    layers = [
        _count_one_sex(table, sex, np.array(required_case_bands(table, cutoff, sex))) for sex in table.sexes
    ]
    examinees, cases, *estimated = (np.stack(parts, axis=1) for parts in zip(*layers, strict=True))
    hidden = Hidden(*estimated) if estimated[1].any() else None
    return CountTable(
        table.item,
        table.year,
        table.areas,
        table.sexes,
        table.bands,
        examinees,
        cases,
        table.source,
        table.faults,
        hidden=hidden,
        cutoff=cutoff,
    )


def fill_withheld(table: CountTable) -> CountTable:
    """Estimate an office's own hidden cases as under 10. Where far more are expected, they stay missing."""
    if table.withheld is None:
        return table
    shown = ~np.isnan(table.cases + table.examinees)
    pooled = ratio(np.sum(table.cases, axis=0, where=shown), np.sum(table.examinees, axis=0, where=shown))
    expected = table.examinees * np.where(np.isnan(pooled), 0, pooled)
    small = table.withheld & (expected < _SURELY_LARGE)
    estimate = np.where(small, np.minimum(_mean_if_small(np.nan_to_num(expected)), table.examinees), 0)
    variance = small * (SMALL_COUNT**2 - 1) / 12  # of a count equally likely to be any of 0 to 9
    hidden = Hidden(
        estimate, np.zeros_like(estimate), variance[..., None] * np.eye(len(table.bands)), estimate
    )
    faults = table.faults + tuple(
        Fault(
            table.areas.codes[area],
            table.sexes[sex],
            table.bands[band],
            Message("analysis.hidden_not_small", band=table.bands[band].label),
        )
        for area, sex, band in np.argwhere(table.withheld & ~small)
    )
    cases = np.where(small, estimate, table.cases)
    return replace(table, cases=cases, faults=faults, withheld=None, hidden=hidden)
