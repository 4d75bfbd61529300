"""Estimates with their intervals, one to a row."""

from collections.abc import Sequence

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, axis, plain
from mai.domain.arrays import Floats
from mai.text import Translator

# A separated fit's interval can run to the thousands; it is cut off at this multiple of its estimate.
_WIDEST_RATIO = 50


def forest_chart(
    names: Sequence[str],
    values: Floats,
    title: str,
    t: Translator,
    *,
    reference: float,
    marked: int | None = None,
    ratios: bool = False,
    invented: bool = False,
) -> Figure:
    """`values` has a row of estimate, low and high per name. The `marked` row is drawn as a diamond."""
    rows = list(range(len(names)))
    drawn = values.T
    if ratios:
        estimate = np.where((drawn[0] > 0) & np.isfinite(drawn[0]), drawn[0], np.nan)
        drawn = np.clip(drawn, estimate / _WIDEST_RATIO, estimate * _WIDEST_RATIO)
    points = {
        "type": "scatter",
        "mode": "markers",
        "x": drawn[0],
        "y": rows,
        "error_x": base.error_bars(*drawn) | {"color": base.GREY},
        "text": [f"{value:.2f} ({low:.2f}–{high:.2f})" for value, low, high in values],
        "hovertemplate": "%{text}<extra></extra>",
        "marker": {
            "symbol": ["diamond" if row == marked else "square" for row in rows],
            "color": [base.VERMILION if row == marked else base.GREEN for row in rows],
            "size": [13 if row == marked else 8 for row in rows],
            "opacity": 1,
        },
    }
    line = {"type": "line", "x0": reference, "x1": reference, "yref": "paper", "y0": 0, "y1": 1}
    scale = {"type": "log", "minorloglabels": "complete"} if ratios else {}
    return base.figure(
        [points],
        t,
        invented=invented,
        height=max(130 + 24 * len(names), 240),
        xaxis=axis(title, **scale),
        yaxis=axis(
            "",
            tickvals=rows,
            ticktext=list(map(plain, names)),
            range=[len(names) - 0.4, -0.6],
            showgrid=False,
        ),
        shapes=[line | {"line": {"color": base.GREY, "dash": "dash", "width": 1}}]
        if reference == reference
        else [],
    )
