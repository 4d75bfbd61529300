"""Which flags hold from year to year, and at what ages the condition arises."""

import streamlit as st

from mai.ui import trend
from mai.ui.controls import choose_analysis
from mai.ui.page_frame import start_page
from mai.ui.page_intro import page_heading
from mai.ui.uploads import drop_zone

t = start_page()
page_heading("trend", t)
workspace, choice = choose_analysis(t)
years = trend.usable_years(workspace, choice, t)
if len(years) < 2:
    drop_zone(t)
    st.stop()

histories = trend.show_changes(years, choice.focus, t)
trend.show_area(workspace, choice, t)
trend.show_histories(histories, years, t)
