from dataclasses import replace

import pytest

from mai.demo.checkups import survey
from mai.exports.files import render
from mai.exports.reports import area_report, item_report
from mai.methods.disclosure import concealed_areas
from mai.present.area_tables import area_sheet
from mai.present.profile import build_profile
from mai.workspace.store import Choice, Workspace
from tests.builders import workspace_of
from tests.exports.reading import BYLINE, book_of, page_of, page_tables
from tests.files import EN, JA
from tests.prefectures import levelled, towns

NAMES = ("=1+1", "</svg><img src=x>", "安芸市", "南国市")
CHOICE = Choice("liver", 2021, "municipality", focus="39")


@pytest.fixture(scope="module")
def unflagged():
    workspace = workspace_of(levelled(towns(4, 12, names=NAMES), [1.3, 1.2, 1.1, *[1] * 13]))
    return workspace, item_report(workspace, CHOICE, 0, BYLINE, JA)


def test_the_report_lists_her_areas_though_none_is_flagged(unflagged):
    data = render(unflagged[1], "html", JA)
    page = page_of(data)
    assert tuple(row[0] for row in page_tables(page)[0][1:]) == NAMES
    assert all(text in page.text_content() for text in ("高知県", "令和7年6月2日", "健康づくり課"))
    assert len(page.xpath("//figure/svg")) == 3 and len(data) < 200_000
    assert not page.xpath("//script | //img | //link | //*[@src or @href]")


def test_the_workbook_opens_on_a_summary_and_keeps_its_sheets(unflagged):
    workspace, report = unflagged
    book = book_of(render(report, "xlsx", JA))
    assert book.sheetnames == ["概要", "HL・HUの地域", "すべての地域", "分布の要約", "条件・出典・方法"]
    listed = [row[0] for row in book.active.iter_rows() if row[0].value in NAMES]
    assert [(cell.value, cell.data_type) for cell in listed] == [(name, "s") for name in NAMES]
    columns = area_sheet(workspace.analysis(CHOICE), "all", JA).columns
    assert list(book["HL・HUの地域"].values) == [tuple(column.full_heading(JA) for column in columns)]
    assert book["すべての地域"].page_setup.fitToWidth > 1  # 36 columns on one page could not be read


def test_hiding_small_counts_reaches_the_reports():
    workspace, choice = Workspace((survey().loaded,)), Choice("liver", 2022, "municipality")
    analysis = workspace.analysis(choice)
    row = next(row for row in analysis.members("HL") if concealed_areas(analysis)[row])
    code, size = analysis.counts.areas.codes[row], f"{analysis.columns['examinees'][row]:,.0f}"
    for hide_below in (0, 10):
        profile = build_profile(workspace, choice, code, EN, hide_below)
        of_area = page_of(render(area_report(workspace, profile, BYLINE, EN), "html", EN))
        report = item_report(workspace, replace(choice, focus=code[:2]), hide_below, BYLINE, EN)
        for page in (of_area, page_of(render(report, "html", EN))):
            assert bool(page.xpath(f"//td[.='{size}']")) == (not hide_below)
            assert "Invented data" in page.text_content()
        assert len(of_area.xpath("//figcaption[contains(., '% by age')]")) == (0 if hide_below else 2)
