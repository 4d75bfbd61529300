"""Where a verdict turns, and what a comparison gives when there is little to compare."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from mai.domain.ages import AgeBand
from mai.methods.analysis import Settings, analyse
from mai.methods.distribution import describe, limits_reachable
from mai.methods.onset import Onset
from mai.methods.outside_reference import against
from mai.methods.priorities import carriers, compare, compare_concealing
from mai.methods.regression import IndexItem, Link
from mai.methods.regroup import join_tables
from mai.methods.standardise import Estimate
from tests.builders import by_sex, count_table, numbered_areas


def test_only_a_flag_that_is_not_firm_is_put_down_to_chance():
    random, people = np.random.default_rng(0), np.full((60, 5), 5000)
    cases = random.binomial(people, 0.1)
    people[1], cases[0], cases[1] = 60, [1500, 1200, 900, 700, 500], [13, 11, 10, 9, 7]
    columns = analyse(count_table(people, cases)).columns
    assert columns["group"][:3].tolist() == ["HL", "HL", ""] and columns["firm"][:2].tolist() == [True, False]
    assert columns["doubts"].tolist() == ["", "chance", *[""] * 58]


def standings(people, cases):
    return compare(
        analyse(count_table(np.outer(people, [1] * 5), np.outer(cases, [1] * 5)))
    ).standing.tolist()


def test_among_widely_spread_areas_ten_points_make_a_difference_notable():
    """All differ beyond chance; the ratios are 100 ± 60, 10.5 and 9.5."""
    assert standings([100_000] * 6, [16000, 4000, 11050, 8950, 10950, 9050])[2:] == [1, -1, 0, 0]


@pytest.mark.parametrize(("gap", "differs"), [(6, False), (7, True)])
def test_a_common_finding_is_tested_with_the_binomial_variance(gap, differs):
    """Of 1,750 people 1,575 ± 5·gap are cases. The SD is √(1750 × 0.9 × 0.1) = 12.5, and not √1575."""
    found = standings([350, 350, *[350] * 8], [315 + gap, 315 - gap, *[315] * 8])
    q = 2 * stats.norm.sf(5 * gap / math.sqrt(157.5)) * 10 / 2
    assert (q < 0.05) == differs == (found[0] > 0) == (found[1] < 0)


def test_the_carriers_are_the_fewest_cells():
    """Three of the men's bands hold 65% of the excess, and two bands of both sexes, four cells, hold 75%."""
    excess = np.array([[25, 20, 20, 0, 0], [15, 15, 0, 0, 5]])
    found = carriers(compare(analyse(by_sex(np.full((2, 2, 5), 1000), [200 + excess, 200 - excess]))), 0)
    assert (found.sex, found.ages, found.share) == ("male", AgeBand(40, 65), pytest.approx(0.65))


def test_the_carriers_count_a_band_of_both_sexes_as_two_cells():
    excess = np.array([[40, 15, 15, 0, 0], [25, 0, 0, 0, 5]])
    found = carriers(compare(analyse(by_sex(np.full((2, 2, 5), 1000), [200 + excess, 200 - excess]))), 0)
    assert (found.sex, found.ages) == ("all", AgeBand(40, 50))


def test_withholding_blanks_every_figure_and_cuts_the_others_digits():
    people = np.outer([100, 200, 911, 977], [1] * 5)
    analysis = analyse(count_table(people, [[2, 2, 2, 2, 1], [70] * 5, [93] * 5, [131] * 5]))
    whole = compare(analysis)
    _, shown = compare_concealing(analysis, 10)
    places = {"examinees": 0, "cases": 0, "expected": 1, "ratio": 1, "low": 1, "high": 1, "z": 2, "place": 0}
    for name, digits in places.items():
        expected = [np.nan, np.nan, *getattr(whole, name)[2:].round(digits)]
        np.testing.assert_array_equal(getattr(shown, name), expected, name)
    # The first has 9 cases in all, so not even its standing may stay.
    assert whole.standing[0] < 0 < whole.standing[1] and shown.standing.tolist() == [0, *whole.standing[1:]]


def test_onset_is_apart_only_where_its_limits_leave_the_reference_out():
    low = np.array([[3.0, 2, 1, 0, -1]])
    reference = Estimate(*np.full((3, 5), 2.0))
    flags = np.array([True]), np.array([False])
    onset = Onset(
        numbered_areas(1), (), (45, 50, 55, 60, 65), Estimate(low + 1, low, low + 2), reference, *flags
    )
    assert onset.ages_apart(0) == ((45,), (65,))


def test_a_link_without_a_fit_has_no_odds_ratio():
    ratios = Link("liver", "anemia", (), np.empty(0), np.empty(0)).odds_ratio
    assert len(ratios) == 3 and np.isnan(ratios).all()


@pytest.mark.parametrize("count", [3, 8])
def test_the_correlation_with_age_is_pearsons(count):
    mai, ages = np.random.default_rng(count).normal(55, 2, (2, count))
    assert IndexItem(mai, ages).age_correlation == pytest.approx(tuple(stats.pearsonr(mai, ages)))


def test_tables_are_joined_only_if_they_have_no_people_in_common():
    both = count_table([[100] * 5] * 3, [[10] * 5, [20] * 5, [30] * 5])
    men, women = replace(both, sexes=("male",)), replace(both, sexes=("female",), cases=both.cases + 1)
    assert join_tables(men, women).cases[:, :, 0].tolist() == [[10, 11], [20, 21], [30, 31]]
    assert join_tables(men.take([2]), men.take([0])).cases[:, 0, 0].tolist() == [30, 10]
    assert join_tables(men, men) is None and join_tables(men, both) is None
    assert join_tables(men.take([0, 1]), women.take([1, 2])) is None


def test_a_ratio_to_an_outside_reference_has_poisson_limits():
    """8 cases where 5 are expected."""
    own, outside = count_table([[100] * 5], [[1, 1, 2, 2, 2]]), count_table([[10_000] * 5], [[100] * 5])
    found = against(analyse(own), 0, outside).ratio
    counts = [8, stats.chi2.ppf(0.025, 16) / 2, stats.chi2.ppf(0.975, 18) / 2]
    assert [found.value[0], found.low[0], found.high[0]] == pytest.approx([20 * each for each in counts])


@pytest.mark.parametrize("count", [7, 8])
def test_the_shape_is_described_from_eight_areas_on(count):
    people = np.full((count, 5), 1000)
    found = describe(analyse(count_table(people, np.random.default_rng(0).binomial(people, 0.2))))
    assert math.isnan(found.skewness) == (count < 8)


@pytest.mark.parametrize(("tail", "reachable"), [(0.23, False), (0.25, True)])
def test_two_areas_can_reach_only_a_very_wide_tail(tail, reachable):
    """Their z is ±1/√2, beyond which lies 24%."""
    table = count_table([[1000] * 5] * 2, [[100] * 5, [60, 80, 100, 120, 140]])
    assert limits_reachable(analyse(table, Settings(lower_tail=tail, upper_tail=tail))) == reachable
