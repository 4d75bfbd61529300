"""Nations of 1,816 areas that differ in level and share one true MAI, except for any planted ones."""

import numpy as np
from scipy.optimize import brentq

from mai.demo.checkups import AGE_MIX
from mai.domain.ages import mid_ages
from mai.methods.analysis import analyse
from mai.methods.mid_age import adjusted_prevalence, mid_age
from tests.builders import STUDY_BANDS, count_table, numbered_areas

AREAS = 1816
TRUE_MAI, PLANTED_SHIFT, PLANTED_LEVEL = 40.5, 3, 1.4


def profile(mai):
    """A log-linear prevalence by age with this MAI and an adjusted prevalence of 0.15."""

    def tilted(slope):
        return np.exp(slope * (mid_ages(STUDY_BANDS) - 57.5))

    shape = tilted(brentq(lambda slope: mid_age(tilted(slope), STUDY_BANDS, 75) - mai, -1, 1))
    return 0.15 * shape / adjusted_prevalence(shape, STUDY_BANDS)


def study(nations, planted, seed=1):
    """Means per nation: flags true and false under each rule, and the intervals' coverage."""
    random, areas = np.random.default_rng(seed), numbered_areas(AREAS)
    shifts = np.zeros(AREAS)
    shifts[:planted] = PLANTED_SHIFT * (-1) ** np.arange(planted)
    profiles = {shift: profile(TRUE_MAI + shift) for shift in set(shifts)}
    shapes, right = np.array([profiles[shift] for shift in shifts]), np.where(shifts < 0, "HL", "HU")
    rows = []
    for _ in range(nations):
        sizes = np.clip(random.lognormal(np.log(2200), 1.15, AREAS), 255, 185_690)
        levels = np.where(shifts == 0, random.lognormal(0, 0.22, AREAS), PLANTED_LEVEL)
        examinees = np.round(sizes[:, None] * AGE_MIX).astype(int)
        result = analyse(
            count_table(examinees, random.binomial(examinees, levels[:, None] * shapes), areas=areas)
        )
        covered = (result.columns["mai_low"] < TRUE_MAI + shifts) & (
            TRUE_MAI + shifts < result.columns["mai_high"]
        )
        row = {"coverage": covered[result.assessed].mean()}
        for rule in ("published", "size_aware"):
            group = result.columns[f"{rule}_group"]
            found = ((group == right) & (shifts != 0)).sum()
            row |= {f"{rule}_found": found, f"{rule}_false": (group != "").sum() - found}
        rows.append(row)
    return {name: float(np.mean([row[name] for row in rows])) for name in rows[0]}
