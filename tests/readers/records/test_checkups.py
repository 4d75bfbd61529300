import datetime as dt
import io

import numpy as np
import pandas as pd
import pytest

from mai.exports.spreadsheets import to_xlsx
from mai.exports.templates import record_template
from mai.readers.records import stream as record_stream
from mai.readers.records.criteria import built_in
from tests.files import EN, JA, as_csv, as_xlsx, counts_of, printed, read, said

NORMAL = {"ast": 20, "alt": 20, "ggt": 20, "sbp": 110, "dbp": 70}
# Criteria, item, sex, age, test, the last value that is no case, and the first that is.
THRESHOLDS = [
    *(
        ("current", test, 1, 50, test, no, yes)
        for test, no, yes in [
            ("ast", 30, 31),
            ("alt", 30, 31),
            ("ggt", 50, 51),
            ("sbp", 139, 140),
            ("dbp", 89, 90),
            ("ldl", 139, 140),
            ("hdl", 40, 39),
            ("tg", 149, 150),
            ("glucose", 109, 110),
            ("hba1c", 6.4, 6.5),
            ("bmi", 24.9, 25),
            ("creatinine", 1.49, 1.5),
            ("egfr", 60, 59.9),
            ("waist", 84.9, 85),
            ("hemoglobin", 13.1, 13),
        ]
    ),
    ("current", "waist", 2, 50, "waist", 89.9, 90),
    ("current", "hemoglobin", 2, 50, "hemoglobin", 12.1, 12),
    *(
        (criteria, test, 1, 50, test, limit - step, limit)
        for test, step, *limits in [
            ("sbp", 1, 130, 140),
            ("dbp", 1, 85, 90),
            ("tg", 1, 150, 300),
            ("casual_tg", 1, 175, 300),
            ("ldl", 1, 120, 140),
            ("glucose", 1, 100, 126),
            ("casual_glucose", 1, 100, 126),
            ("hba1c", 0.1, 5.6, 6.5),
            ("ast", 1, 31, 51),
            ("alt", 1, 31, 51),
            ("ggt", 1, 51, 101),
            ("hemoglobin", -0.1, 13, 12),
        ]
        for criteria, limit in zip(("guidance", "referral"), limits, strict=True)
    ),
    ("guidance", "hdl", 1, 50, "hdl", 40, 39),
    ("guidance", "egfr", 1, 50, "egfr", 60, 59.9),
    ("referral", "egfr", 1, 50, "egfr", 45, 44.9),
    ("guidance", "hemoglobin", 2, 50, "hemoglobin", 12.1, 12),
    ("referral", "hemoglobin", 2, 50, "hemoglobin", 11.1, 11),
    ("2007", "liver", 1, 50, "alt", 40, 41),
    ("2007", "liver", 1, 50, "ast", 35, 36),
    ("2007", "liver", 1, 50, "ggt", 59, 60),
    ("2007", "hypertension", 1, 50, "sbp", 139, 140),
    ("2007", "hypertension", 1, 50, "dbp", 89, 90),
    ("2007", "cholesterol", 1, 50, "total_cholesterol", 219, 220),
    ("2007", "cholesterol", 2, 49, "total_cholesterol", 219, 220),
    ("2007", "cholesterol", 2, 50, "total_cholesterol", 239, 240),
    ("2007", "diabetes", 1, 50, "glucose", 109, 110),
    ("2007", "diabetes", 1, 50, "hba1c", 5.8, 5.9),
    ("2007", "diabetes", 1, 50, "HbA1c（JDS）", 5.4, 5.5),
    ("2007", "diabetes", 1, 50, "随時血糖", 199, 200),
    ("2007", "anemia", 1, 50, "hemoglobin", 13, 12.9),
    ("2007", "anemia", 2, 50, "hemoglobin", 12, 11.9),
    ("2007", "kidney", 1, 50, "creatinine", 1.19, 1.2),
    ("2007", "kidney", 2, 50, "creatinine", 0.99, 1),
]


def totals(loaded):
    assert not loaded.failed, said(loaded)
    return {table.item: (table.examinees.sum(), table.cases.sum()) for table in loaded.tables}


