"""Records as offices write them: each gives the right counts, or the right question."""

import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mai.readers.answers import Answers
from mai.readers.inquiry import Inquiries
from mai.readers.records import stream
from mai.readers.records.criteria import built_in, from_saved
from tests.files import as_csv, as_xlsx, counts_of, read, said

HEAD, MAN = ["市町村名", "性別", "年齢"], ["長野市", "男", 50]


def answered(data, criteria="current", **answers):
    given = {key.replace("_", "-"): value for key, value in answers.items()}
    return read(data, criteria=built_in(criteria), inquiries=Inquiries(Answers(given)))


def by(loaded, *parts):
    """(examinees, cases) by some of item, year, area, sex and band."""
    at = [("item", "year", "area", "sex", "band").index(part) for part in parts or ["item"]]
    examinees, cases = Counter(), Counter()
    for key, (some, ill) in counts_of(loaded).items():
        label = key[at[0]] if len(at) == 1 else tuple(key[each] for each in at)
        examinees[label] += some
        cases[label] += ill
    return {label: (count, cases[label]) for label, count in examinees.items() if count}


def asked(loaded):
    return [question.key for question in loaded.read_as.questions]


def column(heading, *values):
    return [[*HEAD, heading], *([*MAN, value] for value in values)]


@pytest.mark.parametrize(
    ("test", "written", "case"),
    [
        *(
            ("ggt", each, 0)
            for each in ("<10", "＜ 5", "10未満", "≦10", "5以下", "8 L", "8↓", "検出限界未満", "<51")
        ),
        *(
            ("ggt", each, 1)
            for each in ("88 H", "H88", "88(H)", "120↑", "*75", "▲75", "75＊", "1,200HH", "60 U/L")
        ),
        *(("ggt", each, 1) for each in (">1000", "2000以上", "≧51", "9999超", "88高")),
        ("egfr", ">=60", 0),
        ("egfr", "90以上", 0),
        ("hdl", "<20", 1),
        ("hba1c", "6.5% H", 1),
        ("hba1c", "6,5", 1),
    ],
)
def test_a_flagged_or_bounded_result_is_measured(test, written, case):
    loaded = read(column(test, written))
    assert by(loaded) == {test: (1, case)} and "missing" not in said(loaded) and not asked(loaded)


@pytest.mark.parametrize("written", ["<60", "≦51", ">30"])
def test_a_bound_on_both_sides_of_the_limit_is_missing(written):
    loaded = read(column("ggt", written, 20))
    assert by(loaded) == {"ggt": (1, 0)} and "either side of the limit" in said(loaded)


@pytest.mark.parametrize(
    ("test", "code"), [("ast", 999), ("tg", "999.9"), ("waist", 99.9), ("creatinine", 9.99)]
)
def test_a_pile_of_nines_is_missing_until_said_to_be_real(test, code):
    rows = column(test, *[code] * 6, *[0.8 if test == "creatinine" else 30] * 4)
    (key,) = asked(read(rows))
    assert by(read(rows)) == {test: (4, 0)}
    assert by(answered(rows, **{key: "real"})) == {test: (10, 6)}


def test_nines_among_their_neighbours_are_real_and_99_is_only_asked():
    loaded = read(column("tg", 999, 999, 990, 1010))
    assert by(loaded) == {"tg": (4, 4)} and not asked(loaded)
    rows = column("alt", *[99] * 6, 20)
    assert by(read(rows)) == {"alt": (7, 6)} and by(answered(rows, nines_alt_99="missing")) == {"alt": (1, 0)}


def test_nines_that_begin_late_in_a_file(monkeypatch):
    monkeypatch.setattr(stream, "_BATCH_BYTES", 1024)
    rows = [["id", *HEAD, "ast"], *([n, *MAN, 999 if n == 1 or n > 2500 else 20] for n in range(1, 3001))]
    assert by(read(rows)) == {"ast": (2499, 0)}


