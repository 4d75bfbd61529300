"""One cell of the regression: its areas and the fitted curve."""

from typing import Any

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, Trace, axis, line_trace, plain
from mai.domain.arrays import Floats
from mai.methods.analysis import Analysis
from mai.methods.regression import Link
from mai.present.area_names import area_names, full_area_names, prefecture_name
from mai.present.names import item_name
from mai.present.regression import in_focus
from mai.text import Translator

_MOST_NAMED = 10
_ROW = 100 / (_MOST_NAMED + 1)  # of the vertical axis


def _fit_traces(link: Link, t: Translator) -> list[Trace]:
    x = np.linspace(link.mai.min(), link.mai.max(), 60)
    fitted, low, high = 100 * link.curve(x)
    if link.survives:
        return [base.band(x, low, high, base.GREEN), line_trace(x, fitted, base.GREEN, t("regression.curve"))]
    return [
        base.band(x, low, high, base.GREY),
        line_trace(x, fitted, base.GREY, t("regression.weak_curve"), "dot"),
    ]


def _labels(names: list[str], x: Floats, y: Floats, middle: float) -> list[dict[str, Any]]:
    """Each name in a row of its own. The rows make stairs, so that no leader line runs through a name."""
    labels = []
    for strip, edge, inward in ((y < 0, 0, 1), (y > 0, 100, -1)):
        if not strip.any():
            continue
        side = 1 if x[strip].mean() < middle else -1  # names run towards the middle
        for row, at in enumerate(sorted(np.flatnonzero(strip), key=lambda at: -side * x[at]), start=1):
            end = {"ax": 0, "ay": edge + inward * _ROW * row, "ayref": "y"}
            leader = {"arrowhead": 0, "arrowwidth": 1, "arrowcolor": base.PURPLE, **end}
            look = {"font": {"size": 11}, "borderpad": 0, "xanchor": "left" if side > 0 else "right"}
            labels.append({"x": x[at], "y": y[at], "text": plain(names[at]), **look, **leader})
    return labels


def link_chart(link: Link, analysis: Analysis, invented: bool, t: Translator, focus: str = "") -> Figure:
    # The areas lie in two strips, outside 0 to 100, and are spread a little so that they can be told apart.
    spread = np.random.default_rng(0).uniform(3, 11, len(link.rows))
    y = np.where(link.is_high == 1, 100 + spread, -spread)
    areas, hers = analysis.counts.areas.take(link.rows), np.array(in_focus(link, analysis, focus))

    def points(chosen: Any, name: str, **marker: Any) -> Trace:
        return {
            "type": "scatter",
            "mode": "markers",
            "x": link.mai[chosen],
            "y": y[chosen],
            "text": list(map(plain, full_area_names(areas.take(np.flatnonzero(chosen)), t))),
            "hovertemplate": "%{text}<br>MAI %{x:.1f}<extra></extra>",
            "marker": marker,
            "name": plain(name),
        }

    traces = [points(~hers, t("regression.points"), color=base.GREY, size=6, opacity=0.7)]
    traces += _fit_traces(link, t) if link.fit else []
    if hers.any():
        size = 11 if hers.sum() <= _MOST_NAMED else 7
        traces.append(points(hers, prefecture_name(focus, t), color=base.PURPLE, size=size, symbol="diamond"))
    names = area_names(areas.take(np.flatnonzero(hers)), t)
    middle = (link.mai.min() + link.mai.max()) / 2
    ticks = {
        "tickvals": [-7, 25, 50, 75, 107],
        "ticktext": [t("regression.not_high"), "25%", "50%", "75%", t("regression.high")],
    }
    item, outcome = (item_name(each, t, short=True) for each in (link.item, link.outcome))
    return base.figure(
        traces,
        t,
        invented=invented,
        height=340,
        annotations=_labels(names, link.mai[hers], y[hers], middle) if len(names) <= _MOST_NAMED else [],
        xaxis=axis(t("regression.x_axis", item=item)),
        yaxis=axis(t("regression.y_axis", outcome=outcome), range=[-15, 115], **ticks),
    )
