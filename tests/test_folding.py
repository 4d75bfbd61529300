from mai.domain.problems import Message, Problem
from mai.text.folding import folded
from tests.files import EN


def lines(problems):
    return [EN.problem(problem) for problem in folded(problems)]


def test_one_message_in_many_places_is_one_line_that_counts_and_names_them():
    [line] = lines(Problem(Message("file.empty"), "error", f"{n}.csv") for n in range(30))
    assert (
        line.startswith("0.csv: The file is empty. (30 in all; likewise 1.csv, 2.csv") and "21 more" in line
    )
    [line] = lines(Problem(Message("file.empty"), "warning", "a.csv", row=row) for row in (2, 5))
    assert line == "a.csv, row 2: The file is empty. (2 in all; likewise row 5)"


def test_many_of_a_kind_are_folded_with_what_differs_and_a_few_are_not():
    problems = [Problem(Message("file.garbled", encoding=name), "warning", "a.csv") for name in "ABCD"]
    assert len(lines(problems[:3])) == 3
    [line] = lines(problems)
    assert "valid A" in line and "(4 in all; likewise B, C, D)" in line


def test_different_errors_and_different_questions_all_stay():
    errors = [Problem(Message("file.garbled", encoding=name), "error", name) for name in "ABCDE"]
    questions = [Problem(Message("ask.needs_option", question="?", options=name)) for name in "ABCDE"]
    assert folded(errors + questions) == errors + questions
