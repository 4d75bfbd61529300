"""The list of loaded files, and saving them as one."""

import streamlit as st

from mai.exports.spreadsheets import to_xlsx
from mai.exports.templates import grouping_template
from mai.ui.navigation import page
from mai.ui.state import session, snapshot
from mai.ui.text import PageText
from mai.ui.uploads import show_data_check
from mai.ui.widgets import choose, download, show_problems
from mai.workspace.saved import save
from mai.workspace.store import Workspace


def save_button(t: PageText) -> None:
    current = session()
    if not current.workspace.files:
        st.sidebar.caption(t.md("files.resume_help"))
        return
    saved = snapshot()

    def mark_saved() -> None:
        current.unsaved = False

    with st.sidebar:
        download(
            t.md("files.save"), lambda: save(saved), "workspace.mai", type="primary", on_click=mark_saved
        )
        st.caption(t.md("files.unsaved" if current.unsaved else "files.resume_help"))
        st.caption(t.md("files.save_help"))
        if current.workspace.tables:
            st.page_link(page("overview", t), label=t.md("files.to_map") + " →")


def show_files(t: PageText) -> None:
    current = session()
    workspace = current.workspace
    if not workspace.files:
        st.info(t.md("files.nothing_loaded"))
        return
    show_problems([problem for problem in workspace.problems if problem.severity != "info"], t)
    show_data_check(t)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        file = choose(t.md("column.file"), [loaded.file for loaded in workspace.files], str, "file_to_remove")
        st.button(t.md("files.remove"), on_click=current.change, args=(workspace.without(file),))
        with st.popover(t.md("files.remove_all")):
            st.button(t.md("files.really_remove_all"), on_click=current.change, args=(Workspace(),))


def show_own_areas_help(t: PageText) -> None:
    for kind in ("grouping", "boundaries"):
        st.subheader(t.md(f"files.{kind}"), anchor=False)
        st.markdown(t.md(f"files.{kind}_help"))
        loaded = [each for each in session().workspace.files if getattr(each, kind)]
        if loaded and loaded[-1].layout:
            st.success(t.md("files.in_use", file=loaded[-1].file, layout=loaded[-1].layout))
        if kind == "grouping":
            download(
                t.md("common.download_template"),
                lambda: to_xlsx([grouping_template(t)], (), t),
                "grouping.xlsx",
            )
