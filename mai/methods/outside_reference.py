"""One area against another source's figures: a town's own counts against the nation's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Flags, ratio
from mai.domain.counts import CountTable, Sex
from mai.methods.analysis import Analysis
from mai.methods.curves import AgeCurve
from mai.methods.eligibility import usable_areas
from mai.methods.intervals import wilson
from mai.methods.mid_age import mid_age
from mai.methods.sex_mix import has_both_sexes
from mai.methods.standardise import Estimate, indirect_ratio


@dataclass(frozen=True, eq=False)
class Outside:
    ratio: Estimate  # of the area, standardised for age, and for sex where it has both; reference = 100
    mai: float  # of the reference, in the area's bands
    curves: Mapping[Sex, AgeCurve]  # likewise


def in_bands(table: CountTable, bands: Sequence[AgeBand]) -> CountTable | None:
    """The counts added into these bands; None unless each is made of whole bands of the table."""
    inside = np.array([[to.start <= of.start < to.start + to.width for to in bands] for of in table.bands])
    widths = np.array([band.width for band in table.bands]) @ inside
    starts_match = {band.start for band in bands} <= {band.start for band in table.bands}
    if not starts_match or widths.tolist() != [band.width for band in bands]:
        return None
    used = inside.any(axis=1)
    examinees, cases = (counts[..., used] @ inside[used] for counts in (table.examinees, table.cases))
    return replace(table, bands=tuple(bands), examinees=examinees, cases=cases, hidden=None, faults=())


def _curve(table: CountTable, sex: Sex, rows: Flags) -> AgeCurve:
    one = table.for_sex(sex)
    people, cases = one.examinees[rows, 0].sum(axis=0), one.cases[rows, 0].sum(axis=0)
    return AgeCurve(table.bands, people, cases, ratio(cases, people), *wilson(cases, people))


def against(analysis: Analysis, row: int, outside: CountTable, prefecture: str = "") -> Outside | None:
    """The area as counted in its year, against the outside table's areas: all, or one prefecture's."""
    own, sex = analysis.observed[-1].take([row]), analysis.settings.sex
    rows = usable_areas(outside.for_sex(sex)) & [
        prefecture in ("", each) for each in outside.areas.prefectures
    ]
    if not rows.any() or not (banded := in_bands(outside, own.bands)):
        return None
    sexes: tuple[Sex, ...] = ("male", "female") if has_both_sexes(own) else own.sexes[:1]
    curves = {each: _curve(banded, each, rows) for each in dict.fromkeys((*sexes, sex))}
    strata = sexes if sex == "all" else (sex,)
    layers = [own.for_sex(each) for each in strata]
    found = indirect_ratio(
        np.concatenate([layer.cases.ravel() for layer in layers])[None],
        np.concatenate([layer.examinees.ravel() for layer in layers])[None],
        np.concatenate([curves[each].prevalence for each in strata]),
    )
    scaled = Estimate(100 * found.value, 100 * found.low, 100 * found.high)
    return Outside(scaled, float(mid_age(curves[sex].prevalence, own.bands, analysis.reference_age)), curves)
