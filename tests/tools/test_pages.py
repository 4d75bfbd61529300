"""The mortality, survey and risk pages: what they show, what they let out, and what they keep."""

import csv
import io
import json

import numpy as np
import pytest

from mai.domain.ages import AgeBand
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.tools.mortality.page.view import TOOL as MORTALITY
from mai.tools.risk.page import TOOL as RISK
from mai.tools.survey.page import TOOL as SURVEY
from mai.ui import widgets
from mai.ui.state import Session
from mai.workspace.saved import Saved, load, save
from mai.workspace.tool_input import ToolInput
from tests.files import JA, as_csv
from tests.ui.running import run_page

BANDS = (AgeBand(40, 55), AgeBand(55, 65), AgeBand(65, 75), AgeBand(75))
TOWNS = {"39202": 1, "39203": 3, "39201": 30, "02201": 20}
# Only 室戸市 has a small count: 7 of its men aged 40 to 54 died of cancer.
DEATHS = [
    ["年", "市区町村コード", "性別", "年齢階級", "死因", "人口", "死亡数"],
    *(
        [2020, code, sex, band, cause, 4000 * size, (deaths * size + (code == "39201") * deaths * 9) * times]
        for code, size in TOWNS.items()
        for sex, counts in (("男", (7, 20, 45, 150)), ("女", (11, 15, 30, 110)))
        for band, deaths in zip(BANDS, counts, strict=True)
        for cause, times in (("全死因", 3), ("がん", 1))
    ),
]
SURVEYED = [
    ["地区", "性別", "年齢階級", "人口", "参加者数", "患者数"],
    ["北", "男", "65-74", 1700, 7, 3],
    ["北", "女", "65-74", 2900, 50, 22],
    ["南", "男", "65-74", 5300, 200, 60],
    ["南", "女", "65-74", 6100, 210, 80],
]
CROSSED = [["", "発症", "非発症"], ["曝露", 80, 40], ["非曝露", 20, 120]]


def opened(tool, rows, language="en", focus="", through_a_saved_file=False, **state):
    inputs = {tool.name: ToolInput(tool.read([InputFile("in.csv", as_csv(rows))], Inquiries()), tool.pack)}
    if through_a_saved_file:
        inputs = dict(load(save(Saved((), tools=inputs))).tools)
    return run_page(tool.name, Session(focus=focus, tool_inputs=inputs), language, **state)


def shown(app):
    texts = (each.value for kind in (app.markdown, app.subheader) for each in kind)
    return " ".join(texts).replace("\\", "").replace("\u2060", "")


@pytest.fixture
def downloads(monkeypatch):
    """What each CSV button would give, by file name."""
    found = {}

    def keep(label, build, file_name, *_, **__):
        if file_name.endswith(".csv"):
            found[file_name] = list(csv.reader(io.StringIO(build().decode("utf-8-sig"))))

    monkeypatch.setattr(widgets.st, "download_button", keep)
    return found


def pictures(app):
    """Each chart as it is on the screen, and as it would be saved."""
    charts = [json.loads(each.proto.bytes) for each in app.get("bidi_component")]
    return [(each["figure"], each["picture"]["content"]) for each in charts if "figure" in each]


@pytest.mark.parametrize(
    ("tool", "rows", "state"),
    [
        (MORTALITY, DEATHS, {"deaths_tab": "curves"}),
        (MORTALITY, DEATHS, {"deaths_tab": "rates"}),
        (MORTALITY, DEATHS, {"deaths_tab": "life"}),
        (MORTALITY, DEATHS, {"deaths_tab": "areas", "deaths_map_area": "39202"}),
        (SURVEY, SURVEYED, {"survey_tab": "groups"}),
        (SURVEY, SURVEYED, {"survey_tab": "diagnoses"}),
        (SURVEY, SURVEYED, {"survey_tab": "areas"}),
        (SURVEY, SURVEYED, {"survey_tab": "pyramids", "survey_pyramid": "北"}),
    ],
    ids=lambda value: next(iter(value.values())) if isinstance(value, dict) else "",
)
def test_the_checkbox_changes_every_download_and_picture_but_not_the_screen(tool, rows, state, downloads):
    if state.get("deaths_tab") == "life":
        rows = [row for row in rows if row[4] != "全死因"]
    app = opened(tool, rows, deaths_cause="がん", deaths_area="39202", deaths_sex="male", **state)
    whole, table, drawn = dict(downloads), app.dataframe[0].value, pictures(app)
    app.checkbox("hide_small").check().run()
    assert not app.exception and app.dataframe[0].value.equals(table)
    assert whole and all(downloads[name] != rows for name, rows in whole.items())
    assert drawn and [screen for screen, _ in pictures(app)] == [screen for screen, _ in drawn]
    assert all(saved["figure"]["data"] != screen["data"] for screen, saved in pictures(app))
    app.number_input("hide_threshold").set_value(3).run()
    assert downloads == whole


def test_the_areas_follow_the_focus_and_are_judged_against_all():
    every = opened(MORTALITY, DEATHS, deaths_tab="areas").dataframe[0].value.set_index("area_code")["smr"]
    app = opened(MORTALITY, DEATHS, "ja", "39", deaths_tab="areas")
    own = app.dataframe[0].value.set_index("area_code")["smr"]
    assert sorted(own.index) == ["39201", "39202", "39203"] and own.equals(every[own.index])
    np.testing.assert_allclose(own["39201"], 100 * 39 / 30 / (63 / 54))
    assert "令和2年（2020年）" in shown(
        app
    ) and "3地域のうち、SMRが読み込んだ4地域の合計より有意に高いのは1地域" in shown(app)


@pytest.mark.parametrize(
    ("tool", "rows", "says"),
    [(MORTALITY, DEATHS, "doubles"), (SURVEY, SURVEYED, "5,918 patients"), (RISK, CROSSED, "4.67 times")],
    ids=["mortality", "survey", "risk"],
)
def test_a_saved_file_brings_the_input_back(tool, rows, says):
    before, after = (
        opened(tool, rows, through_a_saved_file=saved, risk_tab="file") for saved in (False, True)
    )
    assert says in shown(after) and after.dataframe[0].value.equals(before.dataframe[0].value)


def test_the_survey_s_demo_follows_the_language():
    app = opened(SURVEY, SURVEYED, "ja")
    next(button for button in app.button if button.label == JA("common.load_demo")).click().run()
    before = app.dataframe[0].value
    app.session_state["language"] = "en"
    after = app.run().dataframe[0].value
    assert (before["group"][1], after["group"][1]) == ("架空のA町", "Invented Town A")
    assert "Alzheimer" in shown(app) and after["prevalence"].equals(before["prevalence"])
