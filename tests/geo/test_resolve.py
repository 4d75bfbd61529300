import pytest
from hypothesis import given
from hypothesis import strategies as st

from mai.domain.problems import InputError
from mai.geo.by_code import check_digit
from mai.geo.gazetteer import municipalities, places
from mai.geo.resolve import Label, resolve
from mai.workspace.current_areas import in_current_areas, merger_notes
from tests.files import EN, read

towns = st.lists(st.sampled_from(municipalities()), min_size=1, max_size=8, unique=True)


def codes_of(*labels, **options):
    found = resolve([Label(*label) for label in labels], **options)
    return found.level, [area.code for area in found.areas.values()]


@given(towns, st.booleans(), st.booleans())
def test_codes_with_or_without_check_digit_and_zero(chosen, six, as_number):
    written = [town.code + check_digit(town.code) * six for town in chosen]
    labels = [
        (code.lstrip("0") if as_number else code, town.name)
        for code, town in zip(written, chosen, strict=True)
    ]
    assert codes_of(*labels) == ("municipality", [town.code for town in chosen])


@given(towns, st.booleans())
def test_codes_alone_are_read_rightly_or_refused(chosen, six):
    labels = [((town.code + check_digit(town.code) * six).lstrip("0"),) for town in chosen]
    try:
        assert codes_of(*labels) == ("municipality", [town.code for town in chosen])
    except InputError as refusal:
        assert refusal.problem.message.key == "areas.code_ambiguous"


def test_every_municipality_is_found_by_its_name_and_prefecture():
    everywhere = municipalities()
    assert codes_of(*(("", town.name, places()[town.parent].name) for town in everywhere))[1] == [
        town.code for town in everywhere
    ]


def test_spellings_of_names():
    names = (
        "茅ヶ崎市",
        "竜ヶ崎市",
        "岡山県 真庭郡 新庄村",
        "高知県檮原町",
        "大和郡山市",
        "余市郡余市町",
        "Naha City",
    )
    assert codes_of(*(("", name) for name in names))[1] == [
        "14207",
        "08208",
        "33586",
        "39405",
        "29203",
        "01408",
        "47201",
    ]


def test_a_namesake_is_placed_by_the_tables_one_prefecture():
    assert codes_of(("", "福山市"), ("", "府中市"))[1] == ["34207", "34208"]


def test_other_kinds_of_area():
    assert codes_of(("1", "北海道"), ("13", "東京")) == ("prefecture", ["01", "13"])
    assert codes_of(("1", "North school"), ("2", "South school")) == ("other", ["1", "2"])
    assert codes_of(("0101", "南渡島"), ("1202", "東葛南部")) == ("medical_area", ["0101", "1202"])
    assert codes_of(("101", "南渡島"), medical=True) == ("medical_area", ["0101"])


def test_a_merged_town_is_kept_and_listed():
    found = resolve([Label("33214", "真庭市"), Label("33581", "勝山町")])
    assert found.areas[Label("33581", "勝山町")].prefecture == "33"
    assert not found.warnings  # it is listed with the other mergers


def test_a_code_and_a_name_that_disagree_are_reported():
    found = resolve([Label("01100", "那覇市"), Label("33214", "真庭市")])
    assert found.warnings[Label("01100", "那覇市")].key == "areas.name_differs"
    with pytest.raises(InputError, match="namesakes"):
        resolve([Label("", "伊達市")])


def test_bare_ward_names_need_the_table_to_show_their_city():
    assert codes_of(("", "北区"), ("", "都島区"))[1] == ["27127", "27102"]
    assert codes_of(("", "北区"), ("", "那覇市"), ("", "津山市"))[1][0] == "13117"
    with pytest.raises(InputError, match="namesakes"):
        codes_of(("", "北区"), ("", "港区"))


@pytest.mark.parametrize(
    ("label", "code"),
    [
        (("", "倉敷市（旧船穂町）"), "33441"),
        (("33202", "倉敷市（旧船穂町）"), "33441"),
        (("", "岡山県倉敷市 旧船穂町"), "33441"),
        (("", "旧船穂町（倉敷市）"), "33441"),
        (("", "船穂町（現・倉敷市）"), "33441"),
        (("", "吉田町（現安芸高田市）"), "34381"),
        (("", "神石高原町（旧三和町）"), "34544"),
        (("08221", "ひたちなか市（旧勝田市）"), "08221"),
        (("", "倉敷市（旧船穂町を含む）"), "33202"),
    ],
)
def test_a_former_town_written_with_its_successor(label, code):
    assert codes_of(("20201", "長野市"), label) == ("municipality", ["20201", code])


def test_the_parts_of_a_city_under_its_one_code_are_added_into_it():
    sizes = {"倉敷市（旧倉敷市）": 700, "倉敷市（旧船穂町）": 50, "倉敷市（旧真備町）": 110}
    rows = [[33202, name, band, n, n // 10] for name, n in sizes.items() for band in ("40-59", "60-74")]
    (table,) = read([["area_code", "area_name", "age_band", "examinees", "cases"], *rows]).tables
    merged = in_current_areas(table)
    assert (merged.areas.codes, merged.examinees.ravel().tolist()) == (("33202",), [860, 860])
    assert "船穂町 (2005)" in EN.problem(merger_notes(table)[0])
