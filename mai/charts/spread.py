"""All areas at once: the funnel plot, and MAI against prevalence."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, Trace, axis
from mai.charts.marks import area_points
from mai.domain.arrays import Floats
from mai.methods.analysis import Analysis
from mai.methods.distribution import published_limits
from mai.methods.flags import funnel_limits
from mai.present.status import STATUSES
from mai.text import Translator

_DASHED = {"color": base.GREY, "width": 1.2, "dash": "dash"}


def _areas(analysis: Analysis, x: Floats, y: Floats, focus: str, t: Translator) -> list[Trace]:
    """With a focus, other prefectures' areas are a faint backdrop."""
    if not focus:
        return area_points(analysis, x, y, STATUSES, t)
    hers = np.array(analysis.counts.areas.prefectures) == focus
    backdrop = {"type": "scatter", "mode": "markers", "x": x[~hers], "y": y[~hers], "hoverinfo": "skip"}
    look = {"name": t("chart.elsewhere"), "marker": {"size": 4, "color": base.translucent(base.GREY, 0.35)}}
    return [backdrop | look, *area_points(analysis, np.where(hers, x, np.nan), y, STATUSES, t, 9)]


def _limit_lines(name: str, x: Floats, limits: Sequence[Floats], line: dict[str, Any]) -> Trace:
    gap = [np.nan]
    lines = {"x": np.concatenate([x, gap, x]), "y": np.concatenate([limits[0], gap, limits[1]])}
    return {"type": "scatter", "mode": "lines", "name": name, "line": line, "hoverinfo": "skip", **lines}


def funnel_chart(analysis: Analysis, t: Translator, focus: str = "", shown: Analysis | None = None) -> Figure:
    """The points are those of `shown`, the analysis with small counts concealed, if it is given."""
    shown = shown or analysis
    precision, settings = shown.columns["precision"], analysis.settings
    traces = []
    if analysis.fit and not np.isnan(precision).all():
        x = np.geomspace(np.nanmin(precision) * 0.9, np.nanmax(precision) * 1.1, 80)
        curved = funnel_limits(analysis.fit, 1 / x, settings.lower_tail, settings.upper_tail)
        straight = [np.full(len(x), limit) for limit in published_limits(analysis)]
        traces.append(_limit_lines(t("chart.funnel_limits"), x, curved, {"color": base.GREEN, "width": 1.8}))
        traces.append(_limit_lines(t("chart.published_limits"), x, straight, _DASHED))
    return base.figure(
        [*_areas(shown, precision, shown.columns["mai"], focus, t), *traces],
        t,
        invented=analysis.counts.source.invented,
        height=420,
        xaxis=axis(t("chart.precision"), type="log", dtick="D2", minorloglabels="complete"),
        yaxis=axis(t("column.mai")),
    )


def quadrant_chart(
    analysis: Analysis, t: Translator, focus: str = "", shown: Analysis | None = None
) -> Figure:
    """The regions follow the published limits. "High" also needs significance, so the symbols decide."""
    shown = shown or analysis
    x, y = 100 * shown.columns["adjusted_prevalence"], shown.columns["mai"]
    lower, upper = published_limits(analysis)
    shapes, labels = [], []
    if not math.isnan(lower) and not np.isnan(y).all():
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
        _areas(shown, x, y, focus, t),
        t,
        invented=analysis.counts.source.invented,
        height=420,
        xaxis=axis(t("chart.adjusted")),
        yaxis=axis(t("column.mai")),
        shapes=shapes,
        annotations=labels,
    )