@pytest.mark.parametrize(
    ("heading", "test"),
    [
        *(
            (each, "sbp")
            for each in ("血圧（収縮期）", "血圧_最高", "最大血圧", "収縮期\n血圧", "SBP (mmHg)", "血圧(上)")
        ),
        *((each, "dbp") for each in ("血圧（拡張期）", "最低血圧値", "Diastolic BP")),
        *(
            (each, "ggt")
            for each in ("γ・GTP", "γ－ＧＴ", "ガンマGT", "γ-GT(γ-GTP)", "ｒ－ＧＴＰ", "γ-GTP IU/L")
        ),
        *((each, "ldl") for each in ("LDL・CO", "LDL-CHO", "ＬＤＬコレステロール（直接法）", "LDL")),
        ("TG(中性脂肪)", "tg"),
        ("中性脂肪(随時)", "casual_tg"),
        ("血糖(空腹時)", "glucose"),
        ("随時血糖値", "casual_glucose"),
        ("eGFR(mL/min/1.73m2)", "egfr"),
        ("今回_AST", "ast"),
    ],
)
def test_headings_of_tests(heading, test):
    loaded = answered(column(heading, 80), "guidance")
    assert list(by(loaded)) == [test] and not asked(loaded)


@pytest.mark.parametrize(
    "heading",
    [
        "non-HDLコレステロール",
        "LDL/HDL比",
        "尿中クレアチニン",
        "LDL判定",
        "LDL(mmol/L)",
        "飲酒量",
        "喫煙本数",
        "前回LDL",
    ],
)
def test_headings_of_other_things(heading):
    loaded = read([[*HEAD, heading, "bmi"], [*MAN, 1 if "飲" in heading or "喫" in heading else 20, 20]])
    assert list(by(loaded)) == ["bmi"] and not asked(loaded)


@pytest.mark.parametrize(
    ("before", "now", "question"),
    [
        ("収縮期血圧(前回)", "収縮期血圧(今回)", False),
        ("前年度収縮期血圧", "収縮期血圧", False),
        ("収縮期血圧【昨年】", "収縮期血圧【本年】", False),
        ("sbp_prev", "sbp", False),
        ("収縮期血圧(R4)", "収縮期血圧(R5)", True),
        ("2022年度 収縮期血圧", "2023年度 収縮期血圧", True),
        ("収縮期血圧(参考)", "収縮期血圧", True),
    ],
)
def test_an_earlier_result_is_never_used_nor_fills_a_blank(before, now, question):
    loaded = read([[*HEAD, before, now], [*MAN, 110, 150], [*MAN, 160, ""]])
    assert by(loaded) == {"sbp": (1, 1)} and asked(loaded) == ["column-sbp"] * question


def test_two_rows_of_headings():
    years = [
        ["", "", "", "前回", "", "今回", ""],
        [*HEAD, "AST", "ALT", "AST", "ALT"],
        [*MAN, 20, 20, 40, 40],
    ]
    assert by(read(years)) == {"ast": (1, 1), "alt": (1, 1)}
    groups = [[*HEAD, "血圧", None, "脂質"], [None] * 3 + ["最高", "最低", "LDL"], [*MAN, 150, 80, 150]]
    for data in (groups, as_xlsx(groups)):
        assert by(read(data)) == {"sbp": (1, 1), "dbp": (1, 0), "ldl": (1, 1)} and not asked(read(data))


def test_the_same_heading_twice_and_a_vague_one_are_asked():
    rows = [[*HEAD, "AST", "AST"], [*MAN, 20, 40]]
    assert read(rows).failed and by(answered(rows, column_ast="E")) == {"ast": (1, 1)}
    rows = [[*HEAD, "血糖", "BMI"], [*MAN, 130, 20]]
    assert list(by(read(rows))) == ["bmi"] and by(answered(rows, column_glucose="D"))["glucose"] == (1, 1)


def test_both_pressures_in_one_column():
    assert by(read(column("血圧", "150/80", "120 / 95", ""))) == {"sbp": (2, 1), "dbp": (2, 1)}


def test_any_column_can_be_mapped_and_no_cell_is_kept():
    rows = [["ところ", "性別", "年齢", "検査A"], *[["松本市", "男", 51, 147]] * 3]
    loaded = read(rows)
    assert loaded.failed and loaded.read_as.personal and "147" not in repr(loaded.read_as.sheets[0].columns)
    assert by(answered(rows, A="area_name", D="sbp"), "item", "area") == {("sbp", "20202"): (3, 3)}


def test_a_sheet_can_be_left_out_but_a_role_not_given_twice():
    book = as_xlsx({"a": column("bmi", 30), "b": column("bmi", 20, 20)})
    assert by(answered(book, **{f"{letter}@b": "ignore" for letter in "ABCD"})) == {"bmi": (1, 1)}
    assert "More than one column" in said(answered([[*HEAD, "x", "bmi"], [*MAN, 1, 30]], B="sex", D="sex"))


