"""The exponential age curve of mortality (Ono and others): q = k·exp(t/τ), per 100,000, from age 40."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import exp1, stdtrit

from mai.domain.ages import AgeBand, mid_ages
from mai.domain.arrays import Floats
from mai.domain.problems import Message
from mai.methods.intervals import Interval
from mai.methods.significance import Z95

PER = 100_000
FIT_FROM, OLDEST_CROSSING = 40, 100
_FEWEST_BANDS = 3
_GOOD_FIT = 0.9


@dataclass(frozen=True, eq=False)
class Curve:
    """log q = log k + t/τ. `terms` is (log k, 1/τ), and `quantile` turns an SE into a 95% half-width."""

    method: Literal["least_squares", "poisson"]
    terms: Floats
    covariance: Floats
    quantile: float
    r_squared: float
    warnings: tuple[Message, ...]

    def _limits(self, term: int) -> Floats:
        return np.asarray(
            self.terms[term] + self.quantile * math.sqrt(self.covariance[term, term]) * np.array([0, -1, 1])
        )

    @property
    def k(self) -> Interval:
        value, low, high = np.exp(np.minimum(self._limits(0), 700)).tolist()
        return value, low, high

    @property
    def tau(self) -> Interval:
        """Its limits are NaN where the slope's include zero, for then τ is unbounded."""
        slope, low, high = self._limits(1).tolist()
        return (
            (1 / slope, 1 / high, 1 / low)
            if low * high > 0
            else (1 / slope if slope else math.nan, math.nan, math.nan)
        )

    @property
    def doubling_years(self) -> Interval:
        value, low, high = (math.log(2) * each if self.terms[1] > 0 else math.nan for each in self.tau)
        return value, low, high

    @property
    def life_expectancy(self) -> float:
        """At birth, if this curve were the only cause of death at every age: τ·eᵇ·E₁(b), b = kτ."""
        if self.terms[1] <= 0:
            return math.nan
        b = self.k[0] / PER * self.tau[0]
        return self.tau[0] * (math.exp(b) * float(exp1(b)) if b < 500 else 1 / b)

    def rate(self, ages: Floats) -> Floats:
        return np.asarray(np.exp(self.terms[0] + self.terms[1] * ages))

    def by_year_of_age(self) -> tuple[float, ...]:
        """Deaths per head at each age from 0 to 99."""
        return tuple(self.rate(np.arange(0.5, OLDEST_CROSSING, dtype=float)) / PER)


def _falls(bands: Sequence[AgeBand], rates: Floats, variances: Floats) -> Message | None:
    """The first band whose rate is clearly below a younger band's."""
    for at in range(1, len(rates)):
        peak = int(rates[:at].argmax())
        if rates[peak] - rates[at] > Z95 * math.sqrt(variances[peak] + variances[at]):
            return Message("mortality.not_monotone", peak=bands[peak].label, band=bands[at].label)
    return None


def fit_curve(
    bands: Sequence[AgeBand], deaths: Floats, population: Floats, counted: bool = True
) -> Curve | Message:
    """Least squares on log q; Poisson regression if a band has no deaths. Else the reason for no fit.

    Without `counted`, the figures are rates on a nominal population, and a zero is left out.
    """
    used = np.array([band.start >= FIT_FROM for band in bands]) & (population > 0) & ~np.isnan(deaths)
    complete = used.sum() == sum(band.start >= FIT_FROM for band in bands)
    notes = [] if complete else [Message("mortality.bands_missing")]
    if not counted and (deaths[used] == 0).any():
        used, notes = used & (deaths > 0), [*notes, Message("mortality.zero_rates")]
    if (deaths[used] > 0).sum() < _FEWEST_BANDS:
        return Message("mortality.too_few_bands", least=_FEWEST_BANDS)
    bands = [band for band, keep in zip(bands, used, strict=True) if keep]
    deaths, exposure = deaths[used], population[used] / PER
    rates, design = deaths / exposure, np.column_stack([np.ones(len(bands)), mid_ages(bands)])

    import statsmodels.api as sm

    with warnings.catch_warnings(action="ignore"):
        if deaths.all():
            result = sm.OLS(np.log(rates), design).fit()
            quantile, r_squared = float(stdtrit(result.df_resid, 0.975)), float(result.rsquared)
        else:
            result = sm.GLM(deaths, design, sm.families.Poisson(), exposure=exposure).fit()
            quantile, r_squared = Z95, float(1 - result.deviance / result.null_deviance)
    if fall := _falls(bands, rates, deaths / exposure**2 * counted):
        notes.append(fall)
    if r_squared < _GOOD_FIT:
        notes.append(Message("mortality.poor_fit", r_squared=r_squared))
    method: Literal["least_squares", "poisson"] = "least_squares" if deaths.all() else "poisson"
    return Curve(method, result.params, result.cov_params(), quantile, r_squared, tuple(notes))


def _with_error(value: float, gradients: Sequence[Sequence[float]], curves: Sequence[Curve]) -> Interval:
    variance = sum(
        float(np.array(g) @ curve.covariance @ np.array(g))
        for g, curve in zip(gradients, curves, strict=True)
    )
    half = max(curve.quantile for curve in curves) * math.sqrt(max(variance, 0))
    return value, value - half, value + half


def age_shift(first: Curve, second: Curve, age: float) -> Interval | None:
    """How many years later the second curve reaches the rate that the first has at this age."""
    slope, other_slope = first.terms[1], second.terms[1]
    if min(slope, other_slope) <= 0:
        return None
    reached = age_reached(first, second, age)
    gradients = [1 / other_slope, age / other_slope], [-1 / other_slope, -reached / other_slope]
    return _with_error(float(reached - age), gradients, (first, second))


def age_reached(first: Curve, second: Curve, age: float) -> float:
    """When the second curve reaches the rate that the first has at this age."""
    return float((first.terms[0] + first.terms[1] * age - second.terms[0]) / second.terms[1])


def crossing_age(first: Curve, second: Curve) -> Interval | None:
    """Where the curves cross, if between 40 and 100."""
    level, slope = first.terms - second.terms
    if not slope or not FIT_FROM <= (age := float(-level / slope)) <= OLDEST_CROSSING:
        return None
    return _with_error(age, ([1 / slope, age / slope],) * 2, (first, second))
