"""Deaths by age: exponential curves, rates, the life table, and areas."""

import streamlit as st

from mai.tools.mortality.page import by_age, by_area
from mai.tools.mortality.page.view import TOOL, choose_view
from mai.ui.page_frame import start_page
from mai.ui.page_intro import page_heading
from mai.ui.tool_input import tool_input
from mai.ui.widgets import open_tab

t = start_page()
page_heading("mortality", t)
deaths = tool_input(TOOL, lambda deaths: deaths.problems, t)
if deaths is None:
    st.stop()

view = choose_view(deaths, t)
tabs = {"curves": by_age.show_curves, "rates": by_age.show_rates, "life": by_age.show_life_table}
if len(view.table.areas) > 1 and deaths.counted:
    tabs["areas"] = by_area.show_areas
    if deaths.all_causes(view.table.year) and len(deaths.causes(view.table.year)) > 1:
        tabs["follow"] = by_area.show_follow_up
tabs[open_tab({name: t(f"mortality.tab_{name}") for name in tabs}, "deaths_tab")](view, t)
