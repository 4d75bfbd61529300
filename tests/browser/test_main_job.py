"""From a workbook to a map, a profile and an export, in Chromium with no outside request."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.driver import streamlit_server
from tests.files import as_csv

SHAPES = ".st-key-map path[data-code]"


def test_the_choices_outlive_a_switch_of_page_and_language_and_reach_the_export(visit, shared):
    visitor = visit(locale="ja-JP").upload(
        shared / "ndb" / "001258737.xlsx", shared / "ndb" / "001123242.xlsx"
    )
    expect(visitor.page.locator(SHAPES)).to_have_count(47)
    assert "HL（活動型）は1、" in visitor.text and "「平均値」の表" in visitor.text
    before = visitor.select("control_cutoff_ggt", "101U/L以上").select("control_sex", "女性").text
    assert "101U/L以上／令和3年度（2021年度）／女性" in before
    visitor.go("シミュレーター").go("地図と判定")
    expect(visitor.page.locator(SHAPES)).to_have_count(47)
    assert visitor.settle().text == before

    expect(visitor.click("English").box("control_sex")).to_have_value("Women")
    book = openpyxl.load_workbook(io.BytesIO(visitor.download("Download Excel")))
    notes = str(list(book.worksheets[-1].values))
    assert book["All areas"]["A2"].value == "01" and "001258737.xlsx" in notes and "101 U/L" in notes


def test_four_years_of_a_medical_area_and_its_printed_report(visit, shared, tmp_path):
    workbooks = [
        shared / "ndb" / f"{name}.xlsx" for name in ("000821831", "001262383", "001122689", "001258738")
    ]
    visitor = visit(locale="ja-JP").upload(*workbooks, shared / "geo" / "sma.geojson")
    expect(visitor.page.locator(SHAPES)).to_have_count(335)
    visitor.go("地域カルテ").select("area", "4703")
    expect(visitor.widget("years_mai").locator(".scatterlayer .trace").first.locator(".point")).to_have_count(
        4
    )
    assert "南部（沖縄県）はHL（活動型）" in visitor.text and "4年度のうち4年度" in visitor.text
    (report := tmp_path / "report.html").write_bytes(visitor.download("会議用レポート"))
    assert "継続" in visitor.go("経年変化").text
    expect(visitor.widget("onset").locator(".legendtext")).to_have_text(["南部（沖縄県）", "全国"])

    page = visitor.context.new_page()
    page.goto(report.as_uri())
    assert page.locator("figure svg").count() >= 6 and not page.locator("script").count()
    assert page.pdf(prefer_css_page_size=True).startswith(b"%PDF")


def test_the_regression_opens_on_uploaded_workbooks(visit, shared):
    visitor = visit("regression").upload(
        *(shared / "ndb" / f"00125{number}.xlsx" for number in (8737, 8735, 8729))
    )
    expect(visitor.widget("regression_curve").locator(".scatterlayer")).to_be_visible()
    assert "23 areas" in visitor.text and "areas, not people" in visitor.text
    assert b"4.31184" in visitor.download("Download CSV")


def test_users_text_stays_text(visit):
    names = ["![a](http://127.0.0.1:9/a.png)", "**b** <b>c</b> :smile: $x$", "40~64歳, 65~74歳"]
    rows = [["area_name", "item", "age_band", "examinees", "cases"]]
    rows += [
        [name, names[2], band, 900, 100 + at] for at, name in enumerate(names) for band in ("40-59", "60-74")
    ]
    visitor = (
        visit().upload({"name": "*a*.csv", "mimeType": "text/csv", "buffer": as_csv(rows)}).go("Area profile")
    )
    for name in names:
        visitor.select("area", name)
        assert f"{name}: Not high." in visitor.text
        expect(visitor.widget("curve_all").locator(".legendtext").first).to_have_text(name)
    assert not visitor.page.get_by_test_id("stMain").locator("img, del, .katex").count()


@pytest.mark.parametrize("path", ["simulator", "profile"])
def test_a_deep_link_to_a_cold_server_keeps_the_menu(visit, path):
    with streamlit_server() as cold:
        visitor = visit(path, cold.url)
        expect(visitor.page.get_by_text("Area profile").first).to_be_visible()
        assert visitor.text and not visitor.page.get_by_role("dialog").count()