def test_whole_addresses_never_become_areas():
    loaded = read(
        [["住所地", "性別", "年齢", "bmi"], ["松本市秘密町1-2", 1, 50, 30], ["松本市秘密町3丁目", 1, 50, 30]]
    )
    assert by(loaded, "area") == {"20202": (2, 2)} and "秘密" not in repr(loaded)


def test_a_first_row_that_is_a_person_is_not_quoted(run_mai, tmp_path):
    (path := tmp_path / "r.csv").write_bytes(as_csv([["山田", "男", 51, 147]] * 2))
    code, _, errors = run_mai("tabulate", path)
    assert code == 2 and "No row of headings" in errors and "山田" not in errors


@pytest.mark.parametrize(
    ("head", "cells", "question"),
    [
        (["保健所", "市町村名"], ["長野", "松本市"], False),
        (["医療圏コード", "居住市町村"], ["2009", "松本市"], False),
        (["保険者番号", "市町村コード"], ["200014", "20202"], False),
        (["郵便番号", "住所"], ["390-0874", "架空町"], False),
        (["市町村名(受診場所)", "市町村名(住所地)"], ["長野市", "松本市"], False),
        (["市町村名(A)", "市町村名(B)"], ["松本市", "長野市"], True),
        (["地区", "市町村名"], ["北", "松本市"], True),
    ],
)
def test_the_municipality_is_preferred_among_areas(head, cells, question):
    loaded = read([[*head, "性別", "年齢", "bmi"], [*cells, "男", 50, 30]])
    assert list(by(loaded, "area")) == ["20202"] and bool(asked(loaded)) == question


@pytest.mark.parametrize(
    ("title", "heading", "woman", "man"),
    [
        ("", "性別(1:女 2:男)", 1, 2),
        ("", "性別（女性=1、男性=2）", 1, 2),
        ("", "性別 0男 1女", 1, 0),
        ("", "sex (1=F, 2=M)", 1, 2),
        ("", "sex (1=female)", 1, 0),
        ("", "性別(0:不明 1:女 2:男)", 1, 2),
        ("※性別は1=女、2=男", "性別", 1, 2),
        ("注:女性を1、男性を2とする", "性別", 1, 2),
        ("表1 性別・年齢別 2型糖尿病", "性別*1", 2, 1),
        ("令和5年度 男女別一覧", "性別コード", 2, 1),
    ],
)
def test_a_key_to_the_sexes(title, heading, woman, man):
    loaded = read(
        [
            [title],
            ["市町村名", heading, "年齢", "腹囲"],
            ["長野市", woman, 50, 87],
            *[["長野市", man, 50, 87]] * 2,
        ]
    )
    assert by(loaded, "sex") == {"female": (1, 0), "male": (2, 2)} and not asked(loaded)


def test_sex_codes_without_a_key_are_asked_unless_usual():
    rows = [[*HEAD, "腹囲"], ["長野市", 0, 50, 87], ["長野市", 1, 50, 80]]
    assert read(rows).failed and by(answered(rows, sex_codes="0-male"), "sex")["male"] == (1, 1)
    assert asked(read([["※女性=1"], rows[0], rows[2]])) == ["sex-codes"]
    swapped = [[*HEAD, "Hb"], *[["長野市", 1, 50, 13], ["長野市", 2, 50, 15]] * 30]
    assert read(swapped).failed and asked(read(swapped)) == ["sex-codes"]


@pytest.mark.parametrize(
    ("heading", "values", "expected"),
    [
        ("服薬(血圧)", ["はい", "いいえ", "1:はい", "なし", ""], {"q1": (4, 2)}),
        ("喫煙", [1, 2, 3], {"q8": (3, 1)}),
        ("喫煙", [0, 0, 1], {"q8": (3, 1)}),
        ("喫煙(1:いいえ 2:はい)", [1, 1, 2], {"q8": (3, 1)}),
        ("飲酒頻度", ["毎日", "時々", "週5～6日", "ほとんど飲まない（飲めない）"], {"q18": (4, 1)}),
    ],
)
def test_answers(heading, values, expected):
    loaded = read(column(heading, *values))
    assert by(loaded) == expected and not asked(loaded)


