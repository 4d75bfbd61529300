import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mai.domain.problems import InputError
from mai.readers.answers import Answers
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiry
from mai.tools.risk.data import pack, unpack
from mai.tools.risk.methods import two_by_two
from mai.tools.risk.reading.tables import read_strata
from tests.files import EN, as_csv, as_xlsx

TABLE = [[8, 4], [2, 12]]
FOUR = ["曝露あり・発症", "曝露あり・非発症", "曝露なし・発症", "曝露なし・非発症"]
PEOPLE = [("○", "あり")] * 8 + [("○", "なし")] * 4 + [("×", "あり")] * 2 + [("×", "なし")] * 12
LISTED = [["氏名", "喫食", "発症"], *([f"山田{at}郎", *each] for at, each in enumerate(PEOPLE))]
DISHES = [
    ["食品名", "食べた", None, "食べなかった", None],
    [None, "発症", "非発症", "発症", "非発症"],
    ["刺身", 5, 8, 5, 8],
    ["卵焼き", 8, 4, 2, 12],
]


def read(rows, **answers):
    """The tables, and the keys of the questions left open."""
    inquiry = Inquiry("risk", Answers(answers))
    strata = read_strata(InputFile("risk", rows if isinstance(rows, bytes) else as_csv(rows)), inquiry)
    return strata.tables.tolist(), [question.key for question in inquiry.layout.questions]


@pytest.mark.parametrize("write", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    "rows",
    [
        [["層", *FOUR], ["A", 8, 4, 2, 12], ["合計", 8, 4, 2, 12]],
        [
            ["unexposed_noncases", "unexposed_cases", "exposed_noncases", "exposed_cases"],
            ["-"] * 4,
            [12, 2, 4, 8],
        ],
        [["a", "b", "c", "d"], [8, 4, 2, 12]],
        [["", "ill", "well"], ["unexposed", 2, 12], ["exposed", 8, 4], ["total", 10, 16]],
        [
            ["", "発症あり", "発症なし", "計"],
            ["食べた", 8, 4, 12],
            ["食べない", 2, 12, 14],
            ["計", 10, 16, 26],
        ],
        [["表3 井戸水と下痢"], [], ["井戸水", "症状なし", "症状あり"], ["使わない", 12, 2], ["使う", 4, 8]],
        [["", "喫煙者", "非喫煙者", "合計"], ["症例", 8, 2, 10], ["対照", 4, 12, 16]],
        [["", "運動あり", "運動なし"], ["非発症", 4, 12], ["発症", 8, 2]],
        [["", "対象者数", "発症者数", "発症率(%)"], ["接種", 12, 8, 66.7], ["未接種", 14, 2, 14.3]],
        [["", "発症", None], [None, "あり", "なし"], ["喫食あり", 8, 4], ["喫食なし", 2, 12]],
        [
            ["曝露", "発症", "人数"],
            ["あり", "あり", 8],
            [None, "なし", 4],
            ["なし", "あり", 2],
            [None, "なし", 12],
        ],
        [["exposure", "outcome", "n"], [1, 1, 8], [1, 0, 4], [0, 1, 2], [0, 0, 12]],
        LISTED,
        [*LISTED[:2], [], *LISTED[2:]],
    ],
)
def test_what_the_labels_state_is_read_without_a_question(rows, write):
    assert read(write(rows)) == ([TABLE], [])


def test_the_shared_outbreak_table(shared):
    [table] = read_strata(InputFile.at(shared / "faults" / "29_outbreak_table.csv")).tables
    values = two_by_two(table).values
    assert table.tolist() == [[24, 12], [6, 30]]
    assert (values["risk_ratio"][0], values["odds_ratio"][0]) == pytest.approx((4, 10))


@pytest.mark.parametrize(
    ("rows", "key", "answer"),
    [
        ([["", "発症", "非発症"], ["1班", 2, 12], ["2班", 8, 4]], "exposed", "second"),
        ([["曝露", "発症", "非発症"], [1, 8, 4], [2, 2, 12]], "exposed", "first"),
        ([["", "腰痛あり", "腰痛なし"], ["夜勤あり", 8, 4], ["夜勤なし", 2, 12]], "roles", "yes"),
        (DISHES, "row", "2"),
        ([["", "発症", "非発症", "計"], ["曝露", 8, 4, 13], ["非曝露", 2, 12, 14]], "totals", "yes"),
    ],
)
def test_what_they_do_not_state_is_asked(rows, key, answer):
    assert key in asked(rows)
    assert read(rows, **{key: answer}) == ([TABLE], [])


