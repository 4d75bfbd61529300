"""What surrounds the pages: the menu, addresses, reloads, and starting with files."""

import sys

from playwright.sync_api import expect

from tests.browser.driver import free_port, serving
from tests.files import as_xlsx, ndb_body, ndb_rows

BODY = ndb_body([["北海道"], ["青森県"], ["岩手県"]])
WORKBOOK = {"name": "ggt.xlsx", "mimeType": "application/octet-stream", "buffer": as_xlsx(ndb_rows(BODY))}
EMPTY = "What you will get"


def test_a_reload_finds_the_work_and_a_second_visitor_finds_nothing(visit):
    visitor = visit(locale="ja-JP").click("English").upload(WORKBOOK)
    visitor.select("focus", "Aomori").select("control_sex", "Men")
    visitor.go("Mortality").click("Try the demo (invented data)")
    visitor.go("Simulator").widget("sim_mid_age").get_by_role("slider").press("ArrowRight")
    expect(visitor.page.get_by_test_id("stMetricValue").first).to_have_text("55.3")

    expect(visitor.reload().page.get_by_test_id("stMetricValue").first).to_have_text("55.3")
    assert "the death rate doubles" in visitor.go("Mortality").text
    assert "γ-GT" in visitor.go("Map and flags").reload().text
    expect(visitor.box("focus")).to_have_value("Aomori")
    expect(visitor.box("control_sex")).to_have_value("Men")

    assert visitor.page.url == f"{visitor.url}/"
    stranger = visit()
    assert EMPTY in stranger.text and EMPTY in stranger.reload().text
    assert "the death rate doubles" not in stranger.go("Mortality").text


def test_a_second_tab_starts_from_the_first_and_then_goes_its_own_way(visit):
    visitor = visit().upload(WORKBOOK).select("focus", "Aomori")
    first, visitor.page = visitor.page, visitor.context.new_page()
    expect(visitor.open().box("focus")).to_have_value("Aomori")
    visitor.select("focus", "Iwate").select("control_sex", "Women")
    visitor.page = first
    expect(visitor.reload().box("focus")).to_have_value("Aomori")
    expect(visitor.box("control_sex")).to_have_value("Both sexes")


def test_real_files_replace_the_demo(visit):
    visitor = visit().click("Try the demo (invented data)")
    assert "Invented" in visitor.text
    assert "Invented" not in visitor.upload(WORKBOOK).text
    visitor.box("control_item").click()
    expect(visitor.page.get_by_role("option")).to_have_count(1)


def test_a_narrow_menu_is_in_japanese_and_reaches_every_page(visit):
    visitor = visit("overview", locale="ja-JP", width=820)
    expect(visitor.page.get_by_text("MAIダッシュボード")).to_be_visible()
    assert "地図と判定" in visitor.text and not visitor.page.get_by_role("dialog").count()
    assert "more" not in visitor.page.get_by_test_id("stHeader").inner_text()
    assert "曝露の有無" in visitor.go("リスク指標").text


def test_the_simulators_chart_follows_its_sliders_and_still_plays(visit):
    visitor = visit("simulator")
    chart = visitor.widget("simulation")
    for years in (39, 38):
        visitor.widget("sim_years").get_by_role("slider").press("ArrowLeft")
        expect(chart).to_contain_text(f"after {years} years")
    visitor.settle().page.get_by_role("button", name="Play the years").click()
    expect(chart).not_to_contain_text("after 38 years")
    expect(chart).to_contain_text("after 38 years")


def test_mai_open_starts_with_a_folder_loaded(visit, tmp_path):
    (folder := tmp_path / "健診 データ").mkdir()
    (folder / "ggt.xlsx").write_bytes(WORKBOOK["buffer"])
    port = free_port()
    command = [sys.executable, "-m", "mai", "--no-browser", "open", str(folder), "--port", str(port)]
    with serving(command, port) as server:
        visitor = visit(url=server.url)
        expect(visitor.box("control_item")).to_have_value("γ-GT")
        assert "files 1," in visitor.reload().text
