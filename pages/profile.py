"""One area: its age curves, every item, its years and its report."""

import streamlit as st

from mai.present.findings import subject
from mai.present.profile import what_stands_out
from mai.ui import area_profile
from mai.ui.controls import choose_analysis
from mai.ui.page_frame import start_page
from mai.ui.results import choose_area, show_cautions
from mai.ui.widgets import show_sentences, show_subject

t = start_page()
workspace, choice = choose_analysis(t)
analysis = workspace.analysis(choice)
profile, exported = area_profile.profiles(
    workspace, choice, choose_area(analysis, t.md("profile.search"), t), t
)

show_subject(subject(analysis, t), profile.invented, t)
show_sentences(what_stands_out(profile, t))
show_cautions(analysis, t)
area_profile.show_curves(profile, exported, t)
if len(profile.years) > 1:
    st.subheader(t.md("profile.years"), anchor=False)
    area_profile.show_years(profile, exported, t)
area_profile.show_items(profile, exported, t)
area_profile.show_profile_exports(workspace, exported, t)
