import io
import zipfile

import openpyxl
import pytest

from tests.files import as_csv, printed
from tests.tools.survey.surveys import COUNTS

AGES = ["40-49", "50-59", "60-69", "70-79"]
DEATHS = [["年齢階級", "死亡数"], *zip(AGES, (20, 40, 80, 160), strict=True)]
PEOPLE = [["年齢階級", "人口"], *((age, 10_000) for age in AGES)]
FILES = {
    "mortality": ({"a.csv": DEATHS, "b.csv": PEOPLE}, "doubling", 10),
    "survey": ({"a.csv": [[*r[:2], *r[3:]] for r in COUNTS], "b.csv": [r[:3] for r in COUNTS]}, "total", 170),
}


@pytest.mark.parametrize("command", FILES)
def test_two_files_by_name_wildcard_folder_or_zip_and_out(command, run_mai, tmp_path):
    (files, column, value), folder = FILES[command], tmp_path / "in"
    folder.mkdir()
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        for name, rows in files.items():
            (folder / name).write_bytes(as_csv(rows))
            archive.writestr(name, as_csv(rows))
    for given in ([folder / "b.csv", folder / "a.csv"], [folder / "*.csv"], [folder], [tmp_path / "in.zip"]):
        code, output, _ = run_mai(command, *given, "--out", tmp_path / "out.xlsx")
        assert code == 0 and printed(output)[column].tolist() == [pytest.approx(value)]
    sheet = openpyxl.load_workbook(io.BytesIO((tmp_path / "out.xlsx").read_bytes())).worksheets[0]
    assert pytest.approx(value) in [cell.value for cell in sheet[2]]
    assert run_mai(command, folder, "--out", folder / "a.csv")[0] == 2


def test_former_towns_are_added_into_todays_when_asked(run_mai, tmp_path):
    path, towns = tmp_path / "deaths.csv", {"39201": "高知市", "39383": "春野町"}
    rows = [[code, name, age, 10_000, deaths] for code, name in towns.items() for age, deaths in DEATHS[1:]]
    path.write_bytes(as_csv([["市区町村コード", "市区町村名", "年齢階級", "人口", "死亡数"], *rows]))
    assert printed(run_mai("mortality", path)[1])["area_code"].tolist() == list(towns)
    _, output, messages = run_mai("mortality", path, "--current-areas")
    assert printed(output)["area_code"].tolist() == ["39201"] and "春野町" in messages


def test_a_question_names_the_option_that_settles_it(run_mai, tmp_path):
    path = tmp_path / "survey.csv"
    path.write_bytes(as_csv([["単位：千人"], *COUNTS]))
    code, _, messages = run_mai("survey", path)
    assert code == 2 and "--answer unit=1000" in messages
    assert printed(run_mai("survey", path, "--answer", "unit=1000")[1])["total"][0] == 170_000


def test_an_impossible_life_expectancy_is_not_printed_unasked(run_mai, tmp_path):
    path = tmp_path / "deaths.csv"
    rows = [["全死因", age, 1_000_000, 2 + at] for at, age in enumerate([*AGES, "80+"])]
    path.write_bytes(as_csv([["死因", "年齢階級", "人口", "死亡数"], *rows]))
    code, output, messages = run_mai("mortality", path)
    assert (code, output) == (2, "") and "--answer" in messages
