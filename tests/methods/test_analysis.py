from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mai.demo.checkups import survey
from mai.domain.ages import AgeBand
from mai.domain.counts import Fault
from mai.domain.problems import InputError, Message
from mai.methods.analysis import Settings, analyse
from mai.methods.distribution import describe
from mai.methods.mid_age import adjusted_prevalence, mid_age, yphl
from mai.present.findings import cautions
from tests.builders import FIVE_YEAR_BANDS, STUDY_BANDS, count_table
from tests.per_area import analyse_per_area, long_frame
from tests.studies import flags

profiles = st.lists(st.floats(0.01, 0.5), min_size=5, max_size=5).map(np.array)


def test_by_hand_with_unequal_bands():
    prevalence = np.array([0.07, 0.14, 0.21, 0.28, 0.35])
    assert adjusted_prevalence(prevalence, STUDY_BANDS) == pytest.approx(0.02 + 0.04 + 0.03 + 0.04 + 0.05)
    lost = 0.02 * 30 + 0.04 * 20 + 0.03 * 12.5 + 0.04 * 7.5 + 0.05 * 2.5
    assert yphl(prevalence, STUDY_BANDS, 75) == pytest.approx(lost)
    assert mid_age(prevalence, STUDY_BANDS, 75) == pytest.approx(75 - 2 * lost / 0.18)


@pytest.mark.parametrize(
    ("level", "lost", "printed"), [(0.151, 2.61, 40.5), (0.195, 4.12, 32.7), (0.378, 4.97, 48.7)]
)
def test_the_papers_figures(level, lost, printed):
    halves = (AgeBand(40, 60), AgeBand(60, 75))
    prevalence = np.linalg.solve([[20 / 35, 15 / 35], [20 / 35 * 25, 15 / 35 * 7.5]], [level, lost])
    assert mid_age(prevalence, halves, 75) == pytest.approx(printed, abs=0.1)  # A and Y are printed rounded


@given(st.floats(0.001, 1))
def test_a_flat_profile_gives_the_youngest_age(level):
    assert mid_age(np.full(5, level), STUDY_BANDS, 75) == pytest.approx(40)


@given(profiles, st.floats(0.1, 2))
def test_the_level_does_not_matter_but_older_cases_do(prevalence, factor):
    mai = mid_age(prevalence, STUDY_BANDS, 75)
    assert mid_age(factor * prevalence, STUDY_BANDS, 75) == pytest.approx(mai)
    assert mid_age(prevalence + np.eye(5)[4] / 10, STUDY_BANDS, 75) > mai


@given(profiles)
def test_splitting_a_band_changes_nothing(prevalence):
    finer = prevalence[[0, 0, 1, 1, 2, 3, 4]]
    assert mid_age(finer, FIVE_YEAR_BANDS, 75) == pytest.approx(mid_age(prevalence, STUDY_BANDS, 75))


def test_agrees_with_the_formulas_written_per_area():
    table = survey().tables[0]
    ours = analyse(table).table.set_index("area_code").query("assessed")
    plain = analyse_per_area(long_frame(table))
    assert list(ours.index) == list(plain.index)
    for name in ("mai", "mai_low", "mai_high", "mai_se0", "z_prevalence"):
        np.testing.assert_allclose(ours[name], plain[name], rtol=1e-7)
    for name in ("published_group", "size_aware_group", "firm"):
        assert ours[name].tolist() == plain[name].tolist()


def test_each_unassessed_area_has_its_reason_and_stays_out_of_the_reference():
    examinees = [[1000] * 5] * 3 + [[1000, 1000, 20, 1000, 1000]] + [[1000] * 5] * 4
    cases = [[100] * 5] * 3 + [
        [300, 300, 2, 300, 300],
        [100, np.nan, 1, 1, 1],
        [1001] * 5,
        [0] * 5,
        [900] * 5,
    ]
    faults = (Fault("A0007", "all", None, Message("table.no_rows")),)
    result = analyse(count_table(examinees, cases, faults=faults))
    assert {code: reason.key for code, reason in result.reasons.items()} == {
        "A0003": "analysis.too_small",
        "A0004": "analysis.missing_count",
        "A0005": "analysis.impossible_count",
        "A0006": "analysis.no_cases",
        "A0007": "table.no_rows",
    }
    assert result.pooled == pytest.approx([300 / 4000] * 5)
    assert np.isnan(result.columns["mai"][3:]).all()


