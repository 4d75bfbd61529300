"""Array types and helpers."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def ratio(numerator: Floats | float, denominator: Floats | float) -> Floats:
    """The quotient, or NaN where the denominator is not positive."""
    return np.asarray(numerator / np.where(np.asarray(denominator) > 0, denominator, np.nan))
