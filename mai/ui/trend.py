"""The parts of the trend page."""

from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from mai.charts.base import Figure
from mai.charts.profile import onset_chart
from mai.domain.problems import InputError, Message, Problem
from mai.methods.analysis import Analysis
from mai.methods.disclosure import conceal
from mai.methods.onset import Onset
from mai.methods.trend import FlagHistory, breaks, flag_histories
from mai.present import findings
from mai.present.names import item_name, year_name
from mai.present.notes import analysis_notes
from mai.present.onset import onset_cautions, onset_sentence, onset_sheet, why_not_shown
from mai.present.profile import Profile, reference_label
from mai.present.trend import trend_sentences, trend_sheet
from mai.text.folding import some_of
from mai.ui import area_profile
from mai.ui.hiding import hiding_control
from mai.ui.results import selectable_table
from mai.ui.state import hide_below
from mai.ui.text import PageText, escape
from mai.ui.widgets import download_sheets, show_chart, show_problems, show_sentences
from mai.workspace.store import Choice, Workspace


def _without_years(workspace: Workspace, choice: Choice, t: PageText) -> Message:
    """Points to the loaded items that do have a trend, if there are any."""
    others = [
        item_name(item, t, short=True)
        for item in workspace.items(choice.level)
        if item != choice.item and len(workspace.years(item, choice.level)) > 1
    ]
    return Message("trend.choose_item", items=some_of(others)) if others else Message("trend.needs_years")


def usable_years(workspace: Workspace, choice: Choice, t: PageText) -> dict[int, Analysis]:
    """Those up to the chosen one. Shows the subject, and why any other cannot be compared."""
    area_profile.show_analysis_subject(workspace.analysis(choice), t)
    loaded = workspace.every_year(choice)
    usable = {year: each for year, each in loaded.items() if isinstance(each, Analysis)}
    years = {year: each for year, each in usable.items() if year <= (choice.year or 0)}
    notes = [
        Message("trend.year_unusable", year=year_name(year, t, short=True), reason=why)
        for year, why in loaded.items()
        if isinstance(why, Message)
    ]
    for key, *pair in breaks(years):
        earlier, later = (year_name(year, t, short=True) for year in pair)
        notes.append(Message(f"trend.{key}", earlier=earlier, later=later))
    show_problems([Problem(message) for message in notes], t)
    if len(years) < 2:
        st.info(t.md("trend.choose_later" if len(usable) > 1 else _without_years(workspace, choice, t)))
    return years


def show_changes(years: Mapping[int, Analysis], focus: str, t: PageText) -> list[FlagHistory]:
    histories = flag_histories(years, focus)
    show_sentences(trend_sentences(histories, years, t, focus))
    return histories


def _onset_figure(onset: Onset, profile: Profile, t: PageText) -> Figure:
    series = {} if why_not_shown(onset)[profile.row] else {profile.name: onset.of(profile.row)}
    series[reference_label(profile.analysis, t)] = onset.reference
    return onset_chart(onset.ages, series, profile.invented, t)


def _show_onset(workspace: Workspace, choice: Choice, shown: Profile, exported: Profile, t: PageText) -> None:
    st.subheader(t.md("onset.title"), anchor=False)
    try:
        onset, hidden = workspace.onset(choice), workspace.onset(choice, hide_below())
    except InputError as error:
        st.caption(t.md(error.problem.message))
        return
    reference = findings.reference_name(shown.analysis, t)
    chart, words = st.columns([3, 2], gap="medium")
    with chart:
        sheet = partial(
            onset_sheet, hidden, shown.row, reference_label(exported.analysis, t), shown.invented, t
        )
        title, concealed = f"{shown.name} {t('onset.title')}", partial(_onset_figure, hidden, exported, t)
        show_chart(_onset_figure(onset, shown, t), "onset", t, sheet, title=title, shareable=concealed)
    with words:
        st.markdown(escape(onset_sentence(onset, shown.row, shown.name, reference, t)))
        st.caption(escape(t.sentences(*map(t, onset_cautions(onset, choice.item)))))


def show_area(workspace: Workspace, choice: Choice, t: PageText) -> None:
    shown, exported = area_profile.chosen_profiles(workspace, choice, t)
    area_profile.show_years(shown, exported, t)
    _show_onset(workspace, choice, shown, exported, t)


def show_histories(histories: Sequence[FlagHistory], years: Mapping[int, Analysis], t: PageText) -> None:
    if histories:
        st.subheader(t.md("trend.table"), anchor=False)
        sheet = trend_sheet(histories, years, t)
        selectable_table(sheet, [history.code for history in histories], "trend_table", t)
        st.caption(t.md("trend.advice"))
    with st.container(horizontal=True, vertical_alignment="center"):
        if histories:
            sources = [each.counts.source for each in years.values()]
            notes = analysis_notes(conceal(years[max(years)], hide_below()), t, sources)
            download_sheets(lambda: [sheet], notes, "mai_trend", t)
        hiding_control(t)
