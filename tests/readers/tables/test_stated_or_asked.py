"""Check-up tables: what a file states is followed, and what it leaves open is asked."""

import pytest

from tests.files import as_xlsx, counts_of, read, said
from tests.readers.tables.reading import (
    AGES,
    HEAD,
    TOWNS,
    answering,
    asked,
    each_band,
    examined,
    found,
    percent,
    truth,
)

ROWS = each_band(lambda *row: list(row))
BANDS = [band for _, band in AGES]


def across(count, code):
    return [count(code, age) for age, _ in AGES]


def summed(count, codes=TOWNS):
    return [sum(count(code, age) for code in codes) for age, _ in AGES]


def total_rows(labels, codes=TOWNS):
    return [[*labels, *row] for row in zip(BANDS, summed(examined, codes), summed(found, codes), strict=True)]


def statutory(code):
    people, cases = across(examined, code), across(found, code)
    return [
        ["特定健診・特定保健指導実施結果総括表"],
        ["No", "項目", *BANDS, "合計"],
        *(
            [number, name, *values, sum(values)]
            for number, (name, values) in enumerate(
                {
                    "特定健康診査対象者数（人）": [2 * n for n in people],
                    "特定健康診査受診者数（人）": people,
                    "健診受診率（％）": [50.0] * 7,
                    "評価対象者数（人）": people,
                    "内臓脂肪症候群該当者数（人）": cases,
                    "内臓脂肪症候群該当者割合（％）": [
                        round(100 * d / n, 1) for n, d in zip(people, cases, strict=True)
                    ],
                    "昨年度の内臓脂肪症候群該当者の数（人）": [d - 3 for d in cases],
                    "7のうち、今年度の内臓脂肪症候群予備群の数（人）": [4] * 7,
                    "特定保健指導の終了者数（小計）（人）": [5] * 7,
                }.items(),
                start=1,
            )
        ),
    ]