def asked(rows):
    inquiry = Inquiry("risk")
    try:
        read_strata(InputFile("risk", as_csv(rows)), inquiry)
    except InputError:
        assert inquiry.layout.questions
    return [question.key for question in inquiry.layout.questions]


def test_strata_in_pairs_of_rows_and_an_unlabelled_total():
    pairs = [["年齢", "曝露", "発症", "非発症"], ["40代", "あり", 8, 4], [None, "なし", 2, 12]]
    pairs += [["50代", "なし", 3, 9], [None, "あり", 7, 1], ["計", "あり", 15, 5], [None, "なし", 5, 21]]
    assert read(as_xlsx(pairs)) == ([TABLE, [[7, 1], [3, 9]]], [])
    rows = [FOUR, [8, 4, 2, 12], [7, 1, 3, 9], [15, 5, 5, 21]]
    assert read(rows) == ([TABLE, [[7, 1], [3, 9]]], ["total"])


@pytest.mark.parametrize(
    ("rows", "key"),
    [
        ([["", "発症", "非発症"], ["曝露", "66%", "34%"], ["非曝露", "14%", "86%"]], "bad_count"),
        ([["", "発症(%)", "非発症(%)"], ["曝露", 66, 34], ["非曝露", 14, 86]], "columns_missing"),
        ([["", "発症", "計"], ["曝露", 8, 4], ["非曝露", 2, 14]], "over_total"),
        ([["", "発症", "非発症"], ["曝露", 8, 4], ["非曝露", 2, 12], ["曝露", 1, 1]], "bad_pair"),
        ([FOUR[:3], [8, 4, 2]], "columns_missing"),
        ([["単位：千人"], FOUR, [8, 4, 2, 12]], "in_thousands"),
    ],
)
def test_what_would_be_miscounted_is_refused(rows, key):
    with pytest.raises(InputError, match=key):
        read(rows)


def test_any_column_can_be_mapped():
    roles = dict(zip("ABCD", ("unexposed-well", "unexposed-ill", "exposed-well", "exposed-ill"), strict=True))
    assert read([["甲", "乙", "丙", "丁"], [12, 2, 4, 8]], **roles) == ([TABLE], [])


@pytest.mark.parametrize("role", ["stratum", "exposure", "count"])
def test_no_mapping_shows_a_persons_name(role):
    with pytest.raises(InputError) as refusal:
        read(LISTED, A=role, **({"B": "ignore"} if role == "exposure" else {}))
    assert "山田" not in EN.problem(refusal.value.problem)


def test_the_saved_file_holds_counts_only():
    saved = json.dumps(pack(read_strata(InputFile("risk", as_csv(LISTED)))), ensure_ascii=False)
    assert unpack(json.loads(saved)).tables.tolist() == [TABLE] and "山田" not in saved


@given(
    st.sampled_from(
        [
            ("曝露あり", "曝露なし"),
            ("食べた", "食べていない"),
            ("Exposed", "Not exposed"),
            ("飲む", "飲まない"),
            ("A群", "B群"),
        ]
    ),
    st.sampled_from(
        [
            ("発症", "非発症"),
            ("症状あり", "症状なし"),
            ("cases", "controls"),
            ("不健康", "健康"),
            ("重い", "軽い"),
        ]
    ),
    st.permutations([0, 1]),
    st.permutations([0, 1]),
    st.booleans(),
    st.booleans(),
)
def test_any_cross_table_gives_that_table_or_a_question(groups, states, down, across, transposed, totals):
    rows = [
        ["", *(states[at] for at in across)],
        *([groups[g], *(TABLE[g][s] for s in across)] for g in down),
    ]
    if totals:
        rows = [[*rows[0], "計"], *([*row, sum(row[1:])] for row in rows[1:])]
        rows.append(["計", *(first + second for first, second in zip(rows[1][1:], rows[2][1:], strict=True))])
    rows = list(zip(*rows, strict=True)) if transposed else rows
    assert asked(rows) or read(rows)[0] == [TABLE]


def test_people_whom_a_note_says_were_not_measured_are_left_out():
    coded = [[int(ate == "○"), int(ill == "あり")] for ate, ill in PEOPLE]
    assert read([["喫食", "発症"], *coded, [99, 1], [0, 99], ["99は未測定"]]) == ([TABLE], [])


def test_a_code_for_a_missing_count_is_not_a_count():
    rows = [FOUR, [8, 99, 2, 12], ["注）99は未測定"]]
    with pytest.raises(InputError, match="coded_missing"):
        read(rows)
    assert read(rows, **{"missing-code": "count"}) == ([[[8, 99], [2, 12]]], [])