@pytest.mark.parametrize(("criteria", "item", "sex", "age", "test", "no", "yes"), THRESHOLDS)
def test_each_side_of_every_threshold(criteria, item, sex, age, test, no, yes):
    for value, cases in ((no, 0), (yes, 1)):
        person = {"area_code": "01100", "sex": sex, "age": age, **NORMAL, test: value}
        assert totals(read([person, person.values()], criteria=built_in(criteria)))[item] == (1, cases)


def test_a_missing_test_is_out_of_that_items_denominator():
    rows = [
        ["area_code", "sex", "age", "ast", "alt", "ggt", "glucose", "hba1c"],
        ["01100", 1, 50, 99, "", 20, "", 7],
        ["01100", 1, 50, 20, 20, 20, "", ""],
    ]
    assert totals(read(rows, criteria=built_in("2007"))) == {"liver": (1, 0), "diabetes": (1, 1)}


@pytest.fixture
def people():
    random = np.random.default_rng(0)
    size = 6000
    towns = random.choice(["札幌市", "函館市", "那覇市"], size)
    return pd.DataFrame(
        {
            "市区町村名": towns,
            "性別": random.choice(["男", "女"], size),
            "年齢": random.integers(40, 75, size),
            "HbA1c(%)": random.normal(6, 0.6, size).round(1),
        }
    )


