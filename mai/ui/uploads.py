"""Taking in files, and the data check that comes before any result."""

from collections import Counter
from collections.abc import Sequence

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from mai.demo import checkups
from mai.exports.spreadsheets import to_csv, to_xlsx
from mai.exports.templates import count_template
from mai.present.data_check import files_sheet, problems_sheet
from mai.readers.formats.input_file import InputFile
from mai.ui.navigation import page
from mai.ui.state import session, take_in
from mai.ui.text import PageText
from mai.ui.widgets import download, show_problems, show_table, show_wrapping_table
from mai.workspace.loading import open_files
from mai.workspace.saved import Saved
from mai.workspace.store import Workspace


def uploaded_files(label: str, key: str, several: bool = True) -> list[UploadedFile]:
    """What has just been dropped. Call `discard_uploads` once it is read."""
    turn = st.session_state.get(f"{key}_turn", 0)
    found = st.file_uploader(label, accept_multiple_files=several, key=f"{key}_{turn}")
    return found if isinstance(found, list) else [found] if found else []


def discard_uploads(uploads: Sequence[UploadedFile], key: str) -> None:
    """Empty the drop zone. Streamlit would keep the bytes, which may be records, until the visitor left."""
    context = get_script_run_ctx()
    remove = getattr(context and context.uploaded_file_mgr, "remove_file", None)
    for upload in uploads:
        if context and remove:
            remove(context.session_id, upload.file_id)
    st.session_state[f"{key}_turn"] = st.session_state.get(f"{key}_turn", 0) + 1
    st.rerun()


def drop_zone(t: PageText) -> None:
    if uploads := uploaded_files(t.md("overview.upload"), "upload"):
        bar = st.progress(0.0)

        def progress(share: float, name: str) -> None:
            bar.progress(share, t.md("overview.reading", file=name))

        files = [InputFile(upload.name, upload.getvalue()) for upload in uploads]
        take_in(open_files(files, criteria=session().criteria, progress=progress))
        discard_uploads(uploads, "upload")


def demo_and_template(t: PageText) -> None:
    with st.container(horizontal=True):
        loaded = any(each.file == checkups.FILE for each in session().workspace.files)
        if not loaded and st.button(t.md("common.load_demo"), type="primary", key="load_demo"):
            take_in(Saved((checkups.survey().loaded,)))
            st.rerun()
        download(t.md("files.template_xlsx"), lambda: to_xlsx([count_template(t)], (), t), "template.xlsx")
        download(t.md("files.template_csv"), lambda: to_csv(count_template(t), t), "template.csv")


def show_errors(t: PageText) -> None:
    """Files that were not read are never folded away."""
    workspace = session().workspace
    show_problems([problem for problem in workspace.problems if problem.severity == "error"], t)
    if failed := [loaded for loaded in workspace.files if loaded.failed]:
        with st.container(horizontal=True, vertical_alignment="center"):
            if any(loaded.original for loaded in failed):
                st.page_link(page("files", t), label=t.md("overview.map_your_columns") + " →")
            rest = Workspace(tuple(loaded for loaded in workspace.files if not loaded.failed))
            st.button(t.md("overview.dismiss"), type="tertiary", on_click=session().change, args=(rest,))


def show_data_check(t: PageText) -> None:
    workspace = session().workspace
    show_table(files_sheet(workspace.files, t), t)
    if workspace.problems:
        sheet = workspace.remembered(problems_sheet, tuple(workspace.problems), t)
        show_wrapping_table(sheet, t)
        download(t.md("files.download_check"), lambda: to_csv(sheet, t), "data_check.csv")


def data_check_bar(t: PageText) -> None:
    workspace = session().workspace
    found = Counter(problem.severity for problem in workspace.problems)
    label = t.md(
        "overview.check_label",
        files=len(workspace.files),
        errors=found["error"],
        warnings=found["warning"],
    )
    bar = st.expander(
        f":orange[**{label}**]" if found["warning"] else label, key="data_check", on_change="rerun"
    )
    with bar:
        drop_zone(t)
        if bar.open:
            show_data_check(t)
            st.page_link(page("files", t), label=t.md("overview.to_files") + " →")
    show_errors(t)


def welcome(t: PageText, pitch: str) -> None:
    """What a page shows, and then stops at, until there is a table."""
    st.markdown(t.md(pitch))
    drop_zone(t)
    show_errors(t)
    for loaded in session().workspace.files:
        if loaded.layout:
            st.info(t.md("files.waiting", file=loaded.file, layout=loaded.layout))
    demo_and_template(t)
    st.subheader(t.md("overview.how_title"), anchor=False)
    st.markdown("\n".join(f"{step}. {t.md(f'overview.how_{step}')}" for step in (1, 2, 3)))
    st.stop()
