"""How far each area stands from the comparison set on one item, and in whom.

    expected = Σ over sex and band of examinees × the comparison set's prevalence
    ratio    = 100 cases / expected
    z        = ln(cases/expected) / √(SE² + τ²), with τ² by DerSimonian and Laird

With large counts nearly every area differs "significantly", so z says how unusual it is among areas.
"""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mai.domain.ages import AgeBand
from mai.domain.arrays import Floats, ratio
from mai.domain.counts import CountTable, Sex
from mai.methods.analysis import Analysis
from mai.methods.disclosure import conceal
from mai.methods.intervals import poisson_limits
from mai.methods.pooling import pool
from mai.methods.sex_mix import has_both_sexes
from mai.methods.significance import ALPHA, Z95, q_values, two_sided_p

# A difference that is not chance is worth naming from this z, or this many points from 100.
NOTABLE_Z, NOTABLE_POINTS = 1.0, 10
CARRIED_SHARE = 0.6
# Keeps the limits open where nearly everybody is a case.
_LEAST_DISPERSION = 0.01


@dataclass(frozen=True, eq=False)
class Comparison:
    """One array per figure, in the order of the analysis's areas; NaN where an area's counts are unusable."""

    examinees: Floats
    cases: Floats  # also NaN where the analysis gives none, as they would be largely a guess
    expected: Floats
    ratio: Floats
    low: Floats
    high: Floats
    z: Floats
    place: Floats  # 1 for the highest ratio of all areas
    standing: NDArray[np.int_]  # 2 far above the comparison set, 1 above, 0 near, down to −2
    strata: CountTable  # the counts that were compared
    prevalence: Floats  # [sex, band]: the comparison set's
    compared: int  # how many areas have a place

    @property
    def excess(self) -> Floats:
        return (self.cases - self.expected).round(9)


@dataclass(frozen=True)
class Carriers:
    """The people among whom most of an area's excess lies."""

    sex: Sex
    ages: AgeBand
    share: float


def _hidden_variance(table: CountTable) -> Floats | float:
    return 0.0 if table.hidden is None else table.hidden.covariance.sum(axis=(1, 2, 3))


def _places(values: Floats) -> Floats:
    """1 for the largest; equal values share a place."""
    rising = np.sort(values[~np.isnan(values)])
    return np.where(np.isnan(values), np.nan, len(rising) - np.searchsorted(rising, values, "right") + 1)


def _standing(ratios: Floats, z_own: Floats, z: Floats) -> NDArray[np.int_]:
    """Among so many areas some differ by chance, so a difference must survive Benjamini-Hochberg."""
    real = q_values(two_sided_p(z_own)) <= ALPHA
    notable = (np.abs(z) >= NOTABLE_Z) | (np.abs(ratios - 100) >= NOTABLE_POINTS)
    size = np.select([real & (np.abs(z) >= Z95), real & notable], [2, 1], 0)
    return np.where(ratios > 100, size, -size)


def _strata(analysis: Analysis) -> CountTable:
    """Men and women apart where they make up the people analysed; else those people in one layer."""
    table, sex = analysis.by_sex, analysis.settings.sex
    whole = table.for_sex(sex)
    if sex != "all" or not has_both_sexes(table):
        return whole
    layers = [table.sexes.index("male"), table.sexes.index("female")]
    apart = replace(
        table,
        sexes=("male", "female"),
        examinees=table.examinees[:, layers],
        cases=table.cases[:, layers],
        hidden=table.hidden and table.hidden.mapped(lambda part: part[:, layers]),
    )
    adds_up = np.allclose(apart.examinees[analysis.usable].sum(axis=1), whole.examinees[analysis.usable, 0])
    return apart if adds_up and not np.isnan(apart.cases[analysis.usable]).any() else whole


