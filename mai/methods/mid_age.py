"""The mid-age of incidence (Inoue 2013, 2014) and its standard error.

With band mid-ages x, weights c (band width / total width) and reference age T:
A = Σ cP, Y = Σ c(T − x)P, MAI = T − 2Y/A. Every function takes the bands on the last axis.
"""

from collections.abc import Sequence

import numpy as np

from mai.domain.ages import AgeBand, mid_ages, width_weights
from mai.domain.arrays import Floats, ratio


def adjusted_prevalence(prevalence: Floats, bands: Sequence[AgeBand]) -> Floats:
    return np.asarray(prevalence @ width_weights(bands))


def yphl(prevalence: Floats, bands: Sequence[AgeBand], target_age: float) -> Floats:
    """Years of potential health lost before the target age, per person."""
    return np.asarray(prevalence @ (width_weights(bands) * (target_age - mid_ages(bands))))


def mid_age(prevalence: Floats, bands: Sequence[AgeBand], reference_age: float) -> Floats:
    """The MAI; NaN where there is no case."""
    years_ill = 2 * ratio(yphl(prevalence, bands, reference_age), adjusted_prevalence(prevalence, bands))
    return reference_age - years_ill


def mid_age_gradient(prevalence: Floats, bands: Sequence[AgeBand]) -> Floats:
    """How the MAI moves with each band's prevalence: 2c(x − m)/A, m being the cases' mean age."""
    weights, ages = width_weights(bands), mid_ages(bands)
    level = adjusted_prevalence(prevalence, bands)[..., None]
    mean_age = ratio((prevalence @ (weights * ages))[..., None], level)
    return ratio(2 * weights * (ages - mean_age), level)


def delta_variance(
    gradient: Floats, prevalence: Floats, examinees: Floats, hidden_covariance: Floats | None = None
) -> Floats:
    """Variance of a statistic with this gradient: binomial sampling, plus the error of hidden cells."""
    variance = (gradient**2 * ratio(prevalence * (1 - prevalence), examinees)).sum(axis=-1)
    if hidden_covariance is not None:
        per_person = ratio(gradient, examinees)
        variance = variance + np.einsum("...i,...ij,...j->...", per_person, hidden_covariance, per_person)
    return np.asarray(np.maximum(variance, 0))
