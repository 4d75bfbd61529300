"""Hiding counts under 10 so that they cannot be worked back from totals or rates."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from mai.domain.arrays import Flags
from mai.domain.counts import SMALL_COUNT
from mai.methods.analysis import Analysis

# What an area with a small cell may still show, and to how many decimals. Its counts, intervals,
# test statistics and further rates would each be one more equation for the hidden counts.
_STILL_SHOWN = {"mai": 1, "adjusted_prevalence": 3}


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
    columns = dict(analysis.columns, concealed=concealed)
    for name, values in analysis.columns.items():
        if values.dtype.kind == "f":
            left = (
                np.where(tiny, np.nan, values.round(_STILL_SHOWN[name])) if name in _STILL_SHOWN else np.nan
            )
            columns[name] = np.where(concealed, left, values)
    return replace(analysis, columns=columns)
