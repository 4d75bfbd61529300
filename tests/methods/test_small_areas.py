import numpy as np
import pytest

from mai.methods.analysis import analyse
from mai.methods.small_areas import with_small_areas
from tests.builders import count_table


def simulated(small_size):
    """300 towns and 300 villages, whose true age profiles differ."""
    random = np.random.default_rng(3)
    rates = 0.2 + random.normal(0, 0.025, (600, 1)) * np.arange(-2, 3)
    examinees = np.repeat([[3000] * 5, [small_size] * 5], 300, axis=0)
    truth = analyse(count_table(np.full((600, 5), 1e6), 1e6 * rates.clip(0.01))).columns["mai"]
    return analyse(count_table(examinees, random.binomial(examinees, rates.clip(0.01)))), truth


def test_villages_get_a_figure_nearer_the_truth_than_the_mean_is_and_nothing_else_changes():
    analysis, truth = simulated(20)
    assert not analysis.assessed[300:].any()
    filled = with_small_areas(analysis)
    shrunken = filled.columns["shrunken_mai"]
    errors = [np.mean((each - truth[300:]) ** 2) for each in (shrunken[300:], analysis.fit.estimate)]
    assert errors[0] < 0.8 * errors[1]
    assert np.polyfit(shrunken[300:], truth[300:], 1)[0] == pytest.approx(
        1, abs=0.2
    )  # shrunk by the right amount
    np.testing.assert_equal(shrunken[:300], analysis.columns["shrunken_mai"][:300])
    assert (
        np.isnan(filled.columns["mai"][300:]).all() and np.isnan(analysis.columns["shrunken_mai"][300:]).all()
    )


def test_an_area_with_no_cases_an_empty_band_or_a_fault_stays_blank():
    examinees = [*[[900] * 5] * 3, [9] * 5, [9, 0, 9, 9, 9], [9] * 5, [9] * 5]
    cases = [[100, 150, 200, 250, 300], [200] * 5, [250] * 5, [0] * 5, [1, 0, 1, 1, 1], [10] * 5, [2] * 5]
    shrunken = with_small_areas(analyse(count_table(examinees, cases))).columns["shrunken_mai"]
    assert np.isnan(shrunken).tolist() == [False] * 3 + [True] * 3 + [False]