STATED = {
    "percent signs": (
        [[*HEAD[:3], "高血圧"], *each_band(lambda a, b, n, d: [a, b, n, f"{percent(n, d)}％"])],
        truth("hypertension"),
    ),
    "percent signs under a word for cases": (
        [HEAD, *each_band(lambda a, b, n, d: [a, b, n, f"{percent(n, d)} %"])],
        truth(),
    ),
    "a count with its share": (
        [HEAD, *each_band(lambda a, b, n, d: [a, b, n, f"{d} ({percent(n, d):.1f}%)"])],
        truth(),
    ),
    "percent in a footnote": (
        [[*HEAD[:3], "高血圧"], *each_band(lambda a, b, n, d: [a, b, n, percent(n, d)]), ["注）数値は％"]],
        truth("hypertension"),
    ),
    "a rate by another name": (
        [[*HEAD[:3], "喫煙率(%)"], *each_band(lambda a, b, n, d: [a, b, n, percent(n, d)])],
        truth("喫煙"),
    ),
    "a count beside its rate": (
        [[*HEAD[:3], "喫煙者数", "喫煙率"], *each_band(lambda a, b, n, d: [a, b, n, d, percent(n, d)])],
        truth("喫煙者数"),
    ),
    "spaced headings": ([["市 町 村", "年 齢", "受 診 者 数", "該当\n者数"], *ROWS], truth()),
    **{
        f"{earlier} beside {now}": (
            [[*HEAD[:3], earlier, now], *each_band(lambda a, b, n, d: [a, b, n, d - 9, d])],
            truth(),
        )
        for earlier, now in [
            ("該当者数(前回)", "該当者数(今回)"),
            ("前年度該当者数", "該当者数"),
            ("昨年該当者数", "本年該当者数"),
            ("該当者数 増減", "該当者数"),
            ("cases last year", "cases this year"),
        ]
    },
    "last year above its own columns": (
        [
            ["", "", "前年度", "", "今年度", ""],
            [*HEAD, *HEAD[2:]],
            *each_band(lambda a, b, n, d: [a, b, n - 5, d - 9, n, d]),
        ],
        truth(),
    ),
    "last year in rows": (
        [["年度", *HEAD], *(["前年度", *row[:3], 1] for row in ROWS), *(["今年度", *row] for row in ROWS)],
        truth(),
    ),
    "a mean beside the cases": (
        [[*HEAD, "収縮期血圧(平均)", "BMI 標準偏差"], *([*row, 121, 3] for row in ROWS)],
        truth(),
    ),
    "the prefecture's figure beside the town's": (
        [[*HEAD, "県 該当率"], *([*row, 20.5] for row in ROWS)],
        truth(),
    ),
    "a health centre beside the town": ([["保健所", *HEAD], *(["中央", *row] for row in ROWS)], truth()),
    "a decade beside the band": ([["年代", *HEAD], *([f"{row[1][0]}0代", *row] for row in ROWS)], truth()),
    "dashes for the names of totals": (
        [
            ["都道府県名", *HEAD],
            *total_rows(["合計", "-"]),
            *total_rows(["長野県", "－"], list(TOWNS)[:3]),
            *(["長野県", *row] for row in ROWS[:21]),
            *total_rows(["岡山県", "・"], ["33202"]),
            *(["岡山県", *row] for row in ROWS[21:]),
        ],
        truth(),
    ),
    "a town's total without a label": (
        [HEAD, *ROWS[:7], ["松本市", "", 9000, 900], *ROWS[7:], ["", "", 99999, 9999]],
        truth(),
    ),
    "a statutory report": (
        as_xlsx({TOWNS[code]: statutory(code) for code in TOWNS}),
        truth("内臓脂肪症候群"),
    ),
    "a town in the title": (
        [["令和4年度 長野市国保 特定健診結果"], HEAD[1:], *(row[1:] for row in ROWS[:7])],
        truth(year=2022, codes=["20201"]),
    ),
    "towns as captions": (
        [
            HEAD[1:],
            *(
                row
                for at in range(0, 28, 7)
                for row in ([f"【{ROWS[at][0]}】"], *(r[1:] for r in ROWS[at : at + 7]))
            ),
        ],
        truth(),
    ),
    "towns stacked": (
        [
            row
            for at in range(0, 28, 7)
            for row in ([ROWS[at][0]], HEAD[1:], *(r[1:] for r in ROWS[at : at + 7]), [])
        ],
        truth(),
    ),
    "towns across": (
        [
            ["", *(cell for name in (*TOWNS.values(), "合計") for cell in (name, ""))],
            ["年齢階級", *HEAD[2:] * 5],
            *(
                [
                    band,
                    *(count(code, age) for code in TOWNS for count in (examined, found)),
                    summed(examined)[at],
                    summed(found)[at],
                ]
                for at, (age, band) in enumerate(AGES)
            ),
        ],
        truth(),
    ),
    "towns and their ages in one column": (
        [
            ["区分", *HEAD[2:]],
            *(
                row
                for at in range(0, 28, 7)
                for row in ([ROWS[at][0], 9999, 999], *(r[1:] for r in ROWS[at : at + 7]))
            ),
        ],
        truth(),
    ),
    "a key to the age classes": (
        [
            HEAD,
            *([a, BANDS.index(b) + 1, n, d] for a, b, n, d in ROWS),
            ["※年齢階級 " + " ".join(f"{n}:{b}" for n, b in enumerate(BANDS, 1))],
        ],
        truth(),
    ),
    "bands without their dash": ([HEAD, *([a, b[:2] + b[3:5], n, d] for a, b, n, d in ROWS)], truth()),
    "bands across without their dash": (
        [
            ["市町村", "項目", *(band[:2] + band[3:5] for band in BANDS)],
            *(
                [TOWNS[code], name, *across(count, code)]
                for code in TOWNS
                for name, count in (("受診者数", examined), ("該当者数", found))
            ),
        ],
        truth(),
    ),
    "numbered bands": ([HEAD, *([a, f"{BANDS.index(b) + 1}.{b}", n, d] for a, b, n, d in ROWS)], truth()),
    "a sheet per item beside one of examinees": (
        as_xlsx(
            {
                name: [["市町村", *BANDS], *([TOWNS[code], *across(count, code)] for code in TOWNS)]
                for name, count in (("受診者数", examined), ("高血圧", found))
            }
        ),
        truth("hypertension"),
    ),
    "a date that is no year": ([["令和4年 3月 31日 現在"], HEAD, *ROWS], truth()),
    "a form's letters": (
        [
            ["保険者名", "年齢階級", "対象者数(A)", "受診者数(B)", "受診率(B/A)", "③該当者数", "該当率③/②"],
            *each_band(lambda a, b, n, d: [f"{a}国保", b, 2 * n, n, 50, d, percent(n, d)]),
        ],
        truth(),
    ),
    "last year's sheet, and one of means": (
        as_xlsx(
            {"前年度": [HEAD, *ROWS[7:]], "平均値": [[*HEAD[:3], "BMI"], *ROWS], "今年度": [HEAD, *ROWS]}
        ),
        truth(),
    ),
    "labels merged down over sexes and ages": (
        [
            ["No", "市町村", "項目", "男性", *[""] * 6, "女性"],
            ["", "", "", *BANDS * 2],
            *(
                [1, TOWNS[code], name, *across(count, code) * 2]
                for code in TOWNS
                for name, count in (("受診者数", examined), ("該当者数", found))
            ),
        ],
        truth(sex="male") | truth(sex="female"),
    ),
    "a note on one sex": ([["注）女性は腹囲90以上"], HEAD, *ROWS], truth()),
    "an era in the heading": ([["年度(令和)", *HEAD], *([4, *row] for row in ROWS)], truth(year=2022)),
    "ordinary titles and notes": (
        [
            ["表3－2　市町村別・年齢階級別 有所見者の状況（国保）"],
            ["（単位：人）"],
            HEAD,
            *ROWS,
            ["資料：長野県国民健康保険団体連合会「ほけんだより」"],
            ["注）HDL 35未満を該当とした。"],
        ],
        truth(),
    ),
}


