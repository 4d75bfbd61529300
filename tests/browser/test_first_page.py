"""The first page and its saved pictures, in Chromium."""

import csv
import io
import struct
from itertools import combinations

import pytest
from playwright.sync_api import expect

from mai.charts.base import SEQUENTIAL, STATUS_COLOURS

HBA1C, GGT = "001258732.xlsx", "001258737.xlsx"  # by medical area, by prefecture
_RECORD_WRITING = """() => {
    if (window.written) return (written = []);
    window.written = [];
    const write = CanvasRenderingContext2D.prototype.fillText;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
        written.push(text);
        write.call(this, text, ...place);
    };
    const draw = CanvasRenderingContext2D.prototype.drawImage;
    CanvasRenderingContext2D.prototype.drawImage = function (image, ...place) {
        window.drawn = decodeURIComponent(image.src);
        draw.call(this, image, ...place);
    };
}"""


def demo(visit, **options):
    visitor = visit(**options)
    visitor.page.get_by_role("button", name="demo").or_(
        visitor.page.get_by_role("button", name="デモ")
    ).click()
    expect(visitor.widget("distribution").locator("[data-code]").first).to_be_attached()
    return visitor.settle()


def chosen(visitor):
    return visitor.widget("area").get_by_role("combobox")


def save_picture(visitor, key):
    """Gives the words written around the chart, and the chart's own SVG."""
    visitor.page.evaluate(_RECORD_WRITING)
    with visitor.page.expect_download() as download:
        visitor.widget(key).locator("button.save").click()
    picture = download.value.path().read_bytes()
    assert picture.startswith(b"\x89PNG") and min(struct.unpack(">II", picture[16:24])) > 700
    return visitor.page.evaluate("[written.join(''), drawn]")


def assert_on_the_first_screen(visitor):
    expect(visitor.widget("distribution").locator("[data-code]").first).to_be_attached()
    for key, least_height in (("map", 360), ("distribution", 360), ("download_mai_report-html", 30)):
        box = visitor.widget(key).bounding_box()
        assert box["y"] >= 0 and box["y"] + box["height"] <= 768 and box["height"] >= least_height, key


def assert_names_apart(visitor, count):
    boxes = (
        visitor.widget("map")
        .locator("text[data-code]")
        .evaluate_all(
            """texts => texts.map((text) => {
                const {x, width} = text.getBBox();
                const size = +text.getAttribute("font-size"), y = +text.getAttribute("y");
                return [x, x + width, y - 0.88 * size, y + 0.12 * size];
            })"""
        )
    )
    assert len(boxes) == count
    assert not any(
        a[0] < b[1] and b[0] < a[1] and a[2] < b[3] and b[2] < a[3] for a, b in combinations(boxes, 2)
    )


def test_kochis_answer_map_distribution_and_export_are_on_the_first_screen(visit, shared):
    visitor = visit(locale="ja-JP").upload(shared / "ndb" / HBA1C)
    expect(visitor.widget("map").locator("circle[data-code]")).to_have_count(335)
    assert_on_the_first_screen(visitor)
    visitor.select("focus", "高知県")
    assert sorted(visitor.widget("map").locator("text[data-code]").all_text_contents()) == sorted(
        ["安芸", "中央", "高幡", "幡多"]
    )
    expect(visitor.widget("map").locator("polygon[data-code]")).to_have_attribute("data-code", "3901")
    expect(visitor.widget("distribution")).to_contain_text("安芸")
    assert_on_the_first_screen(visitor)
    assert_names_apart(visitor.select("focus", "北海道").click("English"), 21)


def test_choosing_in_the_map_or_the_distribution_marks_the_other(visit, shared):
    visitor = visit().upload(shared / "ndb" / GGT)
    distribution, ring = visitor.widget("distribution"), visitor.widget("map").locator(".chosen")
    expect(ring).to_have_attribute("data-chosen", "47")
    expect(distribution).to_contain_text("Okinawa")
    visitor.page.evaluate("window.before = document.querySelector('.st-key-age_curve .main-svg')")
    visitor.widget("map").locator("[data-code='03']").hover()
    expect(visitor.widget("map").locator(".tip")).to_contain_text("Iwate")
    visitor.widget("map").locator("[data-code='03']").click()
    expect(chosen(visitor)).to_have_value("Iwate 03")
    expect(distribution).to_contain_text("Iwate")

    mark = visitor.settle().widget("distribution").locator("polygon[data-code]")
    mark.hover()
    expect(distribution.locator(".tip")).to_contain_text("Okinawa")
    mark.click()
    expect(ring).to_have_attribute("data-chosen", "47")
    visitor.widget("age_curve").scroll_into_view_if_needed()
    expect(visitor.widget("age_curve")).to_contain_text("Okinawa", use_inner_text=True)
    assert visitor.page.evaluate("before.isConnected")  # updated in place

    visitor.click("Flagged areas")
    (row,) = csv.DictReader(io.StringIO(visitor.download("Download CSV").decode("utf-8-sig")))
    assert (row["Area"], row["Group"], row["MAI"][:5]) == ("Okinawa", "HL (active)", "36.66")

    words, drawn = save_picture(visitor, "distribution")
    for part in ("Distribution of MAI", "γ-GT", "FY2021", "NDB open data", GGT):
        assert part in words
    assert "HL (active), held up" in drawn  # the legend, which on the page the map gives


