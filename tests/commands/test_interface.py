"""The public surface: options, columns, exit codes and the Python API."""

import os
import subprocess
import sys

import openpyxl
import pytest

import mai
from mai.cli import COMMANDS, main
from mai.demo.checkups import survey
from mai.workspace.saved import Saved, save
from tests.conftest import ROOT
from tests.files import as_xlsx, ndb_body, ndb_rows, printed
from tests.workspace.test_saved import CHOICES, invented_readings

PROMISED = """area_code area_name examinees adjusted_prevalence yphl mai mai_low mai_high
z_mai z_prevalence p_prevalence group firm note"""


@pytest.fixture
def workbooks(tmp_path):
    paths = []
    for name, title in (("健診", "γ-GT)：2021"), ("earlier", "γ-GT)：2020"), ("other", "中性脂肪)：2021")):
        paths.append(tmp_path / f"{name}.xlsx")
        paths[-1].write_bytes(as_xlsx(ndb_rows(ndb_body([["北海道"], ["沖縄県"]]), f"特定健診（{title}年度")))
    return paths


def test_the_promised_columns_come_first(run_mai, workbooks):
    code, output, messages = run_mai("analyze", *workbooks[:2])
    assert code == 0 and list(printed(output).columns[:14]) == PROMISED.split()
    assert output.splitlines()[1].startswith("01,北海道,14126,") and "latest year, 2021" in messages


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "Choose with --item. The files have: ggt, tg"),
        (["--item=ggt", "--year=1999"], "The files have: 2021, 2020"),
        (["--item=γ-GTP", "--cutoff=>=60"], ">=51, >=101"),
        (["--item=tg"], "no usual cut-off"),
        (["--item=ggt", "--reference-age=72"], "not the edge"),
        (["--item=ggt", "--tail=0"], "A tail must"),
        (["--item=ggt", "--out=result.pdf"], "xlsx, csv, html"),
        (["--item=ggt", "--out=no/such/folder.csv"], "cannot be written"),
    ],
)
def test_bad_input_exits_2_with_the_cause(run_mai, workbooks, options, cause):
    code, output, messages = run_mai("analyze", *workbooks, *options)
    assert (code, output) == (2, "") and cause in messages


def test_an_unreadable_file_disturbs_the_others_only_if_strict(run_mai, workbooks):
    code, output, messages = run_mai("analyze", workbooks[0], "absent.xlsx")
    assert code == 0 and len(printed(output)) == 2 and "absent.xlsx: The file cannot be opened" in messages
    assert run_mai("analyze", workbooks[0], "absent.xlsx", "--strict")[:2] == (2, "")


def test_out_files(run_mai, workbooks, tmp_path):
    for ending in ("csv", "xlsx", "html"):
        output = run_mai("analyze", workbooks[0], "--out", tmp_path / f"out.{ending}")[1]
    assert (tmp_path / "out.csv").read_text(encoding="utf-8-sig") == output
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["All areas"]["B3"].value == "Okinawa"
    assert "none of 2 prefectures can be flagged" in (tmp_path / "out.html").read_text(encoding="utf-8")
    assert run_mai("analyze", workbooks[0], "--out", workbooks[0])[0] == 2


def test_a_saved_file_brings_its_settings(run_mai, tmp_path):
    (path := tmp_path / "work.mai").write_bytes(save(Saved(invented_readings(1), CHOICES[0])))
    assert run_mai("analyze", path)[1] == run_mai("analyze", path, "--sex=male", "--reference-age=70")[1]
    assert run_mai("analyze", path)[1] != run_mai("analyze", path, "--sex=all")[1]


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("language", ["ja", "en"])
def test_help(command, language, capsys):
    with pytest.raises(SystemExit):
        main([command, "--lang", language, "--help"])
    assert f"mai {command}" in capsys.readouterr().out


def test_nothing_relies_on_a_utf_8_locale(workbooks, tmp_path):
    (path := tmp_path / "a.xlsx").write_bytes(workbooks[0].read_bytes())
    plain = os.environ | {
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONIOENCODING": "cp1252",
    }
    command = [sys.executable, "-m", "mai", "analyze", path, "--lang=ja", "--out", tmp_path / "r.html"]
    done = subprocess.run(command, env=plain, capture_output=True, cwd=ROOT, check=True)
    assert "北海道" in done.stdout.decode() and "判定" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_python_api(workbooks):
    assert mai.__all__ == ["InputError", "InputWarning", "analyze", "mid_age_of_incidence"]
    assert mai.analyze(workbooks[0], sex="male", cutoff=">=101")["cases"].tolist() == [742, 742]
    assert mai.mid_age_of_incidence([0.1, 0.1], (40, 60, 75)) == pytest.approx(40)
    with pytest.warns(mai.InputWarning, match="absent"):
        mai.analyze([workbooks[0], "absent"])
    with pytest.raises(mai.InputError, match="Choose with --item"):
        mai.analyze(workbooks)
    with pytest.raises(mai.InputError, match="band edge"):
        mai.mid_age_of_incidence([0.1, 0.1], (40, 60))


def test_regress_finds_the_demos_planted_links(run_mai, tmp_path):
    (path := tmp_path / "demo.mai").write_bytes(save(Saved((survey().loaded,))))
    table = printed(run_mai("regress", path, "--item=liver", "--out", tmp_path / "out.xlsx")[1])
    assert set(table.query("q_value < 0.05 and coefficient > 0")["outcome"]) == {
        "anemia",
        "kidney",
        "cholesterol",
    }
    assert table["invented"].all() and "Grid" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames
