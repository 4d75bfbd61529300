"""Tables of towns at known levels, and the real medical areas, for the priorities and the briefing."""

from functools import cache

import numpy as np

from mai.domain.areas import Areas
from mai.geo.gazetteer import municipalities
from mai.workspace.loading import load_paths
from tests.builders import FIVE_YEAR_BANDS, by_sex
from tests.files import medical_area_workbooks

RATES = np.array([np.linspace(0.15, 0.33, 7), np.linspace(0.08, 0.2, 7)])  # [sex, band]


def towns(*counts, names=()):
    """The first towns of Kochi, then of Aomori."""
    found = [
        town
        for prefecture, count in zip(("39", "02"), counts, strict=False)
        for town in [each for each in municipalities() if each.parent == prefecture][:count]
    ]
    own = (*names, *(town.name for town in found[len(names) :]))
    return Areas("municipality", tuple(t.code for t in found), own, tuple(t.parent for t in found))


def levelled(areas, levels, size=1000, **options):
    """Each area at its level times the usual rates, with no noise. Levels may go by area, sex and band."""
    levels = np.array(levels, dtype=float)
    examinees = np.full((len(areas), *RATES.shape), size)
    return by_sex(
        examinees,
        np.round(examinees * RATES * (levels[:, None, None] if levels.ndim == 1 else levels)),
        FIVE_YEAR_BANDS,
        areas,
        **options,
    )


@cache
def medical_areas():
    """The 17 workbooks of FY2021."""
    return load_paths(medical_area_workbooks(), lambda problems: None)[0]
