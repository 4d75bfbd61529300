"""The simulator's figures and charts."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from mai.demo.checkups import AGE_MIX, BANDS
from mai.domain.problems import Message
from mai.methods.analysis import Analysis
from mai.methods.curves import AgeCurve, reference_curve
from mai.present.findings import reference_name, subject
from mai.present.profile import compared_curves
from mai.tools.simulator import wording as simulation
from mai.tools.simulator.charts import run_chart, scatter_chart
from mai.tools.simulator.methods.model import Run
from mai.tools.simulator.methods.nearest import nearest_run
from mai.tools.simulator.methods.presets import matching_preset
from mai.tools.simulator.methods.town_sampling import DRAWS, age_mix, chance_scatter
from mai.tools.simulator.page.controls import (
    RESULTS,
    chosen_parameters,
    simulator_controls,
    uses_fitted_mortality,
)
from mai.ui.chart_view import describe_charts
from mai.ui.page_frame import page_fragment
from mai.ui.state import current_analysis
from mai.ui.text import PageText, escape
from mai.ui.widgets import download_sheets, open_tab, show_chart, show_table

_TOWN_SIZES = (250, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 200_000)


def _show_figures(run: Run, remarks: Sequence[Message], t: PageText) -> None:
    """`remarks` share the answer's element: one that came and went would have the chart rebuilt."""
    answer, *rest = map(escape, simulation.run_sentences(run, t))
    cautions = [f":orange[**※**] {t.md(remark)}" for remark in remarks]
    st.markdown("  \n".join(filter(None, [f"**{answer}**", *cautions, *rest])))
    headline = simulation.headline_figures(run, t)
    beside: dict[str, str] = {}
    if pinned := st.session_state.get("sim_pinned"):
        key, beside = "simulator.pinned", simulation.headline_figures(pinned, t)
    elif preset := matching_preset(run.parameters):
        key, beside = "simulator.printed", simulation.printed_figures(preset, t)
    row = st.container(horizontal=True)
    for name, value in headline.items():
        note = t.md(key, value=beside[name]) if beside else None
        row.metric(t.md(f"simulator.figure_{name}"), value, note, delta_color="off", delta_arrow="off")


def _real_curves(analysis: Analysis, t: PageText) -> dict[str, AgeCurve]:
    """The loaded data's curve, and the chosen area's if there is one."""
    code = st.session_state.get("area", "")
    if code in analysis.counts.areas.positions and (curves := compared_curves(analysis, code, t)):
        return curves
    curve = reference_curve(analysis)
    return {reference_name(analysis, t): curve} if curve else {}


def _show_run(run: Run, t: PageText) -> None:
    analysis = current_analysis()
    overlaid = analysis if st.session_state.get("sim_overlay") else None
    real = _real_curves(overlaid, t) if overlaid else {}
    invented = bool(overlaid and overlaid.counts.source.invented)
    pinned = st.session_state.get("sim_pinned")
    chart = run_chart(run, pinned, real, invented, t)
    show_chart(chart, "simulation", t, shareable=not real)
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


def _show_town(run: Run, t: PageText) -> None:
    """With the age mix of the loaded survey, or else of the demo."""
    bands, mix, analysis = BANDS, AGE_MIX, current_analysis()
    if analysis and analysis.assessed.any():
        bands, mix = analysis.counts.bands, age_mix(analysis.counts)
    size = st.select_slider(
        t.md("simulator.town_size"), _TOWN_SIZES, 2000, "{:,}".format, "sim_size", persist_state="session"
    )
    scatter = chance_scatter(run, bands, mix, size)
    if scatter is None:
        st.info(t.md("simulator.town_no_cases", size=size))
        return
    sentence = t.md(
        "simulator.town_reading", size=size, low=scatter.low, high=scatter.high, mai=scatter.true_mai
    )
    st.markdown(f"**{sentence}** " + (t.md("simulator.town_ineligible") if not scatter.eligible else ""))
    sheet = partial(simulation.scatter_sheet, scatter, t)
    show_chart(scatter_chart(scatter, t), "chance", t, sheet, title=t("simulator.tab_town"), shareable=True)
    st.caption(t.md("simulator.town_method", draws=DRAWS, age=run.parameters.reference_age))


@partial(page_fragment, key=RESULTS)
def _show_results(t: PageText) -> None:
    run, remarks = nearest_run(chosen_parameters())
    if uses_fitted_mortality():
        remarks.append(Message("simulator.using_fitted"))
    describe_charts(simulation.run_sentences(run, t)[0], True)
    _show_figures(run, remarks, t)
    tab = open_tab({name: t(f"simulator.tab_{name}") for name in ("run", "town", "papers")}, "sim_tab")
    if tab == "run":
        _show_run(run, t)
    elif tab == "town":
        _show_town(run, t)
    else:
        show_table(simulation.presets_sheet(t), t)
        st.caption(t.md("simulator.papers_help"))


def show_simulator(t: PageText) -> None:
    simulator_controls(t)
    _show_results(t)
