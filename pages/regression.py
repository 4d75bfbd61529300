"""Whether one item's MAI goes with other items being high, across areas."""

from functools import partial

import streamlit as st

from mai.present.findings import subject
from mai.present.regression import is_invented, link_sentences, regression_notes, regression_sheets
from mai.ui import regression as parts
from mai.ui.controls import choose_analysis
from mai.ui.page_frame import start_page
from mai.ui.uploads import drop_zone, show_errors
from mai.ui.widgets import download_sheets, show_sentences, show_subject

t = start_page()
workspace, choice = choose_analysis(t)
results = workspace.every_item(choice)
invented = is_invented(results)
show_subject(subject(workspace.analysis(choice), t), invented, t)
if len(results) < 2:
    st.info(t.md("regression.needs_items"))
    drop_zone(t)
    show_errors(t)
    st.stop()

regression = parts.fit_table(results, t)
link = parts.choose_link(regression, choice.item, t)
show_sentences(link_sentences(link, t))
parts.show_link(link, regression, results, t)
st.subheader(t.md("regression.grid_title"), anchor=False)
parts.show_grid(regression, t)
sheets = partial(regression_sheets, regression, invented, t)
download_sheets(sheets, regression_notes(regression, results, t), "mai_regression", t)
