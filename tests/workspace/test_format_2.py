"""format_2.mai holds invented data of every kind, and must never be regenerated."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from mai.methods.analysis import Settings
from mai.workspace.saved import load, save
from mai.workspace.store import Choice, Workspace
from tests.conftest import ROOT
from tests.ui.test_pages import checked, shown

FILE = Path(__file__).with_name("format_2.mai")


@pytest.mark.parametrize("saved_again", [False, True])
def test_everything_in_it_is_restored(saved_again):
    saved = load(FILE.read_bytes())
    saved = load(save(saved)) if saved_again else saved
    settings, workspace = Settings(pool_years=3, exclude=("01",)), Workspace(saved.files)
    assert saved.choice == Choice("ggt", 2021, "prefecture", "", (), settings, "02", "guidance", True)
    assert (saved.focus, saved.criteria.name, saved.criteria.age_at) == ("02", "guidance", "exam")
    assert list(workspace.analysis(saved.choice).assessed) == [False, True, True]
    assert workspace.grouping and workspace.boundaries and set(saved.tools) == {"mortality", "survey", "risk"}
    answered = saved.files[-1].read_as.sheets[0]
    assert (answered.columns[4].basis, saved.answers[answered.shape]) == ("answered", {"E": "cases"})
    assert "workspace.unknown_note" not in repr(saved.files)


def test_the_dashboard_resumes_from_it(monkeypatch):
    monkeypatch.setenv("MAI_OPEN", f'["{FILE.as_posix()}"]')
    app = AppTest.from_file(ROOT / "dashboard.py", default_timeout=300)
    app.session_state["language"] = "en"
    checked(app.run())
    assert (app.selectbox("focus").value, app.number_input("hide_threshold").value) == ("02", 20)
    assert not app.session_state["session"].unsaved
    # 80 of 120 against 20 of 140; and 1700·3/7 + 2900·22/50 + 5300·60/200 + 6100·80/210.
    for page, words in (("risk", "4.67 times"), ("survey", "5,918"), ("mortality", "2020")):
        assert words in shown(checked(app.switch_page(f"pages/{page}.py").run()))
