"""Taking in files, and the data check that comes before any result."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from mai.demo import checkups
from mai.domain.problems import Problem
from mai.exports.spreadsheets import to_csv, to_xlsx
from mai.exports.templates import count_template
from mai.present.data_check import files_sheet, problems_sheet
from mai.present.doubts import loading_warnings
from mai.readers.answers import Answers
from mai.readers.dispatch import read_together
from mai.readers.formats.input_file import InputFile
from mai.readers.loaded_file import LoadedFile
from mai.text.folding import folded
from mai.ui.asking import Desk, ask_about_next, retry_waiting
from mai.ui.drop import dropped_files, empty_drop_zone
from mai.ui.navigation import current_page, page
from mai.ui.page_intro import empty_page
from mai.ui.state import hide_below, session, take_in
from mai.ui.text import PageText, escape
from mai.ui.widgets import download, show_problems, show_table
from mai.workspace.attempt import Attempt
from mai.workspace.loading import as_loaded, open_files
from mai.workspace.saved import Saved

_MOST_LINES = 50
_ROWS_IN_VIEW = 7
_TABLE_HEIGHT = 300


def checkup_desk(name: str = "checkups") -> Desk[LoadedFile]:
    return Desk.of(name, partial(read_together, criteria=session().criteria))


def take_files(files: Sequence[InputFile], t: PageText) -> None:
    """Load what needs no answer. The rest waits for `show_questions`."""
    bar, desk, current = st.progress(0.0), checkup_desk(), session()

    def progress(share: float, name: str) -> None:
        bar.progress(min(share, 1.0), t.md("overview.reading", file=name))

    def hold(tried: Attempt[LoadedFile]) -> None:
        desk.waiting = [each for each in desk.waiting if each.name != tried.name] + [tried]

    known = current.answers
    opened = open_files(files, Answers(remembered=known), current.criteria, progress, hold)
    desk.next_turn()
    take_in(opened)
    if opened.answers.keys() - known.keys():
        st.toast(t.md("files.answers_taken"))
        retry_waiting(desk, _take, t)
    bar.empty()


def _take(tried: Attempt[LoadedFile]) -> None:
    take_in(Saved((as_loaded(tried),)))


def show_questions(t: PageText) -> None:
    ask_about_next(checkup_desk(), _take, t)


def _uploader(t: PageText) -> None:
    if uploads := dropped_files(t.md("files.upload"), "upload"):
        take_files([InputFile(upload.name, upload.getvalue()) for upload in uploads], t)
        empty_drop_zone(uploads, "upload")


def drop_zone(t: PageText) -> None:
    _uploader(t)
    show_questions(t)


def demo_and_template(t: PageText) -> None:
    with st.container(horizontal=True):
        offered = not session().workspace.tables
        if offered and st.button(t.md("common.load_demo"), type="primary", key="load_demo"):
            take_in(Saved((checkups.survey().loaded,)))
            st.rerun()
        download(t.md("files.template_xlsx"), lambda: to_xlsx([count_template(t)], (), t), "template.xlsx")
        download(t.md("files.template_csv"), lambda: to_csv(count_template(t), t), "template.csv")


def show_errors(t: PageText) -> None:
    """Files that were not read are never folded away."""
    workspace = session().workspace
    show_problems(folded(problem for problem in workspace.problems if problem.severity == "error"), t)
    if any(loaded.failed for loaded in workspace.files):
        rest = replace(workspace, files=tuple(loaded for loaded in workspace.files if not loaded.failed))
        st.button(t.md("files.dismiss"), type="tertiary", on_click=session().change, args=(rest,))


def show_file_table(t: PageText) -> None:
    if read := [
        each for each in session().workspace.files if each.tables or each.grouping or each.boundaries
    ]:
        show_table(files_sheet(read, t), t, height=_TABLE_HEIGHT if read[_ROWS_IN_VIEW:] else "auto")


def _show_lines(problems: Sequence[Problem], t: PageText) -> None:
    lines = [t.problem(problem) for problem in problems[:_MOST_LINES]]
    lines += [t("common.and_more", count=len(problems) - len(lines))] if problems[_MOST_LINES:] else []
    st.markdown("\n".join(f"- {escape(line)}" for line in lines))


def _findings(t: PageText, hiding: bool = False) -> list[Problem]:
    """Implausible figures first, then what reading found."""
    workspace = session().workspace
    return [*workspace.remembered(loading_warnings, workspace, t, hiding), *workspace.problems]


def show_findings(t: PageText) -> None:
    """Warnings in view and routine notes folded away. Errors are `show_errors`' to show."""
    problems = _findings(t)
    lines = folded(problems)
    for severity in ("warning", "info"):
        if found := [problem for problem in lines if problem.severity == severity]:
            with st.expander(t.md(f"files.found_{severity}", count=len(found)), severity == "warning"):
                _show_lines(found, t)
    if problems:
        label, exported = t.md("files.download_check"), _findings(t, bool(hide_below()))
        download(
            label,
            lambda: to_csv(problems_sheet(exported, t), t),
            "data_check.csv",
            type="tertiary",
            icon=":material/download:",
        )


def data_check_bar(t: PageText) -> None:
    workspace = session().workspace
    found = Counter(problem.severity for problem in folded(_findings(t)))
    label = t.md(
        "files.check_label", files=len(workspace.files), errors=found["error"], warnings=found["warning"]
    )
    bar = st.expander(
        f":orange[**{label}**]" if found["warning"] else label, key="data_check", on_change="rerun"
    )
    with bar:
        _uploader(t)
        if bar.open:
            show_file_table(t)
            show_findings(t)
            st.page_link(page("files", t), label=t.md("files.to_files") + " →")
    show_questions(t)
    show_errors(t)


def welcome(t: PageText) -> None:
    """What a page shows, and then stops at, until there is a table."""
    if checkup_desk().waiting:
        show_questions(t)
        _uploader(t)
        show_errors(t)
        st.stop()
    empty_page(current_page(), t)
    _uploader(t)
    show_errors(t)
    for loaded in session().workspace.files:
        if loaded.layout and (loaded.grouping or loaded.boundaries):
            st.info(t.md("files.waiting", file=loaded.file, layout=loaded.layout))
    demo_and_template(t)
    steps = "\n".join(f"{step}. {t.md(f'files.how_{step}')}" for step in (1, 2, 3))
    st.markdown(f"**{t.md('files.how_title')}**\n{steps}")
    st.stop()
