"""All areas at once: the distribution of MAI, the funnel plot, and MAI against prevalence."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, Trace, axis
from mai.charts.marks import hover_texts, status_marker
from mai.domain.arrays import Floats
from mai.methods.analysis import Analysis
from mai.methods.distribution import published_limits
from mai.methods.flags import funnel_limits
from mai.present.status import FLAGGED, STATUSES, Status, status_name, statuses
from mai.text import Translator

_DASHED = {"color": base.GREY, "width": 1.2, "dash": "dash"}


def _areas(analysis: Analysis, x: Floats, y: Floats, shown: Sequence[Status], t: Translator) -> list[Trace]:
    standing, texts = statuses(analysis), hover_texts(analysis, t)
    traces = []
    for status in reversed(shown):  # flags on top
        rows = np.flatnonzero((standing == status) & ~np.isnan(x + y))
        if len(rows):
            traces.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": status_name(status, t),
                    "x": x[rows],
                    "y": y[rows],
                    "text": [texts[row] for row in rows],
                    "customdata": [analysis.counts.areas.codes[row] for row in rows],
                    "hovertemplate": "%{text}<extra></extra>",
                    "marker": status_marker(status, 10 if status in FLAGGED else 6),
                    "unselected": {"marker": {"opacity": 1}},
                    "legendrank": STATUSES.index(status),
                }
            )
    return traces


def distribution_chart(analysis: Analysis, t: Translator) -> Figure:
    mai = analysis.columns["mai"]
    values = mai[~np.isnan(mai)]
    heights, edges = np.histogram(values, bins=int(np.clip(2 * math.sqrt(len(values)), 5, 60)))
    bars = {
        "type": "bar",
        "x": (edges[:-1] + edges[1:]) / 2,
        "y": heights,
        "marker": {"color": base.STATUS_COLOURS["not_high"]},
        "hovertemplate": "%{x:.1f}: %{y}<extra></extra>",
        "showlegend": False,
    }
    shapes, labels = [], []
    for name, side, limit in zip(
        ("lower", "upper"), ("right", "left"), published_limits(analysis), strict=True
    ):
        if not math.isnan(limit):
            shapes.append(
                {"type": "line", "x0": limit, "x1": limit, "yref": "paper", "y0": 0, "y1": 1, "line": _DASHED}
            )
            text = t(f"chart.{name}_limit", value=limit)
            labels.append(
                {"x": limit, "xanchor": side, "yref": "paper", "y": 0.97, "text": text, "showarrow": False}
            )
    # Firm flags and doubtful ones on two lines, just above the axis.
    lanes = np.where(analysis.columns["firm"], 0.08, 0.16) * max(heights.max(initial=0), 1)
    return base.figure(
        [bars, *_areas(analysis, mai, lanes, FLAGGED, t)],
        t,
        invented=analysis.counts.source.invented,
        xaxis=axis(t("column.mai")),
        yaxis=axis(t("column.areas")),
        shapes=shapes,
        annotations=labels,
        bargap=0.05,
        showlegend=True,
    )


def _limit_lines(name: str, x: Floats, limits: Sequence[Floats], line: dict[str, Any]) -> Trace:
    gap = [np.nan]
    lines = {"x": np.concatenate([x, gap, x]), "y": np.concatenate([limits[0], gap, limits[1]])}
    return {"type": "scatter", "mode": "lines", "name": name, "line": line, "hoverinfo": "skip", **lines}


def funnel_chart(analysis: Analysis, t: Translator) -> Figure:
    precision, settings = 1 / analysis.columns["mai_se0"], analysis.settings
    traces = []
    if analysis.fit and not np.isnan(precision).all():
        x = np.geomspace(np.nanmin(precision) * 0.9, np.nanmax(precision) * 1.1, 80)
        curved = funnel_limits(analysis.fit, 1 / x, settings.lower_tail, settings.upper_tail)
        straight = [np.full(len(x), limit) for limit in published_limits(analysis)]
        traces.append(_limit_lines(t("chart.funnel_limits"), x, curved, {"color": base.GREEN, "width": 1.8}))
        traces.append(_limit_lines(t("chart.published_limits"), x, straight, _DASHED))
    return base.figure(
        [*_areas(analysis, precision, analysis.columns["mai"], STATUSES, t), *traces],
        t,
        invented=analysis.counts.source.invented,
        height=420,
        xaxis=axis(t("chart.precision"), type="log", dtick="D2", minorloglabels="complete"),
        yaxis=axis(t("column.mai")),
    )


def quadrant_chart(analysis: Analysis, t: Translator) -> Figure:
    """The regions follow the published limits. "High" also needs significance, so the symbols decide."""
    x, y = 100 * analysis.columns["adjusted_prevalence"], analysis.columns["mai"]
    lower, upper = published_limits(analysis)
    shapes, labels = [], []
    if not math.isnan(lower):
        pad = (upper - lower) / 4
        left, right = 100 * analysis.pooled_prevalence, float(np.nanmax(x)) * 1.04
        for name, colour, bottom, top in (
            ("HL", base.VERMILION, min(float(np.nanmin(y)), lower) - pad, lower),
            ("high_only", base.ORANGE, lower, upper),
            ("HU", base.BLUE, upper, max(float(np.nanmax(y)), upper) + pad),
        ):
            box = {"x0": left, "x1": right, "y0": bottom, "y1": top, "layer": "below", "line": {"width": 0}}
            shapes.append({"type": "rect", "fillcolor": base.translucent(colour, 0.1), **box})
            corner = {"x": right, "y": top, "xanchor": "right", "yanchor": "top", "showarrow": False}
            labels.append({"text": t(f"names.{name}"), **corner})
    return base.figure(
        _areas(analysis, x, y, STATUSES, t),
        t,
        invented=analysis.counts.source.invented,
        height=420,
        xaxis=axis(t("chart.adjusted")),
        yaxis=axis(t("column.mai")),
        shapes=shapes,
        annotations=labels,
    )
