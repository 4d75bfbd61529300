"""One cell of the regression: its areas and the fitted curve."""

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, axis, line_trace, plain
from mai.methods.analysis import Analysis
from mai.methods.regression import Link
from mai.present.area_names import full_area_names
from mai.present.names import item_name
from mai.text import Translator


def link_chart(link: Link, analysis: Analysis, invented: bool, t: Translator) -> Figure:
    # The areas lie in two strips, outside 0 to 100, and are spread a little so that they can be told apart.
    spread = np.random.default_rng(0).uniform(3, 11, len(link.rows))
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "x": link.mai,
            "y": np.where(link.is_high == 1, 100 + spread, -spread),
            "text": list(map(plain, full_area_names(analysis.counts.areas.take(link.rows), t))),
            "hovertemplate": "%{text}<br>MAI %{x:.1f}<extra></extra>",
            "marker": {"color": base.GREY, "size": 6, "opacity": 0.7},
            "name": t("regression.points"),
        }
    ]
    if link.fit:
        x = np.linspace(link.mai.min(), link.mai.max(), 60)
        fitted, low, high = 100 * link.curve(x)
        traces += [
            base.band(x, low, high, base.GREEN),
            line_trace(x, fitted, base.GREEN, t("regression.curve")),
        ]
    ticks = {
        "tickvals": [-7, 25, 50, 75, 107],
        "ticktext": [t("regression.not_high"), "25%", "50%", "75%", t("regression.high")],
    }
    return base.figure(
        traces,
        t,
        invented=invented,
        xaxis=axis(t("regression.x_axis", item=item_name(link.item, t))),
        yaxis=axis(t("regression.y_axis", outcome=item_name(link.outcome, t)), range=[-15, 115], **ticks),
    )
