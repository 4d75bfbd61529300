"""How an area looks, and what it says when pointed at, on every chart."""

import math
from typing import Any

from mai.charts.base import STATUS_COLOURS, STATUS_SYMBOLS, plain
from mai.methods.analysis import Analysis
from mai.present.area_names import full_area_names
from mai.present.status import FLAGGED, STATUSES, Status, status_name, statuses
from mai.text import Translator


def status_marker(status: Status, size: int) -> dict[str, Any]:
    """A firm flag is solid, and one that could be chance is hollow."""
    symbol, colour = STATUS_SYMBOLS[status], STATUS_COLOURS[status]
    line = {"width": 1, "color": "#222222"} if status in FLAGGED else {"width": 0.4, "color": "#6B727B"}
    if status.endswith("chance"):
        colour, line = (
            "#FFFFFF",
            {"width": 1.6, "color": STATUS_COLOURS["HL_firm" if "HL" in status else "HU_firm"]},
        )
    return {"symbol": symbol, "size": size, "color": colour, "line": line, "opacity": 1}


def hover_texts(analysis: Analysis, t: Translator) -> list[str]:
    standing = {status: status_name(status, t) for status in STATUSES}
    mai_line, prevalence_line = t.template("chart.hover_mai"), t.template("chart.hover_prevalence")
    figures = f"<br>{mai_line}" + (
        "" if analysis.counts.source.kind == "deaths" else f"<br>{prevalence_line}"
    )
    return [
        f"<b>{plain(name)}</b><br>{standing[status]}"
        + ("" if math.isnan(mai) else figures.format(mai=mai, value=value))
        for name, status, mai, value in zip(
            full_area_names(analysis.counts.areas, t),
            statuses(analysis).tolist(),
            analysis.columns["mai"].tolist(),
            analysis.columns["adjusted_prevalence"].tolist(),
            strict=True,
        )
    ]