@pytest.mark.parametrize("name", STATED)
def test_what_is_stated_is_followed_without_a_question(name):
    rows, expected = STATED[name]
    loaded = read(rows)
    assert (asked(loaded), counts_of(loaded)) == ({}, expected)


def by_sex(heading, male, female, *notes):
    women = ([female, a, b, n + 1, d + 1] for a, b, n, d in ROWS)
    return [[heading, *HEAD], *([male, *row] for row in ROWS), *women, *([note] for note in notes)]


def men_of(loaded):
    return {key: counts for key, counts in counts_of(loaded).items() if key[3] == "male"}


@pytest.mark.parametrize(
    "rows",
    [
        by_sex("性別", 1, 2),
        by_sex("性別", 1, 2, "注）腹囲は男性85 女性90以上"),
        by_sex("性別(1:女 2:男)", 2, 1),
        by_sex("性別（女=1、男=2）", 2, 1),
        by_sex("sex (0=male, 1=female)", 0, 1),
        by_sex("性別コード", "02", "01", "※性別は1が女性、2が男性"),
        by_sex("性別", 2, 1, "凡例 1.女 2.男"),
        as_xlsx({"表": by_sex("性別", 2, 1), "コード表": [["性別", 1, "女"], ["", 2, "男"]]}),
    ],
)
def test_sex_codes_follow_the_file_s_key(rows):
    assert (asked(read(rows)), men_of(read(rows))) == ({}, truth(sex="male"))


def test_one_odd_sex_costs_only_its_row():
    loaded = read([*by_sex("性別", "男", "女"), ["?", *ROWS[0]]])
    assert men_of(loaded) == truth(sex="male") and "Sex “?” cannot be read" in said(loaded)


