"""Hiding small counts, from the side of somebody who tries to get them back."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mai.domain.areas import Areas
from mai.methods.analysis import Settings, analyse
from mai.methods.curves import by_prefecture, overall, reference_curve
from mai.methods.disclosure import conceal, concealed_areas, hidden_rows
from mai.methods.figures import FIGURES
from mai.present.area_tables import area_sheet, curve_sheet, summary_sheet
from mai.present.batch import batch_frame
from mai.present.profile import build_profile, compared_curves, year_sheet
from mai.workspace.store import Choice
from tests.builders import STUDY_BANDS, by_sex, count_table, saved_at, workspace_of
from tests.files import EN, printed


def towns(*prefectures):
    codes = tuple("abcdefghij"[: len(prefectures)])
    return Areas("municipality", codes, codes, prefectures)


def numbers_left(analysis, row):
    return {
        key
        for key, values in analysis.columns.items()
        if values.dtype.kind == "f" and not np.isnan(values[row])
    }


def test_every_figure_is_declared_and_has_its_words():
    analysis = conceal(analyse(count_table([[900] * 5] * 2, [[90] * 5] * 2)))
    assert set(analysis.columns) == set(FIGURES)
    in_sheet = [column.key for column in area_sheet(analysis, "all", EN).columns if column.key in FIGURES]
    assert in_sheet == [key for key, figure in FIGURES.items() if "sheet" in figure.shown_in]


def test_a_lone_small_cell_takes_its_smallest_neighbour_with_it():
    examinees = [[200] * 5, [900] * 5, [500] * 5, [300] * 5, [300] * 5]
    cases = [[9, 21, 23, 22, 20], [90] * 5, [50] * 5, [30] * 5, [30] * 5]
    whole = analyse(count_table(examinees, cases, areas=towns("01", "01", "01", "02", "02")))
    shown = conceal(whole)
    assert shown.columns["concealed"].tolist() == [True, False, True, False, False]
    assert numbers_left(shown, 0) == {"mai", "adjusted_prevalence"} and shown.columns["cases"][1] == 450
    assert shown.columns["mai"][0] == round(whole.columns["mai"][0], 1)
    assert shown.columns["adjusted_prevalence"][0] == round(whole.columns["adjusted_prevalence"][0], 3)
    assert shown.columns["standardised_ratio"][1] == round(whole.columns["standardised_ratio"][1], 1)
    assert conceal(whole, 0) is whole


@pytest.mark.parametrize(
    ("cases", "below", "hidden"), [(10, 10, 0), (9, 10, 2), (191, 10, 2), (190, 10, 0), (19, 20, 2)]
)
def test_the_threshold_applies_to_cases_and_to_non_cases(cases, below, hidden):
    table = count_table([[200] * 5, [500] * 5, [900] * 5], [[cases, *[90] * 4], [250] * 5, [450] * 5])
    assert concealed_areas(analyse(table), below).sum() == hidden


@pytest.mark.parametrize(
    ("cases", "below"), [([2, 2, 2, 2, 1], 10), ([98, 98, 98, 98, 99], 10), ([3, 4, 4, 4, 4], 20)]
)
def test_an_area_whose_total_is_small_keeps_no_figure(cases, below):
    whole = analyse(count_table([[100] * 5, [900] * 5, [900] * 5], [cases, [450] * 5, [450] * 5]))
    assert whole.assessed[0] and not numbers_left(conceal(whole, below), 0)


def test_with_few_bands_the_rounded_figures_would_give_the_counts():
    whole = analyse(count_table([[100] * 3, [900] * 3], [[5, 30, 30], [300] * 3], STUDY_BANDS[2:]))
    assert not numbers_left(conceal(whole), 0)


def test_a_reference_made_of_one_hidden_area_is_withheld():
    shown = conceal(analyse(count_table([[100] * 5], [[8, 30, 30, 30, 30]])))
    assert np.isnan(shown.pooled_mai) and reference_curve(shown) is None


def test_a_large_a_small_and_an_unassessed_tiny_town():
    cases = [[900] * 5, [7, 21, 23, 22, 20], [1] * 5]
    table = count_table([[9000] * 5, [200] * 5, [9] * 5], cases, areas=towns("01", "01", "01"))
    workspace, choice = workspace_of(table), Choice("liver", 2021, "municipality")
    own, reference = build_profile(workspace, choice, "a", EN).curves["all"].values()
    assert (reference.cases - own.cases).tolist() == cases[1]
    assert not build_profile(workspace, choice, "a", EN, 10).curves


def test_a_small_cell_in_an_earlier_pooled_year_counts():
    people = [[300] * 5, [400] * 5, [900] * 5]
    before, now = (
        count_table(people, [[d, *[40] * 4], [40] * 5, [90] * 5], year=y) for d, y in ((4, 2020), (40, 2021))
    )
    assert not concealed_areas(analyse(now)).any()
    assert concealed_areas(analyse(now, Settings(pool_years=2), [before])).tolist() == [True, True, False]


def test_hidden_rows_grow_until_their_sum_has_no_small_count():
    counts = np.array([[3.0], [4], [50], [20], [30]])
    assert hidden_rows(counts, [range(5)], 10).tolist() == [True, True, False, True, False]
    assert hidden_rows(counts, [[3, 4], [0, 3]], 10).tolist() == [True, True, False, True, True]


@st.composite
def nations(draw):
    sizes = draw(st.lists(st.sampled_from([6, 45, 70, 120, 900, 4000]), min_size=2, max_size=7))
    random = np.random.default_rng(draw(st.integers(0, 99)))
    people = random.poisson(np.array(sizes)[:, None, None] * np.ones((2, 5))) + 1
    cases = random.binomial(people, draw(st.sampled_from([0.08, 0.9])) + np.array([[0.06], [0]]))
    return by_sex(people, cases, areas=towns(*random.choice(["01", "02"], len(sizes)).tolist()))


@given(nations(), st.sampled_from([10, 20]))
@settings(max_examples=40)
def test_no_published_count_or_sum_holds_a_hidden_area(table, below):
    """Each count that any sheet or chart has, for any sex, is a sum of areas whose own counts are shown."""
    workspace = workspace_of(table)
    small = (np.minimum(table.cases, table.examinees - table.cases) < below).any(axis=(1, 2))
    for sex in ("all", "male", "female"):
        choice = Choice("liver", 2021, "municipality", settings=Settings(sex))
        shown, one = workspace.concealed(choice, below), table.for_sex(sex)
        assert (shown.columns["concealed"] >= small).all()
        rows = np.flatnonzero(~shown.columns["concealed"])
        sets = [list(chosen) for size in range(len(rows)) for chosen in combinations(rows, size + 1)]
        bands = {tuple(one.cases[chosen, 0].sum(axis=0)) for chosen in sets}
        people = {one.examinees[chosen].sum() for chosen in sets}
        for code in table.areas.codes:
            frame = curve_sheet(compared_curves(shown, code, EN, with_prefecture=True), False, EN).frame
            assert {tuple(its) for _, its in frame.groupby("series")["cases"]} <= bands
        years = year_sheet(build_profile(workspace, choice, "a", EN, below), EN).frame
        totals = [
            batch_frame(shown, EN),
            area_sheet(shown, "all", EN).frame,
            overall(shown).table,
            by_prefecture(shown).table,
            years,
        ]
        assert {count for frame in totals for count in frame["examinees"].dropna()} <= people
        assert "nan" not in str(summary_sheet(shown, EN).frame["value"].tolist())


@given(nations(), st.sampled_from([10, 20]), st.booleans())
@settings(max_examples=40)
def test_subtracting_shown_areas_from_the_reference_or_a_known_total_gives_nothing(table, below, standardise):
    """Even to somebody who has worked the reference out exactly, or knows the prefectures' totals."""
    cells = np.concatenate([table.cases, table.examinees - table.cases], axis=1)
    for sex in ("all", "male", "female"):
        shown = conceal(analyse(table, Settings(sex, standardise_sex=standardise)), below)
        hidden = shown.columns["concealed"]
        for members in (
            shown.in_reference,
            shown.assessed,
            shown.usable,
            shown.rows_in("01"),
            shown.rows_in("02"),
        ):
            if (members & ~hidden).any() and (rest := members & hidden).any():
                assert rest.sum() > 1 and cells[rest].sum(axis=0).min() >= below


@pytest.mark.parametrize(("options", "blank"), [([], 0), (["--hide-small"], 2), (["--hide-below=20"], 3)])
def test_the_command_line_hides_what_it_is_told_to(run_mai, tmp_path, options, blank):
    people = np.array([[200], [300], [400], [900], [900]]) * np.ones(5)
    cases = [[count, *[40] * 4] for count in (9, 12, 15, 90, 90)]
    path = saved_at(
        tmp_path / "a.mai", *(count_table(people, cases, year=year) for year in (2019, 2020, 2021))
    )
    output = run_mai("analyze", path, *options, "--out", tmp_path / "out.csv")[1]
    assert printed(output)["cases"].isna().sum() == blank
    assert (tmp_path / "out.csv").read_text(encoding="utf-8-sig") == output
    assert printed(run_mai("onset", path, *options)[1])["net_onset"].isna().sum() == 4 * blank
