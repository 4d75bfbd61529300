import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mai.domain.problems import InputError
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.readers.layout import UnansweredError
from mai.tools.survey.data.saving import pack, unpack
from mai.tools.survey.data.survey import prepare
from mai.tools.survey.reading.files import read_survey
from tests.files import EN, as_csv, as_xlsx, printed
from tests.tools.survey.surveys import COUNTS, people, read, survey_of, total_of

RIGHT = pytest.approx(total_of(survey_of(COUNTS)))
HEAD, *PEOPLE = people()
NAMED = [
    ["ID", "氏名", "生年月日", "呼び名", *HEAD, "世帯"],
    *(
        [at, f"山田{at}郎", f"1950-01-{at + 1}", f"たろ{at}", *row, "独居" if at % 3 else "同居"]
        for at, row in enumerate(PEOPLE)
    ),
]


def with_column(rows, heading, values):
    return [[*row, value] for row, value in zip(rows, [heading, *values], strict=True)]


def renamed(rows, at, heading):
    return [[*rows[0][:at], heading, *rows[0][at + 1 :]], *rows[1:]]


@pytest.mark.parametrize("write", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    "rows",
    [
        [*people(), ["合計", None, None, 12]],
        [*people(), [None, "計", 400, "12人"]],
        [*people(), [None, None, None, 12]],
        [*people(1, 0), ["Total", None, None, 12]],
        [*NAMED, ["Total", *[None] * 5, 7000, None, None]],
        [HEAD, *PEOPLE[:10], ["男", "小計", None, 2], *PEOPLE[10:]],
        [*NAMED, ["総数", *[None] * 6, 12, None]],
        [*COUNTS, ["総計", None, 400, 30, 12]],
        [*COUNTS, [None, None, 400, 30, 12]],
        [
            [*COUNTS[0], "世帯"],
            *(["男", "65-69", 100, *its] for its in ([4, 1, "独居"], [6, 1, "同居"], [10, 2, "計"])),
            [*COUNTS[2], "同居"],
        ],
    ],
)
def test_a_total_row_is_left_out_and_said_so(rows, write):
    counts, questions = read(write(rows))
    assert total_of(prepare(counts)) == RIGHT and not questions
    assert {problem.message.key for problem in counts.problems} & {
        "table.total_row",
        "survey.unlabelled_total",
    }


def test_the_total_row_of_the_shared_example(shared, run_mai, tmp_path):
    path, clean = shared / "faults" / "32_survey_total_row.csv", tmp_path / "clean.csv"
    clean.write_bytes(b"\n".join(path.read_bytes().splitlines()[:-1]))
    assert run_mai("survey", path)[:2] == run_mai("survey", clean)[:2]
    assert printed(run_mai("survey", path)[1])["participants"][0] == 60


def test_a_total_in_unknown_words_is_noticed_by_its_sum():
    sizes = {"北": (100, 300), "南": (150, 250), "両方": (250, 550)}
    rows = [
        [area, *row[:2], size, *row[3:]]
        for area in sizes
        for row, size in zip(COUNTS[1:], sizes[area], strict=True)
    ]
    counts, questions = read([["地区", *COUNTS[0]], *rows])
    assert questions == ["total-A"] and total_of(prepare(counts))[0] == 170 + 155


def test_a_population_repeated_for_each_district_is_asked_about():
    rows = with_column(people(), "地区", ["北", "南"] * 15)
    assert read(rows)[1] == ["same-population-E"]
    assert total_of(survey_of(rows, answers={"same-population-E": "shared"})) == RIGHT
    assert total_of(survey_of(rows, answers={"same-population-E": "each"}))[0] == 340
    assert not read(rows, strata=("性別,年齢階級",))[1]


@pytest.mark.parametrize(
    "rows",
    [
        people(0, 1, "認知症（0:あり 1:なし）"),
        people(2, 1, "診断(なし=1、あり=2)"),
        [*people(0, 1), ["注：診断は 0=該当, 1=非該当"]],
        [[*row[:2], size, *row[3:]] for row, size in zip(COUNTS, ["人口（千人）", 0.1, 0.3], strict=True)],
        renamed(COUNTS, 2, "人口（令和5年10月1日現在）"),
        renamed(COUNTS, 4, "認知症患者数（人）"),
        with_column(COUNTS, "患者数（%）", [20, 50]),
    ],
)
def test_what_the_file_states_is_followed_without_a_question(rows):
    counts, questions = read(rows)
    assert total_of(prepare(counts)) == RIGHT and not questions


def test_a_table_of_populations_may_be_worded_differently():
    populations = [["性", "年齢", "人口"], ["男性", "65～69歳", 100], ["男性", "70～74歳", 300]]
    assert total_of(survey_of(populations, [[*row[:2], row[3]] for row in people()])) == RIGHT


@pytest.mark.parametrize(
    ("rows", "key", "answer"),
    [
        (
            with_column(renamed(people("なし"), 3, "診断(前回)"), "診断(今回)", [row[3] for row in PEOPLE]),
            "outcome",
            "e",
        ),
        (with_column(renamed(COUNTS, 2, "人口(2020年)"), "人口(2015年)", [90, 280]), "population", "c"),
        ([["単位：千人"], *COUNTS], "unit", "1"),
    ],
)
def test_what_has_no_safe_default_stops_until_answered(rows, key, answer):
    with pytest.raises(UnansweredError) as stop:
        read(rows)
    assert stop.value.question.key == key and total_of(survey_of(rows, answers={key: answer})) == RIGHT


