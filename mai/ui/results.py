"""Parts shared by the pages that show one analysis: its answer, its cautions and the choice of an area."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from mai.charts.marks import flagged_first
from mai.domain.areas import Areas
from mai.methods.analysis import Analysis
from mai.present import findings
from mai.present.area_names import area_names, full_area_names
from mai.present.tables import Sheet
from mai.ui.state import session
from mai.ui.text import PageText, escape
from mai.ui.widgets import choose, resend_if_renamed, show_table

_GROUP_MARKS = {"HL": ":orange[▼]", "HU": ":blue[■]"}
_MOST_LISTED = 200  # more than any prefecture's towns


def show_groups(analysis: Analysis, t: PageText, focus: str = "") -> None:
    lines = [f"**{escape(findings.headline(analysis, t, focus))}**"]
    for group, mark in _GROUP_MARKS.items():
        if sentence := findings.group_sentence(analysis, group, t, focus):
            lines.append(f"{mark} **{group}** {escape(sentence)}")
    if not lines[1:] and (sentence := findings.high_sentence(analysis, t, focus)):
        lines.append(f":yellow[●] {escape(sentence)}")
    st.markdown("  \n".join(lines))


def show_cautions(analysis: Analysis, t: PageText) -> None:
    if cautions := findings.cautions(analysis):
        st.markdown(" ".join(f":orange[**※**] :small[{t.md(caution)}]" for caution in cautions))


def _area_labels(areas: Areas, focus: str, t: PageText) -> dict[str, str]:
    """Of the focus's areas, or of all. A table of prefectures offers them all."""
    narrows = focus in areas.prefectures and focus and areas.level != "prefecture"
    if narrows:
        areas = areas.take(row for row, code in enumerate(areas.prefectures) if code == focus)
    names = zip(areas.codes, (area_names if narrows else full_area_names)(areas, t), strict=True)
    return {code: f"{name} {code}" if code.isdecimal() else name for code, name in names}


def _search(label: str, labels: dict[str, str], key: str, first: str, t: PageText, **extra: Any) -> str:
    """A box that finds an area, and is empty while another is chosen: showing each would rebuild its list."""
    box = f"{key}_search"

    def take() -> None:
        st.session_state[key] = st.session_state[box] or st.session_state[key]

    if st.session_state.get(key) not in labels:
        st.session_state[key] = first
    code: str = st.session_state[key]
    if st.session_state.get(box) not in (None, code):
        st.session_state[box] = None
    resend_if_renamed(box, labels)
    hint = t("overview.search")
    st.selectbox(label, labels, None, labels.__getitem__, box, on_change=take, placeholder=hint, **extra)
    return code


def choose_area(
    analysis: Analysis,
    label: str,
    t: PageText,
    key: str = "area",
    focus: str = "",
    beside_map: bool = False,
    **extra: Any,
) -> str:
    """It starts at the leading flagged area, else the focus's highest, or the focus if that is an area."""
    areas = analysis.counts.areas
    labels = session().workspace.remembered(_area_labels, areas, focus, t)
    own = [code for code, its in zip(areas.codes, areas.prefectures, strict=True) if its == focus]
    if focus and areas.level == "prefecture" and st.session_state.get(f"{key}_focus") != focus:
        st.session_state[key] = next(iter(own), "")
    st.session_state[f"{key}_focus"] = focus
    highest = (-analysis.columns["standardised_ratio"]).argsort().tolist() if focus else []
    leading = (areas.codes[row] for row in (*flagged_first(analysis), *highest))
    first = next((code for code in leading if code in labels), next(iter(labels)))
    if beside_map and len(labels) > _MOST_LISTED:  # the map then says which is chosen
        return _search(label, labels, key, first, t, **extra)
    return choose(label, list(labels), labels.__getitem__, key, first, **extra)


def selectable_table(sheet: Sheet, codes: Sequence[str], key: str, t: PageText) -> None:
    """A table of areas in which clicking a row chooses that area."""

    def select() -> None:
        if cells := st.session_state[key]["selection"]["cells"]:
            st.session_state["area"] = codes[cells[0][0]]

    show_table(sheet, t, key=key, on_select=select, selection_mode="single-cell")