def test_every_format_and_batch_size_gives_the_same_counts(people, monkeypatch):
    rows = [list(people.columns), *people.to_numpy().tolist()]
    expected = counts_of(read(rows))
    assert tuple(map(sum, zip(*expected.values(), strict=True))) == (6000, (people["HbA1c(%)"] >= 6.5).sum())
    monkeypatch.setattr(record_stream, "_BATCH_BYTES", 4096)
    monkeypatch.setattr(record_stream, "_BATCH_ROWS", 700)
    people.astype({"HbA1c(%)": "float32", "性別": "category"}).to_parquet(parquet := io.BytesIO())
    for data in (
        as_csv([["健診結果"], [], *rows], "cp932"),
        as_csv(rows, "utf-16", "\t"),
        as_xlsx(rows),
        parquet.getvalue(),
    ):
        shares = []
        assert counts_of(read(data, progress=shares.append)) == expected
        assert len(shares) > 5 and shares == sorted(shares)
        assert shares[len(shares) // 2] == pytest.approx(0.5, abs=0.15)


def test_years_and_towns_that_appear_late_keep_their_own_people(people, monkeypatch):
    people["年度"] = np.resize([2021, 2022, 2023, 2021], len(people))
    people = people.sort_values(["市区町村名", "年度"])
    monkeypatch.setattr(record_stream, "_BATCH_BYTES", 4096)
    tables = read([list(people.columns), *people.to_numpy().tolist()]).tables
    counted = {
        (table.year, town): (table.examinees[at].sum(), table.cases[at].sum())
        for table in tables
        for at, town in enumerate(table.areas.names)
    }
    groups = people.groupby(["年度", "市区町村名"])["HbA1c(%)"]
    assert counted == {key: (len(values), (values >= 6.5).sum()) for key, values in groups}


def test_people_who_are_left_out_shift_nobody_elses_results(people):
    heading, rows = list(people.columns), people.to_numpy().tolist()
    sex = heading.index("性別")
    mixed = [each for row in rows for each in ([*row[:sex], "", *row[sex + 1 : -1], 9.0], row)]
    assert counts_of(read([heading, *mixed])) == counts_of(read([heading, *rows]))


def test_records_give_the_same_analysis_as_their_counts(people, run_mai, tmp_path):
    records, counts = tmp_path / "records.csv", tmp_path / "counts.csv"
    people.to_csv(records, index=False)
    counts.write_text(run_mai("tabulate", records)[1], encoding="utf-8")
    direct = printed(run_mai("analyze", records)[1])
    assert direct["mai"].notna().all()
    pd.testing.assert_frame_equal(direct, printed(run_mai("analyze", counts)[1]))
    assert run_mai("tabulate", records, records)[1] == counts.read_text(encoding="utf-8")  # nobody twice


def test_age_can_be_at_the_examination_and_the_year_is_fiscal():
    rows = [
        ["area_code", "sex", "birth_date", "exam_date", "bmi"],
        ["01100", "male", "S52.3.31", dt.date(2022, 3, 30), 30],
        ["01100", "male", 19770331, "2022/4/1", 20],
    ]
    assert {
        key[1::3]: value
        for key, value in counts_of(read(as_xlsx(rows), criteria=built_in(age_at="exam"))).items()
        if value[0]
    } == {
        (2021, "40-44"): (1, 1),
        (2022, "45-49"): (1, 0),
    }


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
def test_bad_records_are_counted_with_their_first_row_and_never_quoted(encoding):
    good = ["山田", "01100", 1, 50, 120]
    rows = [
        ["氏名", "area_code", "sex", "age", "sbp"],
        good,
        ["山田", "01100"],
        [],
        [*good[:4], 7777],
        [*good[:4], "高い"],
        ["山田", "01100", 9, 50, 120],
        ["山田", "01100", 1, 555, 120],
        ["山田", "01100", 1, 39, 120],
        ["山田", "", 1, 50, 120],
    ]
    loaded = read(as_csv(rows, encoding))
    assert totals(loaded) == {"sbp": (1, 0)}
    assert [
        (problem.row, dict(problem.message.values)["count"])
        for problem in sorted(loaded.problems, key=lambda p: p.row or 99)[:6]
    ] == [(3, 1), (5, 2), (7, 1), (8, 1), (9, 1), (10, 1)]
    for finding in (
        "row 3: not as many fields",
        "row 5: Systolic",
        "row 7: the sex",
        "row 8: the age",
        "row 9: under 40",
        "row 10: no area",
    ):
        assert finding in said(loaded)
    assert loaded.original is None and not any(
        word in repr(loaded.problems) for word in ("山田", "7777", "555")
    )


def test_unreadable_records_are_not_kept_for_a_preview():
    loaded = read([["氏名", "生年月日", "値"], ["山田", "1960-01-01", 5]])
    assert loaded.failed and loaded.original is None


def test_the_template_reads_in_both_languages():
    english, japanese = (totals(read(to_xlsx([record_template(t)], (), t))) for t in (EN, JA))
    assert english == japanese and len(english) == 15 and english["hemoglobin"] == (3, 1)


def test_edited_criteria_from_a_file(run_mai, tmp_path):
    (tmp_path / "r.csv").write_bytes(as_csv([["area_code", "sex", "age", "bmi"], ["01100", 1, 50, 18]]))
    (tmp_path / "c.csv").write_bytes(
        as_csv([["item", "test", "comparison", "limit"], ["thin %s", "bmi", "<", 18.5]])
    )
    assert (
        "male,50-54,thin %s,1,1"
        in run_mai("tabulate", tmp_path / "r.csv", "--criteria", tmp_path / "c.csv")[1]
    )


def test_a_sheet_per_year_keeps_the_years_apart():
    rows = [["area_code", "sex", "age", "bmi"], ["01100", 1, 50, 30]]
    assert [
        (table.year, table.examinees.sum())
        for table in read(as_xlsx({"令和3年度": rows, "令和4年度": rows})).tables
    ] == [(2021, 1), (2022, 1)]


def test_a_numbered_person_is_counted_once_over_rows_and_sheets():
    head, one, other = (
        ["個人番号", "area_code", "sex", "age", "bmi"],
        [7, "01100", 1, 50, 30],
        [8, "01100", 1, 50, 20],
    )
    for data in (as_csv([head, one, other, one]), as_xlsx({"全員": [head, one, other], "抽出": [head, one]})):
        assert totals(read(data)) == {"bmi": (2, 1)} and "left out as the same person" in said(read(data))
    unnumbered = read(as_xlsx({"全員": [row[1:] for row in (head, one, other)], "抽出": [head[1:], one[1:]]}))
    assert "were added together" in said(unnumbered)


def test_the_standard_check_up_headings():
    head = [
        "市町村コード",
        "性別",
        "年齢",
        "腹囲(実測)",
        "収縮期血圧(1回目)",
        "収縮期血圧(2回目)",
        "空腹時中性脂肪",
        "血色素量[ヘモグロビン値]",
    ]
    rows = [head, ["01100", 1, 50, 90, 150, 130, 200, 15], ["01100", 1, 50, 80, 150, "", 100, 12]]
    assert totals(read(rows)) == dict.fromkeys(("sbp", "tg", "waist", "hemoglobin"), (2, 1))
