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
from mai.domain.counts import SMALL_COUNT, CountTable, Fault, Hidden
from mai.domain.problems import Message
from mai.domain.values import ValueTable, required_case_bands

_LARGEST_SMALL = SMALL_COUNT - 1
_ROUNDS = 8
# How far an area's age profile may differ from the pooled one: per band, and per year of age.
# The slope is about twice that seen between medical areas.
_BAND_SD, _SLOPE_SD = 0.05, 0.01
# A count expected to be this large was hidden to protect another cell, not for being small.
_SURELY_LARGE = 25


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
    full = np.zeros(weights.shape, dtype=bool)
    while True:
        given = np.where(full, most[..., None], 0)
        free = weights * ~full
        left = (remainder - given.sum(axis=-1))[..., None]
        shares = given + np.nan_to_num(ratio(free, free.sum(axis=-1, keepdims=True))) * left
        over = (shares > most[..., None]) & ~full
        if not over.any():
            return np.asarray(shares)
        full |= over


def fill_hidden(people: Floats, subtotals: Floats) -> Floats:
    """People [area, value band, age] with every NaN estimated; subtotals [area, value band] may be NaN."""
    hidden = np.isnan(people)
    shown = np.nan_to_num(people)
    no_subtotal = np.isnan(subtotals)
    remainder = np.maximum(np.nan_to_num(subtotals - shown.sum(axis=-1)), 0)
    most = _upper_bounds(people, hidden, remainder)
    filled = shown + _share_out(remainder, hidden.astype(float), most)
    for _ in range(_ROUNDS if hidden.any() else 0):
        profile = (filled.sum(axis=0) + 0.5) / (filled.sum(axis=(0, 1)) + 0.5)
        expected = (filled.sum(axis=1, keepdims=True) + 0.5) * profile
        weights = expected * hidden
        # Without a subtotal, the row's level comes from its shown cells; with none, it totals under 10.
        level = ratio(shown.sum(axis=-1), (expected - weights).sum(axis=-1))
        guess = weights.sum(axis=-1) * np.nan_to_num(level, nan=1)
        guess = np.where(np.isnan(level) & (guess < _SURELY_LARGE), _mean_if_small(guess), guess)
        filled = shown + _share_out(
            np.where(no_subtotal, guess, remainder), weights, np.where(no_subtotal, np.inf, most)
        )
    return filled


def _row_covariance(people: Floats, subtotals: Floats, filled: Floats, ages: Floats) -> Floats:
    """[area, value band, age, age]: multinomial scatter, plus doubt about the profile followed."""
    hidden = np.isnan(people)
    estimate = filled * hidden
    identity = np.eye(len(ages))
    total = estimate.sum(axis=-1)[..., None, None]
    outer = np.nan_to_num(ratio(estimate[..., :, None] * estimate[..., None, :], total))
    scatter = estimate[..., None] * identity - outer
    # The area's age structure is known only through the people shown at each age.
    structure = 1 / (np.nansum(people, axis=1, keepdims=True) + 1) + _BAND_SD**2
    centred = ages - ages.mean()
    doubt = structure[..., None] * identity + _SLOPE_SD**2 * np.outer(centred, centred)
    unknown_total = np.isnan(subtotals)[..., None, None] * outer * (1 + total / 4)
    return np.asarray(scatter + scatter @ doubt @ scatter + unknown_total)


def count_cases(table: ValueTable, cutoff: str) -> CountTable:
    """Examinees and cases under a cut-off, with the hidden cells estimated."""
    layers = []
    for sex in table.sexes:
        is_case = np.array(required_case_bands(table, cutoff, sex))
        people, subtotals = table.people[sex], table.subtotals[sex]
        filled = fill_hidden(people, subtotals)
        estimate = filled * np.isnan(people)
        examinees, cases = filled.sum(axis=1), filled[:, is_case].sum(axis=1)
        # One more person in a row moves prevalence × examinees by 1 − P if a case, else by −P.
        effect = is_case[:, None] - np.nan_to_num(ratio(cases, examinees))[:, None, :]
        rows = _row_covariance(people, subtotals, filled, mid_ages(table.bands))
        covariance = np.einsum("avi,avij,avj->aij", effect, rows, effect)
        layers.append((examinees, cases, estimate[:, is_case].sum(axis=1), estimate.sum(axis=1), covariance))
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
    hidden = Hidden(estimate, np.zeros_like(estimate), variance[..., None] * np.eye(len(table.bands)))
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
