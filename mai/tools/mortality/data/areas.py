"""Deaths compared between areas: each one's SMR, and a cause's share of deaths in flagged areas."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mai.domain.arrays import Flags, Floats, ratio
from mai.domain.counts import CountTable, Sex
from mai.methods.significance import Z95, two_sided_p
from mai.methods.standardise import Estimate, indirect_ratio
from mai.tools.mortality.data.hiding import Guard
from mai.tools.mortality.data.series import Series
from mai.tools.mortality.methods.death_rates import share_of_deaths, shares_in_sets


def smr(guard: Guard, table: CountTable, sex: Sex) -> Estimate:
    """Each area against all that have every band (reference = 1)."""
    areas, everywhere = guard.each_area(table, sex), guard.series(table, sex)
    assert everywhere
    is_partial = np.isnan(np.where(areas.hidden, 0, areas.deaths) + areas.population).any(1, keepdims=True)
    known = is_partial & (areas.hidden | ~np.isnan(areas.deaths + areas.population))
    # All areas less the partial ones, so that it rests on published cells alone.
    extra, others = (np.sum(each, axis=0, where=known) for each in (areas.deaths, areas.population))
    people = everywhere.population - others

    def against(deaths: Floats) -> Estimate:
        rates = np.where(people > 0, ratio(deaths - extra, people), 0)
        expected = rates @ areas.population.T
        return indirect_ratio(areas.total[:, None], expected[..., None], np.ones(1))

    return everywhere.estimate(against)


def above_and_below(ratios: Estimate, rows: Sequence[int]) -> tuple[list[int], list[int]]:
    """The rows whose interval lies above 1, and those below it; the furthest first."""
    rising = sorted(rows, key=lambda row: float(np.nan_to_num(ratios.value[row])))
    return [row for row in reversed(rising) if ratios.low[row] > 1], [r for r in rising if ratios.high[r] < 1]


@dataclass(frozen=True, eq=False)
class Shares:
    """By set of areas. The verdict stays where the figures are hidden."""

    deaths: Floats
    share: Estimate
    p_value: Floats
    is_high: Flags
    hidden: Flags


def _totals(areas: Series, table: CountTable) -> dict[str, float]:
    return dict(zip(table.areas.codes, areas.total.tolist(), strict=True))


def shares(
    guard: Guard, cause: CountTable, total: CountTable, sex: Sex, sets: Sequence[Sequence[str]]
) -> Shares:
    """The first set is every area. Another is shown only if each of its members could be.

    The flags, and so the sets, change with the item chosen, and two sets could differ by one hidden area.
    """
    counts, totals, z = shares_in_sets(cause.for_sex(sex), total.for_sex(sex), sets)
    hidden = np.zeros(len(sets), dtype=bool)
    if guard.hide_below:
        own, every = (_totals(guard.each_area(table, sex), table) for table in (cause, total))
        shown = [
            [code for code in codes if own.get(code, np.nan) <= every.get(code, np.nan)] for codes in sets
        ]
        hidden = (
            np.array([sum(map(every.__getitem__, codes)) if codes else np.nan for codes in shown]) != totals
        )
        sums = [one.total for table in (cause, total) if (one := guard.series(table, sex))]
        hidden[0] &= not np.array_equal(sums, [counts[0], totals[0]])
        hidden &= ~np.isnan(counts)
    counts, p_value = np.where(hidden, np.nan, counts), np.where(hidden | hidden[0], np.nan, two_sided_p(z))
    return Shares(counts, share_of_deaths(counts, totals), p_value, z > Z95, hidden)
