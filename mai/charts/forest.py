"""Estimates with their intervals, one to a row."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, axis, plain
from mai.domain.arrays import Floats
from mai.present.regression import ratio_text
from mai.text import Translator

# A separated fit's interval can run to the thousands; it is cut off at this multiple of its estimate.
_WIDEST_RATIO = 50
# The ticks within each decade, by how many decades the axis spans at most.
_RATIO_TICKS = (
    (0.3, (1, 1.1, 1.2, 1.4, 1.6, 2, 5, 6, 7, 8, 9)),
    (0.9, (1, 1.5, 2, 3, 5, 7)),
    (1.8, (1, 2, 5)),
)
_MOST_DECADES = 4


def _ratio_axis(values: Floats) -> dict[str, Any]:
    """A log axis with a few round ticks, written out: Plotly's own abbreviate 0.0001 as 100μ."""
    low, high = np.log10([np.nanmin(values, initial=1), np.nanmax(values, initial=1)])
    steps = next((steps for span, steps in _RATIO_TICKS if high - low <= span), (1,))
    stride = max(math.ceil((high - low) / _MOST_DECADES), 1)
    decades = [decade for decade in range(math.floor(low), math.ceil(high) + 1) if decade % stride == 0]
    ticks = [float(f"{step}e{decade}") for decade in decades for step in steps]
    labels = [np.format_float_positional(tick, trim="-") for tick in ticks]
    return {"type": "log", "tickvals": ticks, "ticktext": labels, "tickangle": 0}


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
        "text": ["{} ({}–{})".format(*map(ratio_text if ratios else "{:.2f}".format, row)) for row in values],
        "customdata": rows,
        "hovertemplate": "%{text}<extra></extra>",
        "marker": {
            "symbol": ["diamond" if row == marked else "square" for row in rows],
            "color": [base.VERMILION if row == marked else base.GREEN for row in rows],
            "size": [13 if row == marked else 8 for row in rows],
            "opacity": 1,
        },
    }
    line = {"type": "line", "x0": reference, "x1": reference, "yref": "paper", "y0": 0, "y1": 1}
    scale = _ratio_axis(np.append(drawn, reference)) if ratios else {}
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
