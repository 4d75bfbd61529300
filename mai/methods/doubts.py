"""What may speak against a flag. The two checks of the data apply to every area, flagged or not."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from scipy.special import expit, logit

from mai.domain.arrays import Flags, Floats, ratio
from mai.domain.counts import CountTable, Sex, selectable_sexes
from mai.methods.analysis import Analysis, Oddity, same_ages
from mai.methods.eligibility import usable_areas
from mai.methods.year_pooling import aligned

Doubt = Literal["chance", "sex_mix", "odd_band", "changed_examinees", "one_year"]
DOUBTS: tuple[Doubt, ...] = ("chance", "sex_mix", "odd_band", "changed_examinees", "one_year")
_ODD_ODDS, _ODD_SES = 3, 3
_CHANGED_SIZE, _CHANGED_SES = 1.25, 2
# Among fewer areas, the odd one cannot be told from the rest.
_FEWEST_AREAS = 3


def _worst(
    kind: str, table: CountTable, rows: Flags, margin: Floats, own: Floats, usual: Floats
) -> list[Oddity]:
    """For each of the areas `rows` with a positive margin in some band, its band with the largest."""
    codes, bands = np.array(table.areas.codes, dtype=object)[rows], margin.argmax(axis=1)
    return [
        Oddity(kind, codes[at], table.year, table.bands[band], float(own[at, band]), float(usual[at, band]))
        for at in np.flatnonzero(margin.max(axis=1) > 0)
        for band in (bands[at],)
    ]


def odd_bands(table: CountTable) -> list[Oddity]:
    """Areas of a one-sex table with a band far from every other area's: |r| − 3 se > ln 3.

    r = logit((d + ½)/(n + 1)) less the band's median over areas; se² = 1/(d + ½) + 1/(n − d + ½).
    """
    rows = usable_areas(table)
    if rows.sum() < _FEWEST_AREAS:
        return []
    people, cases = table.examinees[rows, 0], table.cases[rows, 0]
    odds = logit((cases + 0.5) / (people + 1))
    usual = np.broadcast_to(np.median(odds, axis=0), odds.shape)
    se = np.sqrt(1 / (cases + 0.5) + 1 / (people - cases + 0.5))
    margin = np.abs(odds - usual) - _ODD_SES * se - np.log(_ODD_ODDS)
    return _worst("odd_band", table, rows, margin, ratio(cases, people), expit(usual))


def changed_examinees(table: CountTable, before: CountTable) -> list[Oddity]:
    """Areas of a one-sex table in which one band grew or shrank apart: |g| − 2√(1/n + 1/n′) > ln 1.25.

    g = ln(n/n′), less the same for all areas, less the area's median g.
    """
    before = aligned(before, table.areas)
    rows = usable_areas(table) & usable_areas(before)
    if rows.sum() < _FEWEST_AREAS or table.bands != before.bands:
        return []
    # An empty band counts as half a person, so that one that has emptied is still seen.
    now, then = (np.maximum(each.examinees[rows, 0], 0.5) for each in (table, before))
    growth = np.log(now / then)
    apart = growth - np.log(now.sum(axis=0) / then.sum(axis=0))
    apart -= np.median(apart, axis=1, keepdims=True)
    margin = np.abs(apart) - _CHANGED_SES * np.sqrt(1 / now + 1 / then) - np.log(_CHANGED_SIZE)
    return _worst("changed_examinees", table, rows, margin, np.exp(growth), np.exp(growth - apart))


def data_oddities(
    tables: Sequence[CountTable], before: CountTable | None, like: CountTable, sex: Sex
) -> list[Oddity]:
    """Both checks, for one sex and the ages of `like`. The last table is this year's."""

    def cut(table: CountTable) -> CountTable:
        return same_ages(table, like).for_sex(sex)

    found = [oddity for table in tables for oddity in odd_bands(cut(table))]
    if before and sex in selectable_sexes(before.sexes):
        found += changed_examinees(cut(tables[-1]), cut(before))
    return found


def _groups_in(other: Analysis, codes: Sequence[str]) -> list[str]:
    groups = dict(zip(other.counts.areas.codes, other.columns["group"].tolist(), strict=True))
    return [groups.get(code, "") for code in codes]


def with_doubts(
    analysis: Analysis,
    standardised: Analysis | None,
    other_years: Sequence[Analysis],
    oddities: Collection[Oddity],
) -> Analysis:
    """`standardised` is the same analysis standardised for sex, where that is another one."""
    areas, group = analysis.counts.areas, analysis.columns["group"]
    flagged, size = group != "", len(areas)
    oddities = tuple(each for each in oddities if each.code in areas.positions)
    again = [_groups_in(other, areas.codes) == group for other in other_years]
    found: dict[str, Flags] = {doubt: np.zeros(size, dtype=bool) for doubt in DOUBTS}
    found["chance"] = flagged & ~analysis.columns["firm"]
    if standardised:
        found["sex_mix"] = flagged & (standardised.columns["group"] != group)
    if again:
        found["one_year"] = flagged & ~np.any(again, axis=0)
    for oddity in oddities:
        found[oddity.kind][areas.positions[oddity.code]] = True
    doubts = np.full(size, "", dtype=object)
    for row in np.flatnonzero(np.any(list(found.values()), axis=0)):
        doubts[row] = ";".join(doubt for doubt in DOUBTS if found[doubt][row])
    return replace(analysis, columns={**analysis.columns, "doubts": doubts}, oddities=oddities)
