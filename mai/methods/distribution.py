"""The distribution of MAI over the assessed areas, described as the paper does."""

import math
from dataclasses import dataclass

import numpy as np

from mai.methods.analysis import Analysis
from mai.methods.significance import z_beyond

_FEWEST_FOR_SHAPE = 8


@dataclass(frozen=True)
class Distribution:
    """NaN where there are too few areas. Kurtosis is in excess of the normal's."""

    areas: int
    assessed: int
    mean: float = math.nan
    sd: float = math.nan
    lower_limit: float = math.nan
    upper_limit: float = math.nan
    skewness: float = math.nan
    kurtosis: float = math.nan
    normality_p: float = math.nan


def limits_reachable(analysis: Analysis) -> bool:
    """Whether any z can reach a tail: in a sample of n, none exceeds (n − 1)/√n."""
    count, settings = int(analysis.assessed.sum()), analysis.settings
    return count > 1 and (count - 1) / math.sqrt(count) > z_beyond(
        max(settings.lower_tail, settings.upper_tail)
    )


def published_limits(analysis: Analysis) -> tuple[float, float]:
    values = analysis.columns["mai"][~np.isnan(analysis.columns["mai"])]
    if len(values) < 2:
        return math.nan, math.nan
    mean, sd, settings = float(values.mean()), float(values.std(ddof=1)), analysis.settings
    return mean - z_beyond(settings.lower_tail) * sd, mean + z_beyond(settings.upper_tail) * sd


def describe(analysis: Analysis) -> Distribution:
    """Sample-adjusted skewness and kurtosis (as Excel's SKEW and KURT), and Shapiro and Wilk's test."""
    from scipy import stats

    values = analysis.columns["mai"][~np.isnan(analysis.columns["mai"])]
    sizes = len(analysis.assessed), int(analysis.assessed.sum())
    if len(values) < 2:
        return Distribution(*sizes)
    centre = float(values.mean()), float(values.std(ddof=1)), *published_limits(analysis)
    if len(values) < _FEWEST_FOR_SHAPE or np.isnan(analysis.columns["z_mai"]).all():
        return Distribution(*sizes, *centre)
    # Shapiro and Wilk's p-value holds up to 5,000 values.
    normality = stats.shapiro(values) if len(values) <= 5000 else stats.normaltest(values)
    shape = float(stats.skew(values, bias=False)), float(stats.kurtosis(values, bias=False))
    return Distribution(*sizes, *centre, *shape, float(normality.pvalue))
