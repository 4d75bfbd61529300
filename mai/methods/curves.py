"""Prevalence by age, and the figures of larger areas made from an analysis's own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.areas import Areas
from mai.domain.arrays import Flags, Floats, ratio
from mai.methods.analysis import Analysis, analyse
from mai.methods.area_figures import count_columns
from mai.methods.intervals import wilson
from mai.methods.regroup import pool_areas

_WHOLE = Areas("other", ("all",), ("",), ("",))


@dataclass(frozen=True, eq=False)
class AgeCurve:
    bands: tuple[AgeBand, ...]
    examinees: Floats
    cases: Floats
    prevalence: Floats
    low: Floats
    high: Floats


def shown_areas(analysis: Analysis) -> Flags:
    """Those whose counts may enter a curve or a total. A concealed area never does."""
    return ~np.isnan(analysis.columns["crude_prevalence"])


def age_curve(analysis: Analysis, rows: Sequence[int]) -> AgeCurve | None:
    """These areas together, with Wilson limits; None if none has usable counts.

    Hidden cells widen the limits, as a smaller sample would.
    """
    counts, shown = analysis.counts, shown_areas(analysis)
    if not (usable := [row for row in rows if shown[row]]):
        return None
    examinees, cases = counts.examinees[usable, 0].sum(axis=0), counts.cases[usable, 0].sum(axis=0)
    prevalence, effective = ratio(cases, examinees), examinees
    if counts.hidden is not None:
        sampling = cases * (1 - prevalence)
        total = sampling + np.diagonal(counts.hidden.covariance[usable, 0].sum(axis=0))
        effective = examinees * np.nan_to_num(ratio(sampling, total), nan=1)
    counted = analysis.observed[-1].take(usable).for_sex(analysis.settings.sex)
    people = counted.examinees[:, 0].sum(axis=0), counted.cases[:, 0].sum(axis=0)
    return AgeCurve(counts.bands, *people, prevalence, *wilson(prevalence * effective, effective))


def reference_curve(analysis: Analysis, prefecture: str = "") -> AgeCurve | None:
    """The assessed areas together: all of them, or one prefecture's."""
    prefectures = analysis.counts.areas.prefectures
    rows = np.flatnonzero(analysis.assessed).tolist()
    return age_curve(analysis, [row for row in rows if prefecture in ("", prefectures[row])])


def widest_gap(own: AgeCurve, reference: AgeCurve) -> int | None:
    """The band that stands furthest above the reference, among those clearly above it."""
    gaps = np.where(own.low > reference.prevalence, own.prevalence - reference.prevalence, 0)
    return int(gaps.argmax()) if gaps.any() else None


def _pooled(analysis: Analysis, groups: Areas, codes: Sequence[str]) -> Analysis:
    members = analysis.assessed & shown_areas(analysis)
    kept = [code if member else "" for code, member in zip(codes, members, strict=True)]
    settings = replace(analysis.settings, prefecture="", exclude=(), reference_age=analysis.reference_age)
    result = analyse(pool_areas(analysis.counts, groups, kept), settings)
    counted = pool_areas(analysis.observed[-1].for_sex(settings.sex), groups, kept)
    people = count_columns(counted, result.usable, result.usable, result.usable)
    return replace(result, columns=result.columns | people, observed=(counted,))


def overall(analysis: Analysis) -> Analysis:
    """The assessed areas as one area, or as none if there are none."""
    return _pooled(analysis, _WHOLE, _WHOLE.codes * len(analysis.counts.areas))


def by_prefecture(analysis: Analysis) -> Analysis:
    """The assessed areas pooled by prefecture."""
    prefectures = analysis.counts.areas.prefectures
    codes = tuple(sorted(set(prefectures) - {""}))
    return _pooled(analysis, Areas("prefecture", codes, codes, codes), prefectures)
