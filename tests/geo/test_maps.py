import io
import zipfile

import geopandas as gpd
import numpy as np
import pytest
import shapely

from mai.demo.checkups import survey
from mai.domain.areas import Areas
from mai.geo.atlas import atlas
from mai.geo.boundaries import built_in
from mai.geo.gazetteer import municipalities
from mai.workspace.store import Choice, Workspace
from tests.files import read, said

DISTRICTS = Areas("other", ("07", "8", "x"), ("東", "西", "島"), ("",) * 3)
GROUPS = [["市区町村コード", "保健所名"], [33203, "津山"], [33214, "津山"], [33100, "岡山"]]


def test_every_municipality_has_a_valid_shape_in_its_prefecture():
    towns, prefectures = built_in("municipalities"), built_in("prefectures")
    assert len(municipalities()) == 1741 and len(prefectures) == 47
    assert shapely.coverage_is_valid(list(towns.values()))
    for town in municipalities():
        assert prefectures[town.parent].contains(towns[town.code].point_on_surface()), town.name


@pytest.mark.parametrize(("view", "insets"), [("", 3), ("01", 1), ("39", 0), ("13", 2), ("46", 1), ("47", 2)])
def test_every_view_draws_all_its_towns(view, insets):
    found = atlas(survey().tables[0].areas, view=view)
    shapes = found.layout.shapes
    assert not found.at_towns and not found.unmapped and len(found.layout.frames) == insets
    assert {town.code for town in municipalities() if town.code.startswith(view)} <= set(shapes)


def test_areas_without_shapes_are_dots_at_their_main_towns_or_have_no_map():
    medical = Areas("medical_area", ("0101", "x"), ("南渡島", "どこか"), ("01", ""))
    assert atlas(medical).at_towns and atlas(medical).unmapped == (1,)
    assert atlas(DISTRICTS) is None


def boundary_file(kind, folder):
    squares = [shapely.box(x, 0, x + 1000, 1000) for x in (0, 1000, 2000)]
    frame = gpd.GeoDataFrame({"番号": [7, 8, 9], "名前": ["東", "西", "北"]}, geometry=squares, crs=6677)
    frame.to_file(folder / f"areas.{kind}", **({"encoding": "cp932"} if kind == "shp" else {}))
    if kind != "shp":
        return (folder / f"areas.{kind}").read_bytes()
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for ending in ("shp", "shx", "dbf", "prj"):
            archive.write(folder / f"areas.{ending}", f"folder/areas.{ending}")
    return buffer.getvalue()


@pytest.mark.parametrize("kind", ["geojson", "gpkg", "shp"])
def test_a_boundary_file_in_any_form_is_drawn_as_it_is(kind, tmp_path):
    boundaries = read(boundary_file(kind, tmp_path)).boundaries
    assert boundaries.attributes["名前"] == ("東", "西", "北")
    assert boundaries.shapes[0].bounds[:2] == pytest.approx((139.8333, 36), abs=1e-3)
    found = atlas(DISTRICTS, boundaries)
    assert found.unmapped == (2,) and not found.built_in and len(found.layout.shapes) == 3


def test_a_grouping_pools_counts_and_dissolves_the_map():
    workspace = Workspace((survey().loaded, read(GROUPS)))
    towns, groups = (workspace.counts(Choice("liver", 2022, level)) for level in ("municipality", "group"))
    assert groups.areas.names == ("津山", "岡山")
    np.testing.assert_equal(
        groups.cases[0], towns.cases[[towns.areas.positions[c] for c in ("33203", "33214")]].sum(axis=0)
    )
    assert set(atlas(groups.areas, None, workspace.grouping).layout.shapes) == {"津山", "岡山"}
    assert "areas.ungrouped" in {problem.message.key for problem in workspace.problems}


def test_a_town_in_two_groups_is_refused():
    assert "row 5: “津山市” is in two groups" in said(read([*GROUPS, [33203, "岡山"]]))


@pytest.mark.parametrize("name", ["municipality_to_sma_2020.csv", "sma.geojson"])
def test_either_real_file_draws_all_335_medical_areas(shared, name):
    own = read((shared / "geo" / name).read_bytes())
    areas, prefectures = (
        read((shared / "ndb" / f"00125873{n}.xlsx").read_bytes()).tables[0].areas for n in (8, 7)
    )
    assert set(areas.codes) <= set(atlas(areas, own.boundaries, own.grouping).layout.shapes)
    assert len(atlas(prefectures, own.boundaries, own.grouping).layout.centres) == 47


def test_merged_cells_and_a_second_grouping_in_the_table():
    merged = read([["保健所", "市町村"], ["北", "津山市"], ["", "真庭市"], ["南", "岡山市"]]).grouping
    assert merged.members == {"33203": "北", "33214": "北", "33100": "南"}
    assert read(
        [["市町村", "二次医療圏コード", "保健所名"], ["津山市", 3305, "美作"]]
    ).grouping.groups.names == ("3305",)


def test_one_prefectures_grouping_gives_it_true_shapes_and_leaves_the_nation_its_main_towns():
    """Names such as 東部 recur, and are matched in the prefecture that their towns lie in."""
    names = {"3101": "東部", "3102": "中部", "3601": "東部", "4101": "中部", "3901": "安芸", "3904": "幡多"}
    areas = Areas("medical_area", tuple(names), tuple(names.values()), tuple(code[:2] for code in names))
    grouping = read(
        [["市区町村名", "圏域名"], ["鳥取市", "東部"], ["岩美町", "東部"], ["倉吉市", "中部"]]
    ).grouping
    hers = atlas(areas, None, grouping, "31")
    assert not hers.at_towns and set(hers.layout.shapes) == {"3101", "3102"}
    assert atlas(areas, None, grouping, "39").at_towns
    assert set(atlas(areas, None, grouping).places) == set(names)


def test_a_table_of_prefectures_shows_the_nation_whatever_the_focus():
    assert atlas(Areas("prefecture", ("01", "39"), ("北海道", "高知県"), ("01", "39")), view="39").view == ""
