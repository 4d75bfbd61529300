"""What surrounds every page: menu, language switch, reload warning, and the guard against tracebacks."""

import json
import logging

import streamlit as st

from mai.domain.problems import InputError
from mai.text import LANGUAGES
from mai.ui.focus import focus_on_loaded_tables
from mai.ui.navigation import current_page, menu
from mai.ui.state import apply_pending_view, session
from mai.ui.text import PageText, escape, page_text
from mai.ui.visits import cookie_name, keep_work

_NAVIGATING = "navigating"
_FOCUSED_PAGES = ("overview", "priorities", "profile", "trend", "regression")
# Streamlit has no settings for these: its wide margins, and the English inside its drop zone.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 3.6rem 2rem 3rem; }
.page-heading { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 1rem; }
.page-heading h1 { font-size: 1.3rem; line-height: 1.3; margin: 0; padding: 0; }
.page-heading p { margin: 0; font-size: 0.9rem; opacity: 0.75; }
[data-testid="stSidebarHeader"] { height: 2.2rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] { gap: 0.7rem; }
[data-testid="stFileUploaderDropzoneInstructions"] > * { display: none; }
[data-testid="stFileUploaderDropzoneInstructions"]::after { content: %s; opacity: 0.7; }
[data-testid="stFileUploaderDropzone"] button p { font-size: 0; }
[data-testid="stFileUploaderDropzone"] button p::after { content: %s; font-size: 0.95rem; }
[data-testid="stTable"] td:not(:last-child) * { white-space: nowrap; }
</style>"""
_SCRIPT = """<script>
document.documentElement.lang = "%s";
window.onbeforeunload = %s;
document.cookie = "%s=%s; path=/; SameSite=Strict";
</script>"""


def _browser_settings(token: str, t: PageText) -> None:
    words = (json.dumps(t(key), ensure_ascii=False) for key in ("common.drop_files", "common.browse"))
    st.html(_STYLE % tuple(words))
    warning = "(event) => event.preventDefault()" if session().unsaved or session().has_tool_file else "null"
    st.sidebar.html(_SCRIPT % (t.language, warning, cookie_name(), token), unsafe_allow_javascript=True)


def run_dashboard() -> None:
    apply_pending_view()
    token = keep_work()
    t = page_text()
    st.set_page_config(page_title=t("common.app"), layout="wide", initial_sidebar_state=280)
    current = menu(t)
    st.sidebar.segmented_control(
        "言語 / Language",
        LANGUAGES,
        format_func={"ja": "日本語", "en": "English"}.__getitem__,
        key="language",
        required=True,
        label_visibility="collapsed",
        persist_state="session",
    )
    _browser_settings(token, t)
    st.session_state[_NAVIGATING] = True
    try:
        if current_page() in _FOCUSED_PAGES:
            focus_on_loaded_tables(t)
        current.run()
    except InputError as error:
        is_prompt = error.problem.message.key == "analysis.cutoff_needed"
        (st.info if is_prompt else st.error)(escape(t.problem(error.problem)))
    except Exception:
        logging.getLogger(__name__).exception("Page failed")
        st.error(t.md("common.unexpected"))


def start_page() -> PageText:
    """Every page's first call. A deep link to a cold server skips dashboard.py, so navigate here."""
    if not st.session_state.pop(_NAVIGATING, False):
        run_dashboard()
        st.stop()
    return page_text()
