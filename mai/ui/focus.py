"""The officer's own prefecture: chosen once, and followed by every page and export."""

from collections.abc import Iterable

import streamlit as st

from mai.domain.values import Table
from mai.present.area_names import prefecture_name
from mai.ui.state import session
from mai.ui.text import PageText
from mai.ui.widgets import choose


def focus_control(prefectures: Iterable[str], t: PageText) -> str:
    """The focus, or "" where it does not narrow these prefectures. It is then kept for other pages."""
    current = session()
    known = sorted({code for code in set(prefectures) if prefecture_name(code, t)})
    if len(known) < 2:
        return ""
    elsewhere = [current.focus] if current.focus and current.focus not in known else []
    with st.sidebar:
        current.focus = choose(
            t.md("nav.focus"),
            ["", *elsewhere, *known],
            lambda code: prefecture_name(code, t) or t("nav.no_focus"),
            "focus",
            current.focus,
        )
    return current.focus if current.focus in known else ""


def _prefectures(tables: tuple[Table, ...]) -> frozenset[str]:
    return frozenset(code for table in tables for code in set(table.areas.prefectures) if code)


def focus_on_loaded_tables(t: PageText) -> None:
    """The control for the pages of health-check tables. A focus that no table holds is dropped."""
    current = session()
    loaded = current.workspace.remembered(_prefectures, tuple(current.workspace.tables))
    if loaded and current.focus and current.focus not in loaded:
        current.focus = st.session_state["focus"] = ""
    focus_control(loaded, t)
