"""Net onset by age, from prevalence in three or more years (after Brinks and Landwehr 2015).

With H = −ln(1 − P), at the edge between bands b and b + 1:
λ = (mean H[b+1] − mean H[b]) / distance of mid-ages + (slope H[b] + slope H[b+1]) / 2,
the slopes by least squares on the year. It follows birth cohorts, and is onset less recovery and
excess death. Var H = P/((1 − P)n), correlated over the years as in year_pooling.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mai.domain.ages import AgeBand, mid_ages
from mai.domain.areas import Areas
from mai.domain.arrays import Flags, Floats, ratio
from mai.domain.problems import InputError, Message
from mai.methods import year_pooling
from mai.methods.analysis import Analysis
from mai.methods.curves import shown_areas
from mai.methods.significance import Z95
from mai.methods.standardise import Estimate

FEWEST_YEARS = 3
# Limits this narrow tell something even where the reference's onset is about nil.
_NARROW_ENOUGH = 0.002


@dataclass(frozen=True, eq=False)
class Onset:
    """Per person-year. `by_area` is indexed [area, age], and is NaN where `complete` is false."""

    areas: Areas
    years: tuple[int, ...]
    ages: tuple[int, ...]
    by_area: Estimate
    reference: Estimate
    complete: Flags  # has counts that may be shown in every year
    implausible: Flags  # has an odd band in some year

    @property
    def too_small(self) -> Flags:
        """Where the limits are typically wider than the reference's onset itself."""
        half = np.median(self.by_area.high - self.by_area.value, axis=1)
        return np.asarray(half > max(float(np.abs(self.reference.value).mean()), _NARROW_ENOUGH))

    def of(self, row: int) -> Estimate:
        return Estimate(self.by_area.value[row], self.by_area.low[row], self.by_area.high[row])

    def ages_apart(self, row: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The ages at which the area's limits lie above the reference, and those at which they lie below."""
        own, ages = self.of(row), np.array(self.ages)
        above, below = own.low > self.reference.value, own.high < self.reference.value
        return tuple(ages[above].tolist()), tuple(ages[below].tolist())


def onset_by_age(
    cases: Floats,
    people: Floats,
    years: Sequence[int],
    bands: Sequence[AgeBand],
    correlation: Floats,
    hidden: Floats | float = 0,
) -> Estimate:
    """From counts indexed [year, ..., band]. `hidden` is the variance of the cases' estimated part."""
    prevalence = ratio(cases, people)
    healthy = np.where(prevalence < 1, 1 - prevalence, np.nan)
    hazard = -np.log(healthy)
    sd = np.sqrt(ratio(prevalence * healthy, people) + ratio(hidden, people**2)) / healthy
    centred = np.array(years) - np.mean(years)
    slope = (centred / (centred @ centred) / 2)[:, None]
    level = 1 / (len(years) * np.diff(mid_ages(bands)))
    value, variance = np.zeros(()), np.zeros(())
    for weights, side in ((slope - level, slice(None, -1)), (slope + level, slice(1, None))):
        value = value + np.einsum("ta,t...a->...a", weights, hazard[..., side])
        errors = np.einsum("ta,t...a->t...a", weights, sd[..., side])
        variance = variance + np.einsum("t...,tu,u...->...", errors, correlation, errors)
    return Estimate(value, value - Z95 * np.sqrt(variance), value + Z95 * np.sqrt(variance))


def net_onset(analyses: Sequence[Analysis]) -> Onset:
    """From single years' analyses, the earliest first. Those with other bands than the last are left out."""
    areas, bands = analyses[-1].counts.areas, analyses[-1].counts.bands
    analyses = [each for each in analyses if each.counts.bands == bands]
    if len(analyses) < FEWEST_YEARS:
        raise InputError(Message("onset.needs_years", count=len(analyses)))
    years = tuple(each.counts.year or 0 for each in analyses)
    rows = [
        np.array([each.counts.areas.positions.get(code, -1) for code in areas.codes]) for each in analyses
    ]

    def by_year(values: Sequence[Floats]) -> Floats:
        """[year, area, ...] in the last year's areas; NaN where a year lacks one."""
        return np.array([np.concatenate([v, v[:1] * np.nan])[at] for v, at in zip(values, rows, strict=True)])

    shown = by_year([np.asarray(each.usable & shown_areas(each), dtype=float) for each in analyses]) == 1
    odd = {found.code for each in analyses for found in each.oddities if found.kind == "odd_band"}
    implausible = np.array([code in odd for code in areas.codes])
    complete = np.asarray(shown.all(axis=0)) & ~implausible
    correlation = year_pooling.correlations(
        years,
        by_year([each.columns["mai"] - each.pooled_mai for each in analyses]),
        by_year([each.columns["mai_se0"] ** 2 for each in analyses]),
    )
    tables = [each.counts for each in analyses]
    errors = [t.hidden.covariance[:, 0].diagonal(0, 1, 2) if t.hidden else 0 * t.cases[:, 0] for t in tables]
    cases, people, hidden = (
        np.where(complete[:, None], by_year(part), np.nan)
        for part in ([t.cases[:, 0] for t in tables], [t.examinees[:, 0] for t in tables], errors)
    )
    sums = [np.nansum(part, axis=1) for part in (cases, people, hidden)]
    return Onset(
        areas,
        years,
        tuple(band.start for band in bands[1:]),
        onset_by_age(cases, people, years, bands, correlation, hidden),
        onset_by_age(sums[0], sums[1], years, bands, correlation, sums[2]),
        complete,
        implausible,
    )
