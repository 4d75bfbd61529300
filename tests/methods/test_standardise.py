import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import false_discovery_control

from mai.domain.ages import AgeBand
from mai.methods.intervals import poisson_limits, wilson
from mai.methods.pooling import pool
from mai.methods.significance import crude_z, q_values, z_beyond
from mai.methods.standardise import direct_prevalence, direct_rate, indirect_ratio, model_population
from tests.builders import STUDY_BANDS

LEVELS = [(0.95, "95_0"), (0.998, "99_8")]


@pytest.fixture
def phe(shared):
    return lambda name: pd.read_csv(shared / "reference" / "phe" / f"{name}.csv")


@pytest.fixture
def areas(phe):
    """By column, [area, band]. Public Health England reads its one blank count as 0."""
    table = phe("standardisation_input").fillna(0)
    return {name: table[name].to_numpy(float).reshape(3, -1) for name in table.columns[2:]}


def assert_matches(estimate, expected, suffix, scale=1):
    columns = ["value", f"lower{suffix}cl", f"upper{suffix}cl"]
    np.testing.assert_allclose(scale * np.array(estimate).T, expected[columns], rtol=1e-9)


@pytest.mark.parametrize(("confidence", "suffix"), LEVELS)
def test_direct_and_indirect_match_public_health_england(phe, areas, confidence, suffix):
    direct = direct_rate(areas["count"], areas["pop"], areas["esp2013"][0], confidence)
    assert_matches(np.array(list(vars(direct).values()))[:, :2], phe("dsr_expected")[:2], suffix, 1e5)
    assert np.isnan(direct.low[2])
    indirect = indirect_ratio(areas["count"], areas["pop"], areas["refcount"] / areas["refpop"], confidence)
    assert_matches(list(vars(indirect).values()), phe("indirect_expected")[3:], suffix)


@pytest.mark.parametrize(("confidence", "suffix"), LEVELS)
def test_limits_of_proportions_and_counts_match(phe, confidence, suffix):
    for name, limits in (("proportion_wilson", wilson), ("rate_byar_exact", None)):
        table = phe(name).dropna(subset="value")
        cases, total = table["Numerator"].to_numpy(), table["Denominator"].to_numpy()
        ends = (
            limits(cases, total, confidence)
            if limits
            else np.array(poisson_limits(cases, confidence)) / total
        )
        assert_matches(np.array([cases / total, *ends]) * table["multiplier"].to_numpy(), table, suffix)


def test_standardised_prevalence_matches_epitools(shared, areas):
    expected = pd.read_csv(shared / "reference" / "standardisation" / "fay_feuer_expected.csv")
    np.testing.assert_allclose(
        direct_prevalence(areas["count"], areas["pop"], areas["esp2013"][0]).value, expected["adj.rate"]
    )


def test_the_crude_test_gives_the_funnel_flags(phe):
    table = phe("funnel_proportion_flags")
    z = crude_z(table["numerator"].to_numpy(), table["denominator"].to_numpy(float))
    assert ((z > z_beyond(0.025)) == table["significance"].str.startswith("High")).all()


def test_binomial_limits_of_a_standardised_prevalence_cover():
    truth, sizes = np.array([0.1, 0.15, 0.2, 0.3, 0.4]), np.array([80, 150, 200, 250, 250])
    standard = model_population(2015, STUDY_BANDS)
    estimate = direct_prevalence(np.random.default_rng(0).binomial(sizes, truth, (4000, 5)), sizes, standard)
    value = np.average(truth, weights=standard)
    assert 0.935 < ((estimate.low < value) & (value < estimate.high)).mean() < 0.965


def test_model_populations_in_any_bands():
    assert model_population(1985, [AgeBand(0)]) == [120_287]
    assert model_population(2015, [AgeBand(0)]) == [125_319]
    assert model_population(2015, [AgeBand(40, 50), AgeBand(50, 51), AgeBand(90)]) == pytest.approx(
        [15_874, 8451 / 5, 1971]
    )


def test_pooling_matches_metafor(shared):
    trials = pd.read_csv(shared / "reference" / "meta" / "bcg.csv")
    expected = json.loads((shared / "reference" / "meta" / "bcg_expected.json").read_bytes())
    fit, random = pool(trials["yi"].to_numpy(), trials["vi"].to_numpy()), expected["dersimonian_laird"]
    assert (fit.estimate, fit.se, fit.tau2, fit.q, 100 * fit.i2) == pytest.approx(
        [random[key] for key in ("estimate", "se", "tau2", "Q", "I2")], rel=1e-10
    )


def test_pooling_alike_estimates_finds_no_heterogeneity():
    fit = pool(np.array([1.0, 1.1]), np.array([1.0, 1.0]))
    assert (fit.estimate, fit.se, fit.tau2, fit.i2) == pytest.approx((1.05, 0.5**0.5, 0, 0))


@given(st.lists(st.floats(0, 1), min_size=1, max_size=30))
def test_q_values_match_scipy_and_skip_blanks(p):
    q = q_values(np.array([np.nan, *p]))
    assert np.isnan(q[0]) and q[1:] == pytest.approx(false_discovery_control(p))