def test_sex_codes_without_a_key_or_a_standard_are_asked_about():
    assert asked(read(by_sex("性別", 1, 0))) == {"sex-codes": None}
    assert men_of(answering(by_sex("性別", 1, 0), sex_codes="first-female")) == truth(sex="male")
    with_total = [*by_sex("性別", 2, 3), *([1, a, b, 2 * n + 1, 2 * d + 1] for a, b, n, d in ROWS)]
    assert asked(read(with_total)) == {"sex-codes": None}
    assert men_of(answering(with_total, sex_codes="first-male")) == truth(sex="male")


NO_DEFAULT = {
    **{
        f"classes from {first}": (
            [HEAD, *([a, first + step * BANDS.index(b), n, d] for a, b, n, d in ROWS)],
            {"age-codes": "40-44"},
            truth(),
        )
        for first, step in ((1, 1), (0, 1), (9, 1), (101, 1), (200, 10))
    },
    "percentages without a sign": (
        [[*HEAD[:3], "高血圧"], *each_band(lambda a, b, n, d: [a, b, n, percent(n, d)])],
        {"figures": "rate"},
        truth("hypertension"),
    ),
    "a year without its era": (
        [["年度", *HEAD], *([4, *row] for row in ROWS)],
        {"era": "reiwa"},
        truth(year=2022),
    ),
    "no area": ([HEAD[1:], *(row[1:] for row in ROWS[:7])], {"area": "20201"}, truth(codes=["20201"])),
    "insurers to add": (
        [
            ["制度", *HEAD],
            *(["国保", a, b, n - 50, d - 5] for a, b, n, d in ROWS),
            *(["被用者", a, b, 50, 5] for a, b, *_ in ROWS),
        ],
        {"rows-A": "add"},
        truth(),
    ),
    "items under an unknown heading": (
        [["種別", *HEAD], *([kind, *row] for kind in "甲乙" for row in ROWS)],
        {"rows-A": "item"},
        truth("甲") | truth("乙"),
    ),
    "two denominators": (
        [
            [*HEAD[:2], "受診者数(集団)", "受診者数(全数)", "該当者数"],
            *each_band(lambda a, b, n, d: [a, b, n - 40, n, d]),
        ],
        {"denominator": "2"},
        truth(),
    ),
    "a year to come": ([["令和44年度"], HEAD, *ROWS], {"future-year": "yes"}, truth(year=2062)),
}


@pytest.mark.parametrize("name", NO_DEFAULT)
def test_what_has_no_safe_reading_waits_for_an_answer(name):
    rows, answers, expected = NO_DEFAULT[name]
    assert read(rows).failed and asked(read(rows)) == dict.fromkeys(answers)
    assert counts_of(answering(rows, **answers)) == expected


@pytest.mark.parametrize(
    ("rows", "key"),
    [
        ([[*HEAD[:3], "高血圧"], *each_band(lambda a, b, n, d: [a, b, n, round(percent(n, d))])], "figures"),
        (
            [
                [*HEAD[:3], "収縮期血圧"],
                *each_band(lambda a, b, n, d: [a, b, n, 118 + BANDS.index(b) + n % 3]),
            ],
            "figures",
        ),
        ([[*HEAD[:3], "該当者数(3年計)"], *ROWS], "as-written"),
        ([HEAD, *([a, b, n, n] for a, b, n, _ in ROWS)], "all-cases"),
        ([HEAD, *([a, b, *((0, 0) if b[1] == "5" else (n, d))] for a, b, n, d in ROWS)], "empty-bands"),
        (
            [
                HEAD,
                *ROWS,
                *(["北信ほか", b, n + 1, d] for _, b, n, d in total_rows([""])),
                *total_rows(["合計"]),
            ],
            "area-sum",
        ),
    ],
)
def test_a_table_that_makes_no_sense_is_not_shown(rows, key):
    assert read(rows).failed and asked(read(rows)) == {key: None}


