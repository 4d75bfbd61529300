import pandas as pd
import pytest

from mai.domain.problems import InputError
from mai.domain.values import case_bands, default_cutoff, limits
from mai.methods.hidden_cells import count_cases
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiry
from mai.readers.ndb.workbook import is_ndb, read_ndb_sheets
from mai.workspace.store import Choice, Workspace
from tests.files import AGES, EN, as_csv, as_xlsx, ndb_body, ndb_rows, read, said, with_subtotal


def test_prefectures_without_the_unknown_and_the_repeats():
    body = ndb_body([["北海道"], ["都道府県判別不可"]])
    body.insert(3, [None, "５１以上（再掲）", *with_subtotal([5] * 7) * 2])
    loaded = read(as_xlsx(ndb_rows(body, "特定健診(γ-GT（γ-GTP）)：H25年度")))
    table = loaded.tables[0]
    assert (table.item, table.year, table.areas.codes, table.unit) == ("ggt", 2013, ("01",), "U/l")
    counts = count_cases(table, default_cutoff(table))
    assert (counts.examinees[0, 0, 1], counts.cases[0, 0, 1]) == (1003, 203)
    assert "3 rows of unknown area" in said(loaded) and "1 rows marked 再掲" in said(loaded)


@pytest.mark.parametrize("save", [as_xlsx, lambda rows: as_csv(rows, "cp932")])
def test_medical_area_codes_as_text_or_number(save):
    body = ndb_body(
        [
            ["北海道", "0101", "南渡島"],
            [None, 102, "南檜山"],
            ["群馬県", 1001, "前橋"],
            ["二次医療圏判別不可", None, None],
        ]
    )
    areas = read(save(ndb_rows(body, medical=True))).tables[0].areas
    assert (areas.level, areas.codes, areas.prefectures) == (
        "medical_area",
        ("0101", "0102", "1001"),
        ("01", "01", "10"),
    )


def test_haemoglobin_has_bands_for_each_sex():
    side = ["都道府県名", "検査値階層"]
    rows = [
        ["特定健診（ヘモグロビン)：2021年度"],
        [*side, "男", *[None] * 7, *side, "女"],
        [],
        [None, None, *AGES, "中計"] * 2,
    ]
    for area, men, women, size in (
        ("北海道", "13.1以上", "12.1以上", 100),
        (None, "12.1以上13.0以下", "11.1以上12.0以下", 20),
        (None, "12.0以下", "11.0以下", 10),
    ):
        rows.append([area, men, *with_subtotal([size] * 7), area, women, *with_subtotal([2 * size] * 7)])
    table = read(as_xlsx(rows)).tables[0]
    assert count_cases(table, default_cutoff(table)).cases[0, :, 0].tolist() == [30, 60]


def test_a_dash_as_a_value_band_is_a_result_and_the_cut_off_must_be_asked():
    body = ndb_body([["北海道"]])
    for row, label in zip(body, ("－", "±", "＋"), strict=True):
        row[1] = label
    table = read(as_xlsx(ndb_rows(body, "特定健診（尿蛋白)：2021年度"))).tables[0]
    assert count_cases(table, "±|+").cases[0, 0, 0] == 200
    with pytest.raises(InputError, match="cutoff_needed"):
        Workspace((read(as_xlsx(ndb_rows(body, "特定健診（尿蛋白)：2021年度"))),)).analysis(
            Choice("尿蛋白", 2021, "prefecture")
        )


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda body: body[1].__setitem__(2, "abc"), "row 7: 北海道: “abc” in column C"),
        (lambda body: body[1].__setitem__(2, 5), "row 7: 北海道: The subtotal (721) does not agree"),
        (lambda body: body.pop(2), "北海道: The rows for 101以上 are missing"),
    ],
)
def test_a_damaged_area_is_named_and_the_rest_go_on(damage, cause):
    body = ndb_body([["北海道"], ["青森県"]])
    damage(body)
    loaded = read(as_xlsx(ndb_rows(body)))
    assert cause in said(loaded)
    assert Workspace((loaded,)).analysis(Choice("ggt", 2021, "prefecture")).assessed.tolist() == [
        False,
        True,
    ]


