"""The MAI analysis of one count table: every area's figures, flags and reasons."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Flags, Floats
from mai.domain.counts import SEXES, CountTable, Sex
from mai.domain.problems import InputError, Message
from mai.methods import area_figures, eligibility, year_pooling
from mai.methods.eligibility import all_but
from mai.methods.figures import Columns, by_key
from mai.methods.mid_age import adjusted_prevalence, mid_age
from mai.methods.pooling import Pooled
from mai.methods.sex_mix import has_both_sexes, standardise_sexes
from mai.methods.standardise import (
    MODEL_YEARS,
    ModelYear,
)

if TYPE_CHECKING:
    import pandas as pd

Rule = Literal["published", "size-aware"]
RULES: tuple[Rule, ...] = ("published", "size-aware")
_BLANKS = {"f": np.nan, "b": False, "O": ""}
ADJUSTED_YEARS = 3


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
    standardise_sex: bool = False
    pool_years: int = 1  # the chosen year and those just before it, as far as they are loaded
    exclude: tuple[str, ...] = ()  # codes of areas that are neither assessed nor compared with

    def __post_init__(self) -> None:
        for tail in (self.lower_tail, self.upper_tail):
            if not 0 < tail < 0.5:
                raise InputError(Message("analysis.bad_tail", tail=tail))
        for value, choices in ((self.sex, SEXES), (self.rule, RULES), (self.model_year, MODEL_YEARS)):
            if value not in choices:
                raise InputError(Message("analysis.bad_setting", value=value, choices=choices))
        if self.pool_years < 1:
            raise InputError(Message("analysis.bad_pool_years", years=self.pool_years))

    def as_published(self) -> Settings:
        return replace(self, rule="published", standardise_sex=False, pool_years=1)

    def as_adjusted(self) -> Settings:
        return replace(self, rule="size-aware", standardise_sex=True, pool_years=ADJUSTED_YEARS)


@dataclass(frozen=True)
class Oddity:
    """A band that fails a check of the data: its prevalence or its growth, and what would be usual."""

    kind: str
    code: str
    year: int | None
    band: AgeBand
    own: float
    usual: float


@dataclass(frozen=True, eq=False)
class Analysis:
    """`counts` is what was analysed: one sex, the bands in use, the comparison set. Once years are
    pooled or sexes standardised it holds effective counts; `by_sex` has them before the sexes were joined,
    and `observed` the people as counted in each year used, the chosen one last.

    `columns` holds one array per figure, in the order of `counts.areas`; figures.py declares them.
    A blank is NaN, and `reasons` explains it by area code.
    """

    counts: CountTable
    by_sex: CountTable
    observed: tuple[CountTable, ...]
    settings: Settings
    reference_age: int
    left_out: tuple[AgeBand, ...]
    columns: Columns
    reasons: Mapping[str, Message]
    pooled: Floats  # the reference prevalence of each band
    fit: Pooled | None  # the random-effects fit of MAI; None if no area is assessed
    usable: Flags  # sound, mostly shown and not left out, however small
    in_reference: Flags
    oddities: tuple[Oddity, ...] = ()
    other_years: tuple[int, ...] = ()  # loaded, and so open to the checks that need them
    hide_below: int = 0  # set once small counts are concealed

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row per area."""
        import pandas as pd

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

    @property
    def is_standardised(self) -> bool:
        return self.settings.standardise_sex and can_standardise(self.by_sex, self.settings)

    def rows_in(self, prefecture: str) -> Flags:
        """The areas of this prefecture; all of them if it is "" or has none."""
        rows = np.array(self.counts.areas.prefectures) == prefecture
        return rows if prefecture and rows.any() else np.ones(len(rows), dtype=bool)

    def members(self, group: str, focus: str = "") -> list[int]:
        """Positions of the HL or HU areas, the most extreme first."""
        rows = np.flatnonzero((self.columns["group"] == group) & self.rows_in(focus))
        return [int(row) for row in rows[np.argsort(-np.abs(self.columns["mai"][rows] - self.pooled_mai))]]


def can_standardise(table: CountTable, settings: Settings) -> bool:
    return settings.sex == "all" and has_both_sexes(table)


