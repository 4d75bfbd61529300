"""Round numbers for an axis."""

import math
from collections.abc import Iterable


def round_ticks(values: Iterable[float], most: int) -> list[float]:
    """Evenly spaced, and taking in all the finite values."""
    known = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(known), max(known)
    rough = (high - low or abs(high) or 1) / most
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    first = math.floor(low / step)
    return [round(at * step, 10) for at in range(first, max(math.ceil(high / step), first + 1) + 1)]
