import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from mai.demo.checkups import AGE_MIX
from mai.domain.problems import InputError
from mai.methods.mid_age import delta_variance, mid_age_gradient
from mai.tools.simulator.methods.model import SINGLE_YEARS, Parameters, consistent_step, simulate, triangle
from mai.tools.simulator.methods.presets import PRESETS, linear_rates, named_mortality
from mai.tools.simulator.methods.town_sampling import chance_scatter
from tests.builders import STUDY_BANDS

LINEAR = Parameters(60.5, 37, 0.06, *named_mortality("linear"), model="consistent")


@pytest.mark.parametrize(
    ("preset", "peak_age"), list(zip(PRESETS, (57, 63, 69, None, None, None, None, 79), strict=True))
)
def test_the_papers_eight_runs_to_the_printed_digit(run_mai, preset, peak_age):
    options = {
        "mid-age": preset.mid_age,
        "width": preset.width,
        "total-incidence": preset.total_incidence,
        "mortality": preset.mortality,
    }
    figures = json.loads(run_mai("simulate", *(f"--{name}={value}" for name, value in options.items()))[1])
    assert round(figures["mai"], 1) == preset.printed_mai
    assert round(figures["max_prevalence"], 3) == preset.printed_max_prevalence
    assert figures["years_to_steady"] == preset.printed_years
    assert peak_age in (None, figures["peak_age"])


@pytest.mark.parametrize("recovery", [0, 0.05])
def test_the_consistent_model_solves_the_illness_death_equations(recovery):
    incidence, prevalence = triangle(60.5, 37, 0.06), []

    def flows(_, state, age):
        healthy, ill = state
        other, disease = LINEAR.all_deaths[age] - LINEAR.disease_deaths[age], LINEAR.disease_deaths[age]
        onset = incidence[age] * healthy - recovery * ill
        return [-onset - other * healthy, onset - other * ill - disease * (healthy + ill)]

    state = [1, 0]
    for age in range(40):
        state = solve_ivp(flows, (0, 1), state, args=(age,), rtol=1e-11, atol=1e-14).y[:, -1]
        prevalence.append(state[1] / state.sum())
    np.testing.assert_allclose(
        simulate(replace(LINEAR, recovery=recovery)).prevalence[-1], prevalence, atol=1e-10
    )


def test_the_consistent_step_agrees_with_matrix_exponentials(shared):
    for row in pd.read_csv(
        shared / "reference" / "illness_death" / "transition_probabilities.csv"
    ).itertuples():
        prevalence, steps = np.zeros(1), 2000
        for _ in range(steps):  # deaths from the disease are its excess hazard times prevalence
            deaths = (row.mu_ill - row.mu_healthy) * prevalence
            prevalence = consistent_step(prevalence, row.incidence, deaths, row.remission, row.years / steps)
        assert prevalence[0] == pytest.approx(
            row.healthy_ill / (row.healthy_ill + row.healthy_healthy), rel=2e-4
        )


@given(st.integers(0, 9), st.floats(0.01, 1), st.floats(0, 0.3))
def test_consistent_prevalence_never_passes_the_total_incidence(half, total, all_deaths):
    run = simulate(
        Parameters(60.5, 2 * half + 1, total, all_deaths=linear_rates(all_deaths), model="consistent")
    )
    assert run.incidence[-1].sum() == pytest.approx(total)
    assert run.max_prevalence == pytest.approx(1 - np.exp(-total))


def test_active_is_younger_and_quiescent_older():
    active, common, quiescent = (
        simulate(Parameters(scenario=name)) for name in ("active", "common", "quiescent")
    )
    assert active.mai < common.mai < quiescent.mai
    assert common.virtual_mean_age == pytest.approx(55.5)
    # Age 55 looks back 25 years, of which the last 15 had no onset.
    assert quiescent.virtual_incidence[15] == pytest.approx(common.incidence[0, 15] * 10 / 25)


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"mid_age": 45.5}, "outside_ages"),
        ({"width": 4}, "bad_width"),
        ({"mid_age": 55}, "bad_mid_age"),
        ({"total_incidence": 0.9, "all_deaths": linear_rates(0.2)}, "above_one"),
        ({"recovery": 0.1}, "recovery_unpublished"),
        ({"mid_age": 70.5, "reference_age": 60}, "no_patients"),
        ({"disease_deaths": linear_rates(0.01), "all_deaths": linear_rates(0.001)}, "disease_above_all"),
    ],
)
def test_nonsense_is_explained(settings, key):
    with pytest.raises(InputError, match=key):
        simulate(Parameters(**settings))


def test_chance_scatter_is_the_delta_methods_and_centres_on_the_runs_mai():
    run = simulate(Parameters(52.5, scenario="quiescent"))
    for size in (20_000, 200_000):
        scatter = chance_scatter(run, STUDY_BANDS, np.array([10, 10, 5, 5, 5]), size)
        prevalence = run.prevalence[-1]
        gradient = mid_age_gradient(prevalence, SINGLE_YEARS)
        se = np.sqrt(delta_variance(gradient, prevalence, np.full(40, size / 40)))
        assert scatter.high - scatter.low == pytest.approx(2 * 1.96 * se, rel=0.06)
        assert scatter.draws.mean() == pytest.approx(run.mai, abs=0.1 * se)


def test_a_town_is_eligible_only_if_every_band_expects_five_cases():
    run = simulate(Parameters(44.5, 9))
    small, large = (chance_scatter(run, STUDY_BANDS, AGE_MIX, size) for size in (250, 5000))
    assert (small.eligible, large.eligible) == (False, True)


def test_simulate_writes_what_it_prints(run_mai, tmp_path):
    printed = json.loads(run_mai("simulate", "--out", tmp_path / "run.json")[1])
    assert json.loads((tmp_path / "run.json").read_bytes()) == printed
    run_mai("simulate", "--out", tmp_path / "run.csv")
    assert pd.read_csv(tmp_path / "run.csv").iloc[0].to_dict() == pytest.approx(printed)
