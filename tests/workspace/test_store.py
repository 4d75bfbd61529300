import gc
import weakref

from mai.workspace.store import Choice, Workspace
from tests.files import as_xlsx, ndb_body, ndb_rows, read

HEAD = ["area_code", "age_band", "examinees", "cases"]


def workbook(name, size=100):
    return read(as_xlsx(ndb_rows(ndb_body([["北海道"], ["青森県"]], size))), name)


def outcomes(workspace):
    return [
        problem.message.key for problem in workspace.problems if problem.message.key.startswith("workspace")
    ]


def test_files_with_one_title_are_never_added_or_overwritten():
    workspace = Workspace().adding([workbook("a"), workbook("a", 200), workbook("copy")])
    assert [table.source.file for table in workspace.tables] == ["a", "a (2)"]
    assert outcomes(workspace) == ["workspace.apart", "workspace.copy"]
    assert [
        workspace.counts(Choice("ggt", 2021, "prefecture", file)).examinees[0, 0, 0]
        for file in ("a", "a (2)")
    ] == [1000, 2000]


def test_own_tables_of_different_areas_are_joined():
    parts = [
        read([HEAD, [code, "40-59", 200, 30], [code, "60-74", 100, 20]], code) for code in ("01100", "47201")
    ]
    workspace = Workspace().adding(parts)
    assert workspace.tables[0].areas.names == ("札幌市", "那覇市") and outcomes(workspace) == [
        "workspace.joined"
    ]


def test_a_bad_file_disturbs_nothing_and_gives_way_to_its_correction():
    workspace = Workspace().adding([workbook("a"), read(b"", "b")])
    assert len(workspace.tables) == 1
    assert [loaded.failed for loaded in workspace.adding([workbook("b")]).files] == [False, False]


def test_results_are_remembered_and_freed_with_the_workspace():
    workspace, choice = Workspace((workbook("a"),)), Choice("ggt", 2021, "prefecture")
    result = weakref.ref(workspace.analysis(choice))
    assert workspace.analysis(choice) is result()
    del workspace
    gc.collect()
    assert result() is None


def test_a_file_for_each_sex_makes_one_table():
    rows = [HEAD, ["01100", "40-59", 200, 30], ["01100", "60-74", 100, 20]]
    workspace = Workspace().adding([read([[sex], *rows], sex) for sex in ("女性", "男性")])
    assert workspace.analysis(Choice("unnamed", None, "municipality")).columns["examinees"].tolist() == [600]
