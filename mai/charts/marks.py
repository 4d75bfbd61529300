"""How an area looks, and what it says when pointed at, on every chart."""

import math
from typing import Any

import numpy as np

from mai.charts.base import MARK_COLOURS, OUTLINE, PAPER, STATUS_COLOURS, STATUS_SYMBOLS, plain
from mai.methods.analysis import Analysis
from mai.present.area_names import full_area_names
from mai.present.status import FLAGGED, STATUSES, Status, status_name, statuses
from mai.text import Translator


def has_doubt(flag: Status) -> bool:
    return flag.endswith("_chance")


def flagged_first(analysis: Analysis) -> list[int]:
    """Positions of the flagged areas: those that held first, then the most extreme."""
    standing, distance = statuses(analysis), np.abs(analysis.columns["mai"] - analysis.pooled_mai)
    rows: list[int] = np.flatnonzero(np.isin(standing, FLAGGED)).tolist()
    return sorted(rows, key=lambda row: (has_doubt(standing[row]), -distance[row]))


def flag_colours(flag: Status) -> tuple[str, str]:
    """Fill and outline: solid if the flag held, hollow if there is a doubt."""
    colour = MARK_COLOURS[flag[:2]]
    return PAPER if has_doubt(flag) else colour, colour


def status_marker(status: Status, size: float) -> dict[str, Any]:
    fill, outline = flag_colours(status) if status in FLAGGED else (STATUS_COLOURS[status], OUTLINE)
    line = {"width": 1.6 if status in FLAGGED else 0.6, "color": outline}
    return {"symbol": STATUS_SYMBOLS[status], "size": size, "color": fill, "line": line, "opacity": 1}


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
