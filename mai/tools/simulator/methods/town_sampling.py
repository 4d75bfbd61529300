"""How widely the MAI scatters by chance in a town of a given size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Floats
from mai.domain.problems import InputError, Message
from mai.methods.eligibility import LEAST_EXPECTED
from mai.methods.mid_age import mid_age
from mai.tools.simulator.methods.model import FIRST_AGE

DRAWS = 4000
_SEED = 2014


@dataclass(frozen=True, eq=False)
class Scatter:
    true_mai: float  # in these bands, up to their last edge
    draws: Floats  # of the towns that had a case
    low: float
    high: float
    eligible: bool  # whether such a town would be assessed at all


def chance_scatter(prevalence: Floats, bands: Sequence[AgeBand], age_mix: Floats, examinees: int) -> Scatter:
    """Draw towns from a simulated prevalence by single year of age. The bands lie within its ages."""
    expected = np.array([prevalence[band.start - FIRST_AGE :][: band.width].mean() for band in bands])
    sizes = np.maximum(np.round(examinees * age_mix / age_mix.sum()), 1).astype(int)
    last_edge = bands[-1].start + bands[-1].width
    cases = np.random.default_rng(_SEED).binomial(sizes, expected, (DRAWS, len(bands)))
    draws = mid_age(cases / sizes, bands, last_edge)
    draws = draws[~np.isnan(draws)]
    if not len(draws):
        raise InputError(Message("simulator.no_patients"))
    low, high = np.quantile(draws, [0.025, 0.975])
    eligible = bool((sizes * np.minimum(expected, 1 - expected) >= LEAST_EXPECTED).all())
    return Scatter(float(mid_age(expected, bands, last_edge)), draws, float(low), float(high), eligible)
