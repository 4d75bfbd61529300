import csv
import io
from dataclasses import replace

import pytest

from mai.demo.checkups import survey
from mai.exports.spreadsheets import to_csv, to_xlsx
from mai.present.area_tables import analysis_sheets, area_sheet
from mai.present.notes import analysis_notes
from mai.workspace.store import Choice
from tests.builders import workspace_of
from tests.exports.reading import book_of
from tests.files import JA

NAMES = ("=1+1", "</script><img src=x>", "@SUM(A1)", "%{x} <a href='x'>")


@pytest.fixture(scope="module")
def analysis():
    table = survey().tables[0]
    renamed = replace(table, areas=replace(table.areas, names=NAMES + table.areas.names[4:]))
    return workspace_of(renamed).analysis(Choice(table.item, table.year, "municipality"))


def test_csv_keeps_zeros_and_text_and_says_invented(analysis):
    data = to_csv(area_sheet(analysis, "all", JA), JA)
    assert data.startswith(b"\xef\xbb\xbf") and b"\r\n" in data
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert (rows[0]["コード"], rows[0]["地域"], rows[2]["地域"], rows[-1]["コード"]) == (
        '="01100"',
        "'=1+1",
        "'@SUM(A1)",
        "47382",
    )
    assert float(rows[0]["年齢調整該当率（%）"]) == pytest.approx(
        100 * analysis.columns["adjusted_prevalence"][0], abs=1e-3
    )
    assert all("架空" in row["データの種類"] for row in rows)
    assert all(row["備考"] for row in rows if not row["MAI（歳）"])


def test_xlsx_has_text_cells_and_a_sheet_of_notes(analysis):
    book = book_of(to_xlsx(analysis_sheets(analysis, JA), analysis_notes(analysis, JA), JA))
    assert book.sheetnames == ["HL・HUの地域", "すべての地域", "分布の要約", "条件・出典・方法"]
    code, _, name = book["すべての地域"][2][:3]
    assert (code.value, name.value, name.data_type) == ("01100", "=1+1", "s")
    notes = dict(book.worksheets[-1].values)
    assert notes["基準年齢"] == "75" and "架空" in notes["出典"]
    assert {row[4] for row in list(book.worksheets[0].values)[1:]} >= {"点検で問題なし", "偶然の可能性"}
