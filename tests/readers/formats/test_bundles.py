import unicodedata

import numpy as np
import pytest

from mai.readers import limits
from mai.readers.dispatch import read_file
from mai.readers.formats.ahead import read_ahead
from mai.readers.formats.bundles import unpack
from mai.readers.formats.input_file import InputFile
from mai.readers.skipped import fold_skipped
from mai.workspace.loading import open_files
from mai.workspace.store import Workspace
from tests.files import as_csv, as_xlsx, as_zip, counts_of, read, said

ROWS = [
    ["area_code", "age_band", "examinees", "cases"],
    ["01100", "40-59", 200, 30],
    ["01100", "60-74", 150, 27],
]
CSV, WORKBOOK = as_csv(ROWS), as_xlsx(ROWS)
CHECKUP = b'<?xml version="1.0"?><ClinicalDocument xmlns="urn:hl7-org:v3"/>'


def load(*files):
    files = unpack(files)
    return fold_skipped([read_file(file) for file in files], files)


@pytest.mark.parametrize("encoding", [None, "cp932", "utf-8"])
def test_members_keep_their_japanese_names_and_their_counts(encoding):
    name = "集計表データ.csv"
    written = unicodedata.normalize("NFD", name) if encoding == "utf-8" else name
    inner = as_zip({"内側.xlsx": WORKBOOK}, encoding)
    loaded = load(InputFile("a.zip", as_zip({f"令和3/{written}": CSV, "令和4\\b.zip": inner}, encoding)))
    assert [each.file for each in loaded] == [name, "内側.xlsx"]
    assert [counts_of(each) for each in loaded] == [counts_of(read(CSV))] * 2


def test_namesakes_go_by_their_paths():
    files = unpack([InputFile("a.zip", as_zip({"R4/t.csv": CSV, "R3/t.csv": CSV}))])
    assert [file.name for file in files] == ["a.zip/R3/t.csv", "a.zip/R4/t.csv"]


def test_what_is_no_table_is_listed_once_and_a_faulty_table_keeps_its_error():
    others = {"a.pdf": b"%PDF-1.7", "b.png": b"\x89PNG", "はじめに.txt": "説明です。".encode("cp932")}
    clutter = {"__MACOSX/._t.csv": b"\0\5", "x/~$t.xlsx": b"\1", "Thumbs.db": b"\1", "x/": b""}
    cut = as_csv([row[:3] for row in ROWS])
    loaded = load(InputFile("a.zip", as_zip(others | clutter | {"t.csv": CSV, "u.csv": cut})))
    assert [(each.file, each.failed) for each in loaded] == [
        ("t.csv", False),
        ("u.csv", True),
        ("a.zip", False),
    ]
    assert said(loaded[2]).endswith("3 files that are not tables to analyse: a.pdf, b.png, はじめに.txt")
    assert "holds no table" in said(*load(InputFile("a.zip", as_zip(others))))
    assert "holds no files" in said(*load(InputFile("a.zip", as_zip({}))))


def test_folders_and_wildcards(tmp_path):
    (folder := tmp_path / "健診[R3]" / "inner").mkdir(parents=True)
    for path in (folder / "b.csv", folder.parent / "a.csv", folder / "~$b.csv"):
        path.write_bytes(CSV)
    (folder / "c.zip").write_bytes(as_zip({"c.xlsx": WORKBOOK}))

    def names(path):
        return [file.name for file in unpack([InputFile.at(path)])]

    assert names(tmp_path) == ["a.csv", "b.csv", "c.xlsx"]
    assert names(folder / "*.csv") == ["b.csv"] and names(tmp_path / "*" / "?.csv") == ["a.csv"]
    assert "No file matches" in said(*load(InputFile.at(tmp_path / "*.ods")))


def test_checkups_and_shapefiles_stay_whole_and_tables_beside_them_are_handed_on():
    checkups = as_zip({"r/ix08.xml": b"<?xml?><index/>", "r/DATA/h1.xml": CHECKUP, "t.csv": CSV})
    shapes = as_zip({"a.shp": b"1", "a.dbf": b"2", "meta.xml": b"<?xml?><meta/>"})
    files = unpack(
        [InputFile("all.zip", as_zip({"c.zip": checkups, "s.zip": shapes})), InputFile("h", CHECKUP)]
    )
    kinds = [(file.name, file.kind) for file in files]
    assert kinds == [("c.zip", "xml"), ("t.csv", "text"), ("s.zip", "boundaries"), ("h", "xml")]


def test_a_shapefile_dropped_in_pieces_is_one_file():
    (file,) = unpack([InputFile(f"a.{ending}", ending.encode()) for ending in ("dbf", "shp", "shx")])
    assert file.kind == "boundaries" and file.open_zip().read("areas.dbf") == b"dbf"


def test_a_damaged_member_does_not_stop_the_rest():
    data = bytearray(as_zip({"a.csv": CSV * 50, "b.csv": CSV}))
    data[60] ^= 0xFF
    first, second = load(InputFile("a.zip", bytes(data)))
    assert "damaged" in said(first) and second.tables


@pytest.mark.parametrize(
    ("limit", "amount", "cause"),
    [
        ("UNPACKED_BYTES", 2 * len(CSV), "Unpacked"),
        ("BUNDLE_FILES", 3, "limit of 3 files"),
        ("BUNDLE_DEPTH", 0, "nested"),
    ],
)
def test_limits_count_inner_zips_too(limit, amount, cause, monkeypatch):
    monkeypatch.setattr(limits, limit, amount)
    inner = as_zip({"a.csv": CSV, "b.csv": CSV})
    refused, other = load(InputFile("a.zip", as_zip({"1.zip": inner, "2.zip": inner})), InputFile("t", CSV))
    assert refused.file == "a.zip" and cause in said(refused) and other.tables


def test_a_member_over_the_limit_is_not_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", len(WORKBOOK) - 1)
    assert "size limit" in said(*load(InputFile("a.zip", as_zip({"t.xlsx": WORKBOOK}))))


def test_reading_ahead_keeps_the_order_and_leaves_faults_to_the_reader():
    files = [InputFile(str(at), data) for at, data in enumerate([WORKBOOK, WORKBOOK[:-400], CSV, b""] * 3)]
    loaded = [read_file(file) for (file,) in read_ahead([[file] for file in files])]
    assert [each.file for each in loaded] == [file.name for file in files]
    assert [each.failed for each in loaded] == [False, True] * 6 and "truncated" in said(loaded[1])


def test_a_zip_of_the_real_workbooks_gives_what_its_files_give(shared):
    paths = sorted(path for path in (shared / "ndb").rglob("*") if path.is_file())
    zipped = as_zip({f"特定健診/{path.relative_to(shared)}": path.read_bytes() for path in paths}, "cp932")
    packed = Workspace().adding(open_files([InputFile("ndb.zip", zipped)]).files)
    loose = Workspace().adding(read_file(InputFile.at(path)) for path in paths if path.suffix == ".xlsx")
    assert len(packed.tables) == 47
    for ours, theirs in zip(packed.tables, loose.tables, strict=True):
        assert (ours.item, ours.year, ours.areas, ours.source) == (
            theirs.item,
            theirs.year,
            theirs.areas,
            theirs.source,
        )
        np.testing.assert_equal((ours.people, ours.subtotals), (theirs.people, theirs.subtotals))
    assert "001123242.xlsx, 001260964.xlsx" in said(packed.files[-1])
