import io
import zipfile

import numpy as np
import pytest

from mai.exports.spreadsheets import to_csv, to_xlsx
from mai.exports.templates import count_template
from mai.methods.hidden_cells import fill_withheld
from tests.files import EN, JA, as_csv, as_xlsx, counts_of, read, said
from tests.readers.tables.reading import answering

HEAD = ["area_code", "area_name", "age_band", "examinees", "cases"]
JAPANESE = ["市区町村コード", "市区町村名", "年齢階級", "受診者数", "該当者数"]
ROWS = [
    ["01100", "札幌市", "40-59", 2000, 300],
    ["01100", "札幌市", "60-74", 1500, 270],
    ["13206", "府中市", "40-59", 800, 100],
    ["13206", "府中市", "60-74", 600, 120],
]
CLEAN = {("unnamed", None, code, "all", band): (n, d) for code, _, band, n, d in ROWS}


def renamed(item="unnamed", year=None, sex="all"):
    return {(item, year, key[2], sex, key[4]): value for key, value in CLEAN.items()}


def as_ods(rows):
    def cell(value):
        kind = f'"float" office:value="{value}"' if isinstance(value, int) else '"string"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        sheet = (
            f'<office:spreadsheet><table:table table:name="Sheet1">{body}</table:table></office:spreadsheet>'
        )
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{sheet}</office:body></office:document-content>",
        )
    return buffer.getvalue()


