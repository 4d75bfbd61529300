"""What the first page sends to its charts, without a browser."""

import json
from itertools import compress

import pytest

from mai.demo.checkups import survey
from mai.methods.disclosure import concealed_areas
from mai.ui.state import Session
from mai.workspace.store import Choice, Workspace
from tests.files import read
from tests.ui.running import run_page

HEAD = ["area_name", "age_band", "examinees", "cases"]
DEMO = Workspace((survey().loaded,))


def opened(workspace=DEMO, focus="", page="overview", language="ja", **state):
    return run_page(page, Session(workspace, focus=focus), language, **state)


def drawings(app):
    sent = (json.loads(element.proto.bytes) for element in app.get("bidi_component"))
    return {each["picture"]["file"].removesuffix(".png"): each for each in sent}


def test_the_map_and_the_choice_of_an_area_follow_the_focus():
    app = opened(focus="20")
    drawn = drawings(app)["map"]
    assert len(drawn["tips"]) == len(app.selectbox(key="area").options) == 77
    assert f'data-chosen="{app.session_state["area"]}"' in drawn["highlight"]
    assert "HL" in drawn["tips"][app.session_state["area"]]


def test_the_shrunken_colouring_reaches_villages_too_small_to_assess():
    tips = drawings(opened(focus="20", map_colouring="shrunken_mai"))["map"]["tips"]
    assert any("判定対象外" in tip and "縮小推定MAI" in tip for tip in tips.values())


def test_pooled_prefectures_show_a_figure_but_no_flag_and_are_not_saved_while_hiding():
    drawn = drawings(opened(map_colouring="mai", map_by_prefecture=True, hide_small=True))["map"]
    assert len(drawn["tips"]) == 47 and drawn["tips"]["39"].startswith("高知県\nMAI")
    assert "<polygon" not in drawn["map"]["marks"] and not drawn["picture"]["allowed"]


@pytest.mark.parametrize("tab", ["funnel", "quadrant"])
def test_while_hiding_a_picture_is_drawn_from_concealed_figures(tab):
    def points(figure):
        marks = [trace for trace in figure["data"] if "customdata" in trace]
        return {code: y for trace in marks for code, y in zip(trace["customdata"], trace["y"], strict=True)}

    drawn = drawings(opened(details=tab, hide_small=True))[tab]
    on_screen, saved = points(drawn["figure"]), points(drawn["picture"]["content"]["figure"])
    analysis = DEMO.analysis(Choice("liver", 2022, "municipality"))
    small = set(compress(analysis.counts.areas.codes, concealed_areas(analysis, 10))) & on_screen.keys()
    assert small and all(saved.get(code) != on_screen[code] for code in small)


def test_areas_on_no_map_still_get_the_distribution_and_the_grouping_template():
    rows = [[name, band, 900, 100 + 9 * at] for at, name in enumerate("ABC") for band in ("40-59", "60-74")]
    app = opened(Workspace((read([HEAD, *rows]),)))
    assert set(drawings(app)) == {"distribution", "age_curve"} and "圏域表" in app.info[0].value
    assert any("圏域表の様式" in button.proto.label for button in app.get("download_button"))


@pytest.mark.parametrize("page", ["overview", "profile"])
def test_every_picture_has_a_title_its_item_and_year_and_the_invented_label(page):
    pictures = [each["picture"] for each in drawings(opened(page=page)).values()]
    assert len(pictures) > 1
    for picture in pictures:
        assert picture["title"] and "肝機能" in picture["subject"] and "2022" in picture["subject"]
        assert "架空データ" in "".join(picture["notes"])
