"""Comparing the areas of a stratified survey: pooling them, and whether their rates may be compared."""

import math
import warnings
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, expit, logit

from mai.domain.arrays import Floats
from mai.methods.pooling import Pooled, pool
from mai.methods.significance import Z95
from mai.tools.survey.methods.estimates import Result


def can_pool(result: Result) -> bool:
    return 0 < result.value < 1 and result.se > 0


def pool_prevalences(results: Sequence[Result]) -> tuple[Pooled, Floats]:
    """Random effects on the logit scale; gives the fit, and the prevalence with its limits."""
    values, ses = np.array([[result.value, result.se] for result in results]).T
    fit = pool(np.asarray(logit(values)), (ses / (values * (1 - values))) ** 2)
    return fit, expit(fit.estimate + Z95 * fit.se * np.array([0, -1, 1]))


def interaction_p(participants: Floats, cases: Floats) -> float:
    """Whether areas differ alike in every stratum, from arrays indexed [area, stratum].

    The deviance of the logistic model area + stratum, against χ².
    """
    import statsmodels.api as sm

    area, stratum = np.nonzero(participants)
    design = np.hstack([np.eye(participants.shape[0])[area], np.eye(participants.shape[1])[stratum]])
    df = len(area) - int(np.linalg.matrix_rank(design))
    if df < 1 or cases.sum() in (0, participants.sum()):
        return math.nan
    outcomes = np.column_stack([cases[area, stratum], (participants - cases)[area, stratum]])
    with warnings.catch_warnings(action="ignore"):
        deviance = sm.GLM(outcomes, design, sm.families.Binomial()).fit().deviance
    return float(chdtrc(df, max(deviance, 0)))
