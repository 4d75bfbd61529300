import io
import json
import zipfile

import geopandas as gpd
import pytest
import shapely

from mai.domain.areas import Areas
from mai.exports.templates import grouping_template
from mai.readers.answers import Answers
from mai.readers.areas.boundaries import read_boundaries
from mai.readers.areas.grouping import read_grouping
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiry
from mai.text import Translator
from tests.files import as_csv, read, said

BOXES = [shapely.box(140, 40, 141, 41), shapely.box(141, 40, 142, 41)]
NORTH_SOUTH = {"20201": "北", "20207": "北", "20205": "南"}


def grouped(rows, **answers):
    """Each town's group by name, and the keys of the questions left open."""
    inquiry = Inquiry("test", Answers({key.replace("_", "-"): value for key, value in answers.items()}))
    grouping = read_grouping(InputFile("test", as_csv(rows)).grids[0], "test", inquiry).grouping
    names = dict(zip(grouping.groups.codes, grouping.groups.names, strict=True))
    return {town: names[group] for town, group in grouping.members.items()}, [
        q.key for q in inquiry.layout.questions
    ]


@pytest.mark.parametrize(
    "rows",
    [
        [["muni_code", "area_code", "area_name"], [20201, 1, "北"], [20207, 1, "北"], [20205, 2, "南"]],
        [["area_code", "district"], [20201, "北"], [20207, "北"], [20205, "南"]],
        [
            ["圏域一覧"],
            ["管轄保健所", "市町村"],
            ["北", "長野市"],
            ["北", "須坂市"],
            ["南", "飯田市"],
            ["※令和6年4月現在"],
        ],
        [["二次保健医療圏", "構成市町村"], ["北", "長野市、須坂市"], ["南", "飯田市"], ["計", "合計"]],
        [["保健所名", "所在地", "所管区域"], ["北", "長野市", "長野市・須坂市"], ["南", "飯田市", "飯田市"]],
        [["圏域名", "構成市町村", ""], ["北", "長野市", "須坂市"], ["南", "飯田市", ""]],
        [["ブロック", "市町村"], ["北", "長野市"], ["〃", "須坂市"], ["南", "飯田市"]],
        [["団体コード", "圏域番号", "圏域名"], [202011, 1, "北"], [202070, 1, ""], [202053, 2, "南"]],
    ],
)
def test_groupings_in_several_forms_ask_nothing(rows):
    assert grouped(rows) == (NORTH_SOUTH, []) and read(rows).grouping


def test_a_blank_group_is_asked_about():
    merged = [["市町村名", "圏域"], ["長野市", "北"], ["須坂市", ""], ["飯田市", "南"]]
    assert grouped(merged) == (NORTH_SOUTH, ["blank-groups"])
    assert grouped(merged, blank_groups="none") == ({"20201": "北", "20205": "南"}, [])
    unfinished = [["市町村名", "圏域"], ["長野市", "北"], ["須坂市", "北"], ["松本市", ""], ["飯田市", "南"]]
    assert grouped(unfinished) == (NORTH_SOUTH, ["blank-groups"])
    assert "is empty" in said(read([["市町村名", "圏域"], ["長野市", ""], ["須坂市", ""]]))


@pytest.mark.parametrize("language", ["ja", "en"])
def test_a_half_filled_template_is_not_filled_downward(language):
    sheet = grouping_template(Translator(language), "20")
    rows = [
        [*row[:3], NORTH_SOUTH[row[1]] if row[1] in ("20201", "20205") else ""] for row in sheet.frame.values
    ]
    assert grouped([[each.heading for each in sheet.columns], *rows]) == (
        {"20201": "北", "20205": "南"},
        ["blank-groups"],
    )


def test_of_two_groupings_she_chooses_one():
    rows = [
        ["市町村名", "医療圏", "保健所名"],
        ["長野市", "北", "市"],
        ["須坂市", "北", "県"],
        ["飯田市", "南", "県"],
    ]
    assert grouped(rows) == (NORTH_SOUTH, ["grouping"])
    assert grouped(rows, grouping="C") == ({"20201": "市", "20207": "県", "20205": "県"}, [])


def test_any_column_can_be_mapped():
    rows = [["どこ", "担当"], ["長野市", "北"], ["須坂市", "北"], ["飯田市", "南"]]
    assert grouped(rows, A="town_name", B="group_name") == (NORTH_SOUTH, [])


def test_numbers_that_start_again_in_each_prefecture_are_different_groups():
    rows = [["code", "圏域番号", "圏域名"], [20201, 1, "長野"], [19201, 1, "中北"], [19210, 1, "中北"]]
    assert grouped(rows)[0] == {"20201": "長野", "19201": "中北", "19210": "中北"}
    assert "two names" in said(read([*rows[:2], [20202, 1, "松本"]]))


@pytest.mark.parametrize("declared", ["SJIS", "Shift_JIS", "932", "UTF-8", None])
def test_a_shapefile_in_windows_japanese_keeps_every_character(declared, tmp_path):
    frame = gpd.GeoDataFrame({"name": ["髙田地区", "第①区"]}, geometry=BOXES, crs=4326)
    frame.to_file(tmp_path / "a.shp", encoding="cp932")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for ending in ("shp", "shx", "dbf", "prj"):
            archive.write(tmp_path / f"a.{ending}", f"a.{ending}")
        if declared:
            archive.writestr("a.cpg", declared)
    assert read(buffer.getvalue()).boundaries.attributes["name"] == ("髙田地区", "第1区")


@pytest.mark.parametrize("codes", [["011002", "202011"], [11002, 202011]])
def test_six_digit_codes_in_a_boundary_file_join(codes):
    features = [
        {"type": "Feature", "properties": {"code": code}, "geometry": shapely.geometry.mapping(box)}
        for code, box in zip(codes, BOXES, strict=True)
    ]
    boundaries = read(json.dumps({"type": "FeatureCollection", "features": features}).encode()).boundaries
    matched = boundaries.matched(
        Areas("municipality", ("20201", "01100"), ("長野市", "札幌市"), ("20", "01"))
    )
    assert matched["01100"].equals(BOXES[0]) and matched["20201"].equals(BOXES[1])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16", "utf-16-le", "utf-16-be"])
def test_geojson_as_windows_saves_it(encoding):
    feature = {
        "type": "Feature",
        "properties": {"name": "髙田地区"},
        "geometry": shapely.geometry.mapping(BOXES[0]),
    }
    text = json.dumps({"type": "FeatureCollection", "features": [feature]}, ensure_ascii=False)
    file = InputFile("test", text.encode(encoding))
    assert file.kind == "boundaries"
    loaded = read_boundaries(file, Inquiry())
    assert loaded.boundaries.attributes["name"] == ("髙田地区",)
