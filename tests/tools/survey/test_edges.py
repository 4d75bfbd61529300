"""The steps of hiding and pooling, on numbers small enough to work by hand."""

from dataclasses import replace

import numpy as np
import pytest

from mai.tools.survey.data.hiding import Guard
from mai.tools.survey.methods.areas import can_pool
from mai.tools.survey.methods.estimates import Result
from mai.tools.survey.methods.hiding import coarse, leaves_small_rest, rounding_step
from tests.tools.survey.surveys import COUNTS, survey_of


@pytest.mark.parametrize(("se", "rounded"), [(1, 10), (30, 30), (31, 40)])
def test_the_error_is_rounded_up_to_half_a_step(se, rounded):
    assert coarse(Result(171, se, 28), 20) == Result(180, rounded, 28)


@pytest.mark.parametrize(("cases", "others", "step"), [(20, 20, 20), (19, 20, 100), (20, 19, 100)])
def test_the_step_widens_once_the_light_cannot_make_up_for_two_of_the_heaviest(cases, others, step):
    """Weights of 3 and 30: the median is 16.5, and twice the heaviest is 20 light ones."""
    assert rounding_step(np.array([3.0, 30]), np.array([cases, 50]), np.array([others, 50])) == step


@pytest.mark.parametrize(("second", "is_small"), [([25, 30], True), ([20, 30], False)])
def test_each_part_is_taken_from_the_whole_even_if_the_parts_overlap(second, is_small):
    """The first part equals the whole and leaves nothing; the second leaves 5, or 10."""
    assert leaves_small_rest(np.array([[30, 30], [30, 30], second], float).T, 10) == is_small


@pytest.mark.parametrize(
    ("value", "se", "usable"), [(0.2, 0.01, True), (0.2, 0, False), (0, 0.01, False), (1, 0.01, False)]
)
def test_only_a_prevalence_with_a_logit_and_an_error_is_pooled(value, se, usable):
    assert can_pool(Result(value, se, 10)) == usable


@pytest.mark.parametrize("value", [0, 1])
def test_a_prevalence_of_none_or_all_is_its_own_limits(value):
    assert Result(value, 0, 10).logit_limits == (value, value)


def test_a_rounded_prevalence_is_the_rounded_total_over_the_residents():
    """Each stratum has under 10 cases: 100 × 6/20 + 300 × 7/20 = 135 of 400, in steps of 10."""
    survey = survey_of([COUNTS[0], ["男", "65-69", 100, 20, 6], ["男", "70-74", 300, 20, 7]])
    found = Guard(survey, [], 10).estimates(survey.everyone)
    assert (found.step, found.figures["total"], found.figures["prevalence"]) == (10, 140, 0.35)


def other_diagnosis(counts):
    """Beside 60 cases in each of two strata of 200."""
    survey = survey_of([COUNTS[0], ["男", "65-69", 1000, 200, 60], ["男", "70-74", 3000, 200, 60]])
    both = replace(survey.counts, outcomes=survey.counts.outcomes.assign(other=counts), exclusive=False)
    return Guard(replace(survey, counts=both), [], 10).diagnoses()["other"]


def test_a_diagnosis_that_few_lack_is_hidden_or_rounded():
    found = [other_diagnosis(counts) for counts in ([196, 195], [196, 150], [190, 150])]
    assert [(each.hidden, each.step > 0) for each in found] == [(True, False), (False, True), (False, False)]
