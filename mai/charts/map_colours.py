"""An analysis on the map: areas coloured by group or by a figure, with HL and HU marked and named."""

from itertools import pairwise
from typing import Literal

import numpy as np

from mai.charts.base import DIVERGING, SEQUENTIAL, STATUS_COLOURS
from mai.charts.map_drawing import SIZE, KeyEntry, Look, MapDrawing, draw_map
from mai.charts.marks import flagged_first, middle_mai
from mai.domain.arrays import Floats
from mai.geo.atlas import Atlas
from mai.geo.labels import Point
from mai.methods.analysis import Analysis
from mai.present.area_names import short_area_names
from mai.present.status import FLAGGED, STATUSES, status_name, statuses
from mai.text import Translator

Colouring = Literal["group", "mai", "shrunken_mai", "adjusted_prevalence"]
COLOURINGS: tuple[Colouring, ...] = ("group", "mai", "shrunken_mai", "adjusted_prevalence")
_MOST_NAMED, _LARGEST, _MOST_FLAGS_NAMED = 100, 20, 10
_NO_VALUE = STATUS_COLOURS["not_assessed"]


def _edges(values: Floats, centre: float | None) -> Floats:
    """Between five classes: fifths, or steps of one standard deviation around `centre`."""
    if centre is None:
        edges = np.quantile(values, [0.2, 0.4, 0.6, 0.8]).round(1)
    else:
        edges = round(centre, 1) + np.array([-1.5, -0.5, 0.5, 1.5]) * max(float(values.std()), 0.2)
    apart = 0.1 * np.arange(4)  # so that no class is empty of printed values
    return np.asarray(np.maximum.accumulate(edges.round(1) - apart) + apart).round(1)


def _by_value(analysis: Analysis, colouring: Colouring, t: Translator) -> tuple[list[str], list[KeyEntry]]:
    """Each area's fill, and the key. The classes come from all areas, whichever are in view."""
    is_rate = colouring == "adjusted_prevalence"
    values = (analysis.columns[colouring] * (100 if is_rate else 1)).round(1)
    known = ~np.isnan(values)
    key = [KeyEntry(t(f"chart.key_{colouring}"))]
    if not known.any():
        return [_NO_VALUE] * len(values), key
    edges = _edges(values[known], None if is_rate else middle_mai(analysis))
    palette = SEQUENTIAL if is_rate else DIVERGING
    texts = [
        t("chart.class_below", high=edges[0]),
        *(t("chart.class_between", low=low, high=high - 0.1) for low, high in pairwise(edges)),
        t("chart.class_from", low=edges[-1]),
    ]
    fills = np.where(known, np.array(palette)[np.digitize(values, edges)], _NO_VALUE)
    return fills.tolist(), [*key, *map(KeyEntry, texts, palette)]


def _to_name(analysis: Analysis, atlas: Atlas, rows: list[int], named: str, flags: bool) -> list[int]:
    """All of `rows` if they fit, else the largest; the leading flags; and the area `named`."""
    areas = analysis.counts.areas
    if len(rows) > _MOST_NAMED:
        rows = sorted(rows, key=lambda row: -np.nan_to_num(analysis.columns["examinees"][row]))[:_LARGEST]
    flagged = [row for row in flagged_first(analysis) if flags and areas.codes[row] in atlas.places]
    first_of_each = {analysis.columns["group"][row]: row for row in reversed(flagged)}
    return [
        *rows,
        *flagged[:_MOST_FLAGS_NAMED],
        *first_of_each.values(),
        *([areas.positions[named]] if named in areas.positions else []),
    ]


def analysis_map(
    analysis: Analysis,
    atlas: Atlas,
    colouring: Colouring,
    t: Translator,
    size: Point = SIZE,
    named: str = "",
    flags: bool = True,
) -> MapDrawing:
    """One prefecture's map names every area; the nation's, the leading flags and the area `named`."""
    areas, standing = analysis.counts.areas, statuses(analysis).tolist()
    rows = [areas.positions[code] for code in atlas.places if code in areas.positions]
    shown = {standing[row] for row in rows}
    key = [KeyEntry(status_name(flag, t), flag=flag) for flag in FLAGGED if flags and flag in shown]
    if colouring == "group":
        fills = [STATUS_COLOURS[status] for status in standing]
        others = [status for status in STATUSES if status in shown and status not in FLAGGED]
        key += [KeyEntry(status_name(status, t), STATUS_COLOURS[status]) for status in others]
    else:
        fills, classes = _by_value(analysis, colouring, t)
        blank = any(fills[row] == _NO_VALUE for row in rows)
        key = [*key, *classes, *[KeyEntry(t("chart.no_value"), _NO_VALUE)] * blank]

    labelled = _to_name(analysis, atlas, rows if atlas.view else [], named, flags)
    names = dict(zip(labelled, short_area_names(areas.take(labelled), t), strict=True))
    looks = {
        areas.codes[row]: Look(
            fills[row], names.get(row, ""), standing[row] if flags and standing[row] in FLAGGED else None
        )
        for row in rows
    }
    return draw_map(atlas, looks, key, t, size)