def test_answers_in_codes_of_their_own_are_asked():
    rows = [[*HEAD, "bmi", "喫煙"], *([*MAN, 20, code] for code in (0, 1, 2, 2))]
    assert list(by(read(rows))) == ["bmi"] and by(answered(rows, q8_yes="2"))["q8"] == (4, 2)


def test_over_the_limit_or_on_medication():
    people = [(90, "", 1), (90, "", 2), ("", 7, 2), ("", "", 1), (130, 7, "")]
    rows = [[*HEAD, "glucose", "hba1c", "服薬2(血糖)"], *([*MAN, *each] for each in people)]
    counts = by(answered(rows, "referral"))
    assert (counts["glucose_or_medication"], counts["glucose"], counts["q2"]) == ((3, 2), (3, 1), (4, 2))


@pytest.mark.parametrize(
    ("head", "ages", "bands"),
    [
        (["年代", "年齢"], [(40, 47), (50, 50)], ["45-49", "50-54"]),
        (["年齢階級"], [("40-44歳",), ("40-44歳",), ("75歳以上",)], ["40-44", "75+"]),
        (["年代"], [("40代",), ("40代",), ("60歳代",)], ["40-49", "60-69"]),
        (["年代"], [(40,), (40,), (50,)], ["40-49", "50-59"]),
        (["受診時年齢", "年度末年齢"], [(44, 45)], ["45-49"]),
    ],
)
def test_columns_of_ages(head, ages, bands):
    rows = [["市町村名", "性別", *head, "bmi"], *(["長野市", "男", *each, 30] for each in ages)]
    assert list(by(read(rows), "band")) == bands


def test_class_numbers_are_not_ages():
    assert "class numbers" in said(read([[*HEAD, "bmi"], *(["長野市", 1, age, 30] for age in (1, 2, 3))]))


def dated(births, exams):
    people = zip(births, exams, strict=True)
    return [["市町村名", "性別", "生年月日", "受診日", "bmi"], *(["長野市", 1, *each, 30] for each in people)]


@pytest.mark.parametrize(
    "birth", ["S53. 9. 8", "昭和53年 9月 8日", "昭53.9.8", "S 53 09 08", "3530908", "1978/ 9/ 8", 28741]
)
@pytest.mark.parametrize("exam", ["R 5. 6. 1", "5050601", "050601", 50601, "2023/6/1 9:30", 45078])
def test_dates(birth, exam):
    loaded = read(dated([birth], [exam]))
    assert by(loaded, "year", "band") == {(2023, "45-49"): (1, 1)} and not asked(loaded)


def test_dates_that_can_be_read_two_ways_are_asked():
    rows = dated(["1960/1/1"] * 3, [40601, 40715, 41002])
    assert list(by(read(rows), "year")) == [2022] and asked(read(rows)) == ["exam-dates"]
    rows = dated(["1960/1/1"], ["230601"])
    assert read(rows).failed and list(by(answered(rows, exam_dates="era"), "year")) == [2011]
    rows = dated(["450101"], ["2023/6/1"])
    assert read(rows).failed and list(by(answered(rows, birth_dates="western"), "band")) == ["75-79"]


def test_a_written_age_stands_in_for_a_birth_date_that_cannot_be_used():
    def bands(birth):
        loaded = read([[*HEAD, "生年月日", "受診日", "bmi"], ["長野市", 1, 44, birth, "2023/6/1", 30]])
        return list(by(loaded, "band")), "does not fit" in said(loaded)

    assert bands("1979/1/1") == (["45-49"], False)
    assert bands("1960/1/1") == (["40-44"], True)
    assert bands("540101") == bands("") == (["40-44"], False)


def test_an_unreadable_date_is_blamed_on_its_own_column():
    text = said(read(dated(["1960/1/1", "不明", "1960/1/1"], ["6月", "2023/6/1", "2023/6/1"])))
    assert "row 2: the exam date" in text and "row 3: the birth date" in text and "the age" not in text


