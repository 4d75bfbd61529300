"""The last setting that is accepted, and the first that is not."""

from dataclasses import replace

import numpy as np
import pytest

from mai.domain.problems import InputError
from mai.tools.simulator.methods.model import Parameters, simulate
from mai.tools.simulator.methods.nearest import nearest_run
from mai.tools.simulator.methods.town_sampling import chance_scatter
from tests.builders import STUDY_BANDS


@pytest.mark.parametrize(
    ("name", "last", "beyond", "key"),
    [
        ("mid_age", 48.5, 47.5, "outside_ages"),
        ("mid_age", 71.5, 72.5, "outside_ages"),
        ("width", 1, -1, "bad_width"),
        ("total_incidence", 1, 1.01, "bad_incidence"),
        ("total_incidence", 0.001, 0, "bad_incidence"),
        ("reference_age", 80, 81, "bad_reference_age"),
        ("years", 1, 0, "bad_years"),
        ("years", 100, 101, "bad_years"),
        ("change_years", 1, 0, "bad_years"),
        ("recovery", 1, 1.01, "bad_rate"),
        ("recovery", 0, -0.01, "bad_rate"),
    ],
)
def test_the_limits_of_each_setting(name, last, beyond, key):
    assert simulate(Parameters(model="consistent", **{name: last})).has_patients
    with pytest.raises(InputError, match=key):
        simulate(Parameters(model="consistent", **{name: beyond}))


def test_the_refusal_names_the_ages_of_onset():
    with pytest.raises(InputError) as refused:
        simulate(Parameters(45.5, 17))
    assert dict(refused.value.problem.message.values) == {"first": 37, "last": 53}


@pytest.mark.parametrize(("examinees", "eligible"), [(280, False), (320, True)])
def test_a_town_needs_five_expected_non_cases_too(examinees, eligible):
    """7 or 8 people of each age: 35 or 40 in the narrowest band, of whom an eighth are healthy."""
    run = simulate(Parameters())
    common = replace(run, prevalence=np.full_like(run.prevalence, 0.875))
    assert chance_scatter(common, STUDY_BANDS, np.array([10, 10, 5, 5, 5]), examinees).eligible == eligible


def test_a_death_rate_of_one_is_refused():
    with pytest.raises(InputError, match="bad_rate"):
        simulate(Parameters(all_deaths=(1.0,) * 40, model="consistent"))


@pytest.mark.parametrize(("highest", "passes"), [(0.15, False), (0.151, True)])
def test_prevalence_above_the_total_incidence_is_noticed(highest, passes):
    run = simulate(Parameters(total_incidence=0.15))
    assert replace(run, prevalence=np.full((1, 40), highest)).passes_total_incidence == passes


def test_all_deaths_are_raised_only_where_the_disease_exceeds_them():
    run, changes = nearest_run(Parameters(disease_deaths=(0.002,) * 40, all_deaths=(0.001, 0.003) * 20))
    assert run.parameters.all_deaths == (0.002, 0.003) * 20
    assert [change.key for change in changes] == ["simulator.all_deaths_raised"]
