"""Normal tests and false-discovery control.

These use scipy.special alone: importing scipy.stats would add a second to the first page.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from mai.domain.arrays import Floats, ratio

ALPHA = 0.05


def z_beyond(tail: float) -> float:
    """The z with this much probability above it."""
    return float(-ndtri(tail))


Z95 = z_beyond(ALPHA / 2)


def two_sided_p(z: Floats) -> Floats:
    return np.asarray(2 * ndtr(-np.abs(z)))


def q_values(p: Floats) -> Floats:
    """Benjamini-Hochberg adjusted p-values. A NaN is not a test, and stays NaN."""
    tested = np.flatnonzero(~np.isnan(p))
    falling = tested[np.argsort(-p[tested])]
    q = np.full(p.shape, np.nan)
    q[falling] = np.minimum.accumulate(p[falling] * len(falling) / np.arange(len(falling), 0, -1))
    return q


def crude_z(cases: Floats, totals: Floats, pooled: float | None = None) -> Floats:
    """Each area's crude rate against the pooled rate R: (p − R)/√(R(1 − R)/n). NaN without counts."""
    if pooled is None:
        known = ~np.isnan(cases + totals)
        pooled = float(ratio(cases[known].sum(), totals[known].sum()))
    return ratio(ratio(cases, totals) - pooled, np.sqrt(ratio(pooled * (1 - pooled), totals)))
