"""Running the dashboard without a browser."""

from streamlit.testing.v1 import AppTest

from tests.files import ROOT


def checked(app):
    assert not app.exception and [error.value for error in app.error] == []
    return app


def run_page(page, session, language="en", **state):
    app = AppTest.from_file(ROOT / "dashboard.py", default_timeout=300)
    for key, value in {"language": language, "session": session, **state}.items():
        app.session_state[key] = value
    return checked(app.switch_page(f"pages/{page}.py").run())
