"""Prevalence and the number of patients, from a stratified sample."""

import streamlit as st

from mai.tools.survey import page as survey
from mai.tools.survey.wording import headline, subject
from mai.ui.page_frame import start_page
from mai.ui.page_intro import page_heading
from mai.ui.tool_input import tool_input
from mai.ui.widgets import open_tab, show_problems, show_sentences, show_subject

t = start_page()
page_heading("survey", t)
counts = tool_input(survey.TOOL, lambda counts: counts.problems, t)
if counts is None:
    st.stop()

view = survey.choose_view(counts, t)
show_problems(view.survey.mended, t)
show_subject(subject(view.survey, t), counts.invented, t, counts.file)
show_sentences([headline(view.survey, view.logit, t)])
tabs = {
    "groups": survey.show_groups,
    "diagnoses": survey.show_diagnoses,
    "areas": survey.show_areas,
    "pyramids": survey.show_pyramids,
}
tabs[open_tab({name: t(f"survey.tab_{name}") for name in tabs}, "survey_tab")](view, t)
