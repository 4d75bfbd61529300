"""The distribution of MAI with its limits, and under it the flagged areas, or one prefecture's, by name."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mai.charts import base
from mai.charts.marks import flagged_first, middle_mai
from mai.domain.areas import Areas
from mai.domain.arrays import Floats
from mai.geo.labels import text_width
from mai.methods.analysis import Analysis
from mai.methods.distribution import published_limits
from mai.present.area_names import prefecture_name, short_area_names
from mai.present.findings import reference_name
from mai.present.status import Status, statuses
from mai.text import Translator

TYPE = 12.5  # the size of the areas' names
BAR_COLOURS = base.MARK_COLOURS | {each: base.STATUS_COLOURS[each] for each in ("high_only", "not_high")}
_MOST_NAMED, _WIDEST_NAME = 10, 156


class Bar(NamedTuple):
    """One group's part of a bin, standing on `below` areas of other groups."""

    group: str
    left: float
    right: float
    below: int
    areas: int


class Point(NamedTuple):
    code: str
    status: Status
    mai: float
    low: float
    high: float


class Line(NamedTuple):
    name: str
    points: Sequence[Point]
    is_one_area: bool = True
    is_chosen: bool = False


@dataclass(frozen=True)
class Distribution:
    bars: Sequence[Bar]
    lines: Sequence[Line]
    limits: tuple[float, float]
    span: tuple[float, float]
    whose: str  # beside her own areas, the bars must say whose they are
    notes: Sequence[str]


def _edges(values: Floats, lower: float, upper: float) -> Floats:
    """Of bins that the limits do not cut, so that a bar lies wholly on one side."""
    wanted = int(np.clip(1.4 * math.sqrt(len(values)), 5, 40))
    if not len(values) or not min(np.ptp(values), upper - lower) > 0.01:  # one area, or all alike
        return float(values[0] if len(values) else np.nan_to_num(lower)) + np.arange(-2.5, 3)
    width = (upper - lower) / max(round(wanted * (upper - lower) / np.ptp(values)), 1)
    first, last = (math.floor((end - lower) / width) for end in (values.min(), values.max()))
    return lower + width * np.arange(first, last + 2)


def _bars(mai: Floats, groups: Any, edges: Floats) -> list[Bar]:
    """Stacked by group, flags lowest."""
    bars, below = [], np.zeros(len(edges) - 1, dtype=int)
    for group in BAR_COLOURS:
        heights = np.histogram(mai[np.char.startswith(groups, group) & ~np.isnan(mai)], edges)[0]
        bars += [Bar(group, edges[at], edges[at + 1], below[at], heights[at]) for at in heights.nonzero()[0]]
        below = below + heights
    return bars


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


def _names(areas: Areas, focus: str, t: Translator) -> list[str]:
    """Short enough for the margin; pointing at the mark gives the whole name."""
    names = short_area_names(areas, t)
    for at, name in enumerate(names):
        prefecture = "" if focus or areas.level == "prefecture" else prefecture_name(areas.prefectures[at], t)
        placed = t("common.in_prefecture", name=name, prefecture=prefecture) if prefecture else name
        names[at] = placed if text_width(placed, TYPE) <= _WIDEST_NAME else name
        while text_width(names[at], TYPE) > _WIDEST_NAME:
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


def distribution(
    analysis: Analysis, t: Translator, focus: str = "", chosen: str = "", shown: Analysis | None = None
) -> Distribution:
    """The bars count all areas. `shown` is the analysis with small counts concealed, where they are."""
    limits, shown = published_limits(analysis), shown or analysis
    areas, standing = shown.counts.areas, statuses(shown)
    mai, low, high = shown.columns["mai"], shown.columns["mai_low"], shown.columns["mai_high"]

    def point(row: int) -> Point:
        return Point(areas.codes[row], standing[row], mai[row], low[row], high[row])

    edges = _edges(mai[~np.isnan(mai)], *limits)
    named, others = _listed(shown, focus, chosen)
    lines = [
        Line(name, [point(row)], is_chosen=areas.codes[row] == chosen)
        for row, name in zip(named, _names(areas.take(named), focus, t), strict=True)
    ]
    if others:
        lines.append(Line(t("chart.other_areas", count=len(others)), list(map(point, others)), False))
    notes = {
        "chart.limits_differ": analysis.settings.rule != "published" and not math.isnan(limits[0]),
        "common.invented": analysis.counts.source.invented,
    }
    return Distribution(
        _bars(mai, standing, edges),
        lines,
        limits,
        _span([edges[0], edges[-1], *limits], low[named], high[named]),
        t("chart.distribution_of", reference=reference_name(analysis, t)) if focus else "",
        [t(key) for key, applies in notes.items() if applies],
    )
