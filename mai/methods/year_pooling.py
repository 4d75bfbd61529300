"""Pooling years in which largely the same people return, so that counts cannot simply be added.

ρ_k = max(0.5 × 0.85^(k−1), min(0.95, 1 − mean[(e_t − e_t+k)² / (v_t + v_t+k)])), with e an area's MAI
less the year's pooled MAI and v = SE0². Sums of counts are divided by deff = Σ_t Σ_u ρ_|t−u| / K.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mai.domain.areas import Areas
from mai.domain.arrays import Flags, Floats, ratio
from mai.domain.counts import CountTable, Hidden

# Real change between years pulls the estimate of ρ down, hence a floor.
_FLOOR, _FLOOR_DECAY, _CEILING = 0.5, 0.85, 0.95


def comparable(table: CountTable, other: CountTable) -> bool:
    return (table.bands, set(table.sexes)) == (other.bands, set(other.sexes))


def aligned(table: CountTable, areas: Areas, like: CountTable | None = None) -> CountTable:
    """With these areas in this order, and the sexes in the order of `like`. An absent area is NaN."""
    sexes = (like or table).sexes
    if table.areas.codes == areas.codes and table.sexes == sexes:
        return table
    rows = np.array([table.areas.positions.get(code, -1) for code in areas.codes])
    layers = [table.sexes.index(sex) for sex in sexes]

    def taken(values: Floats, absent: float = 0) -> Floats:
        found: Floats = values[rows][:, layers]
        found[rows < 0] = absent
        return found

    return replace(
        table,
        areas=areas,
        sexes=sexes,
        examinees=taken(table.examinees, np.nan),
        cases=taken(table.cases, np.nan),
        hidden=table.hidden and table.hidden.mapped(taken),
    )


def correlations(years: Sequence[int], departures: Floats, variances: Floats) -> Floats:
    """[year, year], from e and v indexed [year, area]; NaN where an area was not assessed."""
    lags = np.subtract.outer(years, years)
    found = np.eye(len(years))
    for lag in np.unique(lags[lags > 0]).tolist():
        later, earlier = np.nonzero(lags == lag)
        changes = ratio((departures[later] - departures[earlier]) ** 2, variances[later] + variances[earlier])
        estimate = 0 if np.isnan(changes).all() else 1 - np.nanmean(changes)
        found[np.abs(lags) == lag] = max(_FLOOR * _FLOOR_DECAY ** (lag - 1), min(_CEILING, estimate))
    return found


def pool_years(tables: Sequence[CountTable], used: Flags, correlation: Floats) -> CountTable:
    """Effective counts of aligned tables. `used` [year, area] says which years each area has."""
    weights = used.astype(float)
    design_effect = ratio(np.einsum("ta,tu,ua->a", weights, correlation, weights), weights.sum(axis=0))

    def pooled(parts: Sequence[Floats]) -> Floats:
        per_area = (-1, *[1] * (parts[0].ndim - 1))
        total = np.sum(parts, axis=0, where=used.reshape(len(parts), *per_area))
        return np.asarray(total / design_effect.reshape(per_area))

    hidden = None
    if any(table.hidden for table in tables):
        # The error of an estimated cell recurs from year to year as sampling error does.
        none = np.zeros_like(tables[0].cases)
        nothing = Hidden(none, none, none[..., None] * none[..., None, :], none)
        hidden = Hidden(*map(pooled, zip(*(vars(t.hidden or nothing).values() for t in tables), strict=True)))
    examinees, cases = pooled([t.examinees for t in tables]), pooled([t.cases for t in tables])
    return replace(tables[-1], examinees=examinees, cases=cases, hidden=hidden)
