"""Awkward text in every place that an export has for text."""

import csv
import io
from xml.etree import ElementTree

import pytest

from mai.charts.map_colours import analysis_map
from mai.charts.map_svg import highlight_svg, map_svg
from mai.exports.csv_text import excel_code, inert
from mai.exports.document import Byline, Cell, Chart, Document, Page, Series, Table
from mai.exports.files import render
from mai.exports.slides.drawingml import quoted
from mai.exports.spreadsheets import to_csv, to_xlsx
from mai.geo.atlas import atlas
from mai.methods.analysis import analyse
from mai.present.tables import Column, Sheet
from tests.builders import count_table
from tests.exports.reading import BYLINE, book_of, charts_of, deck_of, embedded_sheet, page_of
from tests.files import EN, read

CLEAN = '=A1 "><b>&x'
TEXT = CLEAN.replace(" ", "\x01")  # Office files cannot hold a control character
SHEET = Sheet.of_rows("sheet", [(CLEAN, "01")], [Column("name", CLEAN), Column("code", "code", "code")])


def document():
    table = Table(TEXT, [TEXT, TEXT], "ll", [[Cell(TEXT), Cell(TEXT)]])
    grid = Table(TEXT, [TEXT] * 9, "l" * 9, [[Cell(TEXT)] * 9], is_grid=True)
    chart = Chart(TEXT, [Series(TEXT, [1, 2], "#000000")], [TEXT, TEXT], TEXT, TEXT, TEXT)
    pages = [Page(f"page {at}", TEXT, [TEXT], [part], foot=TEXT) for at, part in enumerate((table, grid))]
    pages.append(Page("chart", TEXT, parts=[chart], foot=TEXT))
    turned = Table(TEXT, [TEXT + "w" * 60] * 9, "l" * 9, grid.rows, is_grid=True)
    return Document(
        TEXT,
        TEXT,
        Byline(BYLINE.date, TEXT),
        False,
        pages,
        [*pages[:2], Page("turned", TEXT, parts=[turned])],
    )


def assert_whole(texts):
    found = [text for text in texts if isinstance(text, str) and "A1" in text]
    assert found and all(text.count("A1") == text.count(CLEAN) for text in found), found


def assert_text_cells(*sheets):
    cells = [cell for sheet in sheets for row in sheet.iter_rows() for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    assert_whole(cell.value for cell in cells)


@pytest.mark.parametrize("text", [*(f"{sign}A1" for sign in "=+-@＝＋－＠\t\r"), " =A1", "\u3000+A1"])
def test_whatever_could_start_a_formula_is_marked_as_text(text):
    assert inert(text) == excel_code(text) == f"'{text}"


@pytest.mark.parametrize("code", ["0", "01100", "1-2", "2021/4/1", "1E5", "123456789012"])
def test_a_code_that_excel_would_change_is_protected(code):
    assert excel_code(code) == f'="{code}"'


@pytest.mark.parametrize("code", ["39201", "12345678901", "A-1", '01"&A1&"'])
def test_any_other_code_is_left_alone(code):
    assert excel_code(code) == code


def test_a_sheets_headings_cells_and_notes():
    rows = list(csv.reader(io.StringIO(to_csv(SHEET, EN).decode("utf-8-sig"))))
    assert rows == [[f"'{CLEAN}", "code"], [f"'{CLEAN}", '="01"']]
    assert_text_cells(*book_of(to_xlsx([SHEET], [(CLEAN, CLEAN)], EN)))


def test_the_workbook():
    book = book_of(render(document(), "xlsx", EN))
    assert_text_cells(*book)
    assert book.properties.title == book.properties.creator == CLEAN


def test_the_slides():
    deck = deck_of(render(document(), "pptx", EN))
    (chart,) = (chart for slide in deck.slides for chart in charts_of(slide))
    assert_text_cells(embedded_sheet(chart))
    assert [*chart.plots[0].categories, chart.plots[0].series[0].name] == [CLEAN] * 3
    for slide in deck.slides:
        assert_whole(slide.element.xpath("//a:t/text() | //@name | //@descr"))
    assert deck.core_properties.title == deck.core_properties.author == CLEAN


def test_the_web_page():
    page = page_of(render(document(), "html", EN))
    assert not page.xpath("//b")
    assert_whole(page.xpath("//svg//text() | //svg/@aria-label"))


def test_the_name_of_a_shape():
    assert ElementTree.fromstring(f"<shape name={quoted(TEXT)}/>").get("name") == CLEAN


def test_a_groups_name_is_its_code_on_the_map():
    grouping = read([["保健所", "市町村"], [CLEAN, "津山市"], ["南", "岡山市"]]).grouping
    analysis = analyse(count_table([[900] * 5] * 2, [[90] * 5, [70] * 5], areas=grouping.groups))
    drawing = analysis_map(analysis, atlas(grouping.groups, None, grouping), "mai", EN)
    root = ElementTree.fromstring(map_svg(drawing, CLEAN))
    assert {each.get("data-code") for each in root.iter()} == {None, CLEAN, "南"}
    assert root.get("aria-label") == CLEAN
    assert ElementTree.fromstring(highlight_svg(drawing, CLEAN, CLEAN)).get("data-chosen") == CLEAN
