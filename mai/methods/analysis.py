"""The MAI analysis of one count table: every area's figures, flags and reasons."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from mai.domain.ages import AgeBand, mid_ages, width_weights
from mai.domain.arrays import Flags, Floats, ratio
from mai.domain.counts import SEXES, SMALL_COUNT, CountTable, Sex
from mai.domain.problems import InputError, Message
from mai.methods import eligibility
from mai.methods.figures import Columns, by_key
from mai.methods.flags import flag_areas
from mai.methods.intervals import wilson
from mai.methods.mid_age import adjusted_prevalence, delta_variance, mid_age, mid_age_gradient, yphl
from mai.methods.pooling import Pooled
from mai.methods.significance import ALPHA, Z95, two_sided_p
from mai.methods.standardise import (
    MODEL_YEARS,
    ModelYear,
    direct_prevalence,
    indirect_ratio,
    model_population,
)

Rule = Literal["published", "size-aware"]
RULES: tuple[Rule, ...] = ("published", "size-aware")
LIFESPAN = 120
_BLANKS = {"f": np.nan, "b": False, "O": ""}
_GROUPS = np.array(["HL", "", "HU"], dtype=object)


@dataclass(frozen=True)
class Settings:
    sex: Sex = "all"
    reference_age: int | None = None  # None: 75, or the band edge nearest to it
    lower_tail: float = 0.025
    upper_tail: float = 0.025
    rule: Rule = "published"
    prefecture: str = ""  # compare within this prefecture; "" for all areas
    model_year: ModelYear = 2015
    first_age: int = 0  # bands that start below this are left out

    def __post_init__(self) -> None:
        for tail in (self.lower_tail, self.upper_tail):
            if not 0 < tail < 0.5:
                raise InputError(Message("analysis.bad_tail", tail=tail))
        for value, choices in ((self.sex, SEXES), (self.rule, RULES), (self.model_year, MODEL_YEARS)):
            if value not in choices:
                raise InputError(Message("analysis.bad_setting", value=value, choices=choices))


@dataclass(frozen=True, eq=False)
class Analysis:
    """`counts` is what was analysed: one sex, the bands in use, the comparison set.

    `columns` holds one array per figure, in the order of `counts.areas`; figures.py declares them.
    A blank is NaN, and `reasons` explains it by area code.
    """

    counts: CountTable
    settings: Settings
    reference_age: int
    left_out: tuple[AgeBand, ...]
    columns: Columns
    reasons: Mapping[str, Message]
    pooled: Floats  # the reference prevalence of each band
    fit: Pooled | None  # the random-effects fit of MAI; None if no area is assessed

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row per area."""
        areas = self.counts.areas
        labels = {"area_code": areas.codes, "area_name": areas.names, "prefecture": areas.prefectures}
        return pd.DataFrame({**labels, **self.columns})

    @property
    def assessed(self) -> Flags:
        return self.columns["assessed"]

    @property
    def pooled_mai(self) -> float:
        return float(mid_age(self.pooled, self.counts.bands, self.reference_age))

    @property
    def pooled_prevalence(self) -> float:
        return float(adjusted_prevalence(self.pooled, self.counts.bands))

    def members(self, group: str) -> list[int]:
        """Positions of the HL or HU areas, the most extreme first."""
        rows = np.flatnonzero(self.columns["group"] == group)
        return [int(row) for row in rows[np.argsort(-np.abs(self.columns["mai"][rows] - self.pooled_mai))]]


def analyse(table: CountTable, settings: Settings | None = None) -> Analysis:
    """Assess every area against the pooled areas. Raises InputError if the settings do not fit."""
    settings = settings or Settings()
    reference_age = settings.reference_age
    if reference_age is None:
        reference_age = eligibility.default_reference_age(table.bands, settings.first_age)
    narrowed = _narrow(table, settings, reference_age)
    counts = narrowed.for_sex(settings.sex)
    size = len(counts.areas)

    reasons = eligibility.too_hidden_areas(counts) | (faulty := eligibility.faulty_areas(counts))
    usable = _all_but(reasons, size)
    reasons |= eligibility.small_areas(counts, usable)
    eligible = _all_but(reasons, size)
    # An area without cases has no MAI, but its examinees still belong in the reference.
    no_cases = np.flatnonzero(eligible & (counts.cases.sum(axis=(1, 2)) == 0))
    reasons |= dict.fromkeys(no_cases.tolist(), Message("analysis.no_cases"))
    assessed = _all_but(reasons, size)
    pooled = eligibility.pooled_prevalence(counts, eligible if eligible.any() else usable)

    columns = _count_columns(counts, _all_but(faulty, size))
    columns |= _rate_columns(counts, usable, pooled, reference_age, settings.model_year)
    figures, fit = _mai_columns(
        counts.take(np.flatnonzero(assessed).tolist()), pooled, reference_age, settings
    )
    for name, values in by_key(figures).items():
        whole = by_key(columns)[name] = np.full(size, _BLANKS[values.dtype.kind], dtype=values.dtype)
        whole[assessed] = values
    columns["assessed"] = assessed
    columns["small_cells"] = _has_small_cells(narrowed)
    return Analysis(
        counts=counts,
        settings=settings,
        reference_age=reference_age,
        left_out=tuple(band for band in table.bands if band not in counts.bands),
        columns=columns,
        reasons={counts.areas.codes[area]: reason for area, reason in reasons.items()},
        pooled=pooled,
        fit=fit,
    )


