import csv
import io
import json
import re
from dataclasses import replace

import openpyxl
import pytest

from mai.demo.checkups import survey
from mai.exports.report import analysis_report, area_report
from mai.exports.spreadsheets import to_csv, to_xlsx
from mai.geo.atlas import atlas
from mai.methods.analysis import analyse
from mai.methods.disclosure import concealed_areas
from mai.present.area_tables import analysis_sheets, area_sheet
from mai.present.notes import analysis_notes
from mai.present.profile import build_profile
from mai.workspace.store import Choice, Workspace
from tests.files import EN, JA

NAMES = ("=1+1", "</script><img src=x>", "@SUM(A1)", "%{x} <a href='x'>")


@pytest.fixture(scope="module")
def analysis():
    table = survey().tables[0]
    return analyse(replace(table, areas=replace(table.areas, names=NAMES + table.areas.names[4:])))


def charts_of(report):
    return [
        json.loads(found)
        for found in re.findall(r'<script type="application/json">(.*?)</script>', report.decode())
    ]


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
    book = openpyxl.load_workbook(
        io.BytesIO(to_xlsx(analysis_sheets(analysis, analysis, JA), analysis_notes(analysis, JA), JA))
    )
    assert book.sheetnames == ["HL・HUの地域", "すべての地域", "分布の要約", "条件・出典・方法"]
    code, _, name = book["すべての地域"][2][:3]
    assert (code.value, name.value, name.data_type) == ("01100", "=1+1", "s")
    notes = dict(book.worksheets[-1].values)
    assert notes["基準年齢"] == "75" and "架空" in notes["出典"]
    assert {row[4] for row in list(book.worksheets[0].values)[1:]} == {"確度が高い", "偶然の可能性あり"}


def test_a_report_is_self_contained_and_keeps_text_as_text(analysis):
    report = analysis_report(analysis, atlas(analysis.counts.areas), JA)
    page = re.sub(r"<script.*?</script>", "", report.decode(), flags=re.DOTALL)
    assert not re.search(r"<img|<link|src=|url\(", page) and "架空データ" in page
    charts = charts_of(report)
    assert len(charts) == 3 and len(charts[0]["data"][0]["geojson"]["features"]) == 1742
    assert (
        "&lt;/script&gt;" in charts[0]["data"][0]["text"][1] and "%{" not in charts[0]["data"][0]["text"][3]
    )


def test_hiding_small_counts_reaches_the_charts_data_too():
    workspace, choice = Workspace((survey().loaded,)), Choice("liver", 2022, "municipality")
    analysis = workspace.analysis(choice)
    row = next(row for row in analysis.members("HL") if concealed_areas(analysis)[row])
    code, size = analysis.counts.areas.codes[row], f"{analysis.columns['examinees'][row]:,.0f}"
    whole, hidden = (
        area_report(workspace, build_profile(workspace, choice, code, EN, hide), EN) for hide in (False, True)
    )
    assert f">{size}<" in whole.decode() and f">{size}<" not in hidden.decode()
    assert len(charts_of(whole)) - len(charts_of(hidden)) == 2  # each sex's age curve
    funnel = charts_of(analysis_report(analysis, None, EN, hide_small=True))[-1]
    assert code not in {each for trace in funnel["data"] for each in trace.get("customdata", ())}
