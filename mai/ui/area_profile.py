"""The parts of the profile page, some of which the trend page shares."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from mai.charts.profile import curve_chart, spine_chart, year_chart
from mai.domain.counts import Sex
from mai.methods.analysis import Analysis
from mai.methods.curves import AgeCurve
from mai.present import findings, national
from mai.present.area_tables import curve_sheet
from mai.present.doubts import checks_made
from mai.present.notes import analysis_notes
from mai.present.profile import Profile, build_profile, item_sheet, what_stands_out, year_sheet
from mai.ui.briefing import area_report_button
from mai.ui.chart_view import source_line
from mai.ui.hiding import hiding_control
from mai.ui.results import choose_area
from mai.ui.state import hide_below
from mai.ui.text import PageText, escape
from mai.ui.widgets import download_sheets, show_chart, show_sentences, show_subject, show_table
from mai.workspace.store import Choice, Workspace

CurvesBySex = Mapping[Sex, Mapping[str, AgeCurve]]


def show_analysis_subject(analysis: Analysis, t: PageText) -> None:
    source = analysis.counts.source
    show_subject(findings.subject(analysis, t), source.invented, t, source_line([source], t))


def chosen_profiles(workspace: Workspace, choice: Choice, t: PageText) -> tuple[Profile, Profile]:
    """Asks for an area, and gives its profile for the screen and the one for downloads."""
    analysis = workspace.analysis(choice)
    focus = findings.focus_of(analysis, choice.focus)
    code = choose_area(analysis, t.md("profile.search"), t, focus=focus, width=380)
    shown = build_profile(workspace, choice, code, t)
    return shown, build_profile(workspace, choice, code, t, hide_below()) if hide_below() else shown


def _show_curves(shown: CurvesBySex, exported: CurvesBySex, profile: Profile, t: PageText) -> None:
    if not shown:
        st.info(t.md("profile.no_curves"))
        return
    for column, (sex, curves) in zip(st.columns(len(shown)), shown.items(), strict=True):
        title, kept = t("profile.curves_of", sex=t(f"common.{sex}")), exported.get(sex, {})
        with column:
            st.markdown(f"**{escape(title)}**")
            sheet = partial(curve_sheet, kept, profile.invented, t)
            hidden = bool(kept) and partial(curve_chart, kept, profile.invented, t, 290)
            figure = curve_chart(curves, profile.invented, t, 290)
            show_chart(figure, f"curve_{sex}", t, sheet, title=f"{profile.name} {title}", shareable=hidden)


def show_answer(workspace: Workspace, choice: Choice, shown: Profile, exported: Profile, t: PageText) -> None:
    """The area in words and by age. An office's own area is also set beside any loaded NDB figures."""
    on_screen, kept = (national.beside_nation(workspace, choice, each) for each in (shown, exported))
    beside, hidden = on_screen.get(choice.item), kept.get(choice.item)
    curves, alone = (shown.curves, exported.curves), len(shown.analysis.assessed) == 1
    sentences, cautions = what_stands_out(shown, t), findings.cautions(shown.analysis)
    if isinstance(beside, national.Beside):
        compared = national.national_sentences(shown, beside, t)
        sentences = compared if alone else [*sentences, *compared]
        cautions = [*national.national_cautions(beside, t), *([] if alone else cautions)]
        if alone:
            for_export = (
                national.national_curves(exported, hidden, t) if isinstance(hidden, national.Beside) else {}
            )
            curves = national.national_curves(shown, beside, t), for_export
    show_sentences(sentences)
    _show_curves(*curves, shown, t)
    unchecked = checks_made(shown.analysis, t) if shown.analysis.columns["group"][shown.row] else ""
    if notes := t.sentences(*map(t, cautions), unchecked):
        st.caption(escape(notes))
    if on_screen:
        st.subheader(t.md("profile.national"), anchor=False)
        show_table(national.national_sheet(on_screen, shown.invented, t), t)
        sources = [each.national.source for each in kept.values() if isinstance(each, national.Beside)]
        about = [
            (t("common.warning"), t("profile.insured_differ")),
            *analysis_notes(exported.analysis, t, sources),
        ]
        download_sheets(lambda: [national.national_sheet(kept, shown.invented, t)], about, "mai_national", t)


def show_items(profile: Profile, exported: Profile, t: PageText) -> None:
    st.subheader(t.md("profile.items"), anchor=False)
    st.caption(
        escape(t.sentences(t("profile.items_help"), t("profile.one_item") if len(profile.items) == 1 else ""))
    )
    title, hidden = f"{profile.name} {t('profile.items')}", partial(spine_chart, exported, t)
    show_chart(
        spine_chart(profile, t), "spine", t, partial(item_sheet, exported, t), title=title, shareable=hidden
    )
    show_table(item_sheet(profile, t), t)


def show_years(profile: Profile, exported: Profile, t: PageText) -> None:
    title, sheet = f"{profile.name} {t('profile.years')}", partial(year_sheet, exported, t)
    for column, figure in zip(st.columns(2), ("mai", "adjusted_prevalence"), strict=True):
        with column:
            hidden = partial(year_chart, exported, figure, t)
            show_chart(
                year_chart(profile, figure, t), f"years_{figure}", t, sheet, title=title, shareable=hidden
            )


def show_profile_exports(workspace: Workspace, profile: Profile, t: PageText) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        area_report_button(workspace, profile, t)
        notes = [(t("column.area_name"), profile.name), *analysis_notes(profile.analysis, t, profile.sources)]
        download_sheets(lambda: [item_sheet(profile, t), year_sheet(profile, t)], notes, "mai_profile", t)
        hiding_control(t)
