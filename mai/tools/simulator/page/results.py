"""The simulator's figures and charts."""

from functools import partial

import numpy as np
import streamlit as st

from mai.demo.checkups import AGE_MIX, BANDS
from mai.methods.analysis import Analysis
from mai.methods.curves import AgeCurve, reference_curve
from mai.present.findings import subject
from mai.present.profile import compared_curves
from mai.tools.simulator import wording as simulation
from mai.tools.simulator.charts import run_chart, scatter_chart
from mai.tools.simulator.methods.model import END_AGE, FIRST_AGE, Run
from mai.tools.simulator.methods.town_sampling import DRAWS, chance_scatter
from mai.ui.state import current_analysis
from mai.ui.text import PageText, escape
from mai.ui.widgets import download_sheets, show_chart, show_sentences

_TOWN_SIZES = (250, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 200_000)


def show_figures(run: Run, t: PageText) -> None:
    first, *rest = simulation.loaded(run, t)
    show_sentences([first, t.sentences(*rest)])
    headline = simulation.headline_figures(run, t)
    beside: dict[str, list[str]] = {name: [] for name in headline}
    preset, pinned = simulation.matching_preset(run.parameters), st.session_state.get("sim_pinned")
    for key, figures in (
        ("simulator.printed", preset and simulation.printed_figures(preset, t)),
        ("simulator.pinned", pinned and simulation.headline_figures(pinned, t)),
    ):
        for name, value in (figures or {}).items():
            beside[name].append(t(key, value=value))
    for column, (name, value) in zip(st.columns([2, 2, 3, 2]), headline.items(), strict=True):
        note = escape("　".join(beside[name])) or None
        column.metric(t.md(f"simulator.figure_{name}"), value, note, delta_color="off", delta_arrow="off")


def _real_curves(analysis: Analysis, t: PageText) -> dict[str, AgeCurve]:
    """The loaded data's curve, and the chosen area's if there is one."""
    code = st.session_state.get("area", "")
    if code in analysis.counts.areas.positions and (curves := compared_curves(analysis, code, t)):
        return curves
    curve = reference_curve(analysis)
    return {t("chart.all_areas"): curve} if curve else {}


def show_run(run: Run, t: PageText) -> None:
    analysis = current_analysis()
    overlaid = analysis if st.session_state.get("sim_overlay") else None
    real = _real_curves(overlaid, t) if overlaid else {}
    invented = bool(overlaid and overlaid.counts.source.invented)
    pinned = st.session_state.get("sim_pinned")
    show_chart(run_chart(run, pinned, real, invented, t), "simulation", t)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(t.md("simulator.pin"), on_click=st.session_state.update, args=({"sim_pinned": run},))
        if pinned:
            st.button(t.md("simulator.unpin"), on_click=st.session_state.update, args=({"sim_pinned": None},))
        download_sheets(partial(simulation.run_sheets, run, t), simulation.run_notes(run, t), "simulation", t)
        label = (
            t.md("simulator.overlay", subject=subject(analysis, t))
            if analysis
            else t.md("simulator.no_overlay")
        )
        st.checkbox(label, key="sim_overlay", disabled=not analysis, persist_state="session")


def show_town(run: Run, t: PageText) -> None:
    """In the loaded survey's age bands and age mix, or else the study's bands."""
    bands, mix, analysis = BANDS, AGE_MIX, current_analysis()
    if analysis and analysis.counts.bands[0].start >= FIRST_AGE and analysis.reference_age <= END_AGE:
        bands, mix = analysis.counts.bands, np.nansum(analysis.counts.examinees, axis=(0, 1))
    size = st.select_slider(
        t.md("simulator.town_size"), _TOWN_SIZES, 2000, "{:,}".format, "sim_size", persist_state="session"
    )
    scatter = chance_scatter(run.prevalence[-1], bands, mix, size)
    sentence = t.md(
        "simulator.town_reading", size=size, low=scatter.low, high=scatter.high, mai=scatter.true_mai
    )
    st.markdown(f"**{sentence}** " + (t.md("simulator.town_ineligible") if not scatter.eligible else ""))
    show_chart(scatter_chart(scatter, t), "chance", t, partial(simulation.scatter_sheet, scatter, t))
    st.caption(t.md("simulator.town_method", draws=DRAWS, bands=tuple(band.label for band in bands)))
