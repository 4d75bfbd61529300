"""Which areas are HL and HU: the answer, the map and the tables."""

import streamlit as st

from mai.present.findings import subject
from mai.ui import results
from mai.ui.controls import choose_analysis
from mai.ui.map_panel import show_map
from mai.ui.page_frame import start_page
from mai.ui.state import session
from mai.ui.uploads import data_check_bar
from mai.ui.widgets import show_subject

t = start_page()
if not session().workspace.tables:
    st.title(t.md("overview.welcome"), anchor=False)
workspace, choice = choose_analysis(t, "overview.pitch")
data_check_bar(t)
analysis = workspace.analysis(choice)

show_subject(subject(analysis, t), analysis.counts.source.invented, t)
results.show_groups(analysis, t)
left, right = st.columns([3, 2], gap="medium")
with left:
    shapes, colouring = show_map(analysis, "map", "area", results.all_areas_table(analysis, t), t)
with right:
    results.show_cautions(analysis, t)
    results.show_area(analysis, t)
results.show_exports(analysis, results.show_details(analysis, t), shapes, colouring, t)