def test_exactly_five_expected_is_enough():
    assert analyse(
        count_table([[50] * 5, [49] * 5, [1] * 5], [[5] * 5, [5] * 5, [0] * 5])
    ).assessed.tolist() == [True, False, False]


def test_bands_from_the_reference_age_are_left_out_with_their_faults():
    bands = (*STUDY_BANDS, AgeBand(75))
    fault = Fault("A0000", "all", bands[-1], Message("table.no_rows"))
    result = analyse(count_table([[1000] * 6] * 2, [[100] * 5 + [np.nan]] * 2, bands, faults=(fault,)))
    assert result.left_out == (AgeBand(75),)
    assert result.columns["mai"] == pytest.approx([40, 40])
    assert {"findings.bands_left_out", "findings.too_few_areas"} == {each.key for each in cautions(result)}


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"reference_age": 72}, "reference_not_edge"),
        ({"sex": "male"}, "no_such_sex"),
        ({"prefecture": "13"}, "no_such_prefecture"),
        ({"lower_tail": 0.5}, "bad_tail"),
        ({"rule": "other"}, "bad_setting"),
    ],
)
def test_settings_that_do_not_fit_are_refused(settings, key):
    with pytest.raises(InputError) as refusal:
        analyse(count_table([[100] * 5], [[10] * 5]), Settings(**settings))
    assert refusal.value.problem.message.key == f"analysis.{key}"


def test_a_gap_between_bands_is_refused():
    with pytest.raises(InputError, match="band_gap"):
        analyse(count_table([[100] * 2], [[10] * 2], (AgeBand(40, 50), AgeBand(60, 75))))


def test_each_tail_moves_alone_and_one_prefecture_is_its_own_reference():
    table = survey().tables[-7]
    usual, wider = analyse(table), analyse(table, Settings(upper_tail=0.1))
    assert wider.members("HL") == usual.members("HL")
    assert set(wider.members("HU")) > set(usual.members("HU"))
    within = analyse(table, Settings(prefecture="33", sex="male"))
    assert len(within.assessed) == 27
    assert np.nanmean(within.columns["z_mai"]) == pytest.approx(0, abs=1e-9)


def test_the_demo_plants_areas_that_are_found():
    demo = survey()
    result = analyse(demo.tables[-7])
    codes = result.counts.areas.codes
    assert len(codes) == 1741 and len({table.item for table in demo.tables}) == 7
    for group, planted in (("HL", demo.active), ("HU", demo.quiescent)):
        assert len({codes[row] for row in result.members(group)} & set(planted)) >= 11


def test_shrinking_pulls_small_areas_further():
    result = analyse(survey().tables[0])
    table = result.table.query("assessed").sort_values("mai_se0")
    kept = (table["shrunken_mai"] - result.fit.estimate) / (table["mai"] - result.fit.estimate)
    assert kept.between(0, 1).all() and kept.is_monotonic_decreasing


def test_the_distribution_is_described_as_a_spreadsheet_would():
    result = analyse(survey().tables[0])
    shape, mai = describe(result), result.table["mai"]
    assert (shape.mean, shape.sd, shape.skewness, shape.kurtosis) == pytest.approx(
        (mai.mean(), mai.std(), mai.skew(), mai.kurt())
    )


def test_a_finding_that_nearly_everyone_has_still_gets_finite_figures():
    table = count_table([[1000] * 5] * 3, [[500, 600, 800, 950, 990], [990] * 5, [400, 500, 700, 900, 980]])
    assert np.isfinite(analyse(replace(table, year=None)).columns["shrunken_mai"]).all()


def test_where_no_area_differs_the_size_aware_rule_flags_almost_none():
    figures = flags.study(150, planted=0)
    assert figures["size_aware_false"] <= 0.2
    assert 9 < figures["published_false"] < 13
    assert 0.93 <= figures["coverage"] <= 0.97


def test_the_size_aware_rule_finds_as_many_planted_areas():
    figures = flags.study(100, planted=20)
    assert figures["size_aware_found"] >= 0.95 * figures["published_found"]
    assert figures["size_aware_false"] <= 1
