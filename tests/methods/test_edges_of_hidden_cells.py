"""Estimates of hidden cells, in cases small enough to work by hand."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from mai.methods.hidden_cells import fill_hidden, fill_withheld
from tests.builders import count_table


def test_a_row_without_a_subtotal_keeps_the_level_of_its_shown_cells():
    """The last area has three times the others' share of this value at every shown age."""
    people = np.tile([[9000.0] * 3, [1000] * 3], (200, 1, 1))
    people[-1] = [[7000] * 3, [3000, 3000, np.nan]]
    assert fill_hidden(people, people.sum(axis=-1))[-1, 1, 2] == pytest.approx(3000, rel=0.01)


def withheld(examinees):
    """A quarter of the shown are cases, and the last area's first band is withheld."""
    table = count_table([[400] * 5, [examinees, *[400] * 4]], [[100] * 5, [np.nan, *[100] * 4]])
    return fill_withheld(replace(table, withheld=np.isnan(table.cases)))


def test_a_withheld_count_has_the_variance_of_any_digit():
    covariance = withheld(20).hidden.covariance
    assert covariance[1, 0, 0, 0] == covariance.sum() == pytest.approx(np.var(range(10)))


@pytest.mark.parametrize(("examinees", "estimated"), [(99, True), (100, False)])
def test_a_count_expected_to_reach_25_is_not_taken_for_small(examinees, estimated):
    table = withheld(examinees)
    assert (table.cases[1, 0, 0] < 10) == (not table.faults) == estimated


@pytest.mark.parametrize("expected", [2, 8, 20])
def test_a_withheld_count_is_the_mean_of_a_poisson_count_under_ten(expected):
    mean = np.average(range(10), weights=stats.poisson.pmf(range(10), expected))
    assert withheld(4 * expected).cases[1, 0, 0] == pytest.approx(mean)


def test_a_value_that_nobody_has_at_some_age_takes_no_negative_share():
    people = np.array([[[500.0] * 3, [np.nan] * 3], [[500] * 3, [0, 40, 40]]])
    filled = fill_hidden(people, np.array([[1500.0, 1], [1500, 80]]))[0, 1]
    assert filled.sum() == pytest.approx(1) and 0 < filled[0] < filled[1]
