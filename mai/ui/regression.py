"""The regression's controls, grid and charts."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from mai.charts import base
from mai.charts.forest import forest_chart
from mai.charts.regression import link_chart
from mai.domain.problems import Message
from mai.methods.analysis import Analysis
from mai.methods.regression import Link, Regression, Results, regress
from mai.present import regression as words
from mai.present import regression_tables as tables
from mai.present.names import item_name
from mai.ui.hiding import hiding_control
from mai.ui.state import CONTROL, for_export, hide_below, session
from mai.ui.text import PageText, escape
from mai.ui.widgets import choose, download_sheets, show_chart, text_width

_ITEM, _OUTCOME = f"{CONTROL}item", "regression_outcome"
_OUTCOME_OF = "regression_outcome_of"  # the item for which the outcome was chosen
_MOST_DRAWN = 11


def _regress(
    results: tuple[tuple[str, Analysis | Message], ...], condition: str, adjusted: bool
) -> Regression:
    return regress(dict(results), condition, adjusted)


def fit_table(results: Results, t: PageText) -> Regression:
    with st.sidebar:
        condition = choose(
            t.md("regression.condition"),
            ["", *results],
            lambda item: item_name(item, t) or t("regression.no_condition"),
            "regression_condition",
            help=t.md("regression.condition_help"),
        )
        adjusted = st.checkbox(t.md("regression.adjust"), key="regression_adjusted", persist_state="session")
    with st.spinner(t.md("regression.working")):
        return session().workspace.remembered(_regress, tuple(results.items()), condition, adjusted)


def _turn_to(link: Link) -> None:
    st.session_state.update({_ITEM: link.item, _OUTCOME_OF: link.item, _OUTCOME: link.outcome})


def choose_link(regression: Regression, item: str, t: PageText) -> Link:
    """The outcome is at first the one most clearly linked to the sidebar's item."""
    if st.session_state.get(_OUTCOME_OF, item) != item:
        st.session_state.pop(_OUTCOME, None)
    st.session_state[_OUTCOME_OF] = item
    links = {link.outcome: link for link in regression.links.values() if link.item == item}
    clearest = next((link.outcome for link in regression.fitted if link.item == item), None)
    label = t.md("regression.pick_outcome", item=item_name(item, t, short=True))
    return links[choose(label, list(links), lambda outcome: item_name(outcome, t), _OUTCOME, clearest)]


def show_survivors(regression: Regression, chosen: Link, invented: bool, t: PageText) -> None:
    survivors = regression.survivors
    drawn = survivors[:_MOST_DRAWN]
    title = t("regression.survivors") if drawn == survivors else t("regression.clearest", count=len(drawn))
    st.markdown(f":small[{escape(title)}]")
    chart = forest_chart(
        [words.link_name(link, t) for link in drawn],
        np.array([link.odds_ratio for link in drawn]),
        t("regression.ratio_axis"),
        t,
        reference=1,
        marked=drawn.index(chosen) if chosen in drawn else None,
        ratios=True,
        invented=invented,
    )
    sheet = partial(tables.link_sheet, survivors, invented, t, bool(hide_below()))
    by_row = dict(enumerate(drawn))
    show_chart(
        chart,
        "regression_forest",
        t,
        sheet,
        lambda row: _turn_to(by_row.get(row, chosen)),
        title=title,
        shareable=True,
    )


def show_link(link: Link, results: Results, t: PageText) -> None:
    analysis, focus = results[link.item], session().focus
    sentences = words.link_sentences(link, results, t)
    st.markdown(escape(t.sentences(*sentences)))
    if link.rows and isinstance(analysis, Analysis):
        chart = link_chart(link, analysis, words.is_invented(results), t, focus)
        shown = for_export(analysis)
        exact = np.array_equal(shown.columns["mai"][list(link.rows)], link.mai)  # no area drawn is hidden
        sheet = partial(tables.points_sheet, link, shown, t)
        show_chart(chart, "regression_curve", t, sheet, title=sentences[0], shareable=exact)
        if note := words.focus_note(link, analysis, focus, t):
            st.caption(escape(note))


def show_exports(regression: Regression, results: Results, t: PageText) -> None:
    hiding = bool(hide_below())
    sheets = partial(tables.regression_sheets, regression, words.is_invented(results), t, hiding)
    with st.container(horizontal=True, vertical_alignment="center", width="content"):
        download_sheets(sheets, tables.regression_notes(regression, results, t, hiding), "mai_regression", t)
        hiding_control(t)


def _style(link: Link | None) -> str:
    if not (link and link.survives):
        return f"color: {base.GREY}"
    return f"background-color: {base.translucent(base.BLUE if link.coefficient > 0 else base.VERMILION, 0.3)}"


def show_grid(regression: Regression, t: PageText) -> None:
    items = list(regression.items)
    key = f"regression_grid_{t.language}"  # a table keeps its column widths until its key changes

    def select() -> None:
        for row, column in st.session_state[key]["selection"]["cells"]:
            if row < len(items) and column != "row" and row != int(column):
                _turn_to(regression.links[items[int(column)], items[row]])

    sheet = tables.ratio_grid(regression, False, t)
    styles = pd.DataFrame("", sheet.frame.index, sheet.frame.columns)
    for at, item in enumerate(items):
        styles[str(at)] = [*(_style(regression.links.get((item, other))) for other in items), ""]
    # An item that no pair can use would fill its row with a reason too long for the cells.
    used = {item for link in regression.fitted for item in (link.item, link.outcome)}
    frame, notes = sheet.frame.copy(), []
    for at, item in enumerate(items):
        if used and item not in used:
            reasons = tuple(dict.fromkeys(filter(None, sheet.frame.iloc[at, 1:])))
            notes.append(t("regression.blank_row", item=item_name(item, t, short=True), reasons=reasons))
            frame.iloc[at, 1:] = "–"
            frame[str(at)] = "–"
    corner = sheet.columns[0].heading
    st.subheader(t.md("regression.grid_title"), anchor=False)
    st.caption(escape(t.sentences(t("regression.ratio_key"), *notes)))
    st.dataframe(
        frame.style.apply(lambda _: styles, axis=None),
        hide_index=True,
        height="content",
        row_height=28,
        column_config={c.key: st.column_config.TextColumn(c.heading) for c in sheet.columns}
        | {
            "row": st.column_config.TextColumn(corner, pinned=True, width=text_width([corner, *frame["row"]]))
        },
        key=key,
        on_select=select,
        selection_mode="single-cell",
    )
