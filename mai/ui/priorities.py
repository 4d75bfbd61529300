"""The priorities page: the ranked findings and the grid, in which a click opens an area and item."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from jinja2 import Environment, FileSystemLoader, Template

from mai.present import priority_words as words
from mai.present.doubts import checks_made
from mai.present.priorities import Priorities, build_priorities
from mai.present.priority_tables import LOOKS, build_grid
from mai.text import Translator
from mai.ui.briefing import show_briefing_exports
from mai.ui.navigation import page
from mai.ui.state import CONTROL, forget_widgets, session
from mai.ui.text import PageText, escape
from mai.workspace.store import Choice, Workspace

_BROWSER = Path(__file__).parent / "browser"
# Every medical area and any prefecture's towns fit; a nation of towns would only be slow.
_MOST_ROWS = 400


@cache
def _template() -> Template:
    return Environment(loader=FileSystemLoader(_BROWSER), autoescape=True).get_template("priorities.html")


@cache
def _assets() -> dict[str, Any]:
    return {kind: (_BROWSER / f"priorities.{kind}").read_text(encoding="utf-8") for kind in ("js", "css")}


def _findings_html(priorities: Priorities, t: Translator) -> str:
    found = [words.word(priorities, entry, t) for entry in priorities.findings]
    reference = words.reference_name(priorities, t)
    return str(_template().make_module({"t": t}).findings(found, reference))  # type: ignore[attr-defined]


def _grid_html(priorities: Priorities, t: Translator) -> str:
    grid = build_grid(priorities, t)
    return str(_template().make_module({"t": t, "looks": LOOKS}).grid(grid, _MOST_ROWS))  # type: ignore[attr-defined]


def _show_clickable(html: str, key: str, priorities: Priorities, t: PageText) -> None:
    view = st.components.v2.component("priorities", **_assets(), isolate_styles=False)
    clicked = view(key=key, data=html, on_open_change=lambda: None).get("open")
    if item := clicked and next((each for each in priorities.items if each.key == clicked["item"]), None):
        forget_widgets(CONTROL)
        session().choice = replace(item.choice, focus=session().focus)
        st.session_state["area"] = clicked["area"]
        st.switch_page(page("overview", t))


def show_priorities(workspace: Workspace, choice: Choice, t: PageText) -> None:
    priorities = workspace.remembered(build_priorities, workspace, choice)
    badge = f" :orange-badge[{t.md('common.invented')}]" if priorities.invented else ""
    st.subheader(escape(words.headline(priorities, t)) + badge, anchor=False)
    if priorities.items and all(len(item.analysis.assessed) == 1 for item in priorities.items):
        # Against itself an area is 100 in every item, which would read as an all-clear.
        st.page_link(page("profile", t), label=t.md("profile.open_national") + " →")
        return
    hint = (
        ""
        if priorities.areas.only_prefecture or not any(priorities.areas.prefectures)
        else t("board.choose_focus")
    )
    st.caption(escape(t("findings.separator").join(filter(None, (words.subject(priorities, t), hint)))))
    # Implausible data elsewhere only moves the reference, so it waits below the findings.
    warnings = list(map(t, words.data_warnings(priorities, t)))
    is_hers = any(entry.implausible for entry in priorities.findings)
    if is_hers:
        st.warning(escape("\n".join(warnings)))
    if priorities.findings:
        _show_clickable(workspace.remembered(_findings_html, priorities, t), "findings", priorities, t)
    if priorities.items:
        st.caption(
            escape(t.sentences(words.more_sentence(priorities, t), words.better_sentence(priorities, t)))
        )
        show_briefing_exports(workspace, choice, t)
        _show_clickable(workspace.remembered(_grid_html, priorities, t), "grid", priorities, t)
    flagged = next((entry.item.analysis for entry in priorities.findings if entry.group), None)
    notes = [
        checks_made(flagged, t) if flagged else "",
        *map(t, words.cutoff_notes(priorities)),
        *map(t, words.skipped_messages(priorities, t)),
        t("board.one_item") if len(priorities.items) == 1 else "",
    ]
    if notes := list(filter(None, notes if is_hers else [*warnings, *notes])):
        st.markdown("  \n".join(f":orange[**※**] :small[{escape(note)}]" for note in notes))
