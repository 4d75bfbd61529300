"""Deaths in one file, and their population in another."""

import numpy as np
import openpyxl
import pytest

from mai.domain.problems import InputError
from tests.files import EN, JA, as_xlsx, counts_of, said
from tests.readers.tables.reading import OLD_AGES, PEOPLE, deaths_from, died, true_deaths

BANDS = [band for _, band in OLD_AGES]
DEATHS = [died(age) for age, _ in OLD_AGES]
# Each area's people, as a multiple of PEOPLE, with the totals that the register prints among them.
REGISTER = [
    ("-", "合計", "-", 9),
    ("200000", "長野県", "-", 3),
    ("202011", "長野県", "長野市", 1),
    ("203203", "長野県", "北佐久郡", 2),
    ("203211", "長野県", "北佐久郡軽井沢町", 1),
    ("203238", "長野県", "北佐久郡御代田町", 1),
    ("330001", "岡山県", "-", 6),
    ("331007", "岡山県", "岡山市", 5),
    ("331015", "岡山県", "岡山市北区", 3),
    ("331023", "岡山県", "岡山市中区", 2),
    ("332020", "岡山県", "倉敷市", 1),
]


def register(areas=REGISTER):
    return as_xlsx(
        [
            ["令和3年1月1日住民基本台帳年齢階級別人口（市区町村別）"],
            ["", "", "", "", "総数", "35歳～39歳", *BANDS],
            ["団体コード", "都道府県名", "市区町村名", "性別", *["人"] * 12],
            *(
                [*labels, sex, 1, *[PEOPLE * size * share] * 11]
                for *labels, size in areas
                for sex, share in (("計", 1), ("男", 0.4), ("女", 0.6))
            ),
        ]
    )


def deaths_in(*areas, title="死亡数"):
    return [
        [title],
        ["地域", *BANDS],
        *([area, *(n * (1 + (area == "全国")) for n in DEATHS)] for area in areas),
    ]


def people_by_area(loaded):
    return {key[2]: counts[0] / PEOPLE for key, counts in counts_of(loaded).items()}


@pytest.mark.parametrize(
    ("areas", "expected"),
    [
        (["長野市", "軽井沢町", "岡山市"], {"20201": 1, "20321": 1, "33100": 5}),
        (["全国", "長野県", "岡山県"], {"20": 3, "33": 6}),
        (["岡山市北区", "岡山市中区", "倉敷市"], {"33101": 3, "33102": 2, "33202": 1}),
        (["岡山県", "岡山市", "岡山市北区", "倉敷市"], {"33100": 5, "33202": 1}),
        (["全国"], {"": 9}),
    ],
)
def test_each_area_gets_its_own_population_once(areas, expected):
    for files in ((deaths_in(*areas), register()), (register(), deaths_in(*areas))):
        loaded, asked = deaths_from(*files)
        assert (asked, people_by_area(loaded)) == ({}, expected)


def test_deaths_without_areas_take_the_title_s_area_or_ask():
    def alone(title):
        return [[title], ["年齢", "死亡数"], *zip(BANDS, DEATHS, strict=True)]

    assert people_by_area(deaths_from(alone("倉敷市の死亡数"), register())[0]) == {"": 1}
    loaded, asked = deaths_from(alone(""), register(REGISTER[1:]))
    assert (asked, people_by_area(loaded)) == ({"whose": "all"}, {"": 9})
    assert people_by_area(deaths_from(alone(""), register(), whose="20")[0]) == {"": 3}


def test_a_city_is_made_up_of_its_wards_only_if_all_are_there():
    wards = [("", "岡山県", f"岡山市{ward}区", 1) for ward in "北中東南"]
    assert people_by_area(deaths_from(deaths_in("岡山市"), register(wards))[0]) == {"33100": 4}
    for area in ("岡山市", "岡山県"):
        with pytest.raises(InputError, match="no_population"):
            deaths_from(deaths_in(area), register(wards[:3]))


def test_an_area_without_a_population_is_named_once():
    loaded, _ = deaths_from(deaths_in("長野市", "松本市"), register())
    assert people_by_area(loaded) == {"20201": 1} and said(loaded).count("松本市") == 1


def test_another_year_s_population_is_lent_with_a_question():
    loaded, asked = deaths_from(deaths_in("長野市", title="令和2年 死亡数"), register())
    assert (asked, counts_of(loaded)) == ({"other-year": "yes"}, true_deaths(year=2020, code="20201"))
    assert not deaths_from(deaths_in("長野市", title="令和3年 死亡数"), register())[1]
    with pytest.raises(InputError, match="ask_other_year"):
        deaths_from(deaths_in("長野市", title="平成2年 死亡数"), register())


def test_pooled_deaths_multiply_a_single_year_s_register():
    rows = [["令和元年～5年 死亡数"], ["地域", *BANDS], ["長野市", *(5 * count for count in DEATHS)]]
    assert counts_of(deaths_from(rows, register())[0]) == true_deaths(code="20201", years=5)