def compare(analysis: Analysis) -> Comparison:
    """Compare the usable areas with their sum. One too small for an MAI is compared too.

    Cases are binomial, so their variance is φ × the Poisson one, with φ = 1 − Σ nR²/Σ nR, plus the error of
    hidden cells. The limits are the Poisson limits of cases/φ.

    Where years are pooled, the effective counts set the ratio and its precision, and people are told as
    one year's: at the pooled rates, among the chosen year's examinees.
    """
    table, usable, examinees = _strata(analysis), analysis.usable, analysis.columns["examinees"]
    size = np.where(usable[:, None, None], table.examinees, np.nan)
    prevalence = ratio(table.cases[usable].sum(axis=0), table.examinees[usable].sum(axis=0))
    by_cell = size * np.nan_to_num(prevalence)
    cases, expected = np.where(usable, table.cases.sum(axis=(1, 2)), np.nan), by_cell.sum(axis=(1, 2))
    binomial = 1 - ratio((by_cell * np.nan_to_num(prevalence)).sum(axis=(1, 2)), expected)
    dispersion = np.maximum(binomial, _LEAST_DISPERSION) + _hidden_variance(table) / np.maximum(cases, 1)
    low, high = (100 * ratio(limit * dispersion, expected) for limit in poisson_limits(cases / dispersion))

    # Half a case stands in for none, whose logarithm has no value.
    log_ratio = np.log(ratio(np.maximum(cases, np.minimum(0.5, expected)), expected))
    variance = dispersion / np.maximum(cases, 0.5)
    known = np.isfinite(log_ratio)
    tau2 = pool(log_ratio[known], variance[known]).tau2 if known.any() else 0.0
    z = log_ratio / np.sqrt(variance + tau2)
    # On the square-root scale a small count is near enough to normal for the test to hold its level.
    z_own = 2 * (np.sqrt(cases) - np.sqrt(expected)) / np.sqrt(dispersion)

    ratios, people = 100 * ratio(cases, expected), ratio(examinees, size.sum(axis=(1, 2)))
    return Comparison(
        examinees=np.where(usable, examinees, np.nan),
        cases=np.where(np.isnan(analysis.columns["cases"]), np.nan, cases * people),
        expected=expected * people,
        ratio=ratios,
        low=low,
        high=high,
        z=z,
        place=_places(ratios),
        standing=_standing(ratios, z_own, z),
        strata=table,
        prevalence=prevalence,
        compared=int(np.isfinite(ratios).sum()),
    )


def compare_concealing(analysis: Analysis, hide_below: int) -> tuple[Analysis, Comparison]:
    """The analysis and its comparison as they may be passed on; unchanged if `hide_below` is 0.

    A concealed area has no figures, as each would give counts back. Its standing stays where a rounded
    prevalence does, since it tells less. The other areas' figures lose their further digits, which would be
    exact equations for the concealed ones.
    """
    shown, comparison = conceal(analysis, hide_below), compare(analysis)
    if not hide_below or not (concealed := shown.columns["concealed"]).any():
        return shown, comparison
    places = {"examinees": 0, "cases": 0, "expected": 1, "ratio": 1, "low": 1, "high": 1, "z": 2, "place": 0}
    blanked: dict[str, Any] = {
        name: np.where(concealed, np.nan, getattr(comparison, name).round(digits))
        for name, digits in places.items()
    }
    silent = concealed & np.isnan(shown.columns["adjusted_prevalence"])
    return shown, replace(comparison, **blanked, standing=np.where(silent, 0, comparison.standing))


def carriers(comparison: Comparison, row: int) -> Carriers | None:
    """The fewest cells, of one sex or both and a run of ages, that hold 60% of an area's excess.

    Cells with fewer cases than expected count as none. None if there is no excess, or it is withheld.
    """
    table = comparison.strata
    excess = table.cases[row] - table.examinees[row] * np.nan_to_num(comparison.prevalence)
    if not comparison.ratio[row] > 100 or not excess.max() > 0:
        return None
    shares = np.maximum(excess, 0) / np.maximum(excess, 0).sum()
    layers = [(sex, shares[at], 1) for at, sex in enumerate(table.sexes)]
    if len(layers) > 1:
        layers.append(("all", shares.sum(axis=0), len(layers)))
    runs = [
        (width * (last - first + 1), -share, sex, first, last)
        for sex, its, width in layers
        for first, last in combinations_with_replacement(range(len(table.bands)), 2)
        if (share := float(its[first : last + 1].sum())) >= CARRIED_SHARE
    ]
    _, least, sex, first, last = min(runs)
    return Carriers(sex, AgeBand(table.bands[first].start, table.bands[last].stop), -least)
