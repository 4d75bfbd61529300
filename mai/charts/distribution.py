"""The distribution of MAI with its limits, and under it the flagged areas, or one prefecture's, by name."""

import math
from typing import Any

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, Trace, axis, plain
from mai.charts.marks import area_points, as_one_trace, flagged_first, middle_mai
from mai.domain.areas import Areas
from mai.domain.arrays import Floats
from mai.geo.labels import text_width
from mai.methods.analysis import Analysis
from mai.methods.distribution import published_limits
from mai.present.area_names import prefecture_name, short_area_names
from mai.present.findings import reference_name
from mai.present.status import STATUSES, statuses
from mai.text import Translator

_MOST_NAMED, _FEWEST_LINES = 10, 4
_LINE = 0.13  # the height of a named area's line, where the tallest bar is 1
_TYPE, _WIDEST_NAME = 12, 150
_QUIET = {"type": "scatter", "showlegend": False, "hoverinfo": "skip"}
_NOTHING = {"x": [None], "y": [None]}  # for a trace that is only an entry of the legend


def _edges(values: Floats, lower: float, upper: float) -> Floats:
    """Of bins that the limits do not cut, so that a bar lies wholly on one side."""
    wanted = int(np.clip(1.4 * math.sqrt(len(values)), 5, 40))
    if not len(values) or not min(np.ptp(values), upper - lower) > 0.01:  # one area, or all alike
        return float(values[0] if len(values) else np.nan_to_num(lower)) + np.arange(-2.5, 3)
    width = (upper - lower) / max(round(wanted * (upper - lower) / np.ptp(values)), 1)
    first, last = (math.floor((end - lower) / width) for end in (values.min(), values.max()))
    return lower + width * np.arange(first, last + 2)


def _bars(mai: Floats, groups: Any, edges: Floats, t: Translator) -> tuple[Trace, list[Trace]]:
    """Stacked by group, flags lowest; and their key. One trace draws much faster than one for each group."""
    colours = base.MARK_COLOURS | {each: base.STATUS_COLOURS[each] for each in ("high_only", "not_high")}
    heights = np.array(
        [np.histogram(mai[np.char.startswith(groups, group) & ~np.isnan(mai)], edges)[0] for group in colours]
    )
    names, fills = [t(f"names.{group}") for group in colours], list(colours.values())
    group, column = heights.nonzero()
    bars = {
        "type": "bar",
        "x": (edges[column] + edges[column + 1]) / 2,
        "y": heights[group, column],
        "base": (heights.cumsum(axis=0) - heights)[group, column],
        "width": 0.9 * (edges[1] - edges[0]),
        "marker": {"color": [fills[at] for at in group], "line": {"width": 0}},
        "hovertext": [f"{names[at]}: {heights[at, bin_]}" for at, bin_ in zip(group, column, strict=True)],
        "hoverinfo": "text",
        "showlegend": False,
    }
    swatches = (_NOTHING | {"type": "bar", "name": names[at], "marker": {"color": fills[at]}} for at in group)
    return bars, list({each["name"]: each for each in swatches}.values())


def _listed(analysis: Analysis, focus: str, chosen: str) -> tuple[list[int], list[int]]:
    """The areas that get a line each, the youngest first, and those that share the last line."""
    areas, mai = analysis.counts.areas, analysis.columns["mai"]
    rows = flagged_first(analysis)
    if focus:
        rows += np.lexsort((-np.abs(mai - middle_mai(analysis)), ~analysis.columns["high"])).tolist()
        rows = [row for row in dict.fromkeys(rows) if areas.prefectures[row] == focus]
    if focus and areas.level == "prefecture":  # her one area, among the nation's flags
        rows = list(dict.fromkeys([*rows, *flagged_first(analysis)]))
    rows = [row for row in rows if not math.isnan(mai[row])]
    named = rows[: _MOST_NAMED + (len(rows) == _MOST_NAMED + 1)]
    if (row := areas.positions.get(chosen)) is not None and row not in named and not math.isnan(mai[row]):
        named.append(row)
    return sorted(named, key=lambda row: mai[row]), [row for row in rows if row not in named]


def _intervals(analysis: Analysis, rows: list[int], y: Floats) -> Trace:
    low, high, gaps = (
        analysis.columns["mai_low"][rows],
        analysis.columns["mai_high"][rows],
        np.full(len(rows), np.nan),
    )
    lines = {"x": np.column_stack([low, high, gaps]).ravel(), "y": np.column_stack([y, y, gaps]).ravel()}
    return _QUIET | lines | {"mode": "lines", "line": {"color": base.GREY, "width": 1.4}}


def _limits(
    limits: tuple[float, float], width: float, top: float, bottom: float, t: Translator
) -> list[Trace]:
    lower, upper = limits
    lines = {"mode": "lines", "x": [lower, lower, None, upper, upper], "y": [top, bottom, None, top, bottom]}
    names = {
        "mode": "text",
        "x": limits,
        "y": [top, top],
        "text": [f"{t('chart.lower_limit')}<br>{lower:.1f}", f"{t('chart.upper_limit')}<br>{upper:.1f}"],
        "textposition": "top center" if upper - lower > width / 5 else ["top left", "top right"],
        "textfont": {"size": 11},
        "cliponaxis": False,
    }
    return [_QUIET | lines | {"line": {"color": base.GREY, "width": 1, "dash": "dash"}}, _QUIET | names]