def _narrow(table: CountTable, settings: Settings, reference_age: int) -> CountTable:
    areas = None
    if settings.prefecture:
        areas = [row for row, code in enumerate(table.areas.prefectures) if code == settings.prefecture]
        if not areas:
            raise InputError(Message("analysis.no_such_prefecture", code=settings.prefecture))
    bands = eligibility.bands_in_use(table.bands, settings.first_age, reference_age)
    return table.take(areas, bands)


def _has_small_cells(table: CountTable) -> Flags:
    """In either sex: one sex's count can be worked back from both and the other."""
    return np.asarray((np.minimum(table.cases, table.examinees - table.cases) < SMALL_COUNT).any(axis=(1, 2)))


def _all_but(positions: Collection[int], size: int) -> Flags:
    kept = np.ones(size, dtype=bool)
    kept[list(positions)] = False
    return kept


def _covariance(counts: CountTable) -> Floats | None:
    return None if counts.hidden is None else counts.hidden.covariance[:, 0]


def _count_columns(counts: CountTable, sound: Flags) -> Columns:
    examinees = np.where(sound, counts.examinees.sum(axis=(1, 2)), np.nan)
    return {
        "examinees": examinees,
        "cases": np.where(sound, counts.cases.sum(axis=(1, 2)), np.nan),
        "hidden_share": np.where(sound, eligibility.hidden_shares(counts)[0], np.nan),
        "examinee_mean_age": ratio(counts.examinees[:, 0] @ mid_ages(counts.bands), examinees),
    }


def _rate_columns(
    counts: CountTable, usable: Flags, pooled: Floats, reference_age: int, model_year: ModelYear
) -> Columns:
    """Prevalence in its several forms. These hold for an area too small for an MAI as well."""
    bands, covariance = counts.bands, _covariance(counts)
    examinees = np.where(usable[:, None], counts.examinees[:, 0], np.nan)
    cases = np.where(usable[:, None], counts.cases[:, 0], np.nan)
    prevalence = ratio(cases, examinees)
    crude_low, crude_high = wilson(cases.sum(axis=1), examinees.sum(axis=1))
    adjusted = direct_prevalence(cases, examinees, width_weights(bands), covariance)
    standardised = direct_prevalence(cases, examinees, model_population(model_year, bands), covariance)
    indirect = indirect_ratio(cases, examinees, pooled)

    def years_lost(target_age: int) -> Floats:
        gradient = width_weights(bands) * (target_age - mid_ages(bands))
        half = Z95 * np.sqrt(delta_variance(gradient, prevalence, examinees, covariance))
        return np.maximum(yphl(prevalence, bands, target_age) + np.outer([0, -1, 1], half), 0)

    columns: Columns = {
        "crude_prevalence": ratio(cases.sum(axis=1), examinees.sum(axis=1)),
        "crude_low": crude_low,
        "crude_high": crude_high,
        "adjusted_prevalence": adjusted.value,
        "adjusted_low": adjusted.low,
        "adjusted_high": adjusted.high,
        "standardised_ratio": 100 * indirect.value,
        "ratio_low": 100 * indirect.low,
        "ratio_high": 100 * indirect.high,
        "standardised_rate": standardised.value,
        "rate_low": standardised.low,
        "rate_high": standardised.high,
    }
    columns["yphl"], columns["yphl_low"], columns["yphl_high"] = years_lost(reference_age)
    columns["yphl_120"], columns["yphl_120_low"], columns["yphl_120_high"] = years_lost(LIFESPAN)
    return columns


def _mai_columns(
    counts: CountTable, pooled: Floats, reference_age: int, settings: Settings
) -> tuple[Columns, Pooled | None]:
    """The MAI, the tests and the flags, for a table of assessed areas only."""
    bands, examinees, covariance = counts.bands, counts.examinees[:, 0], _covariance(counts)
    prevalence = ratio(counts.cases[:, 0], examinees)
    mai = mid_age(prevalence, bands, reference_age)
    se = np.sqrt(delta_variance(mid_age_gradient(prevalence, bands), prevalence, examinees, covariance))

    level, pooled_level = adjusted_prevalence(prevalence, bands), adjusted_prevalence(pooled, bands)
    z_prevalence = ratio(
        level - pooled_level, np.sqrt(delta_variance(width_weights(bands), pooled, examinees, covariance))
    )
    p_prevalence = two_sided_p(z_prevalence)
    high = (z_prevalence > 0) & (p_prevalence < ALPHA)

    # SE0: the area's level on the reference's age profile. Scaling may pass 1 for a common finding.
    scaled = np.minimum(pooled * ratio(level, pooled_level)[:, None], np.maximum(pooled, 0.999))
    se0 = np.sqrt(delta_variance(mid_age_gradient(scaled, bands), scaled, examinees, covariance))

    pooled_mai = float(mid_age(pooled, bands, reference_age))
    flags = flag_areas(mai, se0, high, pooled_mai, settings.lower_tail, settings.upper_tail)
    chosen = flags.published if settings.rule == "published" else flags.size_aware
    return {
        "mai": mai,
        "mai_low": mai - Z95 * se,
        "mai_high": mai + Z95 * se,
        "mai_se": se,
        "mai_se0": se0,
        "precision": ratio(1, se0),
        "shrunken_mai": flags.shrunken,
        "z_mai": flags.z_mai,
        "z_prevalence": z_prevalence,
        "p_prevalence": p_prevalence,
        "high": high,
        "group": _GROUPS[chosen.astype(int) + 1],
        "firm": (chosen != 0) & (chosen == flags.firm_direction),
        "published_group": _GROUPS[flags.published.astype(int) + 1],
        "size_aware_group": _GROUPS[flags.size_aware.astype(int) + 1],
    }, flags.fit
