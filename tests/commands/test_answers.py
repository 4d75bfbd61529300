"""Questions and answers on the command line and in `mai.analyze`."""

import re
import shlex

import pytest

import mai
from mai.readers.answers import Answers
from mai.readers.formats.input_file import InputFile
from mai.workspace.loading import open_files
from mai.workspace.saved import save
from tests.files import as_csv, printed

TOWNS, BANDS = (33203, 33214), ("40-59", "60-74")
ROLES = ("--answer", "A=area_code", "--answer", "C=examinees", "--answer", "ひっかかった人=cases")


def unfamiliar(year, cases):
    rows = [[f"令和{year}年度 集計"], ["場所", "年齢階級", "来た人", "ひっかかった人"]]
    return as_csv(rows + [[town, band, 900, cases] for town in TOWNS for band in BANDS])


def with_a_dash():
    rows = [[town, band, 900, 120] for town in TOWNS for band in BANDS]
    rows[0][3] = "-"
    return as_csv([["area_code", "age_band", "examinees", "cases"], *rows])


@pytest.fixture
def write(tmp_path):
    def written(name, data):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return written


def test_missing_columns_name_the_option_and_the_answers_serve_next_year(write, run_mai, tmp_path):
    first, second = write("r4.csv", unfamiliar(4, 120)), write("r5.csv", unfamiliar(5, 150))
    code, out, err = run_mai("analyze", first)
    assert (code, out) == (2, "") and "=ROLE" in err and "C 来た人" in err and len(err.splitlines()) == 1

    answers = tmp_path / "answers.json"
    code, out, _ = run_mai("analyze", first, *ROLES, "--save-answers", answers)
    assert code == 0 and printed(out)["cases"].tolist() == [240, 240]
    assert "来た人" not in answers.read_text()
    for arguments in ((second, "--answers", answers), (second, answers)):
        code, out, err = run_mai("analyze", *arguments)
        assert code == 0 and printed(out)["cases"].tolist() == [300, 300]
        assert "--answer" not in err and "r5.csv: Read with the earlier answers" in err
    assert mai.analyze([answers, second])["cases"].tolist() == [300, 300]


def test_the_answers_in_saved_work_serve_too(write, run_mai):
    given = Answers({"A": "area_code", "C": "examinees", "D": "cases"})
    work = write("work.mai", save(open_files([InputFile("r4.csv", unfamiliar(4, 120))], given)))
    code, out, _ = run_mai("analyze", write("r5.csv", unfamiliar(5, 150)), "--answers", work)
    assert code == 0 and printed(out)["cases"].tolist() == [300, 300]


def test_a_guess_warns_once_and_each_option_that_it_names_settles_it(write, run_mai):
    path = write("dash.csv", with_a_dash())
    code, guessed, err = run_mai("analyze", path)
    options = re.findall(r"--answer \S+", err)
    assert code == 0 and options == [f"--answer dash={each}" for each in ("zero", "hidden", "missing")]
    results = [run_mai("analyze", path, *shlex.split(option)) for option in options]
    assert all(code == 0 and "--answer" not in err for code, _, err in results)
    assert results[0][1] == guessed != results[1][1] == run_mai("analyze", path, "--dash", "hidden")[1]
    with pytest.warns(mai.InputWarning, match="--answer dash=zero"):
        mai.analyze(path)


def test_a_question_without_a_default_stops_the_command_unless_its_file_came_in_a_folder(
    write, run_mai, tmp_path
):
    townless = write(
        "people.csv", as_csv([["sex", "age", "sbp"], *([1, 40 + n % 35, 120 + n] for n in range(70))])
    )
    table = write("table.csv", with_a_dash())
    code, out, err = run_mai("analyze", table, townless, "--dash", "zero")
    assert (code, out) == (2, "") and "--answer area@people.csv=" in err
    code, _, err = run_mai("analyze", tmp_path, "--dash", "zero")
    assert code == 0 and "--answer area@people.csv=" in err
    _, out, _ = run_mai("analyze", table, townless, "--item", "sbp", "--answer", "area@people.csv=33203")
    assert printed(out)[["area_code", "cases"]].to_numpy().tolist() == [["33203", 50]]
