"""The control that hides small counts in downloads. `state.hide_below` gives its value."""

import streamlit as st

from mai.domain.counts import SMALL_COUNT
from mai.ui.state import hide_below
from mai.ui.text import PageText

_MOST = 1000


def hiding_control(t: PageText) -> int:
    """Place it once on a page, beside the exports and inside their horizontal container."""
    threshold = st.session_state.setdefault("hide_threshold", SMALL_COUNT)
    if st.checkbox(
        t.md("nav.hide", count=threshold),
        key="hide_small",
        help=t.md("nav.hide_help"),
        persist_state="session",
    ):
        st.session_state["hide_threshold"] = threshold  # else a box that appears late starts at its minimum
        st.number_input(
            t.md("nav.hide_threshold"),
            2,
            _MOST,
            key="hide_threshold",
            label_visibility="collapsed",
            width=70,
            persist_state="session",
        )
    return hide_below()
