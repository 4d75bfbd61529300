"""Invented counts against R's figures for them, which reference.R wrote. Needs neither R nor ../shared."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mai.methods.analysis import Settings, analyse
from mai.methods.distribution import describe
from mai.methods.intervals import poisson_limits
from mai.methods.logistic import logistic
from mai.methods.onset import net_onset
from mai.methods.priorities import compare
from mai.methods.significance import Z95, crude_z
from tests.builders import by_sex

R = json.loads(Path(__file__).with_name("reference.json").read_bytes())
YEARS = [
    by_sex(*(np.stack([year[sex][part] for sex in ("male", "female")], axis=1) for part in "nd"), year=number)
    for number, year in enumerate(R["years"], 2019)
]
LATEST = analyse(YEARS[-1])


@pytest.mark.parametrize("figure", R["figures"])
def test_each_figure(figure):
    assert_allclose(LATEST.columns[figure], R["figures"][figure], rtol=1e-6)


@pytest.mark.parametrize("rule", ["published_group", "size_aware_group"])
def test_the_flags(rule):
    assert LATEST.columns[rule].tolist() == R[rule] and any(R[rule])


def test_poisson_limits_are_exact_under_ten_and_close_above():
    assert_allclose(poisson_limits(np.array([0, 1, 9])), R["exact_limits"], rtol=1e-8)
    limits = np.column_stack([LATEST.columns["ratio_low"], LATEST.columns["ratio_high"]])
    assert_allclose(limits, R["ratio_limits"], rtol=2e-5)


def test_the_random_effects_fit_and_the_distribution():
    fit, shape = LATEST.fit, describe(LATEST)
    assert_allclose([fit.estimate, fit.se, fit.tau2, fit.q, fit.p_heterogeneity, fit.i2], R["fit"], rtol=1e-5)
    assert_allclose([shape.sd, shape.skewness, shape.kurtosis, shape.normality_p], R["shape"], rtol=1e-5)


def test_the_crude_test():
    assert_allclose(
        crude_z(LATEST.columns["cases"], LATEST.columns["examinees"]) ** 2, R["crude_z2"], rtol=1e-8
    )


@pytest.mark.parametrize(
    ("name", "settings", "earlier"),
    [("standardised", Settings(standardise_sex=True), []), ("pooled", Settings(pool_years=3), YEARS[:2])],
)
def test_the_adjustments(name, settings, earlier):
    adjusted = analyse(YEARS[-1], settings, earlier)
    for figure, expected in R[name].items():
        assert_allclose(adjusted.columns[figure], expected, rtol=1e-6)
    for counted in ("examinees", "cases", "crude_prevalence"):
        assert_allclose(adjusted.columns[counted], LATEST.columns[counted])


def test_net_onset():
    onset = net_onset([analyse(year) for year in YEARS]).of(-1)
    assert_allclose(onset.value, R["onset"], rtol=1e-7)
    for half in (onset.high - onset.value, onset.value - onset.low):
        assert_allclose(half / Z95, R["onset_se"], rtol=1e-6)


def test_expected_cases_by_sex_and_age():
    assert_allclose(compare(LATEST).expected, R["expected_by_sex"], rtol=1e-8)


def test_logistic_regression_and_firths():
    data = R["logistic"]
    design = np.column_stack([np.ones(len(data["age"])), data["age"]])
    plain, separated = (logistic(design, np.array(data[outcome], float)) for outcome in ("ill", "apart"))
    assert (plain.method, separated.method) == ("logit", "firth")
    assert_allclose([*plain.coefficients, plain.low, plain.high, plain.p_value], data["ml"], rtol=1e-5)
    assert_allclose(separated.coefficients, data["firth"], rtol=1e-5)
