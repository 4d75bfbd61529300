import re
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pytest
import shapely

from mai.charts.base import DIVERGING, LAND, MARK_COLOURS, PAPER, SEQUENTIAL, STATUS_COLOURS
from mai.charts.map_colours import COLOURINGS, analysis_map
from mai.charts.map_svg import highlight_svg, map_svg
from mai.geo.atlas import atlas
from mai.geo.labels import text_width
from tests.files import EN, JA
from tests.flagged import official, planted

MEDICAL = planted(official("medical_area"), young="3901", old="0104")
TOWNS = planted(official("municipality"), young="20350", old="01100", sizes={"20410": 8})


def drawn(analysis, view="", colouring="group", t=JA):
    return analysis_map(analysis, atlas(analysis.counts.areas, view=view), colouring, t)


def box(x, y, width, height):
    return shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


@pytest.mark.parametrize("t", [JA, EN], ids=["ja", "en"])
@pytest.mark.parametrize(
    ("analysis", "view", "count"),
    [(MEDICAL, "39", 4), (MEDICAL, "01", 21), (MEDICAL, "13", 13), (TOWNS, "20", 77), (TOWNS, "13", 62)],
)
def test_a_prefectures_areas_are_all_named_and_no_name_covers_another(analysis, view, count, t):
    drawing = drawn(analysis, view, "mai", t)
    names = [box(label.x, label.y, label.width, label.height) for label in drawing.labels]
    assert len({label.code for label in drawing.labels}) == count
    assert all(shapely.box(0, 0, *drawing.size).covers(name) for name in names)
    assert max(one.intersection(other).area for one, other in combinations(names, 2)) < 1e-6
    for mark in drawing.marks:
        assert max(name.intersection(box(mark.x, mark.y, mark.size, mark.size)).area for name in names) < 1e-6


def test_the_chosen_areas_tag_keeps_clear_of_other_names():
    drawing = drawn(MEDICAL)
    names = shapely.union_all([box(each.x, each.y, each.width, each.height) for each in drawing.labels])
    for code in drawing.atlas.places.keys() - {label.code for label in drawing.labels}:
        tag = ElementTree.fromstring(highlight_svg(drawing, code, "直方・鞍手")).find("rect")
        x, y, width, height = (float(tag.get(name)) for name in ("x", "y", "width", "height"))
        plate = shapely.box(x, y, x + width, y + height)
        assert plate.intersection(names).area < 3
        assert shapely.box(0, 0, *drawing.size).buffer(0.1).covers(plate)
        assert 3 < plate.distance(shapely.Point(drawing.fit.point(drawing.atlas.places[code]))) < 12


@pytest.mark.parametrize("view", ["", "01", "13", "20", "39", "46", "47"])
def test_the_legend_covers_no_land(view):
    drawing = drawn(TOWNS, view, "adjusted_prevalence", EN)
    land = [shapely.Polygon(ring) for _, _, rings in drawing.polygons() for ring in rings]
    for text, x, y, mark in drawing.legend:
        line = shapely.box(x - 16 * bool(mark), y - 6, x + text_width(text, 11), y + 6)
        assert shapely.box(-1, -1, *drawing.size).covers(line) and not shapely.intersects(line, land).any()


@pytest.mark.parametrize("colouring", COLOURINGS)
def test_a_flagged_medical_area_is_a_mark_in_its_main_town_and_paints_no_land(colouring):
    drawing = drawn(MEDICAL, "01", colouring)
    assert {fill for _, fill, _ in drawing.polygons()} == {LAND}
    assert len([mark for mark in drawing.marks if mark.symbol == "circle"]) == 21
    (flag,) = [mark for mark in drawing.marks if mark.symbol != "circle"]
    sapporo = shapely.Polygon(drawing.fit.ring(drawing.atlas.layout.rings["01100"][0]))
    assert (flag.code, flag.symbol) == ("0104", "square") and sapporo.contains(shapely.Point(flag.x, flag.y))
    assert "気象庁" in drawing.credit and "reversejp" not in drawing.credit


def test_each_area_has_the_colour_whose_legend_range_holds_its_figure():
    drawing, areas = drawn(TOWNS, "", "adjusted_prevalence", EN), TOWNS.counts.areas
    ranges = {}
    for text, fill, _ in drawing.key:
        ends = [float(number) for number in re.findall(r"\d+\.\d", text)]
        ranges[fill] = [0, ends[0] - 0.01] if text.startswith("under") else [*ends, 100][:2]
    assert set(drawing.fills.values()) == set(SEQUENTIAL)
    for code, fill in drawing.fills.items():
        value = round(100 * TOWNS.columns["adjusted_prevalence"][areas.positions[code]], 1)
        assert ranges[fill][0] <= value <= ranges[fill][1]


def test_young_is_orange_and_an_area_without_a_figure_is_on_no_scale():
    fills = drawn(TOWNS, "20", "mai").fills
    assert (fills["20350"], fills["20410"]) == (DIVERGING[0], STATUS_COLOURS["not_assessed"])


def lightness(colour):
    red, green, blue = (int(colour[at : at + 2], 16) for at in (1, 3, 5))
    return 0.3 * red + 0.59 * green + 0.11 * blue


def test_a_flag_that_held_is_darker_than_any_fill_and_a_doubted_one_is_hollow():
    fills = [*STATUS_COLOURS.values(), *DIVERGING, *SEQUENTIAL]
    assert max(map(lightness, MARK_COLOURS.values())) + 40 < min(map(lightness, fills))
    doubts = MEDICAL.columns["doubts"].copy()
    doubts[MEDICAL.counts.areas.positions["3901"]] = "one_year"
    doubted = replace(MEDICAL, columns=MEDICAL.columns | {"doubts": doubts})
    assert [drawn(each, "39").marks[-1].fill for each in (MEDICAL, doubted)] == [MARK_COLOURS["HL"], PAPER]


def test_the_nations_map_names_a_lone_hu_behind_ten_firmer_flags():
    group, doubts = MEDICAL.columns["group"].copy(), MEDICAL.columns["doubts"].copy()
    group[100:300:15], doubts[MEDICAL.counts.areas.positions["0104"]] = "HL", "sex_mix"
    many = replace(MEDICAL, columns=MEDICAL.columns | {"group": group, "doubts": doubts})
    assert "0104" in {label.code for label in drawn(many).labels}


def test_okinawa_is_enlarged_and_ogasawara_takes_less_room_than_a_third_of_shikoku():
    layout = atlas(TOWNS.counts.areas).borders
    shikoku = shapely.union_all([layout.shapes[code].buffer(0) for code in ("36", "37", "38", "39")])
    assert shapely.box(*layout.frames["ogasawara"]).area < shikoku.area / 3
    assert layout.shapes["47"].area > 4 * layout.shapes["37"].area  # in truth 1.2 times Kagawa


def test_users_text_stays_text_in_the_svg():
    name, areas = '<script>alert("&")</script>', TOWNS.counts.areas
    named = replace(areas, names=tuple(name if code == "39201" else "x" for code in areas.codes))
    drawing = drawn(replace(TOWNS, counts=replace(TOWNS.counts, areas=named)), "39")
    root = ElementTree.fromstring(map_svg(drawing, name))
    assert name in root.itertext() and root.get("aria-label") == name
    assert name in ElementTree.fromstring(highlight_svg(drawn(TOWNS), "39201", name)).itertext()
