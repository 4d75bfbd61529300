import pytest

from mai.geo.gazetteer import fold_name, municipalities
from mai.geo.resolve import Label, resolve
from mai.readers.answers import Answers
from mai.readers.areas.resolution import resolve_areas
from mai.readers.inquiry import Inquiry


def codes(*names):
    return [area.code for area in resolve([Label(name=name) for name in names]).areas.values()]


@pytest.mark.parametrize(
    ("numbers", "heading", "level", "asks"),
    [
        (range(1, 7), "地区コード", "other", False),
        (range(1, 48), "学区番号", "other", False),
        (range(1101, 1106), "保健所コード", "other", False),
        (range(1, 7), "市町村コード", "other", False),
        (range(1, 7), "都道府県コード", "prefecture", False),
        (range(1, 48), "area_code", "prefecture", False),
        (range(1101, 1106), "area_code", "municipality", False),
        (range(20201, 20206), "地区コード", "municipality", False),
        (range(1, 7), "area_code", "other", True),
        (range(36, 40), "地域コード", "prefecture", True),
    ],
)
def test_bare_numbers_are_official_only_on_evidence(numbers, heading, level, asks):
    inquiry = Inquiry()
    found = resolve_areas([Label(str(number)) for number in numbers], heading, inquiry)
    assert (found.level, bool(inquiry.layout.questions)) == (level, asks)
    if level == "other":
        assert [area.name for area in found.areas.values()] == list(map(str, numbers))


def test_the_answer_decides():
    inquiry = Inquiry("", Answers({"short-codes": "prefectures"}))
    assert resolve_areas([Label("1"), Label("2")], "code", inquiry).areas[Label("2")].name == "青森県"


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("鯵ヶ沢町", "02321"),
        ("新潟県聖篭町", "15307"),
        ("府中市（広島県）", "34208"),
        ("府中市(東京)", "13206"),
        ("広島・府中市", "34208"),
        ("(福島県)伊達市", "07213"),
        ("Date City, Fukushima", "07213"),
        ("府中町（安芸郡）", "34302"),
        ("南礪市", "16210"),
        ("大和郡山市", "29203"),
        ("上郡町", "28481"),
        ("赤穂郡上郡町", "28481"),
        ("兵庫県篠山市", "28221"),
    ],
)
def test_spellings(name, code):
    assert codes("青森市", "呉市", name)[-1] == code


def test_folding_makes_no_two_towns_alike():
    names = {place.name for place in municipalities()}
    assert len(set(map(fold_name, names))) == len(names)


def test_hamamatsu_s_wards_old_and_new():
    found = resolve(
        [Label(name=name) for name in ("静岡市", "浜松市", "中央区", "浜名区", "天竜区", "横浜市")]
    )
    assert [area.code for area in found.areas.values()] == ["22100", "22130", "14100"]
    assert codes("中央区", "浜名区", "天竜区") == ["22138", "22139", "22140"]
    assert codes("中区", "浜北区", "天竜区") == ["22131", "22136", "22137"]
    assert (
        resolve([Label("", "中央区", "浜松市"), Label("", "呉市")]).areas[Label("", "中央区", "浜松市")].code
        == "22138"
    )