def test_a_chart_out_of_sight_never_shows_the_area_before(visit, shared):
    visitor = visit().upload(shared / "ndb" / GGT)
    curve = visitor.widget("age_curve").locator(".plot")
    expect(curve).to_contain_text("Okinawa")
    for code, name, reveal in (
        ("03", "Iwate", visitor.page.pdf),
        ("01", "Hokkaido", curve.scroll_into_view_if_needed),
    ):
        visitor.widget("map").locator(f"path[data-code='{code}']").dispatch_event("click")
        expect(curve).to_have_text("", use_inner_text=True)
        reveal()
        expect(curve).to_contain_text(name, use_inner_text=True)


def test_a_long_list_is_searched_and_never_names_another_area_than_the_map(visit, shared):
    visitor = visit().upload(shared / "ndb" / HBA1C)
    box, ring = (
        visitor.widget("area_search").get_by_role("combobox"),
        visitor.widget("map").locator(".chosen"),
    )
    visitor.pick(box, "3902")
    expect(ring).to_have_attribute("data-chosen", "3902")
    visitor.click("日本語")
    expect(box).to_have_value("中央（高知県） 3902")
    visitor.widget("map").locator("circle[data-code='0104']").dispatch_event("click")
    expect(ring).to_have_attribute("data-chosen", "0104")
    expect(box).to_have_value("")
    expect(visitor.pick(box, "3902").widget("map").locator(".chosen")).to_have_attribute(
        "data-chosen", "3902"
    )


def test_the_map_is_recoloured_in_place_and_the_report_takes_its_colours(visit, shared):
    visitor = visit().upload(shared / "ndb" / GGT)
    okinawa = visitor.widget("map").locator("path[data-code='47']")
    expect(okinawa).to_have_attribute("fill", STATUS_COLOURS["HL_held"])
    okinawa.evaluate("path => window.before = path")
    visitor.widget("map_colouring").get_by_text("Prevalence").click()
    expect(okinawa).to_have_attribute("fill", SEQUENTIAL[-1])
    assert visitor.page.evaluate("before.isConnected")
    expect(visitor.widget("map")).not_to_contain_text("Not high")
    report = visitor.settle().download("Report for a meeting").decode()
    assert f'data-code="47" fill="{SEQUENTIAL[-1]}"' in report


@pytest.mark.parametrize("locale", ["ja-JP", "en-US"])
def test_the_demo_fits_the_first_screen_and_names_all_of_nagano(visit, locale):
    visitor = demo(visit, locale=locale, theme="dark")
    expect(visitor.widget("map").locator("path[data-code]")).to_have_count(1741)
    assert_on_the_first_screen(visitor)
    assert_names_apart(visitor.select("focus", "長野県" if locale == "ja-JP" else "Nagano"), 77)


def test_a_saved_map_says_what_it_shows_and_keeps_small_counts_hidden(visit):
    visitor = demo(visit, theme="dark").select("focus", "Nagano").click("Shrunken MAI")
    words, whole = save_picture(visitor, "map")
    for part in ("Map of Nagano (Shrunken MAI)", "Liver", "FY2022", "Invented data"):
        assert part in words
    assert "Shrunken MAI (years)" in whole and "Meteorological" in whole and "withheld" not in whole

    visitor.widget("hide_small").locator("label").first.click()
    words, hidden = save_picture(visitor.settle(), "map")
    assert "withheld" in words and "withheld" in hidden
    expect(visitor.select("area", "Hiraya").widget("age_curve").locator("button.save")).to_be_disabled()


def test_the_data_check_scrolls_away_with_the_page(visit, shared):
    visitor = visit().upload(shared / "ndb" / GGT)
    visitor.widget("age_curve").scroll_into_view_if_needed()
    expect(visitor.widget("data_check")).not_to_be_in_viewport()


def test_the_export_button_is_two_tabs_away(visit, shared):
    visitor = visit().upload(shared / "ndb" / GGT)
    visitor.page.reload()
    expect(visitor.widget("map")).to_be_visible()
    visitor.settle()
    for key in ("Tab", "Enter", "Tab"):
        visitor.page.keyboard.press(key)
    expect(visitor.widget("download_mai_report-html").locator("button:visible")).to_be_focused()


def test_a_chart_with_frames_redraws_while_it_plays(visit):
    visitor = visit("simulator")
    chart = visitor.widget("simulation")
    expect(chart).to_contain_text("after 40 years, MAI 54.3")
    lines = chart.locator("path.js-line").count()
    chart.get_by_role("button", name="Play the years").click()
    expect(chart).not_to_contain_text("after 40 years")
    assert chart.locator("path.js-line").count() == lines
    expect(chart).not_to_contain_text("MAI 54.3")  # that of the last year
    chart.evaluate("node => window.plot = node.querySelector('.plot')")
    visitor.page.wait_for_function("plot.layout.shapes[1].visible && plot.layout.shapes[1].x0 < 53")
    visitor.widget("sim_years").get_by_role("slider").press("ArrowRight")
    expect(chart).to_contain_text("after 41 years")
    visitor.page.wait_for_timeout(1000)
    assert "after 41 years" in chart.text_content()  # the old run has stopped
