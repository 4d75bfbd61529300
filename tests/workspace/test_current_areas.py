import csv

import pytest

from mai.geo.gazetteer import places
from mai.geo.mergers import ended, successor
from mai.geo.resolve import Label, resolve
from mai.workspace.current_areas import in_current_areas, merger_notes
from mai.workspace.store import Choice, Workspace
from tests.files import EN, read


def towns(sizes, year=None, by="area_code"):
    rows = [[by, "age_band", "examinees", "cases", *["year"] * bool(year)]]
    for area, size in sizes.items():
        rows += [[area, band, size, size // 10, *[year] * bool(year)] for band in ("40-59", "60-74")]
    return read(rows)


def today(*arguments, **options):
    (table,) = towns(*arguments, **options).tables
    merged = in_current_areas(table)
    assert (merged.cases * 10 == merged.examinees).all()
    sizes = dict(zip(merged.areas.codes, merged.examinees[:, 0, 0].tolist(), strict=True))
    return sizes, "\n".join(map(EN.problem, merger_notes(table)))


def test_old_codes_are_added_and_each_merger_is_listed():
    sizes, said = today(
        {"11204": 100, "11205": 200, "11213": 40, "11201": 80, "20201": 500, "20582": 30}, 2000
    )
    assert sizes == {"11100": 340, "11201": 80, "20201": 530}
    assert "さいたま市 [浦和市 (2001), 大宮市 (2001), 岩槻市 (2005)], 長野市 [" in said


def test_old_codes_that_lost_their_zero():
    assert today({"3204": 100, "3212": 50, "3382": 20, "3201": 300})[0] == {"03215": 170, "03201": 300}


def test_old_names_are_placed_by_the_rest_of_the_table():
    # Today's only 吉田町 is in Shizuoka.
    names = {"呉市": 500, "音戸町": 50, "倉橋町": 30, "吉田町": 70, "三和町": 20, "神石郡三和町": 10}
    sizes, _ = today(names, by="area_name")
    assert sizes == {"34202": 580, "34214": 70, "三和町": 20, "34545": 10}
    assert "Several former towns" in EN.problem(towns(names, by="area_name").problems[0])
    assert "22424" in today({"呉市": 500, "青森市": 400, "吉田町": 70}, by="area_name")[0]


def test_districts_named_like_former_towns_stay_districts():
    (table,) = towns(dict.fromkeys(["新町", "東町", "中央町", "本町", "北町"], 100), by="area_name").tables
    assert table.areas.level == "other" and in_current_areas(table) is table


@pytest.mark.parametrize(
    ("sizes", "year", "expected", "doubled"),
    [
        ({"11100": 300, "11204": 100, "11205": 200}, None, {"11100": 300}, True),
        ({"11244": 300, "11204": 100, "11213": 40}, None, {"11100": 340}, True),
        ({"20201": 500, "20582": 30}, 2021, {"20201": 500}, True),
        ({"20201": 500, "20582": 30}, 2003, {"20201": 530}, False),
        ({"11100": 50, "11204": 100, "11205": 200}, None, {"11100": 350}, False),
        ({"11100": 900, "11213": 40}, 2004, {"11100": 940}, False),
    ],
)
def test_a_part_beside_its_merged_whole_is_not_counted_twice(sizes, year, expected, doubled):
    found, said = today(sizes, year)
    assert found == expected and ("counted twice" in said) == doubled


def test_towns_marked_as_former_are_a_breakdown_where_the_city_is_there_too():
    parts = {"松本市": 300, "須坂市": 90, "旧長野市": 500, "旧豊野町": 30}
    assert today(parts, by="area_name")[0]["20201"] == 530
    assert today(parts | {"長野市": 530}, by="area_name")[0] == {"20202": 300, "20207": 90, "20201": 530}


def test_a_split_is_explained_and_never_shared_out():
    sizes, said = today({"22131": 10, "22132": 20, "22135": 40, "22136": 80, "22137": 160, "19341": 30})
    assert sizes == {"22138": 30, "22135": 40, "22139": 80, "22140": 160, "19341": 30}
    assert (
        "浜松市北区 was split between 浜松市中央区, 浜松市浜名区" in said and "甲府市, 富士河口湖町" in said
    )


def test_a_town_joins_its_ward_where_the_city_is_given_by_ward():
    assert today({"34101": 100, "34108": 200, "34324": 30}, 2004)[0] == {"34101": 100, "34108": 230}


def test_a_grouping_serves_tables_from_before_and_after_a_merger():
    def pooled(members, sizes):
        grouping = read([["市町村コード", "圏域"], *([code, "北"] for code in members), ["11201", "南"]])
        counts = Workspace((grouping, towns(sizes | {"11201": 50}))).counts(Choice("unnamed", None, "group"))
        return counts.examinees[0, 0, 0]

    assert (
        pooled(["11100"], {"11204": 100, "11205": 200}) == pooled(["11204", "11205"], {"11100": 300}) == 300
    )


def test_every_successor_exists_today():
    assert len(ended()) > 1800
    assert all(
        code in places() and code not in ended() for each in ended().values() for code in each.successors
    )
    assert [successor(code) for code in ("20431", "03308", "40305", "28221")] == [
        "21206",
        "03214",
        "40231",
        "28221",
    ]


def test_no_official_code_of_2020_has_ended_but_hamamatsu_s_wards(shared):
    with (shared / "geo" / "municipality_to_sma_2020.csv").open(encoding="utf-8") as file:
        assert {row["city_code"] for row in csv.DictReader(file) if row["code"] in ended()} == {"22130"}


@pytest.mark.parametrize("prefecture", ["03", "10", "15", "34"])
def test_a_whole_prefecture_of_2000_is_known_by_its_names(prefecture):
    old = {
        code: each.name for code, each in ended().items() if code[:2] == prefecture and each.since < "2000"
    }
    found = resolve([Label(name=name) for name in dict.fromkeys(old.values())])
    for code, name in old.items():
        if Label(name=name) in found.warnings:
            assert list(old.values()).count(name) > 1
        else:
            assert successor(found.areas[Label(name=name)].code) == successor(code)
