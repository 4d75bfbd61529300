"""The pages, in the order of the menu."""

import streamlit as st

from mai.resources import APP_DIR
from mai.ui.text import PageText

MAIN_PAGES = ("overview", "profile", "trend", "regression", "simulator", "files")
TOOL_PAGES = ("mortality", "survey", "risk")


def page(name: str, t: PageText) -> st.Page:
    return st.Page(APP_DIR / "pages" / f"{name}.py", title=t(f"nav.{name}"), default=name == MAIN_PAGES[0])


def menu(t: PageText) -> st.Page:
    """Draw the menu, and give the page that the visitor is on."""
    sections = {
        "": [page(name, t) for name in MAIN_PAGES],
        t("nav.companions"): [page(name, t) for name in TOOL_PAGES],
    }
    return st.navigation(sections, position="top")
