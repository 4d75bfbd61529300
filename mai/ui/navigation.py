"""The pages, in the order of the menu."""

import streamlit as st

from mai.resources import APP_DIR
from mai.ui.text import PageText

MAIN_PAGES = ("overview", "priorities", "profile", "trend", "regression", "simulator", "files")
TOOL_PAGES = ("mortality", "survey", "risk")
HOME = MAIN_PAGES[0]
_FOLDED = ("trend", *TOOL_PAGES)


def page(name: str, t: PageText) -> st.Page:
    path, title = APP_DIR / "pages" / f"{name}.py", t(f"nav.{name}")
    return st.Page(path, title=title, default=name == HOME, url_path="home" if name == HOME else name)


def menu(t: PageText) -> st.Page:
    """Draw the menu, and give the page that the visitor is on."""
    # Streamlit serves the first page at the root alone, so a hidden page answers to its name.
    alias = st.Page(lambda: st.switch_page(page(HOME, t)), title=HOME, url_path=HOME, visibility="hidden")
    sections = {
        "": [*(page(name, t) for name in MAIN_PAGES if name not in _FOLDED), alias],
        t("nav.more"): [page(name, t) for name in _FOLDED],
    }
    current = st.navigation(sections, position="top")
    st.session_state["page"] = current.url_path or HOME
    return current


def current_page() -> str:
    return str(st.session_state["page"])
