import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from pptx.enum.shapes import MSO_SHAPE_TYPE

from mai.demo.checkups import survey
from mai.domain.counts import Source
from mai.exports import briefing
from mai.exports.document import Byline
from mai.exports.files import render
from mai.exports.slides import to_pptx
from mai.present.priorities import build_priorities
from mai.workspace.store import Choice
from tests.builders import count_table, workspace_of
from tests.exports.reading import (
    BYLINE,
    KINDS,
    book_of,
    briefing_files,
    charts_of,
    deck_of,
    embedded_sheet,
    page_of,
    page_tables,
    slide_tables,
)
from tests.files import EN, JA, as_csv, printed
from tests.prefectures import RATES, levelled, medical_areas, towns

CHOICE = Choice("liver", 2021, "municipality", focus="39")
ITEMS = {"liver": "肝機能障害", "anemia": "貧血"}


def tables(areas, **options):
    spread = np.linspace(0.95, 1.05, len(areas) - 3)
    return [
        levelled(areas, [1.1, 1.4, 0.7, *spread], year=2020, **options),
        levelled(areas, [1.2, 1.5, 0.7, *spread], **options),
        levelled(areas, [1.3, 1, 1.25, *spread], item="anemia", **options),
    ]


def as_file(table, folder):
    rows = [
        [code, name, table.year, ITEMS[table.item], sex, str(band), table.examinees[at], table.cases[at]]
        for row, (code, name) in enumerate(zip(table.areas.codes, table.areas.names, strict=True))
        for layer, sex in enumerate(("男", "女"))
        for column, band in enumerate(table.bands)
        for at in [(row, layer, column)]
    ]
    headings = ["市区町村コード", "市区町村名", "年度", "項目", "性別", "年齢階級", "受診者数", "該当者数"]
    (path := folder / table.source.file).write_bytes(as_csv([headings, *rows]))
    return path


def numbers(text):
    return [int(each.replace(",", "")) for each in re.findall(r"[-+]?\d[\d,]*", text)]


def test_all_three_files_have_the_numbers_that_the_command_prints(tmp_path, run_mai):
    paths, files = [as_file(table, tmp_path) for table in tables(towns(4, 12))], {}
    for kind in KINDS:
        out = tmp_path / f"briefing.{kind}"
        options = ("--focus", "高知県", "--date", "2025/6/2", "--office", "安芸福祉保健所", "--lang", "ja")
        code, output, messages = run_mai("priorities", *paths, *options, "--out", out)
        assert code == 0, messages
        files[kind] = out.read_bytes()
    frame = printed(output).assign(item=lambda each: each["item"].map(ITEMS)).set_index(["area_name", "item"])
    deck, book, page = deck_of(files["pptx"]), book_of(files["xlsx"]), page_of(files["html"])

    for summary, _, grid, *of_areas in (slide_tables(deck), page_tables(page)[:-3]):
        assert [tuple(row[1:3]) for row in summary[1:]] == frame.index[:4].tolist()
        listed = [row[1:7] for row in summary[1:]]
        areas = dict.fromkeys(frame.index.get_level_values(0))
        listed += [[area, *row[:5]] for area, table in zip(areas, of_areas, strict=True) for row in table[1:]]
        for area, item, *cells in listed:
            row = frame.loc[area, item]
            wanted = row["ratio"], row["ratio_low"], row["ratio_high"], 16, row["item_rank"], row["excess"]
            assert numbers(" ".join(cells)) == list(map(round, wanted))
        shown = {
            (row[0], item): numbers(text)[0]
            for row in grid[1:]
            for item, text in zip(grid[0][1:], row[1:], strict=True)
        }
        assert shown == frame["ratio"].round().to_dict()

    first = frame.index[0][0]
    bars, men, _, trend = charts_of(deck.slides[4])
    assert list(bars.series[0].values) == sorted(frame.loc[first, "ratio"].round(1), reverse=True)
    assert [row[1] for row in embedded_sheet(bars).values][1:3] == list(bars.series[0].values)
    assert men.series[0].values[0] == round(100 * RATES[0, 0] * {"高知市": 1.3, "室戸市": 1.5}[first], 1)
    assert trend.series[0].values[-1] == round(frame.loc[(first, "肝機能障害"), "ratio"], 1)

    summary, grid, figures = (list(sheet.values) for sheet in book.worksheets[:3])
    assert [row[3] for row in summary if isinstance(row[0], int)] == pytest.approx(
        frame["ratio"][:4].tolist()
    )
    assert {
        (row[0], item): value for row in grid[-4:] for item, value in zip(grid[-5][1:], row[1:], strict=True)
    } == pytest.approx(frame["ratio"].to_dict())
    columns = ["examinees", "cases", "expected", "excess", "ratio", "ratio_low", "ratio_high"]
    assert np.array([row[4:11] for row in figures[1:]]) == pytest.approx(frame[columns].to_numpy())
    byline = "令和7年6月2日　安芸福祉保健所"
    assert byline == summary[0][0] == deck.slides[0].placeholders[4].text and byline in page.text_content()


def assert_tidy(deck):
    """Every slide has a title; nothing is empty, off the slide, without alt text or over something else."""
    for slide in deck.slides:
        assert slide.shapes.title.text
        boxes = [(s.left, s.top, s.left + s.width, s.top + s.height) for s in slide.shapes]
        assert all(box[2] <= deck.slide_width and box[3] <= deck.slide_height for box in boxes)
        for one, other in combinations(boxes, 2):
            assert any(min(one[at + 2], other[at + 2]) <= max(one[at], other[at]) + 10 for at in (0, 1)), (
                slide.shapes.title.text
            )
        for shape in slide.shapes:
            assert shape.text if shape.has_text_frame else shape.element.xpath(".//p:cNvPr")[0].get("descr")
        ids = slide.element.xpath("//p:cNvPr/@id")
        assert len(ids) == len(set(ids))


