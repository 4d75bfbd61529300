"""Try to get hidden counts back from every export together."""

from itertools import combinations, product

import numpy as np
import pytest

from mai.tools.survey import wording
from mai.tools.survey.data.areas import compare_areas
from mai.tools.survey.data.hiding import Guard
from mai.tools.survey.data.survey import prepare
from tests.files import EN, as_csv, printed
from tests.tools.recovery import determined, range_of
from tests.tools.survey.surveys import COUNTS, read, survey_of

HEAD = ["area", "sex", "age", "region", "home", "population", "participants", "cases"]
REGIONS = {"A": "north", "B": "north", "C": "south", "D": "south"}


def invented(seed):
    """Regions hold areas, and homes cut across the strata."""
    random, rows = np.random.default_rng(seed), [HEAD]
    for (area, region), scale in zip(REGIONS.items(), random.permutation([6, 40, 120, 300]), strict=True):
        for sex, age in product(("male", "female"), ("65-74", "75+")):
            residents = int(scale * random.uniform(10, 40))
            for home in ("alone", "family"):
                size = 2 + random.poisson(scale * random.uniform(0.4, 1.5))
                rows.append([area, sex, age, region, home, residents, size, random.binomial(size, 0.25)])
    return survey_of(rows)


@pytest.mark.parametrize("seed", range(4))
def test_no_small_count_follows_from_all_the_breakdowns(seed):
    survey, hide_below = invented(seed), (10, 20)[seed % 2]
    sizes, cases = survey.sample.participants, survey.sample.cases
    published, counted, small, few = [], [], [], []
    for by in (each for size in range(4) for each in combinations(HEAD[:5], size)):
        guard = Guard(survey, by, hide_below)
        for rows in survey.domains(by).values():
            is_small = min(rows @ cases, rows @ (sizes - cases)) < hide_below
            assert guard.hides(rows) or not is_small
            small += [rows] if is_small else []
            few += [rows] if rows @ sizes < hide_below else []
            published += [] if guard.hides(rows) else [rows]
    for within in ({}, *({"area": area} for area in REGIONS)):
        by = [*within, "sex", "age"]
        pyramid = Guard(survey, by, hide_below).pyramid("sex", "age", within).dropna()
        counted += [
            survey.domains(by)[*within.values(), sex, age] for sex, age in pyramid.iloc[:, :2].to_numpy()
        ]
    published = np.array(published, float)
    assert small and len(published) > 20
    assert not determined(published, small).any()
    assert not determined([*published, *counted], few).any()
    for rows in sorted(small, key=lambda rows: rows @ cases)[:4]:
        least, most = range_of(published, cases, rows * 1.0)
        assert most - least >= 1


def strata(counts, residents=(1700, 2900, 5300)):
    rows = [
        [name, people, size, ill] for name, people, (size, ill) in zip("ABC", residents, counts, strict=True)
    ]
    return [["stratum", "population", "participants", "cases"], *rows]


@pytest.mark.parametrize("seed", range(5))
def test_a_weighted_total_and_its_limits_do_not_single_out_the_hidden_counts(seed):
    random = np.random.default_rng(seed)
    truth, residents = (
        (int(random.integers(1, 10)), int(random.integers(12, 25))),
        random.integers(300, 3000, 3),
    )
    counts = read(strata([(40, truth[0]), (50, truth[1]), (200, 60)], residents))[0]

    def exported(cases, hide_below):
        counts.outcomes["cases"] = [*cases, 60.0]
        guard = Guard(prepare(counts), ["stratum"], hide_below)
        return list(guard.estimates(guard.survey.everyone).figures.values())

    rivals = [(truth[0] + a, truth[1] + b) for a in (-2, -1, 1, 2) for b in range(-6, 7) if truth[0] + a >= 0]
    exact, rounded = exported(truth, 0), exported(truth, 10)
    assert not any(np.allclose(exported(rival, 0), exact) for rival in rivals)
    assert any(exported(rival, 10) == rounded for rival in rivals)
    assert rounded[2] == pytest.approx(exact[2], rel=0.2)


def test_nothing_changes_where_no_count_is_small():
    survey = survey_of(strata([(40, 12), (50, 20), (200, 60)]))
    whole, shown = (
        wording.domain_sheet(Guard(survey, ["stratum"], n), ["stratum"], False, EN) for n in (0, 10)
    )
    assert shown.frame.equals(whole.frame)


def test_standardised_areas_are_hidden_or_rounded():
    survey = invented(0)
    whole, shown = (
        compare_areas(Guard(survey, ["area", "sex", "age"], n), "area", ["sex", "age"], None, False)
        for n in (0, 20)
    )
    assert np.isnan(shown.pooled.values).all() and sum(each.hidden for each in shown.areas.values()) > 1
    some = compare_areas(Guard(survey, ["sex", "age"], 10), "", ["sex", "age"], None, False).areas[""]
    rounded = compare_areas(Guard(survey, ["area", "age"], 10), "", ["area", "age"], None, False).areas[""]
    for each in (some, rounded):
        assert each.step and each.values[0] / each.step == pytest.approx(round(each.values[0] / each.step))
    assert not any(each.hidden or each.step for each in whole.areas.values())


def hidden_diagnoses(survey):
    return {name for name, each in Guard(survey, (), 10).diagnoses().items() if each.hidden}


def test_a_rare_diagnosis_takes_another_on_its_side_of_the_total_with_it():
    sizes = {"rare": 3, "vascular": 25, "alzheimer": 40, "mci": 12, "normal": 100}
    rows = [
        ["stratum", "population", "outcome"],
        *(["a", 900, name] for name, n in sizes.items() for _ in range(n)),
    ]
    assert hidden_diagnoses(survey_of(rows, cases=("rare", "vascular", "alzheimer"))) == {"rare", "vascular"}


@pytest.mark.parametrize(("first", "second", "hidden"), [(3, 27, True), (15, 12, True), (15, 15, False)])
def test_columns_of_diagnoses_cannot_be_taken_from_their_total(first, second, hidden):
    rows = [["stratum", "population", "participants", "cases", "x", "y"], ["a", 900, 100, 30, first, second]]
    assert hidden_diagnoses(survey_of(rows)) == ({"x", "y"} if hidden else set())


def test_the_notes_do_not_give_a_thin_stratums_count():
    survey = survey_of([*COUNTS, ["男", "75-79", 50, 1, 1]], remedy="drop")
    assert "only one" in str(wording.survey_notes(survey, False, 0, EN))
    assert "only one" not in str(wording.survey_notes(survey, False, 10, EN))


def test_the_command_hides_at_its_threshold(run_mai, tmp_path):
    path = tmp_path / "survey.csv"
    path.write_bytes(as_csv(strata([(40, 25), (50, 22), (200, 60)])))
    whole = printed(run_mai("survey", path, "--by=stratum")[1])
    assert printed(run_mai("survey", path, "--by=stratum", "--hide-small")[1])[whole.columns].equals(whole)
    output = run_mai("survey", path, "--by=stratum", "--hide-below=20", "--out", tmp_path / "out.csv")[1]
    assert (tmp_path / "out.csv").read_text(encoding="utf-8-sig") == output
    hidden = printed(output)
    assert hidden.select_dtypes("number").isna().all(axis=1).tolist() == [True, True, False]
    assert hidden["total"][2] == whole["total"][2] == 1590 and hidden["note"][0].startswith("Hidden")
