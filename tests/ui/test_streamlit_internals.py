"""The pages go on working when an undocumented part of Streamlit is gone."""

from types import SimpleNamespace

import pytest
from streamlit import runtime

from mai.demo.checkups import survey
from mai.ui import streamlit_internals as internals
from tests.ui.test_pages import opened, shown


def gone():
    raise ImportError("moved in a later version")


@pytest.fixture(params=[gone, object], ids=["module moved", "methods renamed"])
def updated(request, monkeypatch):
    monkeypatch.setattr(internals, "_server", request.param)
    monkeypatch.setattr(internals, "_script_run", request.param)
    internals._warn_once.cache_clear()


def test_the_first_page_still_draws(updated):
    app = opened("overview", loaded=survey().loaded)
    assert "HL" in shown(app) and app.get("download_button")


def test_uploads_are_left_to_streamlit_with_one_warning(updated, caplog):
    for _ in range(2):
        internals.forget_uploads([SimpleNamespace(file_id="a")])
    assert caplog.text.count("free uploads") == 1


def test_a_departed_visitors_work_is_still_let_go(updated):
    assert internals.session_closer()() is True


def test_a_visitor_who_came_back_is_not_closed(monkeypatch):
    connected, closed, state = {"a"}, [], {"session": "work"}
    server = SimpleNamespace(
        get_app_session=lambda name: SimpleNamespace(id=name, session_state=state),
        is_active_session=connected.__contains__,
        close_session=closed.append,
        stopped=SimpleNamespace(get_loop=lambda: SimpleNamespace(call_soon_threadsafe=lambda f, *on: f(*on))),
    )
    assert all(hasattr(runtime.Runtime, name) for name in vars(server))
    monkeypatch.setattr(internals, "_server", lambda: server)
    monkeypatch.setattr(internals, "_script_run", lambda: SimpleNamespace(session_id="a"))
    close = internals.session_closer()
    assert not close() and state and not closed
    connected.clear()
    assert close() and not state and closed == ["a"]
