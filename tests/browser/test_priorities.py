"""From a folder of workbooks to her prefecture's findings, and from a finding to its map."""

import csv
import io

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.files import as_csv, medical_area_workbooks


@pytest.mark.usefixtures("shared")
def test_three_clicks_from_the_workbooks_to_her_flag_on_her_map(visit):
    workbooks = medical_area_workbooks()
    assert len(workbooks) == 17
    visitor = visit(locale="ja-JP").upload(*workbooks)
    for prefecture, area, item, areas in (
        ("高知県", "安芸", "HbA1c", ["安芸", "中央", "高幡", "幡多"]),
        ("青森県", "西北五", "飲酒", ["津軽", "八戸", "青森", "西北五", "上十三", "下北"]),
    ):
        visitor.select("focus", prefecture).go("優先課題")
        finding = visitor.page.locator(".findings tr").filter(has_text=area).filter(has_text=item)
        expect(finding).to_contain_text("HL")
        expect(finding).to_be_in_viewport()
        expect(visitor.page.locator(".grid tbody tr")).to_have_count(len(areas))
        finding.click()
        expect(visitor.page.get_by_test_id("stMain")).to_contain_text(f"HL {area}")
        for name in areas:
            expect(visitor.widget("map").locator("text").filter(has_text=name).first).to_be_visible()
        assert item in visitor.settle().text


def upload_counts(visitor, names, cases):
    rows = [["area_name", "item", "age_band", "examinees", "cases"]]
    rows += [
        [name, "<i>x</i>", f"{age}-{age + 4}", 900, count]
        for name, its in zip(names, cases, strict=True)
        for age, count in zip(range(55, 75, 5), its, strict=True)
    ]
    return visitor.upload({"name": "a.csv", "mimeType": "text/csv", "buffer": as_csv(rows)})


def test_a_cell_of_the_grid_opens_its_area_and_names_stay_text(visit):
    names = ['"><img src=x>', "B", "C", "D"]
    visitor = upload_counts(visit("priorities"), names, np.array([[300], [90], [91], [92]]) * [1, 1, 1, 1])
    expect(visitor.page.locator(".findings tbody tr")).to_contain_text([f"{names[0]}\n<i>x</i>"])
    assert not visitor.page.locator(".board img, .board .grid i").count()
    visitor.page.locator('.grid td[data-area="C"]').click()
    expect(visitor.widget("area").get_by_role("combobox")).to_have_value("C")


@pytest.mark.parametrize("page", ["Map and flags", "Area profile"])
def test_the_checkbox_hides_small_counts_in_a_pages_downloads(visit, page):
    cases = [[12, 50, 50, 50], [60] * 4, [70] * 4]
    visitor = upload_counts(visit(), "ABC", cases).go(page)

    def curve():
        button = visitor.page.locator('[class*="st-key-chart_table_"][class*="curve"] button').first
        with visitor.page.expect_download() as download:
            button.click()
        rows = csv.DictReader(io.StringIO(download.value.path().read_text(encoding="utf-8-sig")))
        return [row["Cases"] for row in rows]

    assert curve()[0] == "12"
    visitor.widget("hide_small").locator("label").first.click()
    visitor.settle()
    assert curve()[0] == "12"
    box = visitor.widget("hide_threshold").locator("input")
    box.fill("20")
    box.press("Enter")
    visitor.settle()
    assert curve() == []
