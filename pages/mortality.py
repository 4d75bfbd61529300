"""Deaths by age: exponential curves, rates, the life table, and areas."""

import streamlit as st

from mai.tools.mortality.data import Deaths
from mai.tools.mortality.demo import deaths as demo_deaths
from mai.tools.mortality.demo import deaths_template
from mai.tools.mortality.page import by_age as mortality
from mai.tools.mortality.page import by_area as area_deaths
from mai.ui.page_frame import start_page
from mai.ui.tool_input import tool_input
from mai.ui.widgets import open_tab, show_problems, show_subject

t = start_page()
deaths = tool_input(
    "mortality", lambda files: Deaths.read(files[0]), lambda: Deaths.of(demo_deaths()), deaths_template, t
)
if deaths is None:
    st.stop()

view = mortality.choose_view(deaths, t)
show_problems(deaths.problems, t)
show_subject(view.subject, deaths.invented, t)
tabs = {"curves": mortality.show_curves, "rates": mortality.show_rates, "life": mortality.show_life_table}
if len(view.table.areas) > 1 and deaths.counted:
    tabs |= {"areas": area_deaths.show_areas, "follow": area_deaths.show_follow_up}
tabs[open_tab({name: t(f"mortality.tab_{name}") for name in tabs}, "deaths_tab")](view, t)