def test_sexes_are_added_to_meet_the_other_file():
    people = [["人口"], ["性別", *BANDS], ["男", *[PEOPLE / 4] * 10], ["女", *[PEOPLE * 3 / 4] * 10]]
    assert (
        counts_of(deaths_from([["年齢", "死亡数"], *zip(BANDS, DEATHS, strict=True)], people)[0])
        == true_deaths()
    )
    by_sex = [["死亡数"], ["性別", *BANDS], ["男", *(count - 5 for count in DEATHS)], ["女", *[5] * 10]]
    assert (
        counts_of(deaths_from(by_sex, [["年齢", "人口"], *([band, PEOPLE] for band in BANDS)])[0])
        == true_deaths()
    )


@pytest.mark.parametrize(
    ("deaths", "people", "expected"),
    [
        ({"75-79": 1, "80-84": 2, "85+": 4}, {"75-79": 100, "80+": 50}, {"75-79": (100, 1), "80+": (50, 6)}),
        ({"75-79": 1, "80+": 6}, {"75-79": 100, "80-84": 30, "85+": 20}, {"75-79": (100, 1), "80+": (50, 6)}),
        ({"0": 3, "1-4": 1, "0-4": 4, "5-9": 2}, {"0-4": 90, "5-9": 80}, {"0-4": (90, 4), "5-9": (80, 2)}),
        (
            {"40-49": 3, "50-54": 1, "55-59": 1},
            {"40-44": 500, "45-49": 400, "50-59": 800},
            {"40-49": (900, 3), "50-59": (800, 2)},
        ),
    ],
)
def test_bands_are_added_until_they_match(deaths, people, expected):
    loaded, _ = deaths_from([["年齢", "死亡数"], *deaths.items()], [["年齢", "人口"], *people.items()])
    assert {key[4]: counts for key, counts in counts_of(loaded).items()} == expected
    assert all(problem.severity == "info" for problem in loaded.problems)


def test_the_population_estimates_in_thousands_by_nationality():
    estimates = [
        [
            "tab_code",
            "表章項目",
            "cat01_code",
            "男女別",
            "cat02_code",
            "年齢5歳階級",
            "cat03_code",
            "人口",
            "area_code",
            "全国・都道府県",
            "time_code",
            "時間軸（年月日現在）",
            "unit",
            "value",
        ],
        *(
            [
                "001",
                "人口",
                "000",
                "男女計",
                f"0{at}",
                band,
                code,
                kind,
                "20000",
                "長野県",
                "1701",
                "2021年10月1日現在",
                "千人",
                size,
            ]
            for at, band in enumerate(BANDS)
            for code, kind, size in (("001", "総人口", 83), ("002", "日本人人口", 80))
        ),
    ]
    loaded, asked = deaths_from(deaths_in("長野県", title="2021年 死亡数"), estimates)
    assert (asked, counts_of(loaded)) == ({"denominator": "2"}, true_deaths(year=2021, code="20"))


def test_the_real_register_counts_nobody_twice(shared):
    path = shared / "population" / "juki_age_muni_2025.xlsx"
    rows = list(openpyxl.load_workbook(path, read_only=True).active.iter_rows(values_only=True))
    bands, nation = rows[1][5:], list(rows[3][5:])
    # A few foreign residents are in the nation's bands, but withheld from their own area's.
    in_prefectures = np.sum([row[5:] for row in rows[6:] if row[2:4] == ("-", "計")], axis=0).tolist()
    every_row = [[*row[:3], *[1] * len(bands)] for row in rows[6:] if row[3] == "計"]
    assert rows[3][4] == 124_330_690 and sum(in_prefectures) == pytest.approx(124_330_690, rel=1e-4)
    for deaths, areas, expected in (
        ([["都道府県", *bands], ["全国", *[1] * len(bands)]], 1, nation),
        ([[*rows[2][:3], *bands], *every_row], 1741, in_prefectures),
    ):
        (table,) = deaths_from([["肺炎の死亡数"], *deaths], path.read_bytes())[0].tables
        people = table.examinees[:, 0]
        assert ((people.sum(axis=1) > 0).sum(), people.sum(axis=0).tolist()) == (areas, expected)


@pytest.mark.parametrize(
    "files",
    [
        [[["年齢", "死亡数(男)", "人口"], *([*row, PEOPLE] for row in zip(BANDS, DEATHS, strict=True))]],
        [
            [["年齢", "死亡数(男)"], *zip(BANDS, DEATHS, strict=True)],
            [["年齢", "人口"], *([band, PEOPLE] for band in BANDS)],
        ],
    ],
)
def test_men_s_deaths_over_both_sexes_are_refused_as_that(files):
    with pytest.raises(InputError) as raised:
        deaths_from(*files)
    assert "“死亡数(男)” is for men, but its denominator is for both sexes" in EN.problem(
        raised.value.problem
    )


def test_an_area_without_a_name_is_not_called_the_whole():
    rows = [[band, count, PEOPLE] for band, count in zip(BANDS, DEATHS, strict=True)]
    loaded, _ = deaths_from([["年齢", "死亡数", "人口"], [BANDS[0], "", PEOPLE], *rows[1:], rows[-1]])
    assert [JA(problem.message).partition("：")[0] for problem in loaded.problems] == ["地域名の記載なし"] * 2
