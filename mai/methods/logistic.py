"""Logistic regression: maximum likelihood, or Firth's (1993) penalised fit where that does not exist."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import chdtrc, expit

from mai.domain.arrays import Floats
from mai.methods.significance import Z95, two_sided_p

_MOST_STEPS = 200
_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Fit:
    """`low`, `high` and `p_value` are for one term: Wald's, or for Firth from the penalised profile."""

    method: Literal["logit", "firth"]
    coefficients: Floats
    covariance: Floats
    low: float
    high: float
    p_value: float


def is_separated(design: Floats, outcome: Floats) -> bool:
    """Whether some direction sorts the outcomes perfectly, ties allowed (Konis 2007).

    statsmodels would report convergence, and a huge coefficient.
    """
    if design.shape[1] == 2:
        yes, no = design[outcome == 1, 1], design[outcome == 0, 1]
        return bool(yes.min() >= no.max() or no.min() >= yes.max())
    from scipy.optimize import linprog

    signed = design * (2 * outcome - 1)[:, None]
    signed = signed / np.abs(signed).max(axis=0)
    best = linprog(-signed.sum(axis=0), A_ub=-signed, b_ub=np.zeros(len(signed)), bounds=(-1, 1))
    return bool(-(best.fun or 0) > 1e-6)


def _information(design: Floats, coefficients: Floats) -> tuple[Floats, Floats]:
    weights = expit(design @ coefficients) * expit(-design @ coefficients)
    return weights, design.T @ (design * weights[:, None])


def _penalised_likelihood(design: Floats, outcome: Floats, coefficients: Floats) -> float:
    fit = -np.logaddexp(0, (1 - 2 * outcome) * (design @ coefficients)).sum()
    sign, size = np.linalg.slogdet(_information(design, coefficients)[1])
    return float(fit + size / 2) if sign > 0 else -np.inf


def _maximise(design: Floats, outcome: Floats, start: Floats, free: list[int]) -> tuple[Floats, float]:
    """Newton steps on the free terms, halved until they gain."""
    best, height = start, _penalised_likelihood(design, outcome, start)
    for _ in range(_MOST_STEPS):
        weights, information = _information(design, best)
        leverage = weights * np.einsum("ij,jk,ik->i", design, np.linalg.pinv(information), design)
        fitted = expit(design @ best)
        score = design.T @ (outcome - fitted + leverage * (0.5 - fitted))
        curvature = design.T @ (design * (weights * (1 + leverage))[:, None])
        step = np.zeros(len(best))
        step[free] = np.linalg.lstsq(curvature[np.ix_(free, free)], score[free])[0]
        step /= max(1, np.abs(design @ step).max() / 5)
        while (reached := _penalised_likelihood(design, outcome, best + step)) < height and np.abs(
            step
        ).max() > _TOLERANCE:
            step /= 2
        best, height = best + step, reached
        if np.abs(step).max() <= _TOLERANCE:
            break
    return best, height


def firth(design: Floats, outcome: Floats, term: int) -> Fit:
    from scipy.optimize import brentq

    terms = list(range(design.shape[1]))
    coefficients, top = _maximise(design, outcome, np.zeros(len(terms)), terms)
    covariance = np.linalg.pinv(_information(design, coefficients)[1]).astype(float)
    estimate = float(coefficients[term])

    def deviance(value: float) -> float:
        along = coefficients + covariance[term] / covariance[term, term] * (value - estimate)
        return 2 * (top - _maximise(design, outcome, along, [each for each in terms if each != term])[1])

    def limit(reach: float) -> float:
        while deviance(estimate + reach) < Z95**2:
            reach *= 2
        return float(
            brentq(lambda value: min(deviance(value), 1e3) - Z95**2, estimate, estimate + reach, xtol=1e-8)
        )

    se = float(np.sqrt(covariance[term, term]))
    return Fit(
        "firth", coefficients, covariance, limit(-se), limit(se), float(chdtrc(1, max(deviance(0), 0)))
    )


def logistic(design: Floats, outcome: Floats) -> Fit:
    """The design has full rank: ones, the term to test, then any others. The outcome has both 0s and 1s."""
    if is_separated(design, outcome):
        return firth(design, outcome, 1)
    from statsmodels.discrete.discrete_model import Logit

    with warnings.catch_warnings(action="ignore"):
        result = Logit(outcome, design, check_rank=False).fit(disp=False, maxiter=_MOST_STEPS)
    estimate, se = float(result.params[1]), float(result.bse[1])
    p_value = float(two_sided_p(np.array(estimate / se)))
    return Fit("logit", result.params, result.cov_params(), estimate - Z95 * se, estimate + Z95 * se, p_value)
