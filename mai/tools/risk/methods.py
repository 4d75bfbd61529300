"""Measures of association from 2×2 tables, one or by stratum, and from person-years."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from mai.domain.arrays import Floats
from mai.domain.problems import InputError, Message
from mai.methods.intervals import Interval, poisson_limits, wilson
from mai.methods.significance import Z95


@dataclass(frozen=True)
class Measures:
    values: dict[str, Interval]
    corrected: bool = False  # a cell was zero, so the ratios are after adding 0.5 to every cell
    p_association: float = math.nan
    p_homogeneity: float = math.nan


def _around(value: float, se: float) -> Interval:
    return value, value - Z95 * se, value + Z95 * se


def _ratio(value: float, log_se: float) -> Interval:
    return value, value * math.exp(-Z95 * log_se), value * math.exp(Z95 * log_se)


def _fraction(ratio: Interval) -> Interval:
    """The attributable fraction among the exposed, 1 − 1/ratio."""
    value, low, high = (1 - 1 / each if each else math.nan for each in ratio)
    return value, low, high


def is_informative(table: Floats) -> bool:
    """Whether both groups have people, and some but not all of them are ill."""
    return bool(table.sum(axis=0).all() and table.sum(axis=1).all())


def two_by_two(table: Floats, cohort: bool = True) -> Measures:
    """Rows are exposed and unexposed, columns ill and well. Wald limits, Wilson's for each risk.

    A case-control table has no risks, so it gives the odds ratio, and the fraction from that.
    """
    from scipy.stats import fisher_exact
    from statsmodels.stats.contingency_tables import Table2x2

    if not is_informative(table):
        raise InputError(Message("risk.empty_margin"))
    corrected = not table.all()
    ratios = Table2x2(table + 0.5 * corrected)
    odds = _ratio(float(ratios.oddsratio), float(ratios.log_oddsratio_se))
    values = {"odds_ratio": odds, "attributable": _fraction(odds)}
    if cohort:
        ill, sizes = table[:, 0], table.sum(axis=1)
        risks, relative = ill / sizes, _ratio(float(ratios.riskratio), float(ratios.log_riskratio_se))
        exposed, unexposed = zip(
            risks.tolist(), *(limit.tolist() for limit in wilson(ill, sizes)), strict=True
        )
        values = {
            "risk_exposed": exposed,
            "risk_unexposed": unexposed,
            "risk_ratio": relative,
            "difference": _around(float(risks[0] - risks[1]), math.sqrt((risks * (1 - risks) / sizes).sum())),
            "odds_ratio": odds,
            "attributable": _fraction(relative),
            "population_attributable": _population_fraction(table + 0.5 * corrected),
        }
    return Measures(values, corrected, float(fisher_exact(table.astype(np.int64)).pvalue))


def _population_fraction(table: Floats) -> Interval:
    """Levin's, 1 − (risk unexposed / overall risk), with Fleiss's (1979) limits."""
    (a, b), (c, d) = table
    rest = float(c / (c + d) / ((a + c) / table.sum()))
    value, low, high = _ratio(rest, math.sqrt((b + (1 - rest) * (a + d)) / (table.sum() * c)))
    return 1 - value, 1 - high, 1 - low


def mantel_haenszel(tables: Floats, cohort: bool = True) -> Measures:
    """Over strata [stratum, 2, 2], with the Breslow-Day-Tarone test of one common odds ratio.

    statsmodels has no limits for the risk ratio (Greenland and Robins 1985) or difference (Sato 1989).
    """
    from statsmodels.stats.contingency_tables import StratifiedTable

    tables = tables[tables.sum(axis=2).all(axis=1)]
    informative = np.array([table for table in tables if is_informative(table)])
    if not len(informative):
        raise InputError(Message("risk.empty_margin"))
    a, b, c, d = informative.reshape(-1, 4).T
    corrected = not ((a * d).any() and (b * c).any())
    with warnings.catch_warnings(action="ignore"):
        pooled = StratifiedTable(np.moveaxis(informative + 0.5 * corrected, 0, -1))
        odds = _ratio(float(pooled.oddsratio_pooled), float(pooled.logodds_pooled_se))
        p_association = float(StratifiedTable(np.moveaxis(informative, 0, -1)).test_null_odds().pvalue)
        p_homogeneity = (
            float(pooled.test_equal_odds(adjust=True).pvalue) if len(informative) > 1 else math.nan
        )
    values = {"odds_ratio": odds, "attributable": _fraction(odds)}
    if cohort:
        relative = _pooled_risk_ratio(informative + 0.5 if corrected else tables)
        values = {
            "risk_ratio": relative,
            "difference": _pooled_difference(tables),
            "odds_ratio": odds,
            "attributable": _fraction(relative),
        }
    return Measures(values, corrected, p_association, p_homogeneity)


def added(tables: Floats) -> Floats:
    """The strata as one table."""
    return np.asarray(tables.sum(axis=0))


def _pooled_risk_ratio(tables: Floats) -> Interval:
    (a, c), (exposed, unexposed), total = tables[..., 0].T, tables.sum(axis=2).T, tables.sum(axis=(1, 2))
    top, bottom = (a * unexposed / total).sum(), (c * exposed / total).sum()
    variance = ((exposed * unexposed * (a + c) - a * c * total) / total**2).sum() / (top * bottom)
    return _ratio(float(top / bottom), math.sqrt(variance))


def _pooled_difference(tables: Floats) -> Interval:
    (a, c), (exposed, unexposed), total = tables[..., 0].T, tables.sum(axis=2).T, tables.sum(axis=(1, 2))
    weight = (exposed * unexposed / total).sum()
    value = float(((a * unexposed - c * exposed) / total).sum() / weight)
    p = (
        (exposed**2 * c - unexposed**2 * a + exposed * unexposed * (unexposed - exposed) / 2) / total**2
    ).sum()
    q = ((a * (unexposed - c) + c * (exposed - a)) / (2 * total)).sum()
    return _around(value, math.sqrt(max(value * p + q, 0)) / weight)


def incidence_rates(cases: Floats, person_years: Floats) -> Measures:
    """For the exposed and the unexposed: Poisson limits for each rate, exact limits for their ratio."""
    if not (person_years > 0).all() or not cases.any():
        raise InputError(Message("risk.needs_person_years"))
    rates = cases / person_years
    exposed, unexposed = zip(
        rates.tolist(), *((limit / person_years).tolist() for limit in poisson_limits(cases)), strict=True
    )
    (a, c), scale = cases.tolist(), float(person_years[1] / person_years[0])
    shares = a / (a + c), betaincinv(a, c + 1, 0.025) if a else 0, betaincinv(a + 1, c, 0.975) if c else 1
    value, low, high = (float(scale * share / (1 - share)) if share < 1 else math.inf for share in shares)
    difference = _around(float(rates[0] - rates[1]), math.sqrt((cases / person_years**2).sum()))
    return Measures(
        {
            "rate_exposed": exposed,
            "rate_unexposed": unexposed,
            "rate_ratio": (value, low, high),
            "rate_difference": difference,
        }
    )


def steady_prevalence(rate: float, duration: float) -> float:
    """In a steady state the odds of being ill are incidence × duration, as is a small prevalence."""
    return rate * duration / (1 + rate * duration)


def is_confounded(unadjusted: float, adjusted: float) -> bool:
    """The usual sign: the two ratios differ by over a tenth."""
    return abs(unadjusted / adjusted - 1) > 0.1