def _names(areas: Areas, focus: str, t: Translator) -> list[str]:
    """Short enough for the margin; pointing at the mark gives the whole name."""
    names = short_area_names(areas, t)
    for at, name in enumerate(names):
        prefecture = "" if focus or areas.level == "prefecture" else prefecture_name(areas.prefectures[at], t)
        placed = t("common.in_prefecture", name=name, prefecture=prefecture) if prefecture else name
        names[at] = placed if text_width(placed, _TYPE) <= _WIDEST_NAME else name
        while text_width(names[at], _TYPE) > _WIDEST_NAME:
            names[at] = names[at][:-2] + "…"
    return names


def _span(ends: list[float], low: Floats, high: Floats) -> tuple[float, float]:
    """Wide enough for the intervals, but that a village's does not squeeze the bars."""
    left, right = np.nanmin(ends), np.nanmax(ends)
    width = right - left
    left, right = (
        max(np.nanmin([left, *low]), left - width / 4),
        min(np.nanmax([right, *high]), right + width / 4),
    )
    return float(left - width / 20), float(right + width / 20)


def _heading(analysis: Analysis, focus: str, left: float, t: Translator) -> dict[str, Any]:
    """In the corner above the names. Beside her own areas, the bars must say whose they are."""
    whose = plain(t("chart.distribution_of", reference=reference_name(analysis, t))) if focus else ""
    corner = {
        "xref": "paper",
        "x": 0,
        "xshift": -left,
        "xanchor": "left",
        "yref": "paper",
        "y": 1,
        "yshift": 32,
    }
    look = {"yanchor": "top", "align": "left", "showarrow": False, "font": {"size": 11}}
    return {"text": f"<b>{t('chart.distribution')}</b><br>{whose}"} | corner | look


def _count_ticks(tallest: int) -> range:
    steps = (size * 10**power for power in range(9) for size in (1, 2, 5))
    step = next(step for step in steps if tallest <= 4 * step)
    return range(step, tallest + 1, step)


def distribution_chart(
    analysis: Analysis, t: Translator, focus: str = "", chosen: str = "", shown: Analysis | None = None
) -> Figure:
    """The bars count all areas. `shown` is the analysis with small counts concealed, where they are."""
    limits, shown = published_limits(analysis), shown or analysis
    mai, areas = shown.columns["mai"], shown.counts.areas
    edges = _edges(mai[~np.isnan(mai)], *limits)
    bars, key = _bars(mai, statuses(shown), edges, t)
    traces, tallest = [bars], int(max(bars["base"] + bars["y"], default=1))
    named, others = _listed(shown, focus, chosen)
    span = _span(
        [edges[0], edges[-1], *limits], shown.columns["mai_low"][named], shown.columns["mai_high"][named]
    )
    step = _LINE * tallest
    lines = -step * (0.8 + np.arange(len(named) + bool(others)))
    y = np.full(len(mai), np.nan)
    y[named], y[others] = lines[: len(named)], lines[-1:] if others else []
    bottom = -step * (max(len(lines), _FEWEST_LINES) + 0.4)
    if not math.isnan(limits[0]):
        traces += _limits(limits, span[1] - span[0], 1.02 * tallest, bottom, t)
    points = area_points(shown, mai, y, STATUSES, t, 8)
    traces += [_intervals(shown, named, y[named]), as_one_trace(points)]
    key += [each | _NOTHING | {"text": [], "customdata": []} for each in points]

    counts = _count_ticks(tallest)
    texts = [t("chart.count_of_areas", count=count) for count in counts] + _names(areas.take(named), focus, t)
    texts += [t("chart.other_areas", count=len(others))] * bool(others)
    ticks = {"tickvals": [*counts, *lines], "ticktext": list(map(plain, texts)), "tickfont": {"size": _TYPE}}
    shapes = []
    if (row := areas.positions.get(chosen)) in named:
        band = {"xref": "paper", "x0": -1, "x1": 1, "y0": y[row] - step / 2, "y1": y[row] + step / 2}
        look = {"type": "rect", "layer": "below", "line": {"width": 0}, "fillcolor": base.CHOSEN_TINT}
        shapes.append(band | look)
    invented = analysis.counts.source.invented
    left = max(70, *(text_width(text, _TYPE) for text in texts)) + 14
    return base.figure(
        traces,
        t,
        invented=invented,
        height=440,
        steady=True,
        margin={"l": left, "r": 16, "t": 36, "b": 70 if invented else 46, "autoexpand": False},
        xaxis=axis(t("chart.distribution_axis"), range=span, showline=True),
        yaxis=axis("", range=[bottom, 1.08 * tallest], showgrid=False, **ticks),
        shapes=shapes,
        annotations=[_heading(analysis, focus, left, t)],
        barmode="overlay",
        showlegend=False,  # on the page, the map's serves both
        meta={
            "saved": {"showlegend": True, "legend": {"x": 1.02}, "margin": {"l": left, "t": 36, "b": 70}},
            "key": key,
        },
    )
