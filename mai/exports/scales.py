"""Round numbers for a chart's axes, the same on a slide as on paper."""

import math
from collections.abc import Iterable

from mai.exports.document import Chart


def round_ticks(values: Iterable[float], most: int) -> list[float]:
    """Evenly spaced, and taking in all the finite values."""
    known = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(known), max(known)
    rough = (high - low or abs(high) or 1) / most
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    first = math.floor(low / step)
    return [round(at * step, 10) for at in range(first, max(math.ceil(high / step), first + 1) + 1)]


def value_axis(chart: Chart) -> list[float]:
    """Ratios show at least 90 to 110, so that a small difference looks small."""
    values = [value for series in chart.series for value in series.values]
    values += [limit for series in chart.series for pair in series.limits for limit in pair]
    return round_ticks(
        [*values, *chart.in_view, *([90, 110] if chart.fills else [])], 4 if chart.fills else 5
    )
