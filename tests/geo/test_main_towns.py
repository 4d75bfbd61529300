import csv
import json

import shapely

from mai.domain.areas import Areas
from mai.geo.atlas import atlas
from mai.geo.boundaries import built_in
from mai.geo.gazetteer import city_of, places
from mai.geo.layout import middle_of
from mai.geo.main_towns import known_medical_areas, medical_areas
from mai.present.area_names import area_names
from mai.text import Translator
from tests.files import read

CODED = [area for area in medical_areas() if area.code]


def medical(*rows):
    codes, names = zip(*rows, strict=True)
    return Areas("medical_area", codes, names, tuple(code[:2] for code in codes))


def test_every_main_town_is_a_municipality_of_the_areas_prefecture():
    assert len({area.code for area in CODED}) == len(CODED) == 335
    for area in medical_areas():
        town = places()[area.town]
        assert (town.kind, town.parent, town.name) == ("municipality", area.prefecture, area.town_name)


def test_every_main_town_belongs_to_its_area_in_the_official_table(shared):
    with (shared / "geo" / "municipality_to_sma_2020.csv").open(encoding="utf-8-sig") as file:
        official = {(row["sma_code"], city_of(row["code"])) for row in csv.DictReader(file)}
    assert [area.name for area in CODED if (area.code, area.town) not in official] == []


def test_every_main_town_lies_inside_its_areas_official_outline(shared):
    features = json.loads((shared / "geo" / "sma.geojson").read_text(encoding="utf-8"))["features"]
    outlines = {feature["id"]: shapely.geometry.shape(feature["geometry"]) for feature in features}
    outside = []
    for area in CODED:
        main = max(shapely.get_parts(built_in("municipalities")[area.town]), key=shapely.area)
        if not outlines[area.code].contains(middle_of([main])[0]):
            outside.append(area.name)
    assert outside in (["川崎北部"], ["川崎南部"])  # one city, whose middle can lie in only one


def test_kawasakis_two_areas_are_drawn_apart():
    drawn = atlas(medical(("1405", "川崎南部"), ("1404", "川崎北部"))).places
    assert drawn["1404"][1] > drawn["1405"][1] and drawn["1404"][0] < drawn["1405"][0]


def test_a_real_workbook_alone_places_and_romanises_all_its_areas(shared):
    for name in ("000821831", "001258738"):
        areas = read((shared / "ndb" / f"{name}.xlsx").read_bytes()).tables[0].areas
        assert len(atlas(areas).places) == 335
        assert not set(area_names(areas, Translator("en"))) & set(areas.names)


def test_the_name_decides_where_a_code_has_been_given_to_another_area():
    areas = medical(("0501", "県北"), ("0502", "県央"), ("0503", "新設"), ("0201", "津軽"), ("3901", "3901"))
    towns = {code: area.town_name for code, area in known_medical_areas(areas).items()}
    assert towns == {"0501": "大館市", "0502": "秋田市", "0201": "弘前市", "3901": "安芸市"}
    assert atlas(areas).unmapped == (2,)
