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
from mai.methods.significance import ALPHA
from mai.present import regression as present
from mai.present.names import item_name
from mai.ui.state import CONTROL, for_export, session
from mai.ui.text import PageText
from mai.ui.widgets import choose, show_chart

_ITEM, _OUTCOME = f"{CONTROL}item", "regression_outcome"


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


def choose_link(regression: Regression, item: str, t: PageText) -> Link:
    """The outcome is at first the one most clearly linked to the sidebar's item."""
    links = {link.outcome: link for link in regression.links.values() if link.item == item}
    clearest = min(links.values(), key=lambda link: link.fit.p_value if link.fit else 2)
    label = t.md("regression.pick_outcome", item=item_name(item, t))
    return links[
        choose(label, list(links), lambda outcome: item_name(outcome, t), _OUTCOME, clearest.outcome)
    ]


def show_link(link: Link, regression: Regression, results: Results, t: PageText) -> None:
    analysis, invented = results[link.item], present.is_invented(results)
    fitted = [each for each in regression.links.values() if each.item == link.item and each.fit]
    left, right = st.columns(2)
    if link.rows and isinstance(analysis, Analysis):
        with left:
            points = partial(present.points_sheet, link, for_export(analysis), t)
            show_chart(link_chart(link, analysis, invented, t), "regression_curve", t, points)
    if fitted:
        names = [item_name(each.outcome, t) for each in fitted]
        values = np.array([present.odds_ratio(each) for each in fitted])
        marked = fitted.index(link) if link in fitted else None
        chart = forest_chart(
            names,
            values,
            t("regression.odds_ratio"),
            t,
            reference=1,
            marked=marked,
            ratios=True,
            invented=invented,
        )
        with right:
            show_chart(chart, "regression_forest", t, partial(present.link_sheet, fitted, invented, t))


def _tint(link: Link | None) -> str:
    if not (link and link.fit and link.fit.p_value < ALPHA):
        return ""
    colour = base.BLUE if link.coefficient > 0 else base.VERMILION
    return f"background-color: {base.translucent(colour, 0.35 if link.q_value < ALPHA else 0.14)}"


def show_grid(regression: Regression, t: PageText) -> None:
    items = list(regression.items)

    def select() -> None:
        for row, column in st.session_state["regression_grid"]["selection"]["cells"]:
            if row < len(items) and column != "row" and row != int(column):
                st.session_state.update({_ITEM: items[int(column)], _OUTCOME: items[row]})

    sheet = present.grid_sheet(regression, False, t)
    tints = pd.DataFrame("", sheet.frame.index, sheet.frame.columns)
    for at, item in enumerate(items):
        tints[str(at)] = [_tint(regression.links.get((item, other))) for other in items] + [""] * len(
            present.HEAD_ROWS
        )
    st.dataframe(
        sheet.frame.style.apply(lambda _: tints, axis=None),
        hide_index=True,
        height="content",
        row_height=30,
        column_config={
            c.key: st.column_config.TextColumn(c.heading, pinned=c.key == "row") for c in sheet.columns
        },
        key="regression_grid",
        on_select=select,
        selection_mode="single-cell",
    )
    st.caption(t.md("regression.key"))
