"""Hiding counts under 10 so that they cannot be worked back from totals or rates."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from mai.domain.arrays import Flags
from mai.domain.counts import SMALL_COUNT
from mai.methods.analysis import Analysis
from mai.methods.figures import FIGURES, Columns, by_key


def concealed_areas(analysis: Analysis) -> Flags:
    """Areas with a small cell; and where a prefecture has just one, its smallest other area too."""
    concealed = analysis.columns["small_cells"].copy()
    areas, sizes = analysis.counts.areas, analysis.columns["examinees"]
    peers = defaultdict(list)
    for row in np.flatnonzero(~np.isnan(sizes)).tolist():
        peers["" if areas.level == "prefecture" else areas.prefectures[row]].append(row)
    for rows in (*peers.values(), [row for group in peers.values() for row in group]):
        others = [row for row in rows if not concealed[row]]
        if others and len(others) == len(rows) - 1:
            concealed[min(others, key=lambda row: sizes[row])] = True
    return concealed


def conceal(analysis: Analysis) -> Analysis:
    """The analysis as it may be passed on: flags stay, and `concealed` marks the areas that lost figures."""
    concealed = concealed_areas(analysis)
    cases, examinees = analysis.columns["cases"], analysis.columns["examinees"]
    tiny = np.minimum(cases, examinees - cases) < SMALL_COUNT
    columns: Columns = {**analysis.columns, "concealed": concealed}
    for name, values in by_key(analysis.columns).items():
        if values.dtype.kind == "f":
            places = FIGURES[name].rounded_to
            left = np.nan if places is None else np.where(tiny, np.nan, values.round(places))
            by_key(columns)[name] = np.where(concealed, left, values)
    return replace(analysis, columns=columns)
