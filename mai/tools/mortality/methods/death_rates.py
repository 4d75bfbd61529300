"""Summary measures of deaths by age. Every function takes the bands on the last axis."""

from collections.abc import Sequence

import numpy as np

from mai.domain.ages import AgeBand, mid_ages
from mai.domain.arrays import Floats, ratio
from mai.domain.counts import CountTable
from mai.methods.analysis import Analysis
from mai.methods.intervals import poisson_limits, wilson
from mai.methods.significance import Z95, crude_z
from mai.methods.standardise import Estimate, ModelYear, model_population

USUAL_TARGET_AGE = 70


def crude_rate(deaths: Floats, population: Floats) -> Estimate:
    total, people = np.asarray(deaths.sum(axis=-1)), population.sum(axis=-1)
    return Estimate(*(ratio(count, people) for count in (total, *poisson_limits(total))))


def share_of_deaths(deaths: Floats, all_deaths: Floats) -> Estimate:
    """Proportional mortality, from totals over the ages."""
    return Estimate(ratio(deaths, all_deaths), *wilson(deaths, all_deaths))


def ypll(
    bands: Sequence[AgeBand], deaths: Floats, population: Floats, model: ModelYear, target_age: int
) -> Estimate:
    """Years of potential life lost per head: Σ (standard share)(target − x)·q over ages 1 to target − 1.

    A band that straddles either end counts for its part inside, at the whole band's rate.
    """
    inside = {
        at: part
        for at, band in enumerate(bands)
        if (part := AgeBand(max(band.start, 1), min(band.stop or target_age, target_age))).width > 0
    }
    parts, rows = list(inside.values()), list(inside)
    shares = model_population(model, parts) / model_population(model, [AgeBand(1, target_age)])
    weights = shares * (target_age - mid_ages(parts))
    value = ratio(deaths, population)[..., rows] @ weights
    half = Z95 * np.sqrt(ratio(deaths, population**2)[..., rows] @ weights**2)
    return Estimate(value, np.maximum(value - half, 0), value + half)


def mean_ages_at_death(analysis: Analysis) -> Floats:
    return np.asarray((analysis.columns["mai"] + analysis.reference_age) / 2)


def shares_in_sets(
    cause: CountTable, total: CountTable, sets: Sequence[Sequence[str]]
) -> tuple[Floats, Floats, Floats]:
    """Per set of area codes: the cause's deaths, all deaths, and the z of its share against the first set."""
    own, every = (dict(zip(e.areas.codes, e.cases.sum(axis=(1, 2)), strict=True)) for e in (cause, total))
    known = [[code for code in codes if own.get(code, np.nan) <= every.get(code, np.nan)] for codes in sets]
    counts, totals = (
        np.array([sum(map(v.__getitem__, codes)) if codes else np.nan for codes in known])
        for v in (own, every)
    )
    z = crude_z(counts, totals, float(ratio(counts[0], totals[0])))
    return counts, totals, np.append(np.nan, z[1:])
