"""A document's chart as SVG that needs no script."""

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import groupby

from mai.charts.ticks import round_ticks
from mai.exports.document import ACCENT, INK, MUTED, RULE, Chart, Series, printable
from mai.exports.measure import ems
from mai.exports.scales import value_axis

_SIZE, _ROW, _PLOT_HEIGHT = 10, 15, 150
_GRID = "#E8EAED"
Scale = Callable[[float], float]


def _scale(low: float, high: float, start: float, end: float) -> Scale:
    return lambda value: start + (value - low) * (end - start) / (high - low)


def _text(text: str, x: float, y: float, anchor: str = "middle", colour: str = INK) -> str:
    """`y` is the middle of the line."""
    place = f'x="{x:.1f}" y="{y + 3.5:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}">{escape(printable(text))}</text>'


def _line(points: Sequence[tuple[float, float]], colour: str, width: float = 1, dashed: bool = False) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    dash = ' stroke-dasharray="5 3"' * dashed
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"{dash}/>'


def _rect(left: float, top: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{left:.1f}" y="{top:.1f}" width="{width:.1f}" height="{height:.1f}" fill="{colour}"/>'


def _mark(series: Series, x: float, y: float) -> str:
    if series.style == "triangle-down":
        return f'<path d="M{x - 4.5:.1f} {y - 3:.1f}h9l-4.5 8z" fill="{series.colour}"/>'
    if series.style in ("square", "columns"):
        return _rect(x - 3.5, y - 3.5, 7, 7, series.colour)
    if series.style in ("circle", "line"):
        radius = 3 if series.colour == ACCENT else 2
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{series.colour}"/>'
    return ""


def _stroke(series: Series, points: Sequence[tuple[float, float]]) -> str:
    if series.style not in ("line", "dashed", "curve"):
        return ""
    return _line(points, series.colour, 2 if series.style == "line" else 1.4, series.style == "dashed")


def _bars(chart: Chart, width: float) -> tuple[list[str], float]:
    series, ticks = chart.series[0], value_axis(chart)
    left = min(_SIZE * max(map(ems, chart.categories)) + 8, 0.6 * width)
    bottom = _ROW * len(chart.categories) + 4
    x = _scale(ticks[0], ticks[-1], left, width - 14)
    parts = [
        _line([(x(tick), 0), (x(tick), bottom)], _GRID) + _text(f"{tick:g}", x(tick), bottom + 8)
        for tick in ticks
    ]
    for at, (name, value, (low, high), colour) in enumerate(
        zip(chart.categories, series.values, series.limits, chart.fills, strict=True)
    ):
        y = _ROW * (at + 0.5) + 2
        parts += [
            _text(name, left - 6, y, "end"),
            _rect(x(min(value, 100)), y - 5, abs(x(value) - x(100)), 10, colour),
            _line([(x(low), y), (x(high), y)], INK),
        ]
    return [*parts, _line([(x(100), 0), (x(100), bottom)], MUTED)], bottom + 16


def _legend(chart: Chart, width: float) -> tuple[list[str], float]:
    parts, left, y = [], 0.0, 8.0
    for series in (series for series in chart.series if series.name):
        wide = 34 + _SIZE * ems(series.name)
        if left and left + wide > width:
            left, y = 0, y + _ROW
        sample = _stroke(series, [(left, y), (left + 20, y)]) + _mark(series, left + 10, y)
        parts += [sample, _text(series.name, left + 24, y, "start")]
        left += wide
    return parts, y + 14


def _drawn(series: Series, x: Scale, y: Scale) -> Iterator[str]:
    places = [x(at) for at in series.x or range(len(series.values))]
    points = list(zip(places, map(y, series.values), strict=True))
    if series.style == "columns":
        step = places[1] - places[0]
        yield from (
            _rect(at - 0.47 * step, top, 0.94 * step, y(0) - top, series.colour) for at, top in points
        )
        return
    for at, (low, high) in zip(places, series.limits, strict=False):
        yield "" if math.isnan(low) else _line([(at, y(low)), (at, y(high))], series.colour)
    for is_gap, group in groupby(points, lambda point: math.isnan(sum(point))):
        if not is_gap:
            stretch = list(group)
            yield _stroke(series, stretch) + "".join(_mark(series, *point) for point in stretch)


def _plot(chart: Chart, width: float) -> tuple[list[str], float]:
    parts, top = _legend(chart, width)
    left, right, bottom = 34, width - 12, top + _PLOT_HEIGHT + (0 if chart.categories else 70)
    ticks = value_axis(chart)
    y = _scale(ticks[0], ticks[-1], bottom, top)
    parts += [
        _line([(left, y(tick)), (right, y(tick))], _GRID) + _text(f"{tick:g}", left - 4, y(tick), "end")
        for tick in ticks
    ]
    if chart.categories:
        x = _scale(-0.5, len(chart.categories) - 0.5, left, right)
        every = math.ceil(_SIZE * max(map(ems, chart.categories)) / (x(1) - x(0)))
        names: Sequence[tuple[float, str]] = list(enumerate(chart.categories))[::every]
    else:
        across = round_ticks((at for series in chart.series for at in series.x), 8)
        x, names = _scale(across[0], across[-1], left, right), [(at, f"{at:g}") for at in across]
    parts += [
        _line([(left, bottom), (right, bottom)], RULE),
        *(_text(name, x(at), bottom + 9) for at, name in names),
    ]
    parts += [piece for series in chart.series for piece in _drawn(series, x, y)]
    if chart.x_title:
        parts.append(_text(chart.x_title, (left + right) / 2, bottom + 24, colour=MUTED))
    return parts, bottom + (32 if chart.x_title else 18)


def chart_svg(chart: Chart, width: float) -> str:
    parts, height = (_bars if chart.fills else _plot)(chart, width)
    frame = f'viewBox="0 0 {width:g} {height:g}" font-size="{_SIZE}" role="img"'
    return f'<svg {frame} aria-label="{escape(printable(chart.description))}">{"".join(parts)}</svg>'
