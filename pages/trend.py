"""Which flags hold from year to year, and which are new or gone."""

import streamlit as st

from mai.domain.problems import Message, Problem
from mai.methods.analysis import Analysis
from mai.methods.trend import breaks, flag_histories
from mai.present.findings import subject
from mai.present.notes import analysis_notes
from mai.present.trend import trend_sentences, trend_sheet
from mai.ui import area_profile
from mai.ui.controls import choose_analysis
from mai.ui.page_frame import start_page
from mai.ui.results import choose_area, selectable_table
from mai.ui.uploads import drop_zone
from mai.ui.widgets import download_sheets, show_problems, show_sentences, show_subject

t = start_page()
workspace, choice = choose_analysis(t)
analysis = workspace.analysis(choice)
loaded = workspace.every_year(choice)
years = {
    year: each for year, each in loaded.items() if isinstance(each, Analysis) and year <= (choice.year or 0)
}
unusable = [
    Message("trend.year_unusable", year=year, reason=why)
    for year, why in loaded.items()
    if isinstance(why, Message)
]

show_subject(subject(analysis, t), analysis.counts.source.invented, t)
show_problems([Problem(message) for message in (*unusable, *breaks(years))], t)
if len(years) < 2:
    st.info(t.md("trend.choose_later" if len(loaded) - len(unusable) > 1 else "trend.needs_years"))
    drop_zone(t)
    st.stop()

histories = flag_histories(years)
show_sentences(trend_sentences(histories, years, t))
code = choose_area(analysis, t.md("profile.search"), t)
area_profile.show_years(*area_profile.profiles(workspace, choice, code, t), t)
if histories:
    sheet = trend_sheet(histories, years, t)
    selectable_table(sheet, [history.code for history in histories], "trend_table", t)
    st.caption(t.md("trend.advice"))
    notes = analysis_notes(analysis, t, [each.counts.source for each in years.values()])
    download_sheets(lambda: [sheet], notes, "mai_trend", t)
