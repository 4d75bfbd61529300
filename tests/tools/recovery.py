"""What can be worked back from published sums."""

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog


def determined(published, targets):
    """Which targets are sums of multiples of the published rows."""
    free = null_space(np.array(published, float))
    return np.abs(np.array(targets, float).reshape(-1, len(free)) @ free).sum(axis=1) < 1e-6


def range_of(published, truth, target):
    """The least and the most that the target could be, counts being never negative."""
    sums = {"A_eq": published, "b_eq": published @ truth} if len(published) else {}
    least, most = (linprog(sign * target, **sums).fun for sign in (1.0, -1.0))
    return least, np.inf if most is None else -most
