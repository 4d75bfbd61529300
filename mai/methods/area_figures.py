"""The formula of each figure that figures.py declares, over a table of one sex."""

import numpy as np

from mai.domain.ages import mid_ages, width_weights
from mai.domain.arrays import Flags, Floats, ratio
from mai.domain.counts import CountTable
from mai.methods import eligibility
from mai.methods.figures import Columns
from mai.methods.flags import flag_areas
from mai.methods.intervals import wilson
from mai.methods.mid_age import adjusted_prevalence, delta_variance, mid_age, mid_age_gradient, yphl
from mai.methods.pooling import Pooled
from mai.methods.significance import ALPHA, Z95, two_sided_p
from mai.methods.standardise import ModelYear, direct_prevalence, indirect_ratio, model_population

LIFESPAN = 120
_GROUPS = np.array(["HL", "", "HU"], dtype=object)


def _covariance(counts: CountTable) -> Floats | None:
    return None if counts.hidden is None else counts.hidden.covariance[:, 0]


def count_columns(counts: CountTable, usable: Flags, sound: Flags, assessed: Flags) -> Columns:
    """The people as counted. An unassessed area's total is given only if it is no estimate."""
    hidden_cases, hidden_examinees = eligibility.hidden_shares(counts)
    examinees, cases = (
        np.where(sound, part.sum(axis=(1, 2)), np.nan) for part in (counts.examinees, counts.cases)
    )
    crude_low, crude_high = wilson(np.where(usable, cases, np.nan), examinees)
    guessed = ~assessed & (counts.hidden is not None and counts.hidden.unfixed.any(axis=(1, 2)))
    return {
        "examinees": np.where(
            guessed & (hidden_examinees > eligibility.MOST_HIDDEN_EXAMINEES), np.nan, examinees
        ),
        "cases": np.where(guessed, np.nan, cases),
        "hidden_share": np.where(sound, hidden_cases, np.nan),
        "examinee_mean_age": ratio(counts.examinees[:, 0] @ mid_ages(counts.bands), examinees),
        "crude_prevalence": np.where(usable, ratio(cases, examinees), np.nan),
        "crude_low": crude_low,
        "crude_high": crude_high,
    }


def rate_columns(
    counts: CountTable, usable: Flags, pooled: Floats, reference_age: int, model_year: ModelYear
) -> Columns:
    """Prevalence in its several forms. These hold for an area too small for an MAI as well."""
    bands, covariance = counts.bands, _covariance(counts)
    examinees = np.where(usable[:, None], counts.examinees[:, 0], np.nan)
    cases = np.where(usable[:, None], counts.cases[:, 0], np.nan)
    prevalence = ratio(cases, examinees)
    adjusted = direct_prevalence(cases, examinees, width_weights(bands), covariance)
    standardised = direct_prevalence(cases, examinees, model_population(model_year, bands), covariance)
    indirect = indirect_ratio(cases, examinees, pooled)

    def years_lost(target_age: int) -> Floats:
        gradient = width_weights(bands) * (target_age - mid_ages(bands))
        half = Z95 * np.sqrt(delta_variance(gradient, prevalence, examinees, covariance))
        return np.maximum(yphl(prevalence, bands, target_age) + np.outer([0, -1, 1], half), 0)

    columns: Columns = {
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


def mai_columns(
    counts: CountTable, pooled: Floats, reference_age: int, tails: tuple[float, float], size_aware: bool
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
    flags = flag_areas(mai, se0, high, pooled_mai, *tails)
    chosen = flags.size_aware if size_aware else flags.published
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
        "doubts": np.where((chosen != 0) & (chosen != flags.firm_direction), "chance", "").astype(object),
        "published_group": _GROUPS[flags.published.astype(int) + 1],
        "size_aware_group": _GROUPS[flags.size_aware.astype(int) + 1],
    }, flags.fit