def analyse(
    table: CountTable, settings: Settings | None = None, earlier: Sequence[CountTable] = ()
) -> Analysis:
    """Assess every area against the pooled areas. Raises InputError if the settings do not fit.

    `earlier` holds the years to pool with; those with other bands or sexes are passed over.
    """
    settings = settings or Settings()
    reference_age = settings.reference_age
    if reference_age is None:
        reference_age = eligibility.default_reference_age(table.bands, settings.first_age)
    bands = eligibility.bands_in_use(table.bands, settings.first_age, reference_age)
    narrowed = table.take(_compared_rows(table, settings.prefecture), bands)
    observed = [
        year_pooling.aligned(each, narrowed.areas, narrowed)
        for each in (same_ages(each, narrowed) for each in earlier)
        if year_pooling.comparable(each, narrowed)
    ]
    left_out = tuple(band for band in table.bands if band not in narrowed.bands)
    result = _assess(narrowed, (narrowed,), settings, reference_age, left_out)
    if not observed:
        return result
    years = [*(_assess(each, (each,), settings, reference_age, left_out) for each in observed), result]
    # An area that cannot be used in the chosen year keeps that year alone, and with it its reason.
    used = np.array([*(each.usable & result.usable for each in years[:-1]), np.ones_like(result.usable)])
    pooled = year_pooling.pool_years([*observed, narrowed], used, correlation_of_years(years))
    return _assess(pooled, (*observed, narrowed), settings, reference_age, left_out)


def same_ages(table: CountTable, like: CountTable) -> CountTable:
    """The table cut down to the bands of `like`, if it has them."""
    first = table.bands.index(like.bands[0]) if like.bands[0] in table.bands else 0
    return table.take(bands=slice(first, first + len(like.bands)))


def correlation_of_years(years: Sequence[Analysis]) -> Floats:
    """[year, year], from single years' analyses of the same areas."""
    return year_pooling.correlations(
        [each.counts.year or 0 for each in years],
        np.array([each.columns["mai"] - each.pooled_mai for each in years]),
        np.array([each.columns["mai_se0"] ** 2 for each in years]),
    )


def _compared_rows(table: CountTable, prefecture: str) -> list[int] | None:
    rows = [row for row, code in enumerate(table.areas.prefectures) if code == prefecture]
    if prefecture and not rows:
        raise InputError(Message("analysis.no_such_prefecture", code=prefecture))
    return rows if prefecture else None


def _assess(
    by_sex: CountTable,
    observed: tuple[CountTable, ...],
    settings: Settings,
    reference_age: int,
    left_out: tuple[AgeBand, ...],
) -> Analysis:
    counts = counted = observed[-1].for_sex(settings.sex)
    size, positions = len(counted.areas), counted.areas.positions
    reasons = eligibility.too_hidden_areas(counted) | (faulty := eligibility.faulty_areas(counted))
    mostly_shown = all_but(reasons, size)
    reasons |= {
        positions[code]: Message("analysis.excluded") for code in settings.exclude if code in positions
    }
    usable = all_but(reasons, size)
    if settings.standardise_sex and can_standardise(by_sex, settings):
        counts = standardise_sexes(by_sex, usable)
    elif len(observed) > 1:
        counts = by_sex.for_sex(settings.sex)

    reasons |= eligibility.small_areas(counts, usable)
    eligible = all_but(reasons, size)
    # An area without cases has no MAI, but its examinees still belong in the reference.
    no_cases = np.flatnonzero(eligible & (counts.cases.sum(axis=(1, 2)) == 0))
    reasons |= dict.fromkeys(no_cases.tolist(), Message("analysis.no_cases"))
    assessed, in_reference = all_but(reasons, size), eligible if eligible.any() else usable
    pooled = eligibility.pooled_prevalence(counts, in_reference)

    columns = area_figures.count_columns(counted, mostly_shown, all_but(faulty, size), assessed)
    columns |= area_figures.rate_columns(counts, usable, pooled, reference_age, settings.model_year)
    tails, size_aware = (settings.lower_tail, settings.upper_tail), settings.rule == "size-aware"
    only_assessed = counts.take(np.flatnonzero(assessed).tolist())
    figures, fit = area_figures.mai_columns(only_assessed, pooled, reference_age, tails, size_aware)
    for name, values in by_key(figures).items():
        whole = by_key(columns)[name] = np.full(size, _BLANKS[values.dtype.kind], dtype=values.dtype)
        whole[assessed] = values
    columns["assessed"] = assessed
    by_code = {counts.areas.codes[area]: reason for area, reason in reasons.items()}
    return Analysis(
        counts,
        by_sex,
        observed,
        settings,
        reference_age,
        left_out,
        columns,
        by_code,
        pooled,
        fit,
        usable,
        in_reference,
    )
