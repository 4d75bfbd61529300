"""Tables of deaths: periods, units, life tables, causes, and e-Stat's three layouts."""

import math

import pytest

from mai.domain.problems import InputError
from mai.readers.layout import UnansweredError
from tests.files import EN, as_csv, as_xlsx, counts_of, said
from tests.readers.tables.reading import (
    OLD_AGES,
    PEOPLE,
    deaths_from,
    died,
    rates_of,
    true_deaths,
    true_rates,
)

BANDS = [band for _, band in OLD_AGES]
HEAD = ["年齢階級", "死亡数", "人口"]
ROWS = [[band, died(age), PEOPLE] for age, band in OLD_AGES]


def deaths(level=1.0):
    return [died(age, level) for age, _ in OLD_AGES]


def per(unit, level=1.0):
    return [round(count / PEOPLE * unit, 9) for count in deaths(level)]


def pooled(years, people=1):
    return [[band, count * years, PEOPLE * people] for band, count, _ in ROWS]


@pytest.mark.parametrize(
    ("rows", "years", "year", "question"),
    [
        *(
            ([["年齢階級", heading, "人口"], *pooled(years)], years, year, {"population": "one-year"})
            for heading, years, year in [
                ("死亡数(5年計)", 5, None),
                ("死亡数（３か年合計）", 3, None),
                ("5年間の死亡者数", 5, None),
                ("五年間死亡数", 5, None),
                ("deaths (5-year total)", 5, None),
                ("死亡数 2016-2020", 5, 2020),
                ("死亡数(2018・2019・2020年)", 3, 2020),
                ("死亡数(H28～R2)", 5, 2020),
                ("平成25～29年死亡数", 5, 2017),
            ]
        ),
        ([HEAD, *pooled(5), ["注）死亡数は平成28年～令和2年の合計"]], 5, None, {"population": "one-year"}),
        ([["年齢階級別死亡数（5年累計）"], HEAD, *pooled(5)], 5, None, {"population": "one-year"}),
        ([[*HEAD, "期間"], *([*row, "3年分"] for row in pooled(3))], 3, None, {"population": "one-year"}),
        ([["年齢階級", "死亡数(2016-2020)", "人口(2018年)"], *pooled(5)], 5, 2020, {}),
        ([["年齢階級", "死亡数(5年計)", "平均人口"], *pooled(5)], 5, None, {}),
        ([["年齢階級", "死亡数(5年計)", "人口(5年計)"], *pooled(5, 5)], 5, None, {}),
        ([["年齢階級", "死亡数(5年計)", "観察人年"], *pooled(5, 5)], 5, None, {}),
        ([["年齢階級", "死亡数(5年平均)", "人口"], *ROWS], 1, None, {}),
        (
            [["年", *HEAD], *(["2016-2020", *row] for row in pooled(5, 5))],
            5,
            2020,
            {"population": "person-years"},
        ),
    ],
)
def test_years_of_deaths_stand_over_as_many_years_of_population(rows, years, year, question):
    loaded, asked = deaths_from(rows)
    assert (asked, counts_of(loaded)) == (question, true_deaths(year=year, years=years))


def test_a_sum_over_years_that_are_not_given_is_asked_about():
    rows = [["年齢階級", "累計死亡数", "人口"], *pooled(4)]
    with pytest.raises(UnansweredError, match="ask_years"):
        deaths_from(rows)
    assert counts_of(deaths_from(rows, years="4")[0]) == true_deaths(years=4)


@pytest.mark.parametrize(
    ("heading", "unit", "note"),
    [
        ("人口[千人]", 1000, ""),
        ("人口（単位：千人）", 1000, ""),
        ("人口【万人】", 10_000, ""),
        ("人口(百人)", 100, ""),
        ("人口(1000人)", 1000, ""),
        ("人口(単位:1,000人)", 1000, ""),
        ("population (thousands)", 1000, ""),
        ("population (x1000)", 1000, ""),
        ("人口", 1000, "※人口は千人単位"),
        ("人口", 1000, "単位：死亡数は人、人口は千人"),
    ],
)
def test_a_population_in_thousands_is_multiplied(heading, unit, note):
    loaded, asked = deaths_from([[*HEAD[:2], heading], *([b, d, n / unit] for b, d, n in ROWS), [note]])
    assert (asked, counts_of(loaded)) == ({}, true_deaths())


@pytest.mark.parametrize("heading", ["届出死亡数", "死亡数※概算"])
def test_words_that_are_no_cause_of_death_are_asked_about(heading):
    assert deaths_from([[HEAD[0], heading, HEAD[2]], *ROWS])[1] == {"as-written": "yes"}


def test_a_unit_in_a_column_of_its_own():
    rows = [[*HEAD, "人口単位"], *([b, d, n / 1000, "千人"] for b, d, n in ROWS)]
    assert counts_of(deaths_from(rows)[0]) == true_deaths()


