"""What the pages choose for a new visitor, and what they say where there is no flag or no trend."""

import json
from dataclasses import replace

import pytest

from mai.demo.checkups import survey
from mai.domain.areas import Areas
from mai.present.doubts import loading_warnings
from mai.present.priorities import build_priorities
from mai.readers.loaded_file import LoadedFile
from mai.ui import chart_view, widgets
from mai.workspace.store import Choice
from tests.builders import workspace_of
from tests.files import EN
from tests.methods.test_doubts import nation
from tests.ui.test_pages import opened, shown


def loaded(*tables):
    return LoadedFile("a", tables=tables)


def in_two_prefectures(table, level="other"):
    return replace(
        table, areas=Areas(level, table.areas.codes, table.areas.names, ("39",) * 4 + ("01",) * 26)
    )


def test_the_first_view_is_of_the_finest_geography():
    fine = in_two_prefectures(nation(2021), "medical_area")
    two = Areas("prefecture", ("01", "39"), ("北海道", "高知県"), ("01", "39"))
    counts = {name: getattr(fine, name)[:2] for name in ("cases", "examinees")}
    coarse = replace(fine, areas=two, item="other", **counts)
    choice = opened("priorities", loaded=loaded(coarse, fine)).session_state["session"].choice
    assert (choice.level, choice.item) == ("medical_area", "liver")


def test_a_file_of_another_geography_is_announced_once():
    app = opened("priorities", loaded=loaded(in_two_prefectures(nation(2021), "medical_area")))
    assert not app.toast
    current = app.session_state["session"]
    added = LoadedFile("b", tables=(nation(2020),))
    current.workspace = replace(current.workspace, files=(*current.workspace.files, added))
    assert "another geography" in app.run().toast[0].value
    assert not app.run().toast


def test_one_area_is_sent_to_its_profile_and_not_compared_with_itself():
    table = nation(2021)
    counts = {name: getattr(table, name)[:1] for name in ("cases", "examinees")}
    app = opened("priorities", loaded=loaded(replace(table, areas=table.areas.take([0]), **counts)))
    assert "area profile" in app.get("page_link")[0].proto.label and not app.get("download_button")


def test_high_areas_without_a_flag_are_named_and_the_highest_is_chosen():
    table = in_two_prefectures(nation(2021, young=False))
    table.cases[1] *= 1.2
    table.cases[2] *= 1.4
    app = opened("overview", loaded=loaded(table), focus="39")
    assert "Area 2, Area 1: clearly high, though not flagged" in shown(app)
    assert app.session_state["area"] == table.areas.codes[2]


def test_an_item_without_a_trend_points_to_those_with_one():
    tables = nation(2021, item="once"), nation(2021), nation(2020)
    assert "Choose one with more in the sidebar (Liver disorder)" in shown(
        opened("trend", loaded=loaded(*tables))
    )


def test_the_onset_chart_can_be_saved_while_hiding_from_concealed_figures(monkeypatch):
    drawn = {}
    monkeypatch.setattr(
        chart_view, "_component", lambda key, data, **_: drawn.update({key: json.loads(data)})
    )
    tables = survey().loaded
    opened("trend", loaded=tables, hide_small=True, hide_threshold=1000)
    picture = drawn["onset"]["picture"]
    assert picture["allowed"]
    on_screen, saved = (each["figure"]["data"][-1]["y"] for each in (drawn["onset"], picture["content"]))
    assert all(on_screen) and not any(saved)  # at this threshold every area has a hidden count


@pytest.mark.parametrize("hiding", [False, True])
def test_the_data_check_names_the_item_and_quotes_no_figure_while_hiding(hiding):
    table = nation(2021, young=False)
    table.cases[5, :, 4] = 18_000
    (warning,) = loading_warnings(workspace_of(table), EN, hiding)
    text = EN(warning.message)
    assert text.startswith("Liver disorder, Area 5") and "70–74" in text and ("%" in text) != hiding


@pytest.mark.parametrize(("item", "better"), [("liver", True), ("q1", False)])
def test_few_people_on_medication_is_not_called_better(item, better):
    table = nation(2021, young=False, item=item)
    table.cases[3] *= 0.5
    assert bool(build_priorities(workspace_of(table), Choice(item, 2021, "other")).better) == better


def test_a_text_column_is_as_wide_as_its_longest_cell():
    assert widgets.text_width(["a", "男女比の影響"]) == widgets.text_width(["x" * 12]) > 6 * 14