@pytest.mark.parametrize(
    ("rows", "quoted"),
    [
        ([HEAD, *ROWS, ["※数値は抽出率を乗じたもの"]], "抽出率"),
        ([["ゲタをはかせた数字"], HEAD, *ROWS], "ゲタ"),
        ([["該当者数は3年間の合計"], HEAD, *ROWS], "3年間"),
        ([["単位：％"], HEAD, *ROWS], "%"),
        ([[*HEAD[:2], "受診者数(延べ)", "該当者数"], *ROWS], "延べ"),
        ([[*HEAD[:2], "受診者数(甲)", "該当者数"], *ROWS], "甲"),
        ([[*HEAD[:3], "推計該当者数"], *ROWS], "推計"),
        ([[*HEAD[:3], "該当者数※疑い例を含む"], *ROWS], "疑い"),
        ([[*HEAD, "備考"], *([*row, "補正済" if at == 3 else ""] for at, row in enumerate(ROWS))], "補正済"),
        ([[*HEAD, "集計方法"], *([*row, "按分"] for row in ROWS)], "按分"),
    ],
)
def test_text_that_is_not_understood_is_quoted_and_can_stop_the_file(rows, quoted):
    assert asked(read(rows)) == {"as-written": "yes"}
    refused = answering(rows, as_written="no")
    assert refused.failed and quoted in said(refused)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["検査値の平均値"], [*HEAD[:3], "収縮期血圧"], *ROWS], "these are means"),
        ([[*HEAD[:3], "BMI"], *ROWS, ["注：値は平均"]], "these are means"),
        ([["Mean values"], ["市町村", *BANDS], ["長野市", *[120] * 7]], "these are means"),
        ([[*HEAD[:3], "平均収縮期血圧"], *ROWS], "holds means"),
        ([[*HEAD[:3], "収縮期血圧(mmHg)"], *ROWS], "holds means"),
        ([[*HEAD[:3], "該当者数(前回)"], *ROWS], "Only last time's"),
        ([HEAD, *([a, b, d, n] for a, b, n, d in ROWS)], "may be swapped"),
        ([HEAD * 2, *([*ROWS[at], *ROWS[at + 14]] for at in range(14))], "side by side"),
        ([HEAD, *ROWS, *([*row[:3], 1] for row in ROWS)], "A column that tells them apart"),
    ],
)
def test_a_refusal_names_the_true_cause_once(rows, cause):
    loaded = read(rows)
    assert loaded.failed and len(loaded.problems) == 1 and cause in said(loaded)


@pytest.mark.parametrize("parts", [["20201", "20202"], ["20201", "20203"], ["20201", "20202", "33202"]])
@pytest.mark.parametrize(("name", "questions"), [("2市合算", {}), ("北信", {"sum-rows": "yes"})])
def test_a_sum_of_areas_anywhere_in_the_table_is_no_area(parts, name, questions):
    loaded = read([HEAD, *ROWS, *total_rows([name], parts)])
    assert (counts_of(loaded), asked(loaded)) == (truth(), questions)
    assert "the total of several areas" in said(loaded) and "It is analysed" not in said(loaded)


def test_a_long_run_of_districts_is_found_under_its_sum():
    districts = [
        [f"第{n}地区", band, 500 + n**3 % 97 + age * n, 50 + n * age % 31]
        for n in range(60)
        for age, band in AGES
    ]
    north = [
        ["北部", band, *(sum(row[at] for row in districts[:210] if row[1] == band) for at in (2, 3))]
        for band in BANDS
    ]
    loaded = read([HEAD, *districts, *north])
    assert counts_of(loaded) == counts_of(read([HEAD, *districts])) and len(loaded.tables[0].areas) == 60


def test_small_districts_that_add_up_by_chance_stay_areas():
    sizes = {"東": 1, "西": 2, "南": 7, "北": 3}
    loaded = read([HEAD, *([name, band, n, 0] for name, n in sizes.items() for band in BANDS)])
    assert (loaded.tables[0].areas.names, asked(loaded)) == (tuple(sizes), {})


