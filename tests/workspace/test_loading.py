"""Many files at once: zips, folders and wildcards, and what is said of them."""

import pytest

from mai.readers.formats.input_file import InputFile
from mai.workspace.loading import open_files, problems_about
from mai.workspace.store import Workspace
from tests.files import EN, as_xlsx, as_zip, ndb_body, ndb_rows, said

PDF = b"%PDF-1.7 minutes"


def workbook(year, *extra):
    return as_xlsx(
        ndb_rows(ndb_body([["北海道"], ["沖縄県"], *extra]), f"特定健診（γ-GT（γ-GTP）)：{year}年度")
    )


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    for name, data in {"a.xlsx": workbook(2020), "b.xlsx": workbook(2021), "about.pdf": PDF}.items():
        (tmp_path / "in" / name).write_bytes(data)
    return tmp_path / "in"


def test_a_folder_a_zip_and_a_wildcard_give_what_their_files_give(folder, run_mai):
    bundle = folder.parent / "all.zip"
    bundle.write_bytes(as_zip({path.name: path.read_bytes() for path in folder.iterdir()}))
    code, expected, _ = run_mai("analyze", folder / "a.xlsx", folder / "b.xlsx", "--year", 2020)
    assert code == 0
    for given, mentions in ((folder, 1), (bundle, 1), (folder / "*.xlsx", 0)):
        code, out, err = run_mai("analyze", given, "--year", 2020, "--strict")
        assert (code, out, err.count("about.pdf")) == (0, expected, mentions)


@pytest.mark.parametrize("option", ["--out", "--save-answers"])
def test_no_output_lands_on_a_file_that_came_by_its_folder(folder, run_mai, option):
    before = (folder / "a.xlsx").read_bytes()
    code, _, err = run_mai("analyze", folder, option, folder / "a.xlsx")
    assert code == 2 and "will not be overwritten" in err and (folder / "a.xlsx").read_bytes() == before


def test_progress_names_each_file_of_a_zip_and_no_workbook_is_kept():
    steps = []
    bundle = InputFile("all.zip", as_zip({"a.xlsx": workbook(2020), "b.xlsx": workbook(2021)}))
    opened = open_files([bundle], progress=lambda *step: steps.append(step), hold=pytest.fail)
    assert steps == [(0, "a.xlsx"), (0.5, "b.xlsx")]
    assert [loaded.original for loaded in opened.files] == [None, None]


def test_only_the_files_of_the_tables_in_use_are_spoken_of():
    files = [InputFile(f"{year}.xlsx", workbook(year, ["都道府県判別不可"])) for year in (2020, 2021)]
    workspace = Workspace().adding(open_files([*files, InputFile("about.pdf", PDF)]).files)
    assert {problem.file for problem in problems_about(workspace, workspace.tables[1:])} == {"2021.xlsx"}
    assert {problem.file for problem in problems_about(workspace, None)} == {"about.pdf"}


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (PDF, "A PDF document"),
        (as_zip({"word/document.xml": "x"}), "A Word document"),
        (b"7z\xbc\xaf", "Unpack"),
    ],
)
def test_another_format_gets_advice_that_fits_it(data, advice):
    [loaded] = open_files([InputFile("file", data)]).files
    assert loaded.failed and advice in said(loaded) and "shapefile" not in said(loaded)


def test_an_answer_that_no_file_takes_is_reported(folder, run_mai):
    code, _, err = run_mai("analyze", folder, "--answer", "untis=1000", "--dash", "zero")
    assert code == 0 and EN("ask.not_taken", keys=("untis",)) in err
    assert run_mai("analyze", folder, "--answer", "unit")[0] == 2
