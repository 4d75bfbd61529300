"""An office's own files, saving and resuming, and the tools' pages."""

import time

import pytest
from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_MS, file, streamlit_server
from tests.browser.test_main_job import SHAPES
from tests.files import as_csv, as_xlsx, ndb_body, ndb_rows


def workbook(*prefectures):
    return file("ndb.xlsx", as_xlsx(ndb_rows(ndb_body([[name] for name in prefectures]))))


def test_records_are_counted_by_the_criteria_chosen(visit):
    rows = [
        ["area_code", "sex", "age", "ast", "alt", "ggt"],
        *(["33203", 1, 40 + n % 35, 20, 20, 55 + n % 10] for n in range(700)),
    ]
    visitor = visit("files").click("Criteria for records").select("control_criteria_current", "2007")
    visitor.upload(file("records.csv", as_csv(rows))).go("Map and flags")
    assert "Liver disorder" in visitor.text and "Adjusted prevalence 50.0%" in visitor.text
    assert "alt >= 41 | ast >= 36 | ggt >= 60" in visitor.text


def warns_on_leaving(visitor):
    return visitor.page.evaluate("!window.dispatchEvent(new Event('beforeunload', {cancelable: true}))")


def test_work_is_guarded_against_a_reload_saved_and_resumed(visit):
    visitor = visit()
    assert not warns_on_leaving(visitor)
    visitor.upload(workbook("北海道", "沖縄県")).select("control_cutoff_ggt", "101").select(
        "control_sex", "Women"
    )
    visitor.select("area", "Okinawa").click("Shrunken MAI")
    before = visitor.text
    assert warns_on_leaving(visitor)
    saved = visitor.go("Data").download("Save your work")
    assert not warns_on_leaving(visitor.settle())

    resumed = visit().upload(file("workspace.mai", saved))
    expect(resumed.page.locator(SHAPES)).to_have_count(2)
    assert resumed.settle().text == before


def test_five_visitors_at_once_each_see_only_their_own_data(visit):
    prefectures = ("北海道", "青森県", "岩手県", "宮城県", "秋田県")
    visitors = [visit() for _ in prefectures]
    for count, visitor in enumerate(visitors, start=1):
        visitor.upload(workbook(*prefectures[:count]))
    for count, visitor in enumerate(visitors, start=1):
        assert f"{count} prefecture" in visitor.select("control_sex", "Men").text


def test_real_deaths_reach_the_map_and_the_simulator(visit, shared):
    visitor = visit("mortality").upload(shared / "mortality" / "cancer_by_prefecture_2020.csv")
    assert "the death rate doubles" in visitor.text
    visitor.click("Areas: map and SMR")
    expect(visitor.widget("deaths_map").locator("path[data-code]")).to_have_count(47)
    assert "Of 47 prefectures" in visitor.text
    visitor.upload(shared / "mortality" / "mc190000.csv")
    assert "has no ages" in visitor.text and "Of 47 prefectures" in visitor.text
    visitor.click("Curves").click("Use this curve in the simulator")
    expect(visitor.page.get_by_test_id("stMetricValue").first).not_to_have_text("54.3")


def test_a_survey_from_upload_through_a_remedy_to_its_result(visit):
    rows = [
        ["sex", "age_band", "population", "participants", "cases"],
        ["男", "65-69", 100, 10, 2],
        ["男", "70-74", 300, 20, 10],
        ["男", "75-79", 50, 1, 1],
    ]
    visitor = visit("survey").upload(file("survey.csv", as_csv(rows)))
    assert "“男 / 75-79” has only one participant" in visitor.text
    visitor.click("Leave them out (the estimates then exclude their residents)")
    assert "Prevalence is an estimated 42.5%" in visitor.text and "170 patients" in visitor.text


def test_risk_measures_from_typed_counts(visit):
    visitor = visit("risk")
    for label, count in (
        ("Exposed, ill", 80),
        ("Exposed, well", 40),
        ("Unexposed, ill", 20),
        ("Unexposed, well", 120),
    ):
        box = visitor.page.get_by_label(label, exact=True)
        box.fill(str(count))
        box.press("Enter")
        visitor.settle()
    expect(visitor.page.get_by_test_id("stMain")).to_contain_text("4.67 times the risk")
    assert "78.6%" in visitor.text and b"Odds ratio,12.0000" in visitor.download("Download CSV")


def test_a_visitors_data_is_freed_when_they_leave(visit, tmp_path, monkeypatch):
    census = tmp_path / "census"
    monkeypatch.setenv("CENSUS_FILE", str(census))

    def wait_for(count):
        for _ in range(PATIENCE_MS // 200):
            if census.read_text(encoding="ascii") == str(count):
                return
            time.sleep(0.2)
        pytest.fail(f"never {count} workspaces in memory")

    with streamlit_server(
        "tests/browser/counting_dashboard.py", "--server.disconnectedSessionTTL=5"
    ) as server:
        staying, leaving = (visit(url=server.url).upload(workbook("北海道")) for _ in range(2))
        wait_for(2)
        leaving.page.close()
        assert "1 prefecture" in staying.select("control_sex", "Men").text
        wait_for(1)
        staying.page.close()
        wait_for(0)
