"""Round numbers for a chart's axes, the same on a slide as on paper."""

from mai.charts.ticks import round_ticks
from mai.exports.document import Chart


def value_axis(chart: Chart) -> list[float]:
    """Ratios show at least 90 to 110, so that a small difference looks small."""
    values = [value for series in chart.series for value in series.values]
    values += [limit for series in chart.series for pair in series.limits for limit in pair]
    return round_ticks(
        [*values, *chart.in_view, *([90, 110] if chart.fills else [])], 4 if chart.fills else 5
    )
