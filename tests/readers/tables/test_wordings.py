"""Titles and headings in the many ways that offices word them."""

import pytest

from mai.readers.layout import UnansweredError
from tests.files import counts_of, read, said
from tests.readers.tables.reading import (
    HEAD,
    OLD_AGES,
    PEOPLE,
    answering,
    asked,
    deaths_from,
    died,
    each_band,
    true_deaths,
    truth,
)

DEATHS_HEAD = ["年齢階級", "死亡数", "人口"]
PLAIN = each_band(lambda *row: list(row))


def populations(loaded):
    return {people for people, _ in counts_of(loaded).values()}


def deaths(years=1, people=PEOPLE):
    return [[band, died(age) * years, people] for age, band in OLD_AGES]


@pytest.mark.parametrize(
    ("title", "years"),
    [
        ("死亡数（令和2・3・4年の合算）", 3),
        ("死亡数 H30・R1・R2計", 3),
        ("平成25～29年合計 死亡数", 5),
        ("死亡数 2018～22年の合計", 5),
        ("死亡数（平成28年から30年の累計）", 3),
        ("死亡数（2020年及び2021年）", 2),
        ("死亡数（2019、2021年の合計）", 2),
        ("令和2年、5歳階級別死亡数", 1),
        ("2018～22年の死亡", 5),
        ("平成30年～令和4年 死亡の状況", 5),
        ("人口動態統計 2018～22年", 5),
        ("死亡数（2018年4月～2021年3月）", 3),
    ],
)
def test_the_last_year_of_a_period_is_not_its_length(title, years):
    loaded, _ = deaths_from([[title], DEATHS_HEAD, *deaths(years)])
    assert populations(loaded) == {PEOPLE * years}


@pytest.mark.parametrize("title", ["死亡数 2020～2021年", "死亡数の推移（令和2・3年）"])
def test_years_that_are_listed_one_by_one_are_not_pooled(title):
    rows = [[year, *row] for year in (2020, 2021) for row in deaths()]
    loaded, questions = deaths_from([[title], ["年", *DEATHS_HEAD], *rows])
    assert (populations(loaded), questions) == ({PEOPLE}, {})


def test_the_years_of_a_plan_are_not_those_of_the_deaths():
    _, questions = deaths_from([["健康増進計画（2024～2035年度）参考資料"], DEATHS_HEAD, *deaths()])
    assert questions == {}


