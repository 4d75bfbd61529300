"""An analysis with one HL and one HU area planted among real area codes."""

import numpy as np

from mai.domain.areas import Areas
from mai.geo.gazetteer import municipalities
from mai.geo.main_towns import medical_areas
from mai.methods.analysis import analyse
from tests.builders import count_table

USUAL = np.array([0.16, 0.18, 0.2, 0.21, 0.22])
YOUNG, OLD = np.array([0.42, 0.34, 0.28, 0.24, 0.2]), np.array([0.14, 0.24, 0.36, 0.44, 0.5])


def official(level):
    if level == "municipality":
        rows = [(town.code, town.name, town.parent) for town in municipalities()]
    else:
        rows = [(area.code, area.name, area.prefecture) for area in medical_areas() if area.code]
    return Areas(level, *zip(*rows, strict=True))


def planted(areas, young, old, sizes=None):
    """`sizes` gives examinees per band by code, where not 4,000."""
    examinees = np.array([[(sizes or {}).get(code, 4000)] * len(USUAL) for code in areas.codes])
    rates = [{young: YOUNG, old: OLD}.get(code, USUAL) for code in areas.codes]
    return analyse(count_table(examinees, np.random.default_rng(1).binomial(examinees, rates), areas=areas))
