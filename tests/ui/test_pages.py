"""Every page and tab in both languages, without a browser."""

import pytest

from mai.demo.checkups import survey
from mai.text import Translator
from mai.ui.navigation import MAIN_PAGES, TOOL_PAGES
from mai.ui.state import Session
from mai.workspace.store import Workspace
from tests.files import as_xlsx, ndb_body, ndb_rows, read
from tests.ui.running import checked, run_page

TABS = {
    "overview": ("details", ["chosen", "flagged", "all", "unassessed", "funnel", "quadrant", "summary"]),
    "simulator": ("sim_tab", ["run", "town", "papers"]),
    "files": ("files_tab", ["check", "columns", "records", "areas"]),
    "mortality": ("deaths_tab", ["curves", "rates", "life", "areas", "follow"]),
    "survey": ("survey_tab", ["groups", "diagnoses", "areas", "pyramids"]),
}
HEAD = ["area_name", "age_band", "examinees", "cases"]
WORKSPACES = {
    "demo": lambda: survey().loaded,
    "one area": lambda: read(as_xlsx(ndb_rows(ndb_body([["北海道"]])))),
    "none assessed": lambda: read(
        [HEAD, *([name, band, 9, 1] for name in "AB" for band in ("40-59", "60-74"))]
    ),
}


def opened(page, language="en", loaded=None, **state):
    session = Session(Workspace((loaded,) if loaded else ()), focus=state.get("focus", ""))
    return run_page(page, session, language, **state)


def shown(app):
    texts = (
        each.value
        for kind in (app.markdown, app.info, app.warning, app.subheader, app.caption)
        for each in kind
    )
    return " ".join(texts).replace("\\", "").replace("\u2060", "")


def through_tabs(app, page):
    key, tabs = TABS.get(page, ("", []))
    for tab in tabs:
        app.session_state[key] = tab
        assert checked(app.run()).session_state[key] in (tab, "unassessed")


@pytest.mark.parametrize("page", MAIN_PAGES)
@pytest.mark.parametrize(
    ("data", "language"), [("demo", "ja"), ("demo", "en"), ("one area", "ja"), ("none assessed", "en")]
)
def test_the_main_pages_draw(page, data, language):
    through_tabs(opened(page, language, WORKSPACES[data]()), page)


@pytest.mark.parametrize(
    "page", ["overview", "priorities", "profile", "trend", "regression", "files", *TOOL_PAGES]
)
@pytest.mark.parametrize("language", ["ja", "en"])
def test_an_empty_page_offers_a_template_and_a_labelled_demo(page, language):
    t, app = Translator(language), opened(page, language, risk_tab="file")
    assert app.get("download_button")
    next(button for button in app.button if button.label == t("common.load_demo")).click()
    checked(app.run())
    assert t("common.invented") in (str(app.dataframe[0].value.to_numpy()) if page == "files" else shown(app))
    if page in TOOL_PAGES:
        through_tabs(app, page)


def test_the_regression_says_which_files_to_add():
    assert "add the files for ALT" in shown(opened("regression", loaded=WORKSPACES["one area"]()))


def test_a_rate_ratio_without_unexposed_cases_gives_its_lower_limit():
    typed = {"exposed_ill": 30, "exposed_years": 1000, "unexposed_ill": 0, "unexposed_years": 2000}
    app = opened(
        "risk", risk_design="person_years", **{f"risk_{name}": value for name, value in typed.items()}
    )
    assert "no finite value, but its 95% interval starts at 15.29" in shown(app)
    assert "No upper limit" in app.dataframe[0].value["note"][2]