SAME = {
    **{
        encoding: as_csv([JAPANESE, *ROWS], encoding)
        for encoding in ("utf-8-sig", "cp932", "utf-16", "utf-16-le", "euc_jp")
    },
    "tabs": as_csv([HEAD, *ROWS], separator="\t"),
    "declared separator": b"sep=;\r\n" + as_csv([HEAD, *ROWS], separator=";"),
    "ods": as_ods([JAPANESE, *ROWS]),
    "titles and notes": [
        ["健診結果"],
        ["（単位：人）"],
        [],
        JAPANESE,
        *ROWS[:2],
        [],
        JAPANESE,
        *ROWS[2:],
        ["注）速報"],
    ],
    "a row of units": [HEAD, ["-"] * 5, *ROWS],
    "off the corner": as_xlsx([[], *([None, None, *row] for row in [HEAD, *ROWS])]),
    "merged areas": [HEAD, ROWS[0], ["", "", *ROWS[1][2:]], ROWS[2], ["〃", "〃", *ROWS[3][2:]]],
    "area captions": [
        HEAD,
        ROWS[0][:2],
        *(["", "", *r[2:]] for r in ROWS[:2]),
        ROWS[2][:2],
        *(["", "", *r[2:]] for r in ROWS[2:]),
    ],
    "six digits": [HEAD, *([{"01100": 11002, "13206": 132063}[row[0]], *row[1:]] for row in ROWS)],
    "code in the name": [JAPANESE[1:], *([f"{row[0]} {row[1]}", *row[2:]] for row in ROWS)],
    "prefecture in the name": [
        JAPANESE[1:],
        *([{"札幌市": "北海道札幌市", "府中市": "東京都 府中市"}[row[1]], *row[2:]] for row in ROWS),
    ],
    "totals": [
        HEAD,
        ["", "全国", "40-59", 2800, 400],
        *ROWS,
        ["01100", "札幌市", "計", 3500, 570],
        ["", "（再掲）市部", "40-59", 9, 1],
    ],
    "a band of subtotals": [HEAD, *ROWS, ["01100", "札幌市", "40-74", 3500, 570]],
    "a prefecture beside its towns": [
        HEAD,
        ["01000", "北海道", "40-59", 5000, 700],
        *ROWS,
        ["", "東京都", "40-59", 900, 90],
    ],
    "a city beside its wards": [HEAD, *ROWS, ["01101", "中央区", "40-59", 200, 30]],
    "a subtotal by another name": [
        HEAD,
        *ROWS,
        ["", "東日本", "40-59", 2800, 400],
        ["", "東日本", "60-74", 2100, 390],
    ],
    "a row twice": [HEAD, *ROWS, ROWS[0]],
    "finer bands in one area": [
        HEAD,
        *ROWS[:2],
        ["13206", "府中市", "40-49", 500, 60],
        ["13206", "府中市", "50-59", 300, 40],
        ROWS[3],
    ],
    "percentages": [
        [*JAPANESE[:4], "有所見率(%)"],
        *([*row[:4], f"{100 * row[4] / row[3]:.2f}"] for row in ROWS),
    ],
    "fractions": as_xlsx([[*JAPANESE[:4], "有所見率(%)"], *([*row[:4], row[4] / row[3]] for row in ROWS)]),
    "other columns": [
        ["No", *JAPANESE, "対象者数", "非該当者数", "備考"],
        *([at, *row, 9999, 7, "x"] for at, row in enumerate(ROWS)),
    ],
    "ages across": as_xlsx(
        [
            ["コード", "市町村", "40～59歳", None, "60～74歳", None, "計"],
            [None, None, *["受診者数", "有所見者数"] * 3],
            [1100, "札幌市", 2000, 300, 1500, 270, 3500, 570],
            [13206, "府中市", 800, 100, 600, 120, 1400, 220],
        ]
    ),
    "measures across": [
        ["", "受診者数", "", "該当者数", ""],
        ["コード", *["40-59", "60-74"] * 2],
        ["01100", 2000, 1500, 300, 270],
        ["13206", 800, 600, 100, 120],
    ],
    "one header row": [
        ["code", "n_40-59", "cases_40-59", "n_60-74", "cases_60-74"],
        ["01100", 2000, 300, 1500, 270],
        ["13206", 800, 100, 600, 120],
    ],
    "measures down": [
        ["コード", "区分", "40-59", "60-74"],
        ["01100", "受診者数", 2000, 1500],
        ["", "該当者数", 300, 270],
        ["13206", "受診者数", 800, 600],
        ["", "該当者数", 100, 120],
    ],
    "a sheet per measure": as_xlsx(
        {
            "受診者数": [["コード", "40-59", "60-74"], ["01100", 2000, 1500], ["13206", 800, 600]],
            "該当者数": [["コード", "40-59", "60-74"], ["01100", 300, 270], ["13206", 100, 120]],
        }
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_an_ordinary_file_gives_the_clean_counts(name):
    assert counts_of(read(SAME[name])) == CLEAN


def test_a_sheet_per_item_or_year():
    by_item = as_xlsx(
        {"説明": [["はじめに"]], "BMI": [HEAD, *ROWS], "喫煙": [["令和3年度 集計"], HEAD, *ROWS]}
    )
    assert counts_of(read(by_item)) == renamed("bmi") | renamed("喫煙", 2021)
    assert counts_of(read(as_xlsx({"H30": [HEAD, *ROWS], "2019年度": [HEAD, *ROWS]}))) == renamed(
        year=2018
    ) | renamed(year=2019)


@pytest.mark.parametrize(
    "headings",
    [
        ["liver", "高血圧"],
        ["liver_cases", "hypertension cases"],
        ["肝機能障害該当者数", "該当者数（高血圧）"],
    ],
)
def test_a_column_per_item(headings):
    assert counts_of(read([[*HEAD[:4], *headings], *([*row, row[4]] for row in ROWS)])) == renamed(
        "liver"
    ) | renamed("hypertension")


def test_both_sexes_beside_each_sex_are_not_added():
    rows = [
        ["性別", *JAPANESE],
        *(
            [sex, *row[:3], row[3] * n, row[4] * n]
            for sex, n in (("総数", 2), ("男", 1), ("女", 1))
            for row in ROWS
        ),
    ]
    table = read(rows).tables[0]
    assert (table.for_sex("all").examinees.sum(), table.for_sex("female").examinees.sum()) == (9800, 4900)


def test_sexes_across_and_in_captions():
    expected = renamed(sex="male") | renamed(sex="female")
    across = [
        [*HEAD[:3], "男性", "", "女性", ""],
        ["", "", "", *JAPANESE[3:] * 2],
        *([*row, *row[3:]] for row in ROWS),
    ]
    assert (
        counts_of(read(across))
        == counts_of(read([HEAD, ["【男性】"], *ROWS, ["【女性】"], *ROWS]))
        == expected
    )


def test_every_row_that_gives_no_count_is_reported():
    loaded = read(SAME["totals"])
    assert [problem.row for problem in loaded.problems] == [2, 7, 8]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["13206", "府中市", "60-74", 600, 601], "row 5: 府中市: Ages 60–74 have more cases (601)"),
        (
            ["13206", "府中市", "60-74", 600, "…"],
            "row 5: 府中市: The count for ages 60–74 (column E) is missing",
        ),
        (["13206", "府中市", "60-74", "六百", 1], "row 5: 府中市: “六百” in column D is not a count"),
        (
            ["13206", "府中市", "40-59", 800, 101],
            "row 5: 府中市: Ages 40–59 appear twice with different counts (rows 4, 5)",
        ),
        (["13206", "府中市", "老人", 600, 120], "row 5: Age band “老人” cannot be read"),
        (["13206", "府中市", "60-74", 1, 600, 120], "row 5: 府中市: “1,...” in column D is not a count"),
    ],
)
def test_a_bad_row_costs_only_its_area(run_mai, tmp_path, row, cause):
    (path := tmp_path / "t.csv").write_bytes(as_csv([HEAD, *ROWS[:3], row]))
    code, output, messages = run_mai("analyze", path)
    assert code == 0 and cause in messages
    assert [bool(line.split(",")[5]) for line in output.splitlines()[1:]] == [True, False]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([HEAD], "no usable rows"),
        ([["（単位：千人）"], HEAD, *ROWS], "in thousands"),
        ([HEAD, *ROWS, ["13206", "府中市", "55-64", 5, 1]], "overlap"),
        ([HEAD[1:], *(row[1:] for row in ROWS)], "row 4: “府中市” is ambiguous"),
        ([[*HEAD, "cases"], *([*row, 1] for row in ROWS)], "Columns E, F have headings that mean the same"),
        ([[*HEAD[:3], "cases"], *([*row[:3], row[4]] for row in ROWS)], "the denominator"),
    ],
)
def test_refusals_name_their_cause(rows, cause):
    loaded = read(rows)
    assert loaded.failed and cause in said(loaded)