def test_a_unit_for_the_whole_table_is_asked_about():
    loaded, asked = deaths_from([["（単位：千人）"], HEAD, *([b, d, n / 1000] for b, d, n in ROWS)])
    assert (asked, counts_of(loaded)) == ({"thousands": "population"}, true_deaths())


DYING = [1 - math.exp(-5 * rate) for rate in per(1)]


def beside_bands(*columns):
    return list(zip(BANDS, *columns, strict=True))


@pytest.mark.parametrize(
    "rows",
    [
        *(
            [["年齢", heading], *beside_bands(DYING)]
            for heading in ("死亡率(nqx)", "qx", "死亡確率", "死亡率 q(x)")
        ),
        [["令和2年 簡易生命表"], ["年齢", "死亡率"], *beside_bands(DYING)],
        [
            ["年齢", "死亡率", "生存数", "死亡数", "定常人口", "平均余命"],
            *beside_bands(DYING, *[[900] * 10] * 4),
        ],
        [["年齢", "死亡率(人口千対)"], *beside_bands(per(1000))],
        [["年齢", "rate per 100,000"], *beside_bands(per(1e5))],
        [["年齢", "死亡率(/10万人)"], *beside_bands(per(1e5))],
        [["年齢", "死亡率"], *beside_bands(per(1e4)), ["注：率は人口1万人当たり"]],
        [["年齢", "死亡数", "死亡率(人口10万対)"], *beside_bands(deaths(), per(1e5))],
        [["年齢階級別死亡率（人口10万対）"], ["", *BANDS], ["総数", *per(1e5)]],
        [["年齢", "死亡率‰"], *beside_bands([str(round(r, 4)).replace(".", ",") for r in per(1000)])],
        [["age", "mx"], *beside_bands(per(1))],
    ],
)
def test_rates_and_probabilities_give_the_true_rate(rows):
    loaded, asked = deaths_from(rows)
    assert (asked, rates_of(loaded)) == ({}, true_rates(year=loaded.tables[0].year))


def test_rates_without_a_unit_are_asked_about():
    assert deaths_from([["年齢", "死亡率"], *beside_bands(per(1e5))])[1] == {"rate-unit": "100000"}
    rows = [["年齢", "死亡率"], *beside_bands(DYING)]
    assert deaths_from(rows)[1]["rate-unit"] == "1"
    assert rates_of(deaths_from(rows, rate_unit="dying")[0]) == true_rates()


def test_numbers_that_nothing_names_are_asked_about():
    rows = [["都道府県", *BANDS], ["長野県", *per(1e5)]]
    with pytest.raises(UnansweredError, match="ask_figures"):
        deaths_from(rows)
    assert rates_of(deaths_from(rows, figures="rate")[0]) == true_rates(code="20")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (
            [["死因", "年齢", "死亡率(人口10万対)"], *(["全死因", *row] for row in beside_bands(per(1000)))],
            "impossible life",
        ),
        ([HEAD, *([b, d, n / 50] for b, d, n in ROWS[:7])], "times Japan's"),
    ],
)
def test_impossible_mortality_is_not_shown(rows, cause):
    with pytest.raises(UnansweredError) as caught:
        deaths_from(rows)
    assert cause in EN.problem(caught.value.problem)


def test_five_years_of_deaths_that_nothing_announces_are_queried():
    assert deaths_from([HEAD, *pooled(5)])[1] == {"mortality-level": "yes"}


@pytest.mark.parametrize(
    ("heads", "labels"),
    [
        (["コード", "部位"], [[1, "全部位"], [2, "胃"]]),
        (["死因簡単分類コード", "死因簡単分類"], [["02100", "悪性新生物"], ["10200", "肺炎"]]),
        (["code", "name"], [[13, "cancer"], [14, "stroke"]]),
        (["ICD-10", "分類"], [["C00-C97", "悪性新生物"], ["I60-I69", "脳血管疾患"]]),
        (["死因年次推移分類"], [["結核"], ["老衰"]]),
    ],
)
def test_causes_and_their_codes_are_not_areas(heads, labels):
    rows = [[*label, b, died(age, 0.2), PEOPLE] for label in labels for age, b in OLD_AGES]
    loaded, asked = deaths_from([[*heads, *HEAD], *rows])
    first, second = (true_deaths(label[-1], level=0.2) for label in labels)
    assert (asked, counts_of(loaded)) == ({}, first | second)


def test_a_sheet_or_block_of_totals_is_all_causes():
    blocks = {"総数": [HEAD, *ROWS], "肺炎": [HEAD, *([b, died(age, 0.1), PEOPLE] for age, b in OLD_AGES)]}
    stacked = [row for name, rows in blocks.items() for row in ([name], *rows)]
    for data in (as_xlsx(blocks), stacked):
        assert counts_of(deaths_from(data)[0]) == true_deaths("総数") | true_deaths("肺炎", level=0.1)