@pytest.mark.parametrize(
    ("head", "years", "written"),
    [
        (["死亡数(2018-2022)", "延べ人口"], 5, PEOPLE * 5),
        (["Deaths", "Population (000s)"], 1, PEOPLE // 1000),
    ],
)
def test_a_population_heading_gives_its_size(head, years, written):
    loaded, questions = deaths_from([["年齢", *head], *deaths(years, written)])
    assert (populations(loaded), questions) == ({PEOPLE * years}, {})


def test_percentages_under_a_title_of_rates_are_not_taken_for_people():
    rows = each_band(lambda town, band, n, k: [town, band, n, round(100 * k / n)])
    table = [["市町村別 該当者の割合"], [*HEAD[:3], "該当者"], *rows]
    assert asked(read(table)) == {"figures": None}
    assert counts_of(answering(table, figures="rate")).keys() == truth().keys()
    for key, (people, cases) in counts_of(answering(table, figures="rate")).items():
        assert cases == pytest.approx(truth()[key][1], abs=people / 200 + 1)


@pytest.mark.parametrize(
    "title",
    [
        "有所見率の状況",
        "第3期データヘルス計画 資料編",
        "保健所業務概要",
        "特定健診（集団・個別）受診結果",
        "健診結果の経年変化",
        "注）年齢は年度末年齢。",
    ],
)
def test_an_ordinary_title_asks_nothing(title):
    loaded = read([[title], HEAD, *PLAIN])
    assert (counts_of(loaded), asked(loaded)) == (truth(), {})


@pytest.mark.parametrize(
    "table",
    [
        [[*HEAD[:2], "該当", "非該当", "計"], *each_band(lambda t, b, n, k: [t, b, k, n - k, n])],
        [[*HEAD, "うち服薬あり"], *([*row, row[3] // 3] for row in PLAIN)],
        [HEAD, *PLAIN, *(["同規模", *row[1:]] for row in PLAIN[:7])],
    ],
)
def test_figures_beside_the_counts_do_not_change_them(table):
    loaded = read(table)
    assert (counts_of(loaded), asked(loaded)) == (truth(), {})


@pytest.mark.parametrize("heading", ["小学校区", "支部コード"])
def test_numbered_districts_are_areas_of_their_own(heading):
    rows = [[at // 7 + 1, *row[1:]] for at, row in enumerate(PLAIN)]
    assert {key[2] for key in counts_of(read([[heading, *HEAD[1:]], *rows]))} == {"1", "2", "3", "4"}


@pytest.mark.parametrize("heading", ["無所見者数", "有所見者以外"])
def test_those_without_a_finding_are_not_cases(heading):
    assert "the cases" in said(read([[*HEAD[:3], heading], *PLAIN]))


@pytest.mark.parametrize(
    ("title", "months"),
    [
        ("死亡数（令和5年1～6月）", 6),
        ("令和5年上半期の死亡", 6),
        ("死亡数（9か月間）", 9),
        ("死亡数（1月～9月累計）", 9),
        ("死亡数 第1四半期", 3),
        ("死亡数（令和5年6月分）", 1),
        ("集計期間：令和4年10月1日～令和5年3月31日", 6),
        ("Deaths, January to June 2023", 6),
        ("2023年4月～2024年3月の死亡", 12),
        ("死亡数と人口（令和5年10月1日現在）", 12),
    ],
)
def test_part_of_a_year_of_deaths_stands_over_as_much_of_the_population(title, months):
    loaded, questions = deaths_from([[title], DEATHS_HEAD, *deaths()])
    assert (list(populations(loaded)), questions.keys() - {"mortality-level"}) == (
        [pytest.approx(PEOPLE * months / 12)],
        set(),
    )


@pytest.mark.parametrize("heading", ["死亡数(1～6月)", "死亡数(上半期)"])
def test_a_heading_gives_the_months_of_its_deaths(heading):
    loaded, questions = deaths_from([["年齢階級", heading, "人口"], *deaths()])
    assert (populations(loaded), questions) == ({PEOPLE / 2}, {})


@pytest.mark.parametrize(
    "note",
    [
        "注）人口は1～6月の平均",
        "注）死亡数は生後3か月未満を除く",
        "死亡数は4～5月に集計",
        "資料：死亡統計（令和5年9月）",
    ],
)
def test_months_of_something_else_leave_the_deaths_a_year_s(note):
    loaded, questions = deaths_from([DEATHS_HEAD, *deaths(), [note]])
    assert (populations(loaded), questions) == ({PEOPLE}, {"as-written": "yes"})


@pytest.mark.parametrize(
    "title",
    ["死亡数（令和5年6月）", "9月末までの死亡数", "死亡数（1月15日～6月10日）", "死亡数は1～3月を除く"],
)
def test_months_that_are_not_counted_out_are_asked_about(title):
    table = [[title], DEATHS_HEAD, *deaths()]
    with pytest.raises(UnansweredError, match="ask_months"):
        deaths_from(table)
    assert populations(deaths_from(table, months="6")[0]) == {PEOPLE / 2}


@pytest.mark.parametrize(
    ("note", "per"),
    [
        ("注）該当者数は受診者100人当たり", 100),
        ("Note: cases are per 100 examinees", 100),
        ("※数値は100人中の人数", 100),
        ("※該当者数は受診者100名あたり", 100),
        ("※数値は100名中の人数", 100),
        ("注）該当者数は割合(%)で示す", 100),
        ("注）該当者数は受診者千人当たりの人数である。", 1000),
    ],
)
def test_cases_are_rates_where_a_note_says_so(note, per):
    loaded = read([HEAD, *each_band(lambda t, b, n, k: [t, b, n, round(per * k / n, 3)]), [note]])
    assert (counts_of(loaded), asked(loaded)) == (truth(), {})


@pytest.mark.parametrize(
    "base", ["10人あたり", "100件につき", "100人ごと", "100名のうちの数", "100人に対する数"]
)
def test_a_base_that_is_not_understood_is_asked_about(base):
    assert "as-written" in asked(read([HEAD, *PLAIN, [f"※該当者数は受診者{base}"]]))


@pytest.mark.parametrize("what", ["受診者を100とした値", "基準値内の者の数", "正常範囲内の人数"])
def test_cases_that_a_note_makes_something_else_are_asked_about(what):
    assert "as-written" in asked(read([HEAD, *PLAIN, [f"※該当者数は{what}"]]))


def test_deaths_are_rates_where_a_note_says_so():
    rows = [[band, died(age) * 100_000 / PEOPLE, PEOPLE] for age, band in OLD_AGES]
    loaded, questions = deaths_from([DEATHS_HEAD, *rows, ["注）死亡数は人口10万対"]])
    assert (counts_of(loaded), questions) == (true_deaths(), {})


@pytest.mark.parametrize(
    ("note", "beside", "cell"),
    [
        ("注）該当者はHbA1c(%)が高い者", [], 30),
        ("単位：人、％", [], 30),
        ("単位：％", ["受診率"], 30),
        ("該当者数（％）", [], "30 (15.0)"),
    ],
)
def test_a_unit_that_is_not_that_of_the_cases_leaves_them_counts(note, beside, cell):
    rows = [[*row[:2], 200, cell, *[45.5] * len(beside)] for row in PLAIN[:7]]
    assert set(counts_of(read([[note], [*HEAD, *beside], *rows])).values()) == {(200, 30)}


@pytest.mark.parametrize(
    ("note", "cell"),
    [("注）該当者数は受診者100人当たり", 130), ("注）該当者数は受診者100人当たりの概数", 30)],
)
def test_cases_per_100_that_cannot_be_read_so_wait_for_an_answer(note, cell):
    assert asked(read([HEAD, *([*row[:2], 200, cell] for row in PLAIN), [note]])) == {"as-written": None}
