"""Direct and indirect age standardisation. Every function takes the bands on the last axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Floats, ratio
from mai.methods.intervals import byar, poisson_limits
from mai.methods.mid_age import delta_variance
from mai.methods.significance import Z95

ModelYear = Literal[1985, 2015]
MODEL_YEARS: tuple[ModelYear, ...] = (2015, 1985)

# The health ministry's model populations (昭和60年・平成27年モデル人口), thousands, by first age of band.
# fmt: off
_MODELS = {
    1985: (range(0, 90, 5), (8180, 8338, 8497, 8655, 8814, 8972, 9130, 9289, 9400, 8651, 7616, 6581,
                             5546, 4511, 3476, 2441, 1406, 784)),
    2015: ((0, 1, *range(5, 100, 5)), (978, 4048, 5369, 5711, 6053, 6396, 6738, 7081, 7423, 7766, 8108,
                                       8451, 8793, 9135, 9246, 7892, 6306, 4720, 3134, 1548, 423)),
}
# fmt: on
_DOBSON_FROM = 10


@dataclass(frozen=True, eq=False)
class Estimate:
    value: Floats
    low: Floats
    high: Floats


def model_population(year: ModelYear, bands: Sequence[AgeBand]) -> Floats:
    """The model population in these bands, in thousands.

    People are spread evenly within a model band, and over five years within its open one.
    """
    starts, people = _MODELS[year]
    edges, below = [*starts, starts[-1] + 5], np.concatenate([[0], np.cumsum(people)])
    stops = [edges[-1] if band.stop is None else band.stop for band in bands]
    return np.asarray(np.interp(stops, edges, below) - np.interp([b.start for b in bands], edges, below))


def direct_prevalence(
    cases: Floats, examinees: Floats, standard: Floats, hidden_covariance: Floats | None = None
) -> Estimate:
    """Σ wP with binomial 95% limits, taken on the logit scale so that they stay within 0 and 1."""
    weights = standard / standard.sum()
    prevalence = ratio(cases, examinees)
    value = prevalence @ weights
    se = np.sqrt(delta_variance(weights, prevalence, examinees, hidden_covariance))
    factor = np.exp(np.minimum(Z95 * ratio(se, value * (1 - value)), 100))
    return Estimate(value, value / (value + (1 - value) * factor), value / (value + (1 - value) / factor))


def direct_rate(events: Floats, population: Floats, standard: Floats, confidence: float = 0.95) -> Estimate:
    """Σ w·rate with Dobson's (1991) Poisson limits, which are NaN under 10 events."""
    weights = standard / standard.sum()
    value = ratio(events, population) @ weights
    total = np.asarray(events.sum(axis=-1))
    scale = np.sqrt(ratio(ratio(events, population**2) @ weights**2, total))
    scale = np.where(total >= _DOBSON_FROM, scale, np.nan)
    low, high = byar(total, confidence)
    return Estimate(value, value + scale * (low - total), value + scale * (high - total))


def indirect_ratio(
    events: Floats, population: Floats, reference_rates: Floats, confidence: float = 0.95
) -> Estimate:
    """Observed over expected (reference = 1) with Poisson limits."""
    observed = np.asarray(events.sum(axis=-1))
    expected = (population * reference_rates).sum(axis=-1)
    low, high = poisson_limits(observed, confidence)
    return Estimate(ratio(observed, expected), ratio(low, expected), ratio(high, expected))
