import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mai.domain.problems import InputError, Message, Problem
from mai.methods.analysis import Settings
from mai.readers.formats.input_file import SAVED_MANIFEST
from mai.readers.loaded_file import LoadedFile
from mai.readers.records.criteria import built_in
from mai.workspace.saved import FORMAT, Saved, load, save
from mai.workspace.store import Choice, Workspace
from mai.workspace.tool_input import ToolInput
from tests.files import EN, as_xlsx, ndb_body, ndb_rows, read

SQUARE = {"type": "Polygon", "coordinates": [[[139, 35], [140, 35], [140, 36], [139, 35]]]}


def invented_readings(seed, name="Town"):
    """One of each kind: a workbook with hidden cells, a table with marks and faults, groups and shapes."""
    random = np.random.default_rng(seed)
    body = ndb_body([["北海道"], ["青森県"], ["岩手県"]], int(random.integers(20, 200)))
    body[2][2:5] = ["-"] * 3
    own = [["area_code", "area_name", "sex", "age_band", "examinees", "cases"]]
    for area in (("33203", "津山市"), ("33214", "真庭市"), ("33100", "岡山市"), ("33999", name)):
        own += [
            [*area, sex, band, 100, random.integers(10, 20)] for sex in "男女" for band in ("40-59", "60-74")
        ]
    own[1][5], own[-1][5] = "x", "abc"
    shapes = {
        "type": "FeatureCollection",
        "features": [{"type": "Feature", "properties": {"n": name}, "geometry": SQUARE}],
    }
    return (
        read(as_xlsx(ndb_rows(body, "特定健診（γ-GT)：2021年度 架空")), "workbook"),
        read([*own, ["invented"]], "own"),
        read([["code", "group"], [33203, "A"], [33214, "A"], [33100, "B"]], "groups"),
        read(json.dumps(shapes).encode(), "shapes"),
    )


CHOICES = [
    Choice(
        "ggt",
        2021,
        "prefecture",
        "workbook",
        (("ggt", ">=101"),),
        Settings("male", 70, 0.05, 0.1, "size-aware"),
    ),
    Choice("unnamed", None, "municipality"),
    Choice("unnamed", None, "group"),
    Choice(
        "ggt", 2021, "prefecture", "", (), Settings(pool_years=3, exclude=("01",)), "02", "guidance", True
    ),
]


def assert_same(first, second):
    assert [EN.problem(p) for p in first.problems] == [EN.problem(p) for p in second.problems]
    assert first.boundaries.shapes == second.boundaries.shapes
    for choice in CHOICES:
        pd.testing.assert_frame_equal(first.analysis(choice).table, second.analysis(choice).table)
        assert first.analysis(choice).reasons == second.analysis(choice).reasons


@settings(max_examples=15)
@given(st.integers(0, 1000), st.text("あA=<{}\"'", min_size=1, max_size=6), st.sampled_from(CHOICES))
def test_the_round_trip_restores_results_and_settings(seed, name, choice):
    view, tools = {"area": "01", "hide_small": True}, {"risk": ToolInput((1, 2), list)}
    before = Saved(
        invented_readings(seed, name), choice, built_in("2007", "jds"), view, "33", tools, {"a": {"b": name}}
    )
    after = load(save(before))
    assert (after.choice, after.criteria, after.view) == (before.choice, before.criteria, before.view)
    assert (after.focus, after.answers, after.tools["risk"].data) == ("33", before.answers, [1, 2])
    assert [each.read_as for each in after.files] == [each.read_as for each in before.files]
    assert_same(Workspace(after.files), Workspace(before.files))


def test_a_file_of_format_1_still_opens():
    """format_1.mai was saved from invented_readings(1) and must never be regenerated."""
    saved = load(Path(__file__).with_name("format_1.mai").read_bytes())
    workspace = Workspace(saved.files)
    assert saved.choice == CHOICES[0] and saved.criteria.name == "2007"
    assert [workspace.analysis(choice).assessed.sum() for choice in CHOICES[:3]] == [3, 3, 2]
    assert workspace.analysis(CHOICES[0]).columns["hidden_share"][0] > 0.4
    assert len(workspace.boundaries.shapes) == 1
    assert "workspace.unknown_note" not in repr(workspace.problems)


def edited(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        manifest = json.loads(old.read(SAVED_MANIFEST))
        change(manifest)
        for name in old.namelist():
            new.writestr(name, json.dumps(manifest) if name == SAVED_MANIFEST else old.read(name))
    return buffer.getvalue()


def test_format_1_is_migrated_to_todays_focus_and_item_keys():
    def as_an_old_question(manifest):
        table = manifest["readings"][0]["tables"][0]
        table.update(item="q13", year=2015)
        table["source"]["title"] = "特定健診(質問項目13) この1年間で体重の増減が±3kg以上あった:2015年度"
        manifest["choice"].update(item="q13", year=2015, cutoffs=[["q13", ">=101"]])
        manifest["view"]["map_zoom"] = "33"

    saved = load(edited(Path(__file__).with_name("format_1.mai").read_bytes(), as_an_old_question))
    assert (saved.focus, saved.choice.item) == ("33", "q13_2008") and "map_zoom" not in saved.view
    assert Workspace(saved.files).analysis(saved.choice).counts.cutoff == ">=101"


@pytest.mark.parametrize(
    ("change", "key"),
    [
        (lambda manifest: manifest.update(format=FORMAT + 1), "newer_format"),
        (lambda manifest: manifest.pop("readings"), "not_saved_file"),
        (lambda manifest: manifest["readings"][0]["tables"][0]["bands"].pop(), "not_saved_file"),
    ],
)
def test_a_newer_or_damaged_file_is_refused(change, key):
    with pytest.raises(InputError, match=key):
        load(edited(save(Saved(invented_readings(1))), change))


def test_a_note_that_is_no_longer_in_the_catalogue_does_not_stop_the_file():
    (loaded,) = load(save(Saved((LoadedFile("a", problems=(Problem(Message("gone.away")),)),)))).files
    assert "gone.away" in EN.problem(loaded.problems[0])