def test_the_slides_are_native_and_report_their_progress():
    told = []
    document = briefing.describe(build_priorities(workspace_of(*tables(towns(4, 12))), CHOICE), BYLINE, JA)
    deck = deck_of(to_pptx(document, JA, lambda *progress: told.append(progress)))
    assert_tidy(deck)
    assert told == [(done, 11) for done in range(2, 12)] and deck.slide_width * 9 == deck.slide_height * 16
    assert [slide.slide_layout.name for slide in deck.slides][:5] == [
        "表紙",
        "所見と表",
        "地図と表",
        "地域×項目",
        "地域のグラフ",
    ]
    assert "倍" in deck.slides[4].shapes.title.text and len(charts_of(deck.slides[4])) == 4
    (drawn,) = (shape for shape in deck.slides[2].shapes if shape.shape_type == MSO_SHAPE_TYPE.GROUP)
    fills = {
        s.name: str(s.fill.fore_color.rgb)
        for s in drawn.shapes
        if s.shape_type == MSO_SHAPE_TYPE.FREEFORM and s.fill.type == 1
    }
    assert len({fills[name] for name in ("高知市", "室戸市", "南国市")}) == 3  # two items high, one, and none
    assert not any(slide.element.xpath("//p:pic") for slide in deck.slides)


def test_users_text_stays_text_and_invented_data_says_so():
    names = ("=1+1", "<img src=x>&{0}%s", "http://x.invalid\x0b'\"")
    workspace = workspace_of(*tables(towns(4, 12, names=names), source=Source("=A1<b>.csv", invented=True)))
    files = briefing_files(workspace, CHOICE, JA, byline=Byline(BYLINE.date, "=HYPERLINK(1)<script>&P"))
    deck, book, page = deck_of(files["pptx"]), book_of(files["xlsx"]), page_of(files["html"])
    embedded = [embedded_sheet(chart) for slide in deck.slides for chart in charts_of(slide)]
    for sheet in (*book, *embedded):
        cells = [cell for row in sheet.iter_rows() for cell in row]
        assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
        assert "架空データ" in f"{[cell.value for cell in cells]}{sheet.oddHeader.center.text}"
    assert {"=1+1", names[1]} <= {sheet["B1"].value for sheet in embedded}
    assert all("架空データ（" in "".join(slide.element.xpath("//a:t/text()")) for slide in deck.slides)
    assert not page.xpath("//script | //img | //b | //link | //*[@src or @href]")
    assert all(text in page.text_content() for text in (names[1], "<script>", "架空データ（"))


@pytest.mark.parametrize(
    ("table", "title"),
    [
        (levelled(towns(4, 12), [1] * 16), "Nothing stands out"),
        (levelled(towns(1), [1]), "There is nothing to compare with"),
        (levelled(towns(4, 12), [0] * 16), "There are no figures"),
        (count_table([[500] * 5] * 3, [[150] * 5, [50] * 5, [60] * 5], year=None), "Look first at Area 0"),
    ],
)
def test_a_briefing_is_never_empty(table, title):
    files = briefing_files(workspace_of(table), Choice("liver", table.year, table.areas.level, focus="39"))
    deck, summary = deck_of(files["pptx"]), book_of(files["xlsx"]).active
    assert_tidy(deck)
    assert deck.slides[1].shapes.title.text.startswith(title) and len(slide_tables(deck)[0]) > 1
    assert (summary.title, summary.page_setup.paperSize, summary.sheet_properties.pageSetUpPr.fitToPage) == (
        "Summary",
        9,
        True,
    )
    assert summary["A4"].value.startswith(title) and title in page_of(files["html"]).text_content()


@pytest.mark.parametrize("t", [EN, JA])
@pytest.mark.parametrize("focus", ["20", ""])
def test_the_figures_print_two_pages_wide(t, focus):
    workspace = workspace_of(*(table for table in survey().tables if table.item == "liver"))
    priorities = build_priorities(workspace, Choice("liver", 2022, "municipality", focus=focus), 10)
    book = book_of(render(briefing.describe(priorities, BYLINE, t), "xlsx", t))
    assert book[t("priorities.figures")].page_setup.fitToWidth == 2


def test_of_many_towns_only_those_with_findings_get_a_slide():
    deck = deck_of(briefing_files(workspace_of(*tables(towns(34, 12))), CHOICE, JA)["pptx"])
    assert_tidy(deck)
    titles = [slide.shapes.title.text for slide in deck.slides if charts_of(slide)]
    assert {title.partition("：")[0] for title in titles} == {"高知市", "室戸市", "安芸市"}
    assert sum(len(table) - 1 for table in slide_tables(deck) if table[0][1:] == list(ITEMS.values())) == 34


@pytest.mark.usefixtures("shared")
def test_hokkaidos_slides_are_light_and_tidy():
    files = briefing_files(medical_areas(), Choice("ggt", 2021, "medical_area", focus="01"), EN)
    deck = deck_of(files["pptx"])
    assert_tidy(deck)
    assert sum(bool(charts_of(slide)) for slide in deck.slides) == 21
    assert len(files["pptx"]) < 3e6 and len(files["html"]) < 1e6


def test_each_area_without_a_focus():
    files = briefing_files(workspace_of(*tables(towns(4, 4))), replace(CHOICE, focus=""), JA)
    assert "青森市（青森県）" in [row[0] for row in slide_tables(deck_of(files["pptx"]))[2]]
