"""The export buttons of the briefing and of the reports, with their date and office."""

import datetime
import time
from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from mai.charts.map_colours import Colouring
from mai.exports.document import Byline, Document
from mai.exports.files import render
from mai.present.profile import Profile
from mai.ui.hiding import hiding_control
from mai.ui.page_frame import page_fragment
from mai.ui.state import hide_below
from mai.ui.text import PageText
from mai.ui.widgets import download
from mai.workspace.store import Choice, Workspace

_PPTX_TYPE = "application/vnd.openxmlformats-officedocument.presentationml.presentation"
_LONGEST_OFFICE = 60
_POLL, _PATIENCE = 0.15, 20  # seconds; the second is for a build that shows no sign of life


@dataclass
class _Progress:
    """Written by the thread that builds a download, which may not touch the page, and read by the page."""

    asked: int = 0
    finished: int = 0
    slides: tuple[int, int] = (0, 0)

    def ask(self) -> None:
        self.asked += 1

    def advance(self, done: int, total: int) -> None:
        self.slides = done, total


def byline_control(t: PageText) -> Byline:
    with st.popover(t.md("briefing.byline"), type="tertiary"):
        day = st.date_input(t.md("briefing.date"), key="byline_date", persist_state="session")
        office = st.text_input(
            t.md("briefing.office"),
            key="byline_office",
            max_chars=_LONGEST_OFFICE,
            placeholder=t("briefing.office_example"),
            persist_state="session",
        )
    return Byline(day or datetime.date.today(), office)


def _watch(progress: _Progress, t: PageText) -> None:
    bar, seen, since = st.empty(), progress.slides, time.monotonic()
    while progress.finished < progress.asked and time.monotonic() - since < _PATIENCE:
        done, total = progress.slides
        text = t.md("briefing.built", done=done, total=total) if total else t.md("briefing.building")
        bar.progress(done / (total or 1), text)
        if progress.slides != seen:
            seen, since = progress.slides, time.monotonic()
        time.sleep(_POLL)
    progress.asked = progress.finished
    bar.empty()


def _download(
    label: str, describe: Callable[[], Document], name: str, t: PageText, primary: bool = False
) -> None:
    kind = name.rpartition(".")[2]
    download(
        t.md(label), lambda: render(describe(), kind, t), name, type="primary" if primary else "secondary"
    )


@page_fragment
def show_briefing_exports(workspace: Workspace, choice: Choice, t: PageText) -> None:
    """One row. A click builds the file and saves it; the slides show their progress beneath."""
    progress: _Progress = st.session_state.setdefault("_slide_progress", _Progress())

    def describe() -> Document:
        from mai.exports import briefing
        from mai.present.priorities import build_priorities

        return briefing.describe(build_priorities(workspace, choice, threshold), byline, t)

    def slides() -> bytes:
        try:
            return render(describe(), "pptx", t, progress.advance)
        finally:
            progress.finished, progress.slides = progress.finished + 1, (0, 0)

    with st.container(horizontal=True, vertical_alignment="center"):
        label = t.md("briefing.download_pptx")
        st.download_button(
            label,
            slides,
            "mai_briefing.pptx",
            _PPTX_TYPE,
            "download_slides",
            on_click=progress.ask,
            type="primary",
        )
        _download("briefing.download_xlsx", describe, "mai_briefing.xlsx", t)
        _download("briefing.download_html", describe, "mai_briefing.html", t)
        byline, threshold = byline_control(t), hiding_control(t)
    if progress.asked > progress.finished:
        _watch(progress, t)


def item_report_buttons(
    workspace: Workspace, choice: Choice, colouring: Callable[[], Colouring], t: PageText
) -> None:
    """The report and the workbook of one item, for a horizontal container."""

    def describe() -> Document:
        from mai.exports.reports import item_report

        return item_report(workspace, choice, threshold, byline, t, colouring())

    _download("report.download", describe, "mai_report.html", t, primary=True)
    _download("common.download_xlsx", describe, "mai_report.xlsx", t)
    byline, threshold = byline_control(t), hide_below()


def area_report_button(workspace: Workspace, profile: Profile, t: PageText) -> None:
    """`profile` has its small counts hidden already, if they are to be."""

    def describe() -> Document:
        from mai.exports.reports import area_report

        return area_report(workspace, profile, byline, t)

    _download("report.download", describe, "mai_profile.html", t, primary=True)
    byline = byline_control(t)
