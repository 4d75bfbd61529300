"""From a workbook to a map, a profile and an export, in Chromium with no outside request."""

import csv
import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.driver import streamlit_server
from tests.files import as_csv

SHAPES = ".st-key-map path.choroplethlocation"


def click_shape(visitor, code):
    """Click, with the real mouse, a point that lies inside the shape."""
    find = """(paths, code) => {
        const path = paths.find((each) => each.__data__.loc === code);
        path.scrollIntoView({block: "center"});
        const box = path.getBBox();
        for (const [x, y] of [[.5, .5], [.4, .6], [.3, .6], [.6, .4], [.3, .3]]) {
            const point = new DOMPoint(box.x + x * box.width, box.y + y * box.height);
            if (path.isPointInFill(point)) return point.matrixTransform(path.getScreenCTM()).toJSON();
        }
    }"""
    point = visitor.page.locator(SHAPES).evaluate_all(find, code)
    visitor.page.mouse.move(point["x"], point["y"])
    visitor.page.wait_for_timeout(300)
    visitor.page.mouse.click(point["x"], point["y"])
    visitor.settle()


def chosen(visitor, key):
    return visitor.widget(key).get_by_role("combobox")


def test_a_real_workbook_becomes_a_map_and_an_export(visit, shared):
    visitor = visit(locale="ja-JP").upload(
        shared / "ndb" / "001258737.xlsx", shared / "ndb" / "001123242.xlsx"
    )
    shapes = visitor.page.locator(SHAPES)
    expect(shapes).to_have_count(47)
    widths = shapes.evaluate_all("paths => paths.map((path) => path.getBBox().width)")
    assert min(widths) > 3 and max(widths) < 300  # neither blank nor one rectangle
    assert "HL（活動型）が1地域" in visitor.text and "「平均値」の表" in visitor.text

    click_shape(visitor, "03")
    expect(chosen(visitor, "area")).to_have_value("岩手県 03")
    expect(visitor.widget("age_curve")).to_contain_text("岩手県")

    click_shape(visitor.select("area", "沖縄県"), "03")  # the same shape again
    expect(chosen(visitor, "area")).to_have_value("岩手県 03")

    visitor.select("control_cutoff_ggt", "101以上").select("control_sex", "女性")
    before = visitor.text
    assert "101以上／2021年度／女性" in before
    visitor.go("シミュレーター").go("地図と判定")
    expect(shapes).to_have_count(47)
    assert visitor.text == before

    visitor.select("control_cutoff_ggt", "51以上").select("control_sex", "男女計").click("English")
    expect(chosen(visitor, "control_sex")).to_have_value("Both sexes")
    (row,) = csv.DictReader(io.StringIO(visitor.download("Download CSV").decode("utf-8-sig")))
    assert (row["Area"], row["Group"], row["How sure"], row["MAI"][:5]) == (
        "Okinawa",
        "HL (active)",
        "firm",
        "36.66",
    )
    book = openpyxl.load_workbook(io.BytesIO(visitor.download("Download Excel")))
    assert book["All areas"]["A2"].value == "01" and "001258737.xlsx" in str(list(book.worksheets[-1].values))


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
    assert "南部（沖縄県）の判定は「HL（活動型）" in visitor.text and "4年度のうち4年度" in visitor.text
    (report := tmp_path / "report.html").write_bytes(visitor.download("会議用レポート"))
    assert "継続" in visitor.go("経年変化").text

    page = visitor.context.new_page()
    page.goto(report.as_uri())
    expect(page.locator("path.choroplethlocation")).to_have_count(5)
    expect(page.locator(".js-plotly-plot")).to_have_count(6)
    assert page.evaluate("document.body.scrollWidth") <= 688  # A4 less its margins
    assert page.pdf(prefer_css_page_size=True).startswith(b"%PDF")


def test_the_demo_draws_every_municipality_and_sends_its_boundaries_once(visit):
    visitor = visit().click("Try the demo (invented data)")
    expect(visitor.page.locator(SHAPES)).to_have_count(1742 + 47)
    fetched = []
    visitor.page.on("request", lambda request: fetched.append(request.url))
    visitor.select("control_sex", "Women").select("map_colouring", "Colour: shrunken MAI")
    assert "Invented data" in visitor.text and not [url for url in fetched if "/media/" in url]
    visitor.select("map_zoom", "Okayama")
    expect(visitor.page.locator(SHAPES)).to_have_count(27)
    visitor.widget("map").hover()
    assert visitor.download("Download plot as a PNG").startswith(b"\x89PNG")


def test_the_regression_opens_on_uploaded_workbooks(visit, shared):
    visitor = visit("regression").upload(
        *(shared / "ndb" / f"00125{number}.xlsx" for number in (8737, 8735, 8729))
    )
    expect(visitor.widget("regression_forest")).to_contain_text("LDL cholesterol")
    assert "Among the 23 areas high in γ-GT" in visitor.text and "areas, not people" in visitor.text
    assert b"4.31184" in visitor.download("Download CSV")


def test_a_slider_changes_the_simulators_figures_and_the_years_play(visit):
    visitor = visit("simulator")
    mai = visitor.page.get_by_test_id("stMetricValue").first
    expect(mai).to_have_text("54.3")
    visitor.widget("sim_mid_age").get_by_role("slider").press("ArrowRight")
    expect(mai).to_have_text("55.3")
    visitor.settle().page.locator(".updatemenu-button").click()
    visitor.page.wait_for_function(
        r"/after [1-3]?\d years/.test(document.querySelector('.st-key-simulation').textContent)"
    )

    expect(visitor.widget("simulation").locator(".scatterlayer path.js-line")).to_have_count(
        4
    )  # every panel keeps its lines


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