@pytest.mark.parametrize("last", [["合計", "", ""], ["計", "", ""], ["", "", ""], ["総計", "-", "-"]])
def test_a_last_row_of_totals_is_no_cause(last):
    rows = [["死因", "性別", *HEAD], *(["全死因", "女", *row] for row in ROWS), [*last, 15_000, 800_000]]
    assert counts_of(deaths_from(rows)[0]) == true_deaths("全死因", sex="female")


@pytest.mark.parametrize("heading", ["40-74歳合計", "（再掲）65歳以上", "総数", "40～64歳(再掲)", "年齢不詳"])
def test_a_column_that_repeats_bands_is_left_out(heading):
    sheets = {
        name: [["都道府県", heading, *BANDS], ["長野", 999, *counts]]
        for name, counts in (("死亡数", deaths()), ("人口", [PEOPLE] * 10))
    }
    assert counts_of(deaths_from(as_xlsx(sheets))[0]) == true_deaths(code="20")


def aligned(title, columns):
    lines = [title, "", *("".join(f"{cell:>14}" for cell in row) for row in columns)]
    return "\n".join(lines).encode()


def jmd(title, female, male):
    ages = (f"{age}-{age + 4}" for age, _ in OLD_AGES)
    rows = ([2020, age, f, m, f + m] for age, f, m in zip(ages, female, male, strict=True))
    return aligned(
        title,
        [
            ["Year", "Age", "Female", "Male", "Total"],
            *([round(c, 7) if isinstance(c, float) else c for c in row] for row in rows),
        ],
    )


def test_the_mortality_database_s_text_files():
    title = "Japan, {} (period 5x1), \tLast modified: 12 Mar 2024;  Methods Protocol: v6 (2017)"
    loaded, asked = deaths_from(jmd(title.format("Death rates"), per(1, 0.5), per(1)))
    men = {key: rate for key, rate in rates_of(loaded).items() if key[3] == "male"}
    assert (asked, men, said(loaded)) == ({}, true_rates(year=2020, sex="male"), "")

    shared_out = [count + 0.25 for count in deaths()]
    loaded, asked = deaths_from(
        jmd(title.format("Deaths"), shared_out, shared_out),
        jmd(title.format("Exposure to risk"), [PEOPLE + 0.5] * 10, [PEOPLE + 0.5] * 10),
    )
    assert not asked and counts_of(loaded)["unnamed", 2020, "", "male", "40-44"] == (
        PEOPLE + 0.5,
        died(40) + 0.25,
    )


AREAS = {"00000": ("全国", 2.0), "20000": ("長野県", 1.0), "33000": ("岡山県", 1.0)}
SEXES = {"100": ("総数", 0.9), "110": ("男", 1.2), "120": ("女", 0.6)}


def estat_truth(item="unnamed"):
    sexes = zip(("all", "male", "female"), SEXES.values(), strict=True)
    tables = [true_deaths(item, 2020, code, sex, level) for sex, (_, level) in sexes for code in ("20", "33")]
    return pytest.approx({key: d / n for table in tables for key, (n, d) in table.items()})


def api(*preamble):
    return [
        ["RESULT"],
        ["STATUS", "0"],
        ["ERROR_MSG", "正常に終了しました。"],
        ["DATE", "2024-01-21T09:58:51.856+09:00"],
        ["RESULT_INF"],
        ["TOTAL_NUMBER", "99"],
        *preamble,
        ["TABLE_INF", "0003411000"],
        ["STAT_NAME", "00450011", "人口動態調査"],
        ["GOV_ORG", "00450", "厚生労働省"],
        ["STATISTICS_NAME", "人口動態調査 人口動態統計 確定数 死亡"],
        ["TITLE", "5-15", "都道府県別にみた性・年齢（5歳階級）別死亡率"],
        ["CYCLE", "年次"],
        ["SURVEY_DATE", "202201-202212"],
        ["TITLE_SPEC", "", "死亡率", "", "", "", ""],
        ["VALUE"],
        [
            "tab_code",
            "表章項目",
            "cat01_code",
            "性別",
            "cat02_code",
            "年齢(5歳階級)",
            "area_code",
            "都道府県（特別区－指定都市再掲）",
            "time_code",
            "時間軸(年次)",
            "unit",
            "value",
            "annotation",
        ],
        *(
            [
                "120",
                "死亡率",
                sex,
                name,
                200 + at,
                band,
                code,
                area,
                "2020000000",
                "2020年",
                "人口10万対",
                rate,
                "",
            ]
            for code, (area, _) in AREAS.items()
            for sex, (name, level) in SEXES.items()
            for at, (band, rate) in enumerate(
                zip(["総数", *BANDS, "不詳"], [1000, *per(1e5, level), "***"], strict=True)
            )
        ),
    ]


