"""Incomplete tables of deaths."""

from dataclasses import replace

import numpy as np
import pytest

from mai.domain.ages import AgeBand
from mai.tools.mortality.data.hiding import Guard
from mai.tools.mortality.methods.death_rates import ypll
from mai.tools.mortality.methods.gompertz import fit_curve
from mai.tools.mortality.methods.hiding import cause_families, extremes
from tests.tools.mortality.tables import deaths_of

BANDS = tuple(AgeBand(start, start + 10) for start in range(40, 80, 10))


@pytest.mark.parametrize(("women", "hidden"), [(9, True), (10, False)])
@pytest.mark.parametrize("listed", ["male", "female"])
def test_the_sex_that_is_not_listed_is_protected_too(listed, women, hidden):
    """Both sexes less the listed one is the other."""
    counts = np.array([[[50, 60, 70, 80], [50 + women, 160, 170, 180]]])
    people = np.array([[[5000] * 4, [10_000] * 4]])
    deaths = deaths_of(BANDS, people, {"total": counts}, (listed, "all"))
    guard = Guard(deaths, None, 10)
    first = sum(guard.series(deaths.tables[0], sex, "A").deaths[0] for sex in (listed, "all"))
    assert np.isnan(first) == hidden


def test_a_missing_cell_does_not_keep_a_sum_of_causes_from_being_seen():
    causes = np.array([[30.0, 50, 70, 90], [10, np.nan, 30, 35], [20, 25, 40, 55]])
    assert cause_families(causes, 0) == ([[1, 2, 0]], [])


def test_a_rate_of_zero_is_left_out_of_the_fit():
    curve = fit_curve(BANDS, np.array([0.0, 20, 40, 80]), np.full(4, 1e5), counted=False)
    assert curve.method == "least_squares" and curve.doubling_years[0] == pytest.approx(10)
    assert [warning.key for warning in curve.warnings] == ["mortality.zero_rates"]


@pytest.mark.parametrize("slope", [0.5, -0.5])
def test_a_slope_whose_limit_is_zero_leaves_tau_unbounded(slope):
    curve = fit_curve(BANDS, np.array([10.0, 20, 40, 80]), np.full(4, 1e5))
    touching = replace(curve, terms=np.array([0, slope]), covariance=np.eye(2) / 16, quantile=2.0)
    assert touching.tau[0] == 1 / slope and np.isnan(touching.tau[1:]).all()


@pytest.mark.parametrize(("last", "falls"), [(75, False), (74, True)])
def test_a_fall_is_named_once_it_is_beyond_chance(last, falls):
    """After 100 deaths, 75 are 25/√175 = 1.89 SE fewer, and 74 are 26/√174 = 1.97."""
    curve = fit_curve(BANDS, np.array([10.0, 30, 100, last]), np.full(4, 1e4))
    assert ("mortality.not_monotone" in [warning.key for warning in curve.warnings]) == falls


def test_the_extremes_put_all_hidden_deaths_in_one_band():
    deaths = np.array([np.nan, 20, np.nan, np.nan])
    found = extremes(deaths, np.isnan(deaths), np.array(12.0))
    assert set(map(tuple, found)) == {(12, 20, 0, 0), (0, 20, 12, 0), (0, 20, 0, 12)}


def test_bands_from_the_target_age_on_lose_no_years_even_if_their_counts_are_missing():
    deaths, people = np.array([10.0, 20, 40, np.nan]), np.full(4, 1e4)
    lost = ypll(BANDS, deaths, people, 2015, 70).value
    assert lost == ypll(BANDS[:3], deaths[:3], people[:3], 2015, 70).value > 0


def test_a_sum_of_causes_is_seen_although_one_of_its_cells_is_zero():
    causes = np.array([[0.0, 50, 70, 90], [0, 25, 30, 35], [0, 25, 40, 55], [99, 200, 300, 400]])
    assert cause_families(causes, 3) == ([[1, 2, 0]], [0])
