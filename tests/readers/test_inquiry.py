"""Decisions, questions and answers, through a small reader of the test's own."""

import json

import pytest

from mai.domain.problems import InputError, Message
from mai.readers import cells
from mai.readers.answers import Answers, answers_file, learnt_from, read_answers_file
from mai.readers.formats.grid import Grid
from mai.readers.inquiry import Inquiry
from mai.readers.layout import UnansweredError
from mai.readers.questions import option, problems_with_options
from mai.workspace.saved_layout import layout_from, layout_json
from tests.files import EN

ROLES = {"cases": Message("role.cases"), "age": Message("role.age")}
UNITS = {"1": "people", "1000": "thousands"}
QUESTION = Message("ask.kind")


def grid(*rows, sheet=""):
    return Grid(sheet, lambda: iter(rows))


def table(year="令和4年度", count=5, heading="人", sheet=""):
    return grid(["年齢", f"{year} {heading}"], ["40-44", count], sheet=sheet)


def look(sheet, given=None, remembered=None, file="a.csv", personal=False):
    inquiry = Inquiry(file, Answers(given or {}, remembered or {}))
    return inquiry, note(inquiry, sheet, personal)


def note(inquiry, sheet, personal=False):
    header = inquiry.header(sheet) or (0, 1)
    headings = [cells.text(cell) for cell in sheet.head[header[0]]]
    columns = inquiry.columns(sheet, header, headings, ["age", "ignore"], ROLES, personal=personal)
    return [column.role for column in columns]


def test_a_guess_is_used_and_left_open_until_it_is_answered():
    inquiry, _ = look(table())
    assert inquiry.ask("unit", QUESTION, UNITS, "1") == "1"
    assert [(q.key, q.basis) for q in inquiry.layout.questions] == [("unit", "guessed")]
    inquiry, _ = look(table(), {"unit": "1000"})
    assert inquiry.ask("unit", QUESTION, UNITS, "1") == "1000"
    assert inquiry.layout.questions == []


def test_what_is_stated_or_safely_assumed_asks_nothing_but_can_be_overruled():
    inquiry, _ = look(table(), {"dash": "1000"})
    assert inquiry.stated("unit", QUESTION, "1", UNITS) == "1"
    assert inquiry.assume("other", QUESTION, "1", UNITS) == "1"
    assert inquiry.stated("dash", QUESTION, "1", UNITS) == "1000"
    assert [each.basis for each in inquiry.layout.decisions] == ["stated", "guessed", "answered"]
    assert inquiry.layout.questions == []


def test_a_question_without_a_default_stops_the_reader_and_names_its_option():
    inquiry, _ = look(table())
    inquiry.ask("earlier", QUESTION, UNITS, "1")
    with pytest.raises(UnansweredError) as stopped:
        inquiry.ask("unit", QUESTION, UNITS, row=3, carries=False)
    [alone] = problems_with_options({"a.csv": inquiry.layout}, stopped.value.problem, several=False)
    assert (alone.severity, alone.row) == ("error", 3)
    assert "--answer unit=1 (people), --answer unit=1000 (thousands)" in EN(alone.message)
    [among] = problems_with_options({"a.csv": inquiry.layout}, stopped.value.problem, several=True)
    assert "--answer unit@a.csv=1000" in EN(among.message)


def test_a_failed_test_of_sense_stops_until_it_is_accepted():
    finding = Message("file.empty")
    with pytest.raises(UnansweredError):
        look(table())[0].doubt("odd", finding)
    with pytest.raises(InputError) as refused:
        look(table(), {"odd": "no"})[0].doubt("odd", finding)
    assert refused.value.problem.message == finding
    look(table(), {"odd": "yes"})[0].doubt("odd", finding)


def test_the_most_specific_answer_wins_and_a_wrong_one_lists_the_choices():
    given = {"B": "age", "B@a.csv": "cases", "B@a.csv@second": "ignore"}
    assert look(table(), given, file="b.csv")[1][1] == "age"
    assert look(table(), given)[1][1] == "cases"
    assert look(table(sheet="second"), given)[1][1] == "ignore"
    assert look(table(), {"令和4年度 人": "cases"})[1] == ["age", "cases"]
    with pytest.raises(InputError) as refused:
        look(table(), {"B": "deaths"})
    assert "It takes: ignore, cases, age" in EN(refused.value.problem.message)


