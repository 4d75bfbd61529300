"""The risk page's entry forms and results."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import streamlit as st

from mai.charts.forest import forest_chart
from mai.domain.counts import Source
from mai.present.tables import Notes
from mai.tools.risk import demo, wording
from mai.tools.risk.data import pack, unpack
from mai.tools.risk.methods import Measures, incidence_rates
from mai.tools.risk.reading.tables import Strata, read_strata
from mai.ui.page_intro import empty_page
from mai.ui.state import hide_below
from mai.ui.text import PageText, escape
from mai.ui.tool_input import Tool
from mai.ui.widgets import (
    download_sheets,
    show_chart,
    show_sentences,
    show_subject,
    show_table,
)

_MOST_TYPED_STRATA = 12
_CELLS = ("exposed_ill", "exposed_well", "unexposed_ill", "unexposed_well")


TOOL = Tool(
    "risk",
    read=lambda files, inquiries: read_strata(files[0], inquiries.of(files[0].name)),
    demo=lambda _: demo.cohort(),
    template=demo.risk_template,
    pack=pack,
    unpack=unpack,
)


def _number(label: str, key: str, **extra: Any) -> float | None:
    """Empty until typed in: a blank is not a zero."""
    value: float | None = st.number_input(label, 0, 10**9, None, key=key, persist_state="session", **extra)
    return value


def typed_strata(t: PageText) -> Strata | None:
    count = st.sidebar.number_input(
        t.md("risk.strata"), 1, _MOST_TYPED_STRATA, key="risk_strata", persist_state="session"
    )
    counts = []
    for stratum in range(count):
        for column, cell in zip(st.columns(len(_CELLS)), _CELLS, strict=True):
            with column:
                label = escape((f"{stratum + 1}: " if count > 1 else "") + t(f"risk.{cell}"))
                counts.append(_number(label, f"risk_{cell}_{stratum}"))
    if None in counts:
        st.caption(t.md("risk.fill_in"))
        empty_page("risk", t)
        return None
    return Strata("", ("",) * count, np.array(counts, dtype=float).reshape(-1, 2, 2))


def _show(measures: Mapping[str, Measures], key: str, invented: bool, notes: Notes, t: PageText) -> None:
    sheet = wording.measure_sheet(measures, invented, t)
    values = np.array([each.values[key] for each in measures.values()])
    chart = forest_chart(
        list(measures), values, t(f"risk.{key}"), t, reference=1, marked=0, ratios=True, invented=invented
    )
    if 0 < values[0, 0] < np.inf:
        show_chart(chart, "risk_forest", t)
    download_sheets(lambda: [sheet], notes, "risk", t)
    if hide_below():
        st.caption(t.md("risk.not_hidden"))
    show_table(sheet, t)


def show_tables(strata: Strata, design: str, t: PageText) -> None:
    cohort = design == "cohort"
    measures = wording.all_measures(strata, cohort, t)
    show_subject(t(f"risk.{design}"), strata.invented, t, strata.file)
    show_sentences(wording.table_sentences(strata, measures, cohort, t))
    if strata.file:
        st.caption(escape(wording.counts_read(strata, t)))
    counts = "; ".join(
        f"{name} {table.astype(int).tolist()}".strip()
        for name, table in zip(strata.names, strata.tables, strict=True)
    )
    notes = wording.risk_notes(
        design, counts, Source(strata.file, invented=strata.invented) if strata.file else None, t
    )
    _show(measures, "risk_ratio" if cohort else "odds_ratio", strata.invented, notes, t)


def show_person_years(t: PageText) -> None:
    typed = []
    for column, name in zip(
        st.columns(4), ("exposed_ill", "exposed_years", "unexposed_ill", "unexposed_years"), strict=True
    ):
        with column:
            typed.append(_number(t.md(f"risk.{name}"), f"risk_{name}"))
    duration = st.sidebar.number_input(
        t.md("risk.duration"), 0.1, 80.0, 5.0, 0.5, "%.1f", "risk_duration", persist_state="session"
    )
    if None in typed:
        st.caption(t.md("risk.fill_in"))
        empty_page("risk", t)
        return
    cases, years = np.array(typed, dtype=float).reshape(2, 2).T
    measures = incidence_rates(cases, years)
    show_subject(t("risk.person_years"), False, t)
    show_sentences(wording.rate_sentences(measures, duration, t))
    notes = wording.risk_notes("person_years", str(typed), None, t)
    _show({t("risk.overall"): measures}, "rate_ratio", False, notes, t)
