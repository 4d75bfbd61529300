"""One area: its age curves, every item, its years and its report."""

import streamlit as st

from mai.ui import area_profile
from mai.ui.controls import choose_analysis
from mai.ui.page_frame import start_page
from mai.ui.page_intro import page_heading

t = start_page()
page_heading("profile", t)
workspace, choice = choose_analysis(t)
analysis = workspace.analysis(choice)
area_profile.show_analysis_subject(analysis, t)
profile, exported = area_profile.chosen_profiles(workspace, choice, t)
area_profile.show_answer(workspace, choice, profile, exported, t)
if len(analysis.assessed) > 1:
    area_profile.show_items(profile, exported, t)
if len(profile.years) > 1:
    st.subheader(t.md("profile.years"), anchor=False)
    area_profile.show_years(profile, exported, t)
area_profile.show_profile_exports(workspace, exported, t)