def test_a_dash_is_read_as_the_notes_or_the_user_say():
    rows = [HEAD, *ROWS[:3], ["13206", "府中市", "60-74", 30, "-"]]
    plain, noted = read(rows), read([*rows, ["※10人未満は-で表示"]])
    assert plain.tables[0].cases[1, 0, 1] == 0 and "was read as zero" in said(plain)
    assert 3 < fill_withheld(noted.tables[0]).cases[1, 0, 1] < 6 and "was read as hidden" in said(noted)
    assert np.isnan(answering(rows, dash="missing").tables[0].cases[1, 0, 1])


def test_a_hidden_count_that_cannot_be_small_stays_missing():
    assert np.isnan(fill_withheld(read([HEAD, *ROWS[:3], [*ROWS[3][:4], "x"]]).tables[0]).cases[1, 0, 1])


def test_single_years_stay_or_are_added_into_five():
    rows = [HEAD, *(["01100", "札幌市", age, 100, 10] for age in range(40, 50))]
    assert len(read(rows).tables[0].bands) == 10
    assert answering(rows, five_year_bands="yes").tables[0].examinees.tolist() == [[[500, 500]]]


def test_unfamiliar_columns_wait_for_the_user():
    rows = [["場所", "氏", "世代", "来た人", "ひっかかった人"], *ROWS]
    assert read(rows).failed
    mapped = answering(rows, A="area_code", B="ignore", C="age", D="examinees", E="cases")
    assert counts_of(mapped) == renamed("ひっかかった人")


def test_the_templates_read_back_alike_and_labelled_invented():
    files = [
        save(count_template(t), t)
        for t in (EN, JA)
        for save in (to_csv, lambda sheet, t: to_xlsx([sheet], (), t))
    ]
    first, *rest = map(read, files)
    assert len(counts_of(first)) == 80 and all(counts_of(each) == counts_of(first) for each in rest)
    assert all(each.tables[0].source.invented for each in (first, *rest))


@pytest.mark.parametrize(
    ("men", "women"),
    [
        ("【男性】", "【女性】"),
        ("表1 男性", "表2 女性"),
        ("健診結果（男）", "健診結果（女）"),
        ("Men", "Women"),
    ],
)
def test_tables_stacked_under_their_captions(men, women):
    assert counts_of(read([[men], HEAD, *ROWS, [], [women], HEAD, *ROWS])) == renamed(sex="male") | renamed(
        sex="female"
    )


def test_items_stacked_and_a_sheet_per_town():
    assert counts_of(read([["高血圧"], HEAD, *ROWS, ["脂質異常"], HEAD, *ROWS])) == renamed(
        "hypertension"
    ) | renamed("脂質異常")
    sheets = {
        name: [HEAD[2:], *(row[2:] for row in rows)]
        for name, rows in (("札幌市", ROWS[:2]), ("東京都府中市", ROWS[2:]))
    }
    assert counts_of(read(as_xlsx(sheets))) == CLEAN


@pytest.mark.parametrize(
    ("title", "heading", "unit"),
    [
        ("", "BMI（％）", 100),
        ("割合（単位：％）", "BMI", 100),
        ("", "BMI 有所見率（千対）", 1000),
        ("", "BMI該当率‰", 1000),
    ],
)
def test_a_rate_is_read_in_the_unit_stated(title, heading, unit):
    rows = [[title], [*HEAD[:4], heading], *([*row[:4], unit * row[4] / row[3]] for row in ROWS)]
    assert counts_of(read(rows)) == renamed("bmi")


def test_counts_are_preferred_to_their_percentages_and_uptake_is_no_prevalence():
    head = [[*HEAD[:3], "受診者", "", "BMI", ""], ["", "", "", *["人数", "割合"] * 2]]
    assert counts_of(read([*head, *([*row[:4], 45, row[4], 1] for row in ROWS)])) == renamed("bmi")
