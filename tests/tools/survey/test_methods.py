import json

import numpy as np
import pytest

from mai.domain.problems import InputError
from mai.tools.survey.data.survey import UnusableStrata
from mai.tools.survey.methods.areas import interaction_p
from mai.tools.survey.methods.estimates import Sample
from tests.files import EN, as_xlsx
from tests.tools.survey.surveys import COUNTS, survey_of, total_of


@pytest.fixture
def schools(shared):
    folder = shared / "reference" / "survey"
    named = {"strata": ("stype",), "outcome": "sch.wide", "by": ("meals",)}
    survey = survey_of((folder / "apistrat.csv").read_bytes(), **named)
    return survey, json.loads((folder / "apistrat_expected.json").read_bytes())


def assert_matches(result, expected):
    assert (result.value, result.se, result.df, *result.limits) == pytest.approx(
        (expected["estimate"], expected["se"], expected["df"], *expected["ci95_t"]), rel=1e-9, abs=1e-12
    )


def test_totals_and_domains_match_r(schools):
    survey, expected = schools
    rows = survey.rows
    for name, domain in {
        "overall": survey.everyone,
        "domain_awards_yes": rows["awards"] == "Yes",
        "domain_awards_no": rows["awards"] == "No",
        "domain_meals_50_plus": rows["meals"].astype(int) >= 50,
        "domain_yr_rnd_yes": rows["yr.rnd"] == "Yes",
    }.items():
        assert_matches(survey.sample.total(np.asarray(domain)), expected[name]["total"])
        assert_matches(mean := survey.sample.prevalence(np.asarray(domain)), expected[name]["mean"])
        assert mean.logit_limits == pytest.approx(expected[name].get("logit_ci95", (1, 1)))


def test_standardisation_matches_r(schools):
    survey, expected = schools
    result = survey.sample.standardised(list(survey.domains(["meals_band"]).values()), np.array([4, 3, 2, 1]))
    assert_matches(result, expected["standardised"]["svystandardize"])


def test_counts_participants_and_a_separate_population_table_agree_with_the_hand():
    variance = 100**2 * 0.9 * (0.16 * 10 / 9) / 10 + 300**2 * (1 - 20 / 300) * (0.25 * 20 / 19) / 20
    people = [
        [sex, age, size, "あり" if at < ill else "なし"]
        for sex, age, size, n, ill in COUNTS[1:]
        for at in range(n)
    ]
    apart = (
        [["性別", "年齢階級", "診断"], *([*row[:2], row[3]] for row in people)],
        [row[:3] for row in COUNTS],
    )
    for contents in (
        [COUNTS],
        [[*COUNTS, ["男", "計", 400, 30, 12]]],
        [[["性別", "年齢階級", "人口", "診断"], *people, ["男", "65-69", 100, ""]]],
        apart,
        [as_xlsx({"人口": apart[1], "参加者": apart[0]})],
    ):
        assert total_of(survey_of(*contents)) == pytest.approx((170, variance**0.5))


def test_unusable_strata_are_named_and_mended():
    rows = [*COUNTS, ["男", "75-79", 50, 1, 1], ["女", "65-69", 80, 0, 0], ["女", "70-74", 5, 8, 4]]
    with pytest.raises(UnusableStrata) as refusal:
        survey_of(rows)
    for part in (
        "男 / 75-79” has only one",
        "女 / 65-69” has no participant",
        "女 / 70-74” has more participants (8)",
    ):
        assert part in EN.problem(refusal.value.problem)
    assert total_of(survey_of(rows, remedy="drop")) == total_of(survey_of(COUNTS))
    assert total_of(survey_of(rows, remedy="merge"))[0] == pytest.approx(20 + 350 * 11 / 21 + 88 * 4 / 8)


def test_intervals_cover_when_sampling_without_replacement():
    random, residents, ill, sizes = (
        np.random.default_rng(0),
        np.array([400, 900, 200]),
        np.array([40, 250, 110]),
        np.array([60, 80, 90]),
    )
    draws = random.hypergeometric(ill, residents - ill, sizes, (1500, 3)).astype(float)
    limits = np.array(
        [
            Sample(np.arange(3), sizes * 1.0, cases, residents * 1.0).total(np.ones(3, bool)).limits
            for cases in draws
        ]
    )
    assert 0.93 < ((limits[:, 0] < 400) & (limits[:, 1] > 400)).mean() < 0.97


def test_the_interaction_test_tells_a_common_odds_ratio_from_a_crossing():
    people = np.full((2, 2), 300.0)
    assert interaction_p(people, np.array([[60, 150], [100, 200]])) == pytest.approx(1, abs=1e-3)
    assert interaction_p(people, np.array([[60, 150], [150, 60]])) < 1e-6


def test_sheets_with_the_same_headings_are_one_survey():
    sheets = {"東": COUNTS, "西": [COUNTS[0], COUNTS[1], [None, *COUNTS[2][1:]]]}
    assert total_of(survey_of(as_xlsx(sheets)))[0] == 340


@pytest.mark.parametrize(
    ("rows", "key"),
    [
        ([*COUNTS, ["男", "70-74", 301, 5, 1]], "population_varies"),
        ([*COUNTS, ["女", "70-74", 300, 5, 6]], "more_cases"),
        ([*COUNTS, ["女", "70-74", "", 5, 1]], "no_population"),
        ([["stratum", "population", "outcome"], ["a", 9, 1], ["a", 9, 2]], "choose_cases"),
        ([*COUNTS, COUNTS[1]], "repeated_stratum"),
        ([*COUNTS, ["男", "65歳以上", 400, 30, 12]], "bands_overlap"),
        ([["地域", *COUNTS[0][2:]], ["岡山県", 900, 20, 5], ["津山市", 100, 10, 2]], "nested_area"),
        ([["年度", *COUNTS[0]], [2018, *COUNTS[1]], [2022, *COUNTS[2]]], "several_years"),
        ([[*COUNTS[0][:4], "患者数（千人）"], *COUNTS[1:]], "in_thousands"),
    ],
)
def test_what_would_be_miscounted_is_refused(rows, key):
    with pytest.raises(InputError, match=key):
        survey_of(rows)