DATABASE = [
    ["統計名：", "人口動態調査 人口動態統計 確定数 死亡"],
    ["表番号：", "5-15"],
    ["表題：", "都道府県別にみた性・年齢（5歳階級）別死亡数及び死亡率"],
    ["実施年月：", "-", "-"],
    [],
    ["***", "数字が得られないもの"],
    ["-", "計数のない場合"],
    [],
    ["表章項目：", "10110", "死亡率【人口10万対】"],
    ["死因年次推移分類：", "Hi02", "悪性新生物"],
    [*[""] * 9, "/年齢(5歳階級) コード", *range(100, 210, 10)],
    [*[""] * 9, "/年齢(5歳階級) 補助コード", *[""] * 11],
    [
        *(
            f"{name}{part}"
            for name in ("時間軸(年次)", "地域", "性別")
            for part in (" コード", " 補助コード", "")
        ),
        "/年齢(5歳階級)",
        "総数",
        *BANDS,
    ],
    *(
        [
            "2020000000",
            "",
            "2020年",
            code,
            "",
            area,
            sex,
            "",
            name,
            "",
            "1,000.0",
            *(f"{rate:,}" for rate in per(1e5, level)),
        ]
        for code, (area, _) in AREAS.items()
        for sex, (name, level) in SEXES.items()
    ),
]
FILE_TITLE = [
    ["令和２年", "人口動態統計"],
    ["中巻　死亡　第３表　死亡率（人口10万対），都道府県（特別区－指定都市再掲）・年齢（５歳階級）・性別"],
    ["注：１）都道府県別の表章は死亡者の住所による。"],
]
FILE_AREAS = ["全　国", "20 長野県", "33 岡山県", "50 東京都の区部", "66 岡山市"]
ESTAT = {
    "api": api(),
    "database": DATABASE,
    "file, two label columns": [
        *FILE_TITLE,
        ["", "", "総　数", *BANDS, "不　詳"],
        *(
            [area if name == "総数" else "", name, 1000, *per(1e5, level), "-"]
            for area in FILE_AREAS
            for name, level in SEXES.values()
        ),
    ],
    "file, sexes under each area": [
        *FILE_TITLE,
        ["", "総数", *BANDS],
        *(
            [area if name == "総数" else f"　{name}", 1000, *per(1e5, level)]
            for area in FILE_AREAS
            for name, level in SEXES.values()
        ),
    ],
    "file, areas as captions": [
        *FILE_TITLE,
        ["", "総数", *BANDS],
        *(
            row
            for area in FILE_AREAS
            for row in ([area], *([name, 1000, *per(1e5, level)] for name, level in SEXES.values()))
        ),
    ],
    "file, ages under each area": [
        *FILE_TITLE,
        ["", "総数", "男", "女"],
        *(
            row
            for area in FILE_AREAS
            for row in (
                [area, 1, 2, 3],
                *beside_bands(*(per(1e5, level) for _, level in SEXES.values())),
                ["不詳", "-", "-", "-"],
            )
        ),
    ],
}


@pytest.mark.parametrize("name", ESTAT)
def test_e_stat_s_layouts_give_the_same_rates(name):
    loaded, asked = deaths_from(as_csv(ESTAT[name], "cp932"))
    assert (asked, rates_of(loaded)) == ({}, estat_truth("悪性新生物" if name == "database" else "unnamed"))


def test_part_of_an_api_answer_is_not_taken_for_the_whole():
    with pytest.raises(UnansweredError, match="partial_download"):
        deaths_from(api(["NEXT_KEY", "100001"]))


def test_causes_with_their_sexes_beneath():
    rows = [["死亡率（人口10万対），死因・性・年齢別"], ["", *BANDS]]
    for cause, share in (("総数", 1), ("02100 悪性新生物", 0.3), ("10200 肺炎", 0.1)):
        rows += [[cause, *per(1e5, share)], ["男", *per(1e5, 1.2 * share)], ["女", *per(1e5, 0.8 * share)]]
    rates = rates_of(deaths_from(rows)[0])
    assert len(rates) == 90
    assert rates["総数", None, "", "male", "85-89"] == pytest.approx(died(85, 1.2) / PEOPLE)
    assert rates["10200 肺炎", None, "", "all", "85-89"] == pytest.approx(died(85, 0.1) / PEOPLE)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([HEAD[:2], *(row[:2] for row in ROWS)], "add_examinees"),
        ([HEAD[::2], *(row[::2] for row in ROWS)], "add_cases"),
    ],
)
def test_half_a_table_says_which_half_is_missing(rows, cause):
    with pytest.raises(InputError, match=cause):
        deaths_from(rows)
