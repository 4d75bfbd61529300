"""What the MAI can and cannot tell, shown on a population whose true onset age is known."""

import streamlit as st

from mai.domain.problems import Message
from mai.tools.simulator.methods.nearest import nearest_run
from mai.tools.simulator.page import results as simulator_results
from mai.tools.simulator.page.controls import simulator_controls, uses_fitted_mortality
from mai.tools.simulator.wording import presets_sheet
from mai.ui.page_frame import start_page
from mai.ui.page_intro import page_heading
from mai.ui.widgets import open_tab, show_table

t = start_page()
page_heading("simulator", t)
run, remarks = nearest_run(simulator_controls(t))
if uses_fitted_mortality():
    remarks.append(Message("simulator.using_fitted"))
simulator_results.show_figures(run, remarks, t)
tab = open_tab({name: t(f"simulator.tab_{name}") for name in ("run", "town", "papers")}, "sim_tab")
if tab == "run":
    simulator_results.show_run(run, t)
elif tab == "town":
    simulator_results.show_town(run, t)
else:
    show_table(presets_sheet(t), t)
    st.caption(t.md("simulator.papers_help"))