def test_cut_offs_must_fall_between_bands():
    labels = ("１２６以上", "110以上126未満", "110未満")
    assert case_bands(labels, ">=110") == case_bands(labels, "≧１１０") == [True, True, False]
    assert case_bands(labels, "<126") == [False, True, True]
    assert [case_bands(labels, rule) for rule in (">110", ">=120", "<=110", ">=0", "はい")] == [None] * 5
    assert limits(labels) == (">=110", ">=126", "<110", "<126")


def test_a_colon_inside_the_title():
    (table,) = read(
        as_xlsx(ndb_rows(ndb_body([["北海道"]]), "特定健診（眼底検査（シェイエ分類：Ｈ）)：2021年度"))
    ).tables
    assert (table.item, table.year) == ("眼底検査(シェイエ分類:H)", 2021)


def test_everything_is_stated_and_nothing_asked():
    inquiry = Inquiry()
    read_ndb_sheets(InputFile("a", as_xlsx(ndb_rows(ndb_body([["北海道"]])))), inquiry)
    decisions = inquiry.layout.decisions
    assert {decision.basis for decision in decisions} == {"stated"}
    assert [EN(decision.label) for decision in decisions[:3]] == ["γ-GT", "FY2021", "Prefecture"]


@pytest.mark.parametrize(
    ("title", "headings", "subject"),
    [
        (
            "診療年月：2022年04月～2023年03月　内服薬 外来（院外）",
            ["薬効\n分類", "医薬品\nコード", "医薬品名"],
            "drugs",
        ),
        (
            "診療年月：2022年04月～2023年03月　歯科傷病",
            ["傷病グループ", "傷病名コード", "傷病名"],
            "dental care",
        ),
        (
            "診療年月：H30年04月～H31年03月　B 医学管理等",
            ["分類\nコード", "診療行為", "点数"],
            "insurance claims",
        ),
    ],
)
def test_the_open_data_s_other_tables_are_told_what_they_are(title, headings, subject):
    rows = [[title], [], [*headings, "総計", "男", None], [*[None] * 4, *AGES[:2]], [1, 2, "x", 30, 10, 20]]
    assert f"NDB table of {subject}, not of health checks" in said(read(as_xlsx(rows)))


def test_an_office_s_own_dental_table_is_read():
    rows = [["歯科健診 診療年月：令和3年5月"], ["市区町村名", "年齢階級", "受診者数", "該当者数", "総計"]]
    assert not is_ndb(InputFile("a", as_csv([*rows, ["札幌市", "40-44", 100, 10, 100]])).grids[0])


ITEMS_BY_FILE = {
    "000539857.xlsx": "q16_2008",
    "001258752.xlsx": "眼底検査(キースワグナー分類)",
    "001258753.xlsx": "眼底検査(シェイエ分類:H)",
    "001258755.xlsx": "眼底検査(シェイエ分類:S)",
}


@pytest.mark.parametrize("folder", ["ndb", "ndb_more"])
def test_every_real_workbook_is_read_or_explained(shared, folder):
    for row in pd.read_csv(shared / folder / "index.csv").itertuples():
        loaded = read((shared / folder / row.file).read_bytes(), row.file)
        if row.item in ("平均値", "CGA分類"):
            assert loaded.failed and row.item in said(loaded)
            continue
        (table,) = loaded.tables
        item = ITEMS_BY_FILE.get(row.file, row.item)
        assert (table.item, table.year, table.areas.level) == (item, row.fiscal_year, row.geography)
        assert len(table.areas) == {"prefecture": 47, "medical_area": 335}[row.geography]
        assert not table.faults and (default_cutoff(table) or "眼底" in item)