@pytest.mark.parametrize(
    ("rows", "key", "other", "total"),
    [
        (people("○", ""), "blank-outcome", "absent", 400),
        ([*people(), ["男", "65-69", 100, "未実施"]], "no-outcome", "counted", "choose_cases"),
        ([*people(1, 0), ["男", "65-69", 100, 9]], "no-outcome", "counted", "choose_cases"),
        ([*COUNTS, ["女", "65-69", 50, 5, "-"]], "dash", "hidden", "needs_every_count"),
        (renamed(COUNTS, 4, "患者数(前回)"), "use-E", "no", "not_used"),
    ],
)
def test_a_guess_that_changes_a_number_is_a_question(rows, key, other, total):
    counts, questions = read(rows)
    assert questions == [key] and total_of(prepare(counts)) == RIGHT
    if isinstance(total, str):
        with pytest.raises(InputError, match=total):
            survey_of(rows, answers={key: other})
    else:
        assert total_of(survey_of(rows, answers={key: other}))[0] == total


def test_any_column_can_be_mapped():
    rows = [["甲", "乙", "丙", "丁", "戊"], *COUNTS[1:]]
    with pytest.raises(InputError, match="column_needed"):
        read(rows)
    roles = dict(zip("ABCDE", ("stratum", "stratum", "population", "participants", "outcome"), strict=True))
    assert total_of(survey_of(rows, answers=roles)) == RIGHT


def test_a_copy_of_a_file_is_not_added_and_years_are_not_mixed():
    assert total_of(survey_of(COUNTS, COUNTS)) == RIGHT
    with pytest.raises(InputError, match="several_years"):
        read(as_xlsx({"令和4年度": COUNTS, "令和5年度": COUNTS}))


def test_a_missing_sex_is_not_taken_from_the_person_above():
    with pytest.raises(InputError, match="blank_stratum"):
        read(as_xlsx([*people(), [None, "70-74", 300, "あり"], PEOPLE[0]]))


@pytest.mark.parametrize("role", ["stratum", "population", "outcome", "group"])
def test_no_mapping_shows_a_persons_name(role):
    try:
        counts, _ = read([*NAMED, ["山田花子"]], answers={"B": role})
        said = repr((counts.rows.to_dict(), counts.problems))
    except InputError as error:
        said = EN.problem(error.problem)
    assert "山田" not in said


def test_a_list_of_people_is_marked_so_and_a_table_is_not():
    for rows, personal in ((NAMED, True), (COUNTS, False)):
        inquiries = Inquiries()
        read_survey([InputFile("s", as_csv(rows))], inquiries)
        assert inquiries.layouts["s"].personal is personal


def test_only_counts_over_categories_are_kept_and_saved():
    counts, _ = read(with_column(NAMED, "血液型", [f"型{at % 13}" for at in range(30)]))
    assert counts.categories == ["性別", "年齢階級", "世帯", "血液型"]
    saved = json.dumps(pack(counts), ensure_ascii=False)
    opened = unpack(json.loads(saved))
    assert opened.categories == ["性別", "年齢階級", "世帯"] and len(opened.rows) == 4
    assert "型" not in saved and "山田" not in saved and "血液型" in EN.problem(opened.problems[-1])
    assert total_of(prepare(opened)) == RIGHT
    with pytest.raises(ValueError, match="not a survey"):
        unpack(json.loads(saved) | {"stratum": [0, 0, 1, 7]})


@given(
    st.sampled_from([("あり", "なし"), (1, 0), ("Yes", "No"), ("○", "×"), ("該当", "非該当"), None]),
    st.permutations(range(4)),
    st.sampled_from([[], [["令和5年度 認知症調査"], []]]),
    st.sampled_from([None, "合計", "計", "総数", "total"]),
    st.sampled_from(
        [as_xlsx, as_csv, lambda rows: as_csv(rows, "cp932"), lambda rows: as_csv(rows, "utf-16", "\t")]
    ),
)
def test_one_survey_in_many_forms_gives_one_result(codes, order, title, total, write):
    rows = people(*codes) if codes else COUNTS
    rows = [*rows, *([[total, None, None, *([12] if codes else [30, 12])]] if total else [])]
    counts, questions = read(write([*title, *([*(row[at] for at in order), *row[4:]] for row in rows)]))
    assert total_of(prepare(counts)) == RIGHT and not questions


@pytest.mark.parametrize("code", [99, 3])
def test_people_whom_a_note_says_were_not_measured_took_no_part(code):
    rows = [*people(1, 0), *[["男", "65-69", 100, code]] * 4, [f"注）{code}は未測定"]]
    counts, questions = read(rows)
    assert total_of(prepare(counts)) == RIGHT and not questions


def test_a_code_for_a_missing_count_is_not_added_up():
    rows = [COUNTS[0], COUNTS[1], ["男", "70-74", 300, 120, 99], ["注）99は未測定"]]
    with pytest.raises(InputError) as raised:
        read(rows)
    assert "row 3: The file says that 99 in column “患者数” is a code" in EN.problem(raised.value.problem)
    assert total_of(survey_of(rows, answers={"missing-code": "count"}))[0] == pytest.approx(20 + 247.5)