def test_a_row_that_only_its_name_calls_a_sum_is_asked_about():
    rows = [HEAD, *ROWS[14:], *total_rows(["2市合算"], ["20201", "20202"])]
    assert (counts_of(read(rows)), asked(read(rows))) == (
        truth(codes=["20203", "33202"]),
        {"sum-rows": "yes"},
    )
    assert "2市合算" in answering(rows, sum_rows="no").tables[0].areas.names


def test_a_code_for_a_missing_count_follows_its_note():
    rows = [HEAD, [*ROWS[0][:3], 99], *ROWS[1:], ["注）99は未測定"]]
    first, *others = truth().items()
    assert (counts_of(read(rows)), asked(read(rows))) == (dict(others), {})
    assert counts_of(answering(rows, missing_code="count"))[first[0]] == (ROWS[0][2], 99)


@pytest.mark.parametrize("last", ["70", "7000", "7099", "70歳以上"])
def test_bands_without_their_dash_may_end_in_an_open_one(last):
    rows = [[a, last if b == BANDS[-1] else b[:2] + b[3:5], n, d] for a, b, n, d in ROWS]
    assert list(map(str, read([HEAD, *rows]).tables[0].bands))[-2:] == ["65-69", "70+"]


def test_a_column_of_remarks_does_not_take_the_note_on_a_code_for_itself():
    rows = [[*HEAD, "備考"], [*ROWS[0][:3], 99, "済み"], *ROWS[1:], ["備考：99は未測定", "", "", "", "済み"]]
    assert counts_of(read(rows)) == dict(list(truth().items())[1:])


def test_a_pile_up_at_999_is_asked_about():
    rows = [HEAD, *([*row[:3], 999] for row in ROWS[:7]), *ROWS[7:]]
    assert asked(read(rows)) == {"nines": None}
    assert counts_of(answering(rows, nines="missing")) == truth(codes=list(TOWNS)[1:])


def test_ages_that_cannot_be_read_are_the_cause():
    loaded = read([HEAD, *([a, "ABCDEFG"[BANDS.index(b)], n, d] for a, b, n, d in ROWS)])
    assert loaded.failed and "Age band “A” cannot be read" in said(loaded)


def test_a_stray_percentage_is_not_a_count():
    loaded = read([HEAD, [*ROWS[0][:3], "23%"], *ROWS[1:]])
    assert len(counts_of(loaded)) == 27 and "“23%” in column D is not a count" in said(loaded)


def test_a_year_without_its_own_denominator_is_left_out():
    rows = [
        ["令和5年度"],
        [*HEAD[:3], "該当者数(R4)", "該当者数(R5)"],
        *([a, b, n, 1, d] for a, b, n, d in ROWS),
    ]
    assert counts_of(read(rows)) == truth(year=2023)
    assert said(read(rows)).count("no denominator of the same year") == 1


def test_rates_that_the_counts_do_not_give_are_pointed_out():
    rows = [[*HEAD, "該当率(%)"], *each_band(lambda a, b, n, d: [a, b, 2 * n, d, percent(n, d)])]
    assert asked(read(rows)) == {"rates-differ": "yes"}


def test_those_assessed_are_the_statutory_denominator():
    rows = [[*HEAD[:3], "評価対象者数", "該当者数"], *each_band(lambda a, b, n, d: [a, b, n - 4, n, d])]
    assert (asked(read(rows)), counts_of(read(rows))) == ({"denominator": "2"}, truth())


def test_ages_five_apart_start_bands_unless_the_user_says_not():
    rows = [HEAD, *([a, b[:2], n, d] for a, b, n, d in ROWS)]
    assert (asked(read(rows)), counts_of(read(rows))) == ({"first-ages": "bands"}, truth())
    assert {band.width for band in answering(rows, first_ages="single").tables[0].bands} == {1}


def test_a_limit_in_a_heading_does_not_make_dashes_hidden():
    rows = [[*HEAD[:3], "HDL35未満該当者数"], [*ROWS[0][:3], "-"], *ROWS[1:]]
    assert asked(read(rows)) == {"dash": "zero"}
    assert asked(read([*rows, ["「-」は該当者なし"]])) == {}
