"""How an area looks, and what it says when pointed at, on every chart."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mai.charts.base import MARK_COLOURS, OUTLINE, PAPER, STATUS_COLOURS, STATUS_SYMBOLS, Trace, plain
from mai.charts.svg import Mark
from mai.domain.arrays import Floats
from mai.methods.analysis import Analysis
from mai.methods.figures import by_key
from mai.present.area_names import full_area_names
from mai.present.status import FLAGGED, STATUSES, Status, status_name, statuses
from mai.text import Translator


def has_doubt(flag: str) -> bool:
    return flag.endswith("_doubted")


def middle_mai(analysis: Analysis) -> float:
    """The reference's MAI; or the areas' mean, where hiding small counts has withheld that."""
    return analysis.fit.estimate if analysis.fit and math.isnan(analysis.pooled_mai) else analysis.pooled_mai


def flagged_first(analysis: Analysis) -> list[int]:
    """Positions of the flagged areas: those that held first, then the most extreme."""
    standing, distance = statuses(analysis), np.abs(analysis.columns["mai"] - middle_mai(analysis))
    rows: list[int] = np.flatnonzero(np.isin(standing, FLAGGED)).tolist()
    return sorted(rows, key=lambda row: (has_doubt(standing.item(row)), -distance[row]))


def flag_colours(flag: Status) -> tuple[str, str]:
    """Fill and outline: solid if the flag held, hollow if there is a doubt."""
    colour = MARK_COLOURS[flag[:2]]
    return PAPER if has_doubt(flag) else colour, colour


def flag_mark(code: str, place: tuple[float, float], flag: Status, size: float) -> Mark:
    symbol = STATUS_SYMBOLS[flag]
    return Mark(code, *place, symbol, size * (0.72 if symbol == "square" else 1), *flag_colours(flag))


def status_marker(status: Status, size: float) -> dict[str, Any]:
    fill, outline = flag_colours(status) if status in FLAGGED else (STATUS_COLOURS[status], OUTLINE)
    line = {"width": 1.6 if status in FLAGGED else 0.6, "color": outline}
    return {"symbol": STATUS_SYMBOLS[status], "size": size, "color": fill, "line": line, "opacity": 1}


def area_tips(
    analysis: Analysis, rows: Sequence[int], t: Translator, shrunken: bool = False, flags: bool = True
) -> list[str]:
    """What each of these areas says when pointed at, in lines of plain text."""
    standing = {status: f"\n{status_name(status, t)}" * flags for status in STATUSES}
    rows, is_deaths = list(rows), analysis.counts.source.kind == "deaths"
    lines = [
        full_area_names(analysis.counts.areas.take(rows), t),
        [standing[status] for status in statuses(analysis)[rows].tolist()],
    ]
    for key, wanted in (("mai", True), ("shrunken_mai", shrunken), ("adjusted_prevalence", not is_deaths)):
        if wanted:
            line, values = (
                "\n" + t.template(f"chart.hover_{key}"),
                by_key(analysis.columns)[key][rows].tolist(),
            )
            lines.append(["" if math.isnan(value) else line.format(value=value) for value in values])
    return list(map("".join, zip(*lines, strict=True)))


def area_points(
    analysis: Analysis, x: Floats, y: Floats, shown: Sequence[Status], t: Translator, size: float = 6
) -> list[Trace]:
    """A trace for each status, flags on top. A click on a point gives its area's code."""
    standing, traces = statuses(analysis), []
    for status in reversed(shown):
        if rows := np.flatnonzero((standing == status) & ~np.isnan(x + y)).tolist():
            traces.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": status_name(status, t),
                    "x": x[rows],
                    "y": y[rows],
                    "text": [plain(tip).replace("\n", "<br>") for tip in area_tips(analysis, rows, t)],
                    "customdata": [analysis.counts.areas.codes[row] for row in rows],
                    "hovertemplate": "%{text}<extra></extra>",
                    "marker": status_marker(status, 9 if status in FLAGGED else size),
                    "legendrank": STATUSES.index(status),
                }
            )
    return traces
