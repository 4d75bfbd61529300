from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.stats.meta_analysis import combine_effects

from mai.domain.ages import AgeBand
from mai.domain.counts import Hidden
from mai.methods.analysis import Settings, analyse
from mai.methods.priorities import carriers, compare
from mai.workspace.store import Choice
from tests.builders import FIVE_YEAR_BANDS, by_sex, numbered_areas
from tests.prefectures import RATES, levelled, medical_areas


def noisy(seed, count=40, spread=0.15, median=300, rates=RATES):
    random = np.random.default_rng(seed)
    examinees = random.poisson(
        median * random.lognormal(0, 0.8, (count, 1, 1)) * random.uniform(0.5, 1.5, (count, 2, 7))
    )
    prevalence = rates * random.lognormal(0, spread, (count, 1, 1))
    return by_sex(examinees, random.binomial(examinees, np.minimum(prevalence, 1)), FIVE_YEAR_BANDS)


def test_the_mix_of_sexes_is_no_excess():
    """Both areas have 40% of men and 10% of women; the first examines mostly men."""
    examinees = np.array([[[900, 900], [100, 100]], [[100, 100], [900, 900]]])
    table = by_sex(examinees, examinees * np.array([[0.4], [0.1]]), FIVE_YEAR_BANDS[:2])
    found = compare(analyse(table))
    assert found.expected == pytest.approx([740, 260]) and found.ratio == pytest.approx([100, 100])
    assert analyse(table).columns["standardised_ratio"][0] == pytest.approx(148)
    men = compare(analyse(table, Settings(sex="male")))
    assert men.cases == pytest.approx([720, 80]) and men.examinees.tolist() == [1800, 200]


def test_a_layer_for_both_sexes_is_not_counted_twice_and_is_used_if_it_holds_more():
    table = noisy(1)
    with_total = replace(
        table,
        sexes=("all", "male", "female"),
        **{
            name: np.concatenate([(its := getattr(table, name)).sum(1, keepdims=True), its], 1)
            for name in ("examinees", "cases")
        },
    )
    assert compare(analyse(with_total)).expected == pytest.approx(compare(analyse(table)).expected)
    with_total.examinees[:, 0] += 50
    assert compare(analyse(with_total)).strata.sexes == ("all",)


@given(st.integers(0, 10_000))
def test_excesses_cancel_and_limits_hold_the_ratio(seed):
    found = compare(analyse(noisy(seed, 12, median=seed % 50 + 2)))
    assert found.excess.sum() == pytest.approx(0, abs=1e-6)
    assert ((found.low <= found.ratio) & (found.ratio < found.high)).all()
    assert found.place.tolist() == [1 + (found.ratio > each).sum() for each in found.ratio]


def test_z_uses_the_spread_between_areas_as_statsmodels_finds_it():
    table = noisy(3)
    found, rates = compare(analyse(table)), table.cases.sum(0) / table.examinees.sum(0)
    variance = (table.examinees * rates * (1 - rates)).sum((1, 2)) / found.expected / found.cases
    tau2 = combine_effects(np.log(found.ratio / 100), variance, method_re="dl").tau2
    assert 0.1 < np.sqrt(tau2) < 0.2
    assert found.z == pytest.approx(np.log(found.ratio / 100) / np.sqrt(variance + tau2))


@pytest.mark.parametrize("rates", [RATES / 3, RATES + 0.5])
def test_limits_cover_and_chance_is_not_a_finding(rates):
    nations = [compare(analyse(noisy(seed, 300, 0, 60, rates))) for seed in range(20)]
    assert 0.94 < np.mean([(each.low <= 100) & (each.high >= 100) for each in nations]) < 0.97
    assert sum((each.standing > 0).sum() for each in nations) <= 2


def test_hidden_cells_widen_the_limits_and_pooled_years_narrow_them():
    table = levelled(numbered_areas(8), [1.3, 1, 1, 1, 1, 1, 1, 1])
    plain, none = compare(analyse(table)), np.zeros_like(table.cases)
    hidden = compare(
        analyse(replace(table, hidden=Hidden(none, none, none[..., None] + 200 * np.eye(7), none)))
    )
    assert hidden.ratio == pytest.approx(plain.ratio) and hidden.low[0] < plain.low[0] - 1
    pooled = compare(analyse(table, Settings(pool_years=2), [replace(table, year=2020)]))
    assert pooled.excess == pytest.approx(plain.excess)  # one year's people
    width, single = (each.high[0] - each.low[0] for each in (pooled, plain))
    assert single / np.sqrt(2) < width < single


def test_an_excluded_area_leaves_the_reference():
    table = levelled(numbered_areas(4), [3, 1, 1, 1])
    found = compare(analyse(table, Settings(exclude=("A0000",))))
    assert np.isnan(found.ratio[0]) and found.ratio[1:] == pytest.approx(100) and found.compared == 3


def test_the_carriers_are_the_cells_that_were_raised():
    levels = np.ones((30, 2, 7))
    levels[0, 1, 1:3], levels[1, :, 6], levels[2] = 2, [1.3, 1.5], 0.8
    found = compare(analyse(levelled(numbered_areas(30), levels)))
    assert (carriers(found, 0).sex, carriers(found, 0).ages) == ("female", AgeBand(45, 55))
    assert (carriers(found, 1).sex, carriers(found, 1).ages) == ("all", AgeBand(70, 75))
    assert carriers(found, 2) is None


@pytest.mark.usefixtures("shared")
def test_the_published_figures_of_aki():
    analysis = medical_areas().analysis(Choice("ggt", 2021, "medical_area"))
    found, row = compare(analysis), analysis.counts.areas.positions["3901"]
    assert [round(each[row], 1) for each in (found.cases, found.expected, found.ratio)] == [2201, 1804.4, 122]
