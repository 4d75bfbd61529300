"""What the tools' pages share: each has one input of its own, uploaded or its demo, and its downloads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import streamlit as st

from mai.domain.problems import InputError, Problem
from mai.exports.spreadsheets import to_xlsx
from mai.present.tables import Notes, Sheet
from mai.ui.asking import forget_upload, how_it_was_read, is_asking, settled_upload
from mai.ui.hiding import hiding_control
from mai.ui.page_intro import empty_page
from mai.ui.state import keep_tool_input, kept_tool_input
from mai.ui.text import PageText
from mai.ui.widgets import download, download_sheets, show_problems
from mai.workspace.attempt import Read

Data = TypeVar("Data")


@dataclass(frozen=True)
class Tool(Generic[Data]):
    name: str
    read: Read[Data]
    demo: Callable[[PageText], Data]
    template: Callable[[PageText], Sequence[Sheet]]
    pack: Callable[[Data], Any]  # to JSON for the saved file: counts, never persons
    unpack: Callable[[Any], Data]
    several: bool = False


def _offer_demo(tool: Tool[Data], is_empty: bool, t: PageText) -> None:
    with st.container(horizontal=True):
        if st.button(t.md("common.load_demo"), type="primary" if is_empty else "secondary"):
            keep_tool_input(tool.name, tool.demo(t), tool.pack, invented=True)
            forget_upload(tool.name)
            st.rerun()
        label, file = t.md("common.download_template"), f"{tool.name}_template.xlsx"
        download(label, lambda: to_xlsx(tool.template(t), (), t), file)


def tool_input(tool: Tool[Data], problems: Callable[[Data], Sequence[Problem]], t: PageText) -> Data | None:
    """The page's input. A file that cannot be read gets its cause, and what was loaded stays."""
    try:
        loaded = kept_tool_input(tool.name, tool.pack, tool.unpack)
    except InputError as error:
        show_problems([error.problem], t)
        loaded = None
    asking = is_asking(tool.name)
    if loaded is None and not asking:
        empty_page(tool.name, t)
    found = () if loaded is None else problems(loaded)
    routine = [problem for problem in found if problem.severity == "info"]
    label = t.md("tools.data_notes", count=len(routine)) if routine else t.md("tools.data")
    with st.container() if loaded is None or asking else st.expander(label):
        fresh = settled_upload(tool.name, t.md(f"{tool.name}.upload"), tool.read, t, tool.several)
        if fresh is not None:
            keep_tool_input(tool.name, fresh, tool.pack)
            st.rerun()
        _offer_demo(tool, loaded is None, t)
        if not asking:
            show_problems(routine, t)
            how_it_was_read(tool.name, t)
    show_problems([problem for problem in found if problem.severity != "info"], t)
    return loaded


def show_downloads(
    sheets: Callable[[], Sequence[Sheet]], notes: Notes, stem: str, t: PageText, can_hide: bool = True
) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        download_sheets(sheets, notes, stem, t)
        if can_hide:
            hiding_control(t)
