"""Risk ratio, odds ratio and their kin, from a 2×2 table or from person-years."""

import streamlit as st

from mai.tools.risk import page as risk
from mai.ui.page_frame import start_page
from mai.ui.page_intro import page_heading
from mai.ui.tool_input import tool_input
from mai.ui.widgets import choose, open_tab

t = start_page()
page_heading("risk", t)
with st.sidebar:
    design = choose(
        t.md("risk.design"),
        ("cohort", "case_control", "person_years"),
        lambda d: t(f"risk.{d}"),
        "risk_design",
    )
if design == "person_years":
    risk.show_person_years(t)
    st.stop()

if open_tab({"typed": t("risk.typed"), "file": t("risk.from_file")}, "risk_tab") == "typed":
    strata = risk.typed_strata(t)
else:
    strata = tool_input(risk.TOOL, lambda strata: strata.problems, t)
if strata:
    risk.show_tables(strata, design, t)
