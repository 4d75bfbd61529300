"""Which groups of a survey may be published, and how coarsely, so that no small count can be worked back."""

import math

import numpy as np

from mai.domain.arrays import Flags, Floats
from mai.tools.survey.methods.estimates import Result

_NOTHING = 1e-7


def publishable(groups: Flags, allowed: Flags, secrets: Flags) -> Flags:
    """Take the allowed groups in order, leaving out each that would complete a way to a secret one.

    Groups and secrets are indexed [group, row]. A secret is given away once it is a sum of multiples of
    published groups, that is, once nothing is left of it outside their span.
    """
    targets = secrets.astype(float)
    left = targets.sum(axis=1)
    basis, rank = np.zeros((min(int(allowed.sum()), groups.shape[1]), groups.shape[1])), 0
    shown = allowed.copy()
    for at in np.flatnonzero(allowed):
        new = groups[at] - basis[:rank].T @ (basis[:rank] @ groups[at])
        if (length := float(np.linalg.norm(new))) ** 2 < _NOTHING:
            continue
        after = left - (targets @ new / length) ** 2
        if (after < _NOTHING).any():
            shown[at] = False
        else:
            basis[rank], rank, left = new / length, rank + 1, after
    return shown


def rounding_step(effects: Floats, cases: Floats, others: Floats) -> float:
    """A step too coarse to tell how many cases a weighted sum has of each weight.

    It is what one case adds; or twice the most that one adds, where the lighter cannot make up for that one.
    """
    heaviest = float(effects.max())
    lighter = effects < heaviest
    slack = min((effects * cases)[lighter].sum(), (effects * others)[lighter].sum())
    least = 2 * heaviest if slack < 2 * heaviest else float(np.median(np.unique(effects)))
    power = 10.0 ** math.floor(math.log10(least))
    return next(times * power for times in (1, 2, 5, 10) if times * power >= least)


def to_step(value: float, step: float) -> float:
    return float(np.round(value / step) * step) + 0.0


def coarse(result: Result, step: float) -> Result:
    """Limits are made from this, for each rounded on its own would narrow the others down."""
    if not step:
        return result
    return Result(to_step(result.value, step), float(np.ceil(2 * result.se / step)) * step / 2, result.df)


def leaves_small_rest(counts: Floats, hide_below: int) -> bool:
    """Whether one of these columns [row, column], less one or all of those it contains, is a small count."""
    for at, whole in enumerate(counts.T):
        parts = [part for other, part in enumerate(counts.T) if other != at and (part <= whole).all()]
        rest = whole
        for part in sorted(parts, key=np.sum, reverse=True):
            rest = rest - part if (part <= rest).all() else rest
            if 0 < rest.sum() < hide_below or 0 < (whole - part).sum() < hide_below:
                return True
    return False
