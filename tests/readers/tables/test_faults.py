"""Invented files that each stand for a kind of fault, through the command line."""

import pytest

from tests.files import printed, read
from tests.readers.tables.reading import asked, deaths_from


@pytest.mark.parametrize(
    ("name", "areas", "examinees", "cases"),
    [
        ("01_pct.csv", 6, [4739, 4130], [1054, 943]),
        ("10_total_rows.csv", 4, [4012, 3953], [907, 833]),
        ("27_statutory_report.xlsx", 6, [4739, 4130], [1051, 940]),
    ],
)
def test_counts(shared, name, areas, examinees, cases):
    loaded = read((shared / "faults" / name).read_bytes())
    (table,) = loaded.tables
    assert (len(table.areas), table.areas.names[:2], asked(loaded)) == (areas, ("長野市", "松本市"), {})
    assert [each[:2].sum(axis=(1, 2)).tolist() for each in (table.examinees, table.cases)] == [
        examinees,
        cases,
    ]


@pytest.mark.parametrize(
    ("name", "cause"), [("13_age_codes.csv", "class numbers"), ("14_means.csv", "are means")]
)
def test_refusals(shared, run_mai, name, cause):
    code, output, messages = run_mai("analyze", shared / "faults" / name)
    assert (code, output) == (2, "") and messages.count(cause) == 1


@pytest.mark.parametrize(
    ("name", "k"),
    [
        ("03_pooled_years.csv", [1.996]),
        ("11_life_table_qx.csv", [2.021]),
        ("12_cause_code.csv", [0.6005, 0.05059, 0.1503]),
        ("15_unit.csv", [0.01031]),
        ("16_estat_db.csv", [2.501]),
        ("17_band_total_column.xlsx", [0.6002, 0.6959]),
        ("23_measure_in_title.csv", [2.2, 1.1]),
        ("24_jmd.txt", [1.6, 2.2, 1.0]),
        ("25_cause_heading.csv", [1.999, 0.1917]),
        ("26_open_band_mismatch.xlsx", [1.636]),
    ],
)
def test_deaths(shared, run_mai, name, k):
    code, output, messages = run_mai("mortality", shared / "faults" / name)
    assert code == 0 and printed(output)["k"].tolist() == pytest.approx(k, rel=5e-4)
    assert messages.count("[Warning]") == name.startswith("03")
    assert "area_code" not in output or "cause" not in output


def test_clean_files_ask_nothing(shared):
    for path in (shared / "messy").glob("[cs]*"):
        assert asked(read(path.read_bytes())) == {}, path.name
    for name in ("japan_by_cause.csv", "cancer_by_prefecture_2020.csv"):
        assert deaths_from((shared / "mortality" / name).read_bytes())[1] == {}
