"""Whether one item's MAI goes with other items being high, across areas."""

import streamlit as st

from mai.present.regression import is_invented, regression_subject, source_text, summary_sentences
from mai.ui import regression as parts
from mai.ui.controls import choose_analysis
from mai.ui.page_frame import start_page
from mai.ui.page_intro import empty_page, page_heading
from mai.ui.uploads import drop_zone, show_errors
from mai.ui.widgets import show_sentences, show_subject

t = start_page()
page_heading("regression", t)
workspace, choice = choose_analysis(t)
results = workspace.every_item(choice)
if len(results) < 2:
    empty_page("regression", t)
    st.info(t.md("regression.needs_items"))
    drop_zone(t)
    show_errors(t)
    st.stop()

analysis, invented = workspace.analysis(choice), is_invented(results)
show_subject(regression_subject(analysis, results, t), invented, t, source_text(results, t))
regression = parts.fit_table(results, t)
with st.container(horizontal=True, horizontal_alignment="distribute"):
    show_sentences(summary_sentences(regression, analysis, t))
    parts.show_exports(regression, results, t)
panels = st.container(key="panels").columns(2 if regression.survivors else 1, gap="medium")
with panels[-1]:
    link = parts.choose_link(regression, choice.item, t)
    parts.show_link(link, results, t)
if regression.survivors:
    with panels[0]:
        parts.show_survivors(regression, link, invented, t)
parts.show_grid(regression, t)
