"""A shrunken MAI for areas too small to be assessed, so that a map of villages has no holes."""

from dataclasses import replace

import numpy as np

from mai.methods.analysis import Analysis
from mai.methods.area_figures import mai_columns
from mai.methods.flags import shrunken_mai


def with_small_areas(analysis: Analysis) -> Analysis:
    """Shrunken by the fit of the assessed areas alone. Nothing else changes."""
    counts, settings, fit = analysis.counts, analysis.settings, analysis.fit
    has_mai = (counts.examinees[:, 0] > 0).all(axis=1) & (counts.cases[:, 0].sum(axis=1) > 0)
    rows = np.flatnonzero(analysis.usable & ~analysis.assessed & has_mai).tolist()
    if fit is None or not rows:
        return analysis
    tails = (settings.lower_tail, settings.upper_tail)
    own, _ = mai_columns(counts.take(rows), analysis.pooled, analysis.reference_age, tails, False)
    shrunken = analysis.columns["shrunken_mai"].copy()
    shrunken[rows] = shrunken_mai(fit, own["mai"], own["mai_se0"])
    return replace(analysis, columns={**analysis.columns, "shrunken_mai": shrunken})
