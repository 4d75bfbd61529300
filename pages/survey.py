"""Prevalence and the number of patients, from a stratified sample."""

import streamlit as st

from mai.tools.survey import page as survey
from mai.tools.survey.demo import survey_template
from mai.tools.survey.reading.files import read_survey_files
from mai.tools.survey.wording import headline
from mai.ui.page_frame import start_page
from mai.ui.tool_input import tool_input
from mai.ui.widgets import open_tab, show_problems, show_sentences, show_subject

t = start_page()
files = tool_input(
    "survey", read_survey_files, lambda: survey.demo_files(t), survey_template, t, several=True
)
if files is None:
    st.stop()

view = survey.choose_view(files, t)
show_problems(view.survey.problems, t)
show_subject(
    t("findings.separator").join(view.columns.case_values) or view.columns.outcome, view.style.invented, t
)
show_sentences([headline(view.survey, view.style, t)])
tabs = {
    "groups": survey.show_groups,
    "diagnoses": survey.show_diagnoses,
    "areas": survey.show_areas,
    "pyramids": survey.show_pyramids,
}
tabs[open_tab({name: t(f"survey.tab_{name}") for name in tabs}, "survey_tab")](view, t)
