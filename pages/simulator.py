"""What the MAI can and cannot tell, shown on a population whose true onset age is known."""

import streamlit as st

from mai.domain.problems import InputError
from mai.tools.simulator.methods.model import simulate
from mai.tools.simulator.page import results as simulator_results
from mai.tools.simulator.page.controls import simulator_controls
from mai.tools.simulator.wording import presets_sheet
from mai.ui.page_frame import start_page
from mai.ui.widgets import open_tab, show_table

t = start_page()
parameters = simulator_controls(t)
try:
    run = simulate(parameters)
except InputError as error:
    st.warning(t.md(error.problem.message))
    st.stop()

simulator_results.show_figures(run, t)
if st.session_state.get("sim_shape") == "fitted":
    st.caption(t.md("simulator.using_fitted"))
tab = open_tab({name: t(f"simulator.tab_{name}") for name in ("run", "town", "papers")}, "sim_tab")
if tab == "run":
    simulator_results.show_run(run, t)
elif tab == "town":
    simulator_results.show_town(run, t)
else:
    show_table(presets_sheet(t), t)
    st.caption(t.md("simulator.papers_help"))