def test_age_is_that_reached_in_the_fiscal_year(run_mai, tmp_path):
    rows = dated(["1984/3/31", "1983/4/2", "1984/4/2"], ["2023/6/1"] * 3)
    (path := tmp_path / "r.csv").write_bytes(as_csv(rows))
    assert "male,40-44,bmi,2,2" in run_mai("tabulate", path)[1]
    assert "male,40-44,bmi,1,1" in run_mai("tabulate", path, "--age-at", "exam")[1]


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "utf-16"])
def test_wrapped_headings_and_titles_keep_the_row_numbers(encoding):
    rows = [
        ["健診\n結果"],
        [],
        ["市町村\n名", "性別", "年齢", "AST\r\n(U/L)"],
        [*MAN, 40],
        ["長野市", 1],
        [*MAN, "?"],
    ]
    loaded = read(as_csv(rows, encoding))
    assert by(loaded) == {"ast": (1, 1)}
    assert sorted(problem.row for problem in loaded.problems if problem.row) == [5, 6]


def test_criteria_saved_without_an_age_rule_still_open():
    rule = {"use": True, "item": "bmi", "test": "bmi", "comparison": ">=", "limit": 25.0}
    criteria = from_saved({"name": "current", "hba1c_scale": "jds", "rules": [rule]})
    assert (criteria.age_at, criteria.hba1c_scale, len(criteria.rules)) == ("fiscal-year", "jds", 1)


_AREAS = [lambda town: {"市町村名": town[1]}, lambda town: {"保健所": "長野", "市町村コード": town[0]}]
_SEXES = [
    lambda male: {"性別": "男" if male else "女"},
    lambda male: {"sex": 2 - male},
    lambda male: {"性別(1:女 2:男)": 1 + male},
    lambda male: {"性別": int(not male)},
]
_AGES = [
    lambda age: {"年代": age // 10 * 10, "年齢": age},
    lambda age: {"年齢階級": f"{age // 5 * 5}～{age // 5 * 5 + 4}歳"},
    lambda age: {"生年月日": f"S{98 - age}.12. 1", "受診日": "050601"},
    lambda age: {"生年月日": f"{98 - age}1201", "年度": "R5"},
]
_RESULTS = [
    lambda value: {"γ-GTP": value or 999},
    lambda value: {"γ-GT(前回)": 70, "γ-GT(今回)": value or ""},
    lambda value: {
        "ggt": "-" if not value else "<10" if value < 10 else f"{value} H" if value > 50 else value
    },
]


@given(
    *map(st.sampled_from, (_AREAS, _SEXES, _AGES, _RESULTS, ("utf-8-sig", "cp932", "xlsx"))),
    st.integers(0, 999),
)
def test_any_way_of_writing_gives_the_true_counts_or_a_question(area, sex, age, result, form, seed):
    dice, records, truth = random.Random(seed), [], {}
    for number in range(40):
        town, male = dice.choice([("20201", "長野市"), ("20202", "松本市")]), number % 2
        years, value = dice.randrange(40, 75), dice.randrange(5, 90) if number > 3 else None
        records.append(area(town) | sex(male) | age(years) | result(value) | {"id": number})
        if value:
            key = (town[0], "male" if male else "female", f"{years // 5 * 5}-{years // 5 * 5 + 4}")
            examinees, cases = truth.get(key, (0, 0))
            truth[key] = (examinees + 1, cases + (value >= 51))
    names = dice.sample(list(records[0]), len(records[0]))
    rows = [names, *([record[name] for name in names] for record in records)]
    loaded = read(as_xlsx(rows) if form == "xlsx" else as_csv(rows, form))
    assert asked(loaded) if loaded.failed else by(loaded, "area", "sex", "band") == truth


@pytest.mark.parametrize(
    ("number", "parts", "expected"),
    [
        *((number, "item", {"ggt": (60, 23)}) for number in ("04", "18")),
        ("05", "item", {"ast": (48, 6), "ggt": (48, 18)}),
        *((number, "band", {"40-44": (6, 1), "45-49": (10, 3), "70-74": (5, 1)}) for number in ("06", "22")),
        *((number, "item", {"sbp": (60, 18)}) for number in ("07", "20")),
        ("08", "area", {"20202": (27, 10), "20201": (33, 8)}),
        ("09", "sex", {"female": (30, 12), "male": (30, 15)}),
        ("19", "year", {2023: (60, 18)}),
        ("21", "item", {"sbp": (60, 18), "dbp": (60, 22), "ggt": (60, 23), "ldl": (60, 29)}),
        ("33", "year", {2022: (1, 0)}),
        ("34", "item", {"ggt": (4, 3)}),
    ],
)
def test_the_shared_faults(shared, number, parts, expected):
    (path,) = (shared / "faults").glob(f"{number}_*")
    assert expected.items() <= by(read(path.read_bytes()), parts).items()
