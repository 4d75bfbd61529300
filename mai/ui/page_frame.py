"""What surrounds every page: menu, language switch, reload warning, and the guard against tracebacks."""

import json
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import ParamSpec

import streamlit as st

from mai.domain.problems import InputError
from mai.readers.formats.input_file import InputFile
from mai.text import LANGUAGES
from mai.ui.focus import focus_on_loaded_tables
from mai.ui.navigation import current_page, menu
from mai.ui.state import apply_pending_view, session
from mai.ui.text import PageText, escape, page_text
from mai.ui.uploads import take_files
from mai.ui.visits import cookie_name, keep_work
from mai.workspace.start_files import handed_over

Arguments = ParamSpec("Arguments")
_NAVIGATING = "navigating"
_FOCUSED_PAGES = ("overview", "priorities", "profile", "trend", "regression")
_STYLE = Path(__file__).with_name("frame.css").read_text(encoding="utf-8")
_WORDS_IN_STYLE = {
    "drop-files": "common.drop_files",
    "browse": "common.browse",
    "more-pages": "nav.more_pages",
}
_MASTHEAD = """<div class="product-name">{name}</div><script>
document.documentElement.lang = "{language}";
window.onbeforeunload = {warning};
document.cookie = "{cookie}={token}; path=/; SameSite=Strict";
</script>"""


def _masthead(token: str, t: PageText) -> None:
    """The product's name, and what the browser needs: the style, the token and the closing warning."""
    words = (f"--{name}: {json.dumps(t(key), ensure_ascii=False)};" for name, key in _WORDS_IN_STYLE.items())
    st.html(f"<style>:root {{ {' '.join(words)} }}\n{_STYLE}</style>")
    warning = "(event) => event.preventDefault()" if session().unsaved else "null"
    masthead = _MASTHEAD.format(
        name=t("common.app"), language=t.language, warning=warning, cookie=cookie_name(), token=token
    )
    st.sidebar.html(masthead, unsafe_allow_javascript=True)


def _load_start_files(t: PageText) -> None:
    """Each new visitor gets what `mai open` was given. A reload does not bring back what she has removed."""
    if not session().has_start_files and (paths := handed_over()):
        take_files([InputFile.at(path) for path in paths], t)
        session().has_start_files = True
        st.rerun()


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    t = page_text()
    try:
        yield
    except InputError as error:
        is_prompt = error.problem.message.key == "analysis.cutoff_needed"
        (st.info if is_prompt else st.error)(escape(t.problem(error.problem)))
    except Exception:
        logging.getLogger(__name__).exception("Page failed")
        st.error(t.md("common.unexpected"))


def run_dashboard() -> None:
    apply_pending_view()
    token = keep_work()
    t = page_text()
    st.set_page_config(page_title=t("common.app"), layout="wide", initial_sidebar_state=280)
    current = menu(t)
    _masthead(token, t)
    st.sidebar.segmented_control(
        "言語 / Language",
        LANGUAGES,
        format_func={"ja": "日本語", "en": "English"}.__getitem__,
        key="language",
        required=True,
        label_visibility="collapsed",
        persist_state="session",
    )
    with _without_tracebacks():
        _load_start_files(t)
        if current_page() in _FOCUSED_PAGES:
            focus_on_loaded_tables(t)
        st.session_state[_NAVIGATING] = True
        current.run()


def start_page() -> PageText:
    """Every page's first call. A deep link to a cold server skips dashboard.py, so navigate here."""
    if not st.session_state.pop(_NAVIGATING, False):
        run_dashboard()
        st.stop()
    return page_text()


def page_fragment(draw: Callable[Arguments, None], key: str | None = None) -> Callable[Arguments, None]:
    """`st.fragment`, doing what the frame would on its redraws: keeping the work, and wording errors."""

    @wraps(draw)
    def redraw(*args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        keep_work()
        with _without_tracebacks():
            draw(*args, **kwargs)

    return st.fragment(redraw, key=key)
