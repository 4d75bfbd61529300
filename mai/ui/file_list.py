"""The list of loaded files, and saving them as one."""

from dataclasses import replace

import streamlit as st

from mai.exports.spreadsheets import to_xlsx
from mai.exports.templates import grouping_template
from mai.readers.answers import answers_file
from mai.readers.formats.input_file import InputFile
from mai.readers.loaded_file import LoadedFile
from mai.ui.asking import correct_settled, forget_upload
from mai.ui.navigation import page
from mai.ui.state import has_work, session, snapshot
from mai.ui.text import PageText
from mai.ui.uploads import checkup_desk, show_errors, show_file_table, show_findings
from mai.ui.widgets import choose, download
from mai.workspace.attempt import Attempt
from mai.workspace.loading import as_loaded
from mai.workspace.saved import save
from mai.workspace.store import Workspace


def save_button(t: PageText) -> None:
    current = session()
    if not has_work():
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


def _keep_only(workspace: Workspace) -> None:
    session().change(workspace)
    forget_upload("corrections")


def show_files(t: PageText) -> None:
    workspace = session().workspace
    if not workspace.files:
        st.info(t.md("files.nothing_loaded"))
        return
    show_errors(t)
    show_file_table(t)
    show_findings(t)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        file = choose(
            t.md("column.file"), [loaded.file for loaded in workspace.files], str, "file_to_remove", width=420
        )
        st.button(t.md("files.remove"), on_click=_keep_only, args=(workspace.without(file),))
        with st.popover(t.md("files.remove_all")):
            st.button(
                t.md("files.really_remove_all"), on_click=_keep_only, args=(replace(workspace, files=()),)
            )


def _show_answers(t: PageText) -> None:
    current = session()
    if answers := current.answers:
        st.caption(t.md("files.answers_help"))
        with st.container(horizontal=True):
            download(t.md("files.save_answers"), lambda: answers_file(answers), "answers.json")
            if st.button(t.md("files.forget_answers"), type="tertiary"):
                current.answers = {}
                st.rerun()


def show_layouts(t: PageText) -> None:
    """How each of an office's own files was read."""
    current = session()
    files = {each.file: each for each in reversed(current.workspace.files) if each.read_as.sheets}
    if not files:
        st.info(t.md("files.nothing_to_map"))
        _show_answers(t)
        return
    loaded = files[choose(t.md("column.file"), list(files), str, "mapping_file", width=420)]
    desk = checkup_desk("corrections")
    if not desk.settled or desk.settled.layouts.get(loaded.file) is not loaded.read_as:
        kept = (InputFile(loaded.file, loaded.original),) if loaded.original else ()
        desk.settled, desk.waiting = Attempt(kept, {loaded.file: loaded.read_as}), []
        desk.next_turn()

    def replace_file(tried: Attempt[LoadedFile]) -> None:
        current.change(current.workspace.replacing(as_loaded(tried).renamed(loaded.file)))
        st.toast(t.md("files.mapped"))

    correct_settled(desk, replace_file, t)
    _show_answers(t)


def show_own_areas_help(t: PageText) -> None:
    focus = session().focus
    for kind in ("grouping", "boundaries"):
        st.subheader(t.md(f"files.{kind}"), anchor=False)
        st.markdown(t.md(f"files.{kind}_help"))
        loaded = [each for each in session().workspace.files if getattr(each, kind)]
        if loaded and loaded[-1].layout:
            st.success(t.md("files.in_use", file=loaded[-1].file, layout=loaded[-1].layout))
        if kind == "grouping":
            download(
                t.md("common.download_template"),
                lambda: to_xlsx([grouping_template(t, focus)], (), t),
                "grouping.xlsx",
            )
