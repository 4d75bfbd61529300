"""No position of the sliders leaves the page without a result."""

import re
from itertools import product

import numpy as np
import pytest

from mai.domain.problems import InputError
from mai.text import LANGUAGES, Translator
from mai.tools.simulator.charts import run_chart
from mai.tools.simulator.methods.model import MODELS, SCENARIOS, Parameters, simulate
from mai.tools.simulator.methods.nearest import nearest_run
from mai.tools.simulator.methods.presets import linear_rates
from mai.tools.simulator.wording import headline_figures, run_sentences
from tests.ui.test_pages import opened, shown


def test_every_mid_age_and_width_keeps_all_its_incidence():
    for age, width in product(range(40, 80), range(1, 40, 2)):
        wanted = Parameters(age + 0.5, width)
        run, changes = nearest_run(wanted)
        assert run.has_patients and run.incidence[-1].sum() == pytest.approx(0.15)
        if changes:
            with pytest.raises(InputError, match="outside_ages"):
                simulate(Parameters(age + 0.5, run.parameters.width + 2))
        else:
            assert run.parameters == wanted


def test_the_ends_of_all_the_other_sliders_give_a_run_that_can_be_worded_and_drawn():
    deaths = [(0, 0), (0.01, 0), (0.01, 0.00002), (0, 0.2), (3, 2)]
    ends = product((40.5, 79.5), (0.01, 1), deaths, MODELS, (60, 80), (1, 60), SCENARIOS)
    remarks = set()
    for turn, (age, total, rates, model, reference, years, scenario) in enumerate(ends):
        t, recovery = Translator(LANGUAGES[turn % 2]), 0.3 * (model == "consistent")
        run, changes = nearest_run(
            Parameters(age, 1, total, *map(linear_rates, rates), recovery, model, reference, years, scenario)
        )
        assert run.prevalence.min() >= 0 and run.prevalence.max() <= 1
        words = [*run_sentences(run, t), *headline_figures(run, t).values(), *map(t, changes)]
        assert not re.search(r"\b(nan|inf)(?![a-z])", " ".join(words))
        assert 0 < run_chart(run, None, {}, False, t)["layout"]["yaxis"]["range"][1] < np.inf
        remarks |= {change.key.removeprefix("simulator.") for change in changes}
    assert remarks == {"rates_capped", "all_deaths_raised", "made_consistent"}


@pytest.mark.parametrize(("age", "width"), [(47.5, 15), (77.5, 5)])
def test_an_onset_past_the_ages_is_narrowed_and_says_so(age, width):
    app = opened("simulator", sim_mid_age=age)
    assert app.metric[0].value == f"{simulate(Parameters(age, width)).mai:.1f}"
    assert f"narrowed to {width}," in shown(app)


@pytest.mark.parametrize("tab", ["run", "town", "papers"])
def test_without_patients_the_page_says_why_there_is_no_mai(tab):
    app = opened("simulator", sim_scenario="quiescent", sim_years=10, sim_tab=tab)
    assert "no patients" in shown(app) and [each.value for each in app.metric[:3]] == ["–", "–", "0.0%"]


def test_the_chance_tab_agrees_with_the_headline():
    app = opened("simulator", sim_mid_age=52.5, sim_scenario="quiescent", sim_tab="town")
    assert app.metric[0].value == "65.8" and "Without chance it would be 65.8" in shown(app)


def test_a_preset_sets_the_folded_sliders_too_and_shows_the_printed_figure():
    app = opened("simulator").selectbox("sim_preset").set_value(6).run()
    assert (app.metric[0].value, app.metric[0].delta.replace("\\", "")) == ("58.0", "printed 58.0")
    assert app.selectbox("sim_preset").value == 6
    assert not app.slider("sim_years").set_value(39).run().metric[0].delta
    assert app.selectbox("sim_preset").value is None