@pytest.fixture
def remembered():
    inquiry, _ = look(table(), {"B": "cases", "unit": "1000", "year": "2022", "span": "1000"})
    inquiry.ask("unit", QUESTION, UNITS)
    inquiry.ask("year", QUESTION, carries=False)
    inquiry.ask("span", QUESTION, UNITS, about="令和4年 5年計")
    return read_answers_file(answers_file(learnt_from([inquiry.layout])))


def test_answers_apply_to_next_years_file_but_for_those_of_one_file(remembered):
    inquiry, roles = look(table("2023年度", count=9), remembered=remembered, file="next.csv")
    assert roles == ["age", "cases"] and "year" not in remembered[inquiry.layout.sheets[0].shape]
    assert inquiry.ask("unit", QUESTION, UNITS) == "1000"
    assert inquiry.ask("span", QUESTION, UNITS, about="令和5年 5年計") == "1000"
    with pytest.raises(UnansweredError):
        inquiry.ask("year", QUESTION, carries=False)
    assert look(table(), remembered=remembered)[0].ask("year", QUESTION, carries=False) == "2022"


def test_answers_do_not_reach_other_headings_other_wording_or_what_a_file_states(remembered):
    inquiry, roles = look(table(heading="前回"), remembered=remembered)
    assert roles == ["age", "ignore"] and inquiry.ask("unit", QUESTION, UNITS, "1") == "1"
    inquiry, _ = look(table(count=9), remembered=remembered)
    assert inquiry.ask("span", QUESTION, UNITS, "1", about="3年計") == "1"
    assert inquiry.stated("unit", QUESTION, "1", UNITS) == "1"


def test_heading_rows_and_the_kind_are_found_again_under_a_longer_title():
    kinds = {"counts": "", "records": ""}
    sheet = grid(["title", None], ["年齢", "人"], ["40-44", 5])
    inquiry, _ = look(sheet, {"header": "2", "kind": "records"})
    inquiry.kind([sheet], "counts", kinds)
    longer = grid(["title", None], ["note", None], ["年齢", "人"], ["40-44", 6])
    again = Inquiry("next.csv", Answers(remembered=learnt_from([inquiry.layout])))
    assert (again.header(longer), again.kind([longer], "counts", kinds)) == ((2, 1), "records")
    assert (again.header(table()), again.kind([table()], "counts", kinds)) == (None, "counts")


@pytest.mark.parametrize("rows", ["0", "2-1", "9", "x"])
def test_impossible_heading_rows_are_refused(rows):
    with pytest.raises(InputError):
        look(table(), {"header": rows})


def test_leaving_out_one_sheet_does_not_leave_out_those_like_it():
    inquiry, _ = look(table(sheet="kept"), {"A@draft": "ignore", "B@draft": "ignore"})
    note(inquiry, table(sheet="draft"))
    remembered = learnt_from([inquiry.layout])
    assert look(table(sheet="kept"), remembered=remembered)[1] == ["age", "ignore"]
    assert look(table(sheet="draft"), remembered=remembered)[1] == ["ignore", "ignore"]


@pytest.mark.parametrize("values", [(57, 61), ("あり", "あり")])
def test_a_person_taken_for_headings_is_not_kept(values):
    inquiry, _ = look(grid(["山田花子", values[0]], ["佐藤一郎", values[1]]), personal=True)
    assert "山田" not in repr(inquiry.layout)


@pytest.mark.parametrize(
    "data",
    [b"", b"[]", b'{"mai-answers": 2, "layouts": {}}', b'{"mai-answers": 1, "layouts": {"a": {"b": 1}}}'],
)
def test_a_damaged_file_of_answers_is_refused(data):
    with pytest.raises(InputError):
        read_answers_file(data)


def test_a_layout_survives_json():
    inquiry, _ = look(table(), {"B": "cases"})
    inquiry.ask("unit", QUESTION, UNITS, "1")
    written = json.dumps(layout_json(inquiry.layout, lambda v: [v.key] if isinstance(v, Message) else v))
    assert (
        layout_from(json.loads(written), lambda v: Message(*v) if isinstance(v, list) else v)
        == inquiry.layout
    )


def test_an_option_is_quoted_only_as_every_shell_understands():
    assert option("year@健診.csv", "2023") == "--answer year@健診.csv=2023"
    assert option("year@a (2).csv", "2023") == '--answer "year@a (2).csv=2023"'


def test_answers_about_a_file_without_headings_are_remembered_too():
    inquiry = Inquiry("a.zip", Answers({"area-123": "33203"}))
    inquiry.ask("area-123", QUESTION)
    again = Inquiry("b.zip", Answers(remembered=learnt_from([inquiry.layout])))
    assert again.ask("area-123", QUESTION) == "33203"
