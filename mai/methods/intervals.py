"""Confidence limits for a proportion and for a count, as Public Health England computes them."""

import numpy as np
from scipy.special import gammaincinv

from mai.domain.arrays import Floats, ratio
from mai.methods.significance import z_beyond

Interval = tuple[float, float, float]  # estimate, low, high
_BYAR_FROM = 10


def wilson(cases: Floats, total: Floats, confidence: float = 0.95) -> tuple[Floats, Floats]:
    """Wilson's score limits; NaN where the total is zero or the cases exceed it."""
    z = z_beyond((1 - confidence) / 2)
    share = ratio(np.where(cases <= total, cases, np.nan), total)
    half = z * np.sqrt(z**2 + 4 * cases * (1 - share))
    scale = 2 * (total + z**2)
    return np.clip((2 * cases + z**2 - half) / scale, 0, 1), np.clip((2 * cases + z**2 + half) / scale, 0, 1)


def byar(count: Floats, confidence: float = 0.95) -> tuple[Floats, Floats]:
    """Byar's approximation to the limits of a Poisson count."""
    z = z_beyond((1 - confidence) / 2)
    positive = np.where(count > 0, count, np.nan)
    low = positive * (1 - 1 / (9 * positive) - z / (3 * np.sqrt(positive))) ** 3
    high = (count + 1) * (1 - 1 / (9 * (count + 1)) + z / (3 * np.sqrt(count + 1))) ** 3
    return np.where(count == 0, 0.0, low), np.array(high)


def poisson_limits(count: Floats, confidence: float = 0.95) -> tuple[Floats, Floats]:
    """Exact limits under 10, Byar's from there on."""
    count = np.asarray(count, dtype=float)
    tail = (1 - confidence) / 2
    low, high = byar(count, confidence)
    few = count < _BYAR_FROM
    high[few] = gammaincinv(count[few] + 1, 1 - tail)
    some = few & (count > 0)
    low[some] = gammaincinv(count[some], tail)
    return low, high
