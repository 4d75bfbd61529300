"""The published HL/HU rule, the size-aware rule, and how sure a flag is."""

from dataclasses import dataclass

import numpy as np

from mai.domain.arrays import Flags, Floats
from mai.methods.pooling import Pooled, pool
from mai.methods.significance import ALPHA, q_values, two_sided_p, z_beyond

# A spread of MAI below this is rounding error: all areas are alike.
_LEAST_SPREAD = 1e-9


@dataclass(frozen=True, eq=False)
class Flagging:
    """Per assessed area. A direction is −1 for young (HL), +1 for old (HU) and 0 for neither."""

    z_mai: Floats
    published: Floats
    firm_direction: Floats
    size_aware: Floats
    shrunken: Floats
    fit: Pooled | None


def _side(values: Floats, lower: Floats | float, upper: Floats | float) -> Floats:
    return np.select([values > upper, values < lower], [1.0, -1.0], 0.0)


def funnel_limits(fit: Pooled, se0: Floats, lower_tail: float, upper_tail: float) -> tuple[Floats, Floats]:
    """The size-aware rule's limits for areas of this precision."""
    spread = np.sqrt(se0**2 + fit.tau2)
    return fit.estimate - z_beyond(lower_tail) * spread, fit.estimate + z_beyond(upper_tail) * spread


def shrunken_mai(fit: Pooled, mai: Floats, se0: Floats) -> Floats:
    """μ + τ²/(SE0² + τ²)·(MAI − μ)."""
    return fit.estimate + fit.tau2 / (se0**2 + fit.tau2) * (mai - fit.estimate)


def flag_areas(
    mai: Floats, se0: Floats, high: Flags, pooled_mai: float, lower_tail: float, upper_tail: float
) -> Flagging:
    """Apply both rules to the assessed areas.

    Published: high, and (MAI − mean)/SD in a tail. Firm: among high areas, (MAI − pooled)/SE0
    survives Benjamini-Hochberg. Size-aware: firm, and (MAI − μ)/√(SE0² + τ²) in the same tail.
    """
    if not len(mai):
        return Flagging(mai, mai, mai, mai, mai, None)
    spread = float(mai.std(ddof=1)) if len(mai) > 1 else 0.0
    z_mai = (mai - mai.mean()) / spread if spread > _LEAST_SPREAD else np.full(len(mai), np.nan)

    z_own = (mai - pooled_mai) / se0
    survives = q_values(np.where(high, two_sided_p(z_own), np.nan)) <= ALPHA
    firm_direction = np.sign(z_own) * survives

    fit = pool(mai, se0**2)
    outside = _side(mai, *funnel_limits(fit, se0, lower_tail, upper_tail))
    return Flagging(
        z_mai=z_mai,
        published=_side(z_mai, -z_beyond(lower_tail), z_beyond(upper_tail)) * high,
        firm_direction=firm_direction,
        size_aware=outside * (outside == firm_direction),
        shrunken=shrunken_mai(fit, mai, se0),
        fit=fit,
    )
