"""How widely the MAI scatters by chance in a town of a given size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Floats
from mai.domain.counts import CountTable
from mai.methods.eligibility import LEAST_EXPECTED
from mai.methods.mid_age import mid_age
from mai.tools.simulator.methods.model import AGES, SINGLE_YEARS, Run

DRAWS = 4000
_SEED = 2014


@dataclass(frozen=True, eq=False)
class Scatter:
    true_mai: float
    draws: Floats  # of the towns that had a case
    low: float
    high: float
    eligible: bool  # whether such a town would be assessed at all


def age_mix(counts: CountTable) -> Floats:
    return np.asarray(np.nansum(counts.examinees, axis=(0, 1)))


def chance_scatter(run: Run, bands: Sequence[AgeBand], mix: Floats, examinees: int) -> Scatter | None:
    """Draw towns from the run's last year, and take their MAI as the run does. None if none has a case.

    The examinees are spread over the ages as `mix` is over the bands; other ages follow the nearest band.
    """
    used = len(run.virtual_incidence)
    starts, widths = np.array([(band.start, band.width) for band in bands]).T
    band_of = np.maximum(np.searchsorted(starts, AGES[:used], side="right") - 1, 0)
    weights = (mix / widths)[band_of]
    sizes = np.maximum(np.round(examinees * weights / weights.sum()), 1).astype(int)
    prevalence = run.prevalence[-1, :used]
    cases = np.random.default_rng(_SEED).binomial(sizes, prevalence, (DRAWS, used))
    draws = mid_age(cases / sizes, SINGLE_YEARS[:used], run.parameters.reference_age)
    draws = draws[~np.isnan(draws)]
    if not len(draws):
        return None
    low, high = np.quantile(draws, [0.025, 0.975])
    expected = [np.bincount(band_of, sizes * share)[band_of] for share in (prevalence, 1 - prevalence)]
    return Scatter(run.mai, draws, float(low), float(high), bool(np.min(expected) >= LEAST_EXPECTED))
