"""The parts of the profile and trend pages."""

from functools import partial

import streamlit as st

from mai.charts.profile import curve_chart, spine_chart, year_chart
from mai.present.area_tables import curve_sheet
from mai.present.notes import analysis_notes
from mai.present.profile import Profile, build_profile, item_sheet, year_sheet
from mai.ui.hiding import hiding_control
from mai.ui.state import hide_below
from mai.ui.text import PageText
from mai.ui.widgets import download, download_sheets, show_chart, show_table
from mai.workspace.store import Choice, Workspace


def profiles(workspace: Workspace, choice: Choice, code: str, t: PageText) -> tuple[Profile, Profile]:
    """The profile for the screen, and the one for downloads."""
    shown = build_profile(workspace, choice, code, t)
    return shown, build_profile(workspace, choice, code, t, hide_below()) if hide_below() else shown


def show_curves(profile: Profile, exported: Profile, t: PageText) -> None:
    st.subheader(t.md("profile.curves"), anchor=False)
    if not profile.curves:
        st.info(t.md("profile.no_curves"))
        return
    for column, (sex, curves) in zip(st.columns(len(profile.curves)), profile.curves.items(), strict=True):
        with column:
            st.markdown(f"**{t.md(f'common.{sex}')}**")
            sheet = partial(curve_sheet, exported.curves.get(sex, {}), profile.invented, t)
            show_chart(curve_chart(curves, profile.invented, t, 290), f"curve_{sex}", t, sheet)


def show_items(profile: Profile, exported: Profile, t: PageText) -> None:
    st.subheader(t.md("profile.items"), anchor=False)
    st.caption(
        t.md("profile.items_help") + " " + (t.md("profile.one_item") if len(profile.items) == 1 else "")
    )
    show_chart(spine_chart(profile, t), "spine", t, partial(item_sheet, exported, t))
    show_table(item_sheet(profile, t), t)


def show_years(profile: Profile, exported: Profile, t: PageText) -> None:
    for column, figure in zip(st.columns(2), ("mai", "adjusted_prevalence"), strict=True):
        with column:
            show_chart(year_chart(profile, figure, t), f"years_{figure}", t, partial(year_sheet, exported, t))


def show_profile_exports(workspace: Workspace, profile: Profile, t: PageText) -> None:
    def report() -> bytes:
        from mai.exports.report import area_report

        return area_report(workspace, profile, t)

    with st.container(horizontal=True, vertical_alignment="center"):
        download(t.md("report.download"), report, "mai_profile.html", type="primary")
        notes = [(t("column.area_name"), profile.name), *analysis_notes(profile.analysis, t, profile.sources)]
        download_sheets(lambda: [item_sheet(profile, t), year_sheet(profile, t)], notes, "mai_profile", t)
        hiding_control(t)
