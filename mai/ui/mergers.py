"""The switch that adds former municipalities into today's."""

import streamlit as st

from mai.ui.state import CONTROL
from mai.ui.text import PageText
from mai.workspace.library import Library


def current_areas_control(library: Library, before: bool, t: PageText) -> bool:
    """Shown only where it would change something."""
    if not library.merger_notes:
        return before
    label, explanation = t.md("areas.current_areas"), t.md("areas.current_areas_help")
    return st.toggle(label, before, key=f"{CONTROL}current_areas", help=explanation)
