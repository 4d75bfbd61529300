"""The mortality page's curves, rates and life table."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from mai.charts.base import Figure
from mai.charts.forest import forest_chart
from mai.domain.ages import AgeBand
from mai.domain.problems import Problem
from mai.present.tables import Sheet
from mai.tools.mortality.charts import fit_chart, life_chart
from mai.tools.mortality.data.series import Series
from mai.tools.mortality.methods.death_rates import USUAL_TARGET_AGE
from mai.tools.mortality.methods.gompertz import Curve
from mai.tools.mortality.page.view import View
from mai.tools.mortality.wording import by_age as wording
from mai.tools.mortality.wording.by_age import cause_name
from mai.tools.mortality.wording.by_area import all_areas_name
from mai.ui.navigation import page
from mai.ui.state import session
from mai.ui.text import PageText
from mai.ui.widgets import open_tab, show_chart, show_problems, show_sentences, show_table

_MOST_CURVES = 7


def _send_to_simulator(view: View, fit: Curve, t: PageText) -> None:
    """The cause becomes the disease's deaths, and all causes, where the file has them, all deaths."""
    if st.button(t.md("mortality.send")):
        total, own = view.total and view.total.fit(), fit.by_year_of_age()
        none = (0.0,) * len(own)
        is_total = view.table is view.deaths.all_causes(view.table.year)
        every = total.by_year_of_age() if isinstance(total, Curve) else none
        session().fitted_mortality = none if is_total else own, every
        st.session_state.update(sim_shape="fitted", sim_disease_times=1.0, sim_all_times=1.0)
        st.switch_page(page("simulator", t))


def show_curves(view: View, t: PageText) -> None:
    subject, invented, name = view.show_subject(t), view.deaths.invented, view.names["cause"]
    fit = view.chosen.fit()
    by_sex = {sex: one.fit() for sex, one in view.sexes.items()}
    show_sentences(wording.fit_sentences(name, fit, by_sex, t))
    show_problems([Problem(warning) for warning in fit.warnings] if isinstance(fit, Curve) else [], t)
    modes = {"sexes": t("mortality.by_sex"), "causes": t("mortality.by_cause")}
    by_cause = len(view.causes(t)) > 1 and open_tab(modes, "deaths_compare") == "causes"

    def observed(view: View) -> dict[str, Series]:
        return view.causes(t) if by_cause else {t(f"common.{sex}"): one for sex, one in view.sexes.items()}

    def chart(view: View) -> Figure:
        every = observed(view)
        largest = sorted(every, key=lambda label: (label != name, -np.nansum(every[label].deaths)))
        drawn = {label: every[label] for label in largest[:_MOST_CURVES]}
        return fit_chart(drawn, {label: one.fit() for label, one in drawn.items()}, invented, t)

    def sheets(view: View) -> list[Sheet]:
        every = observed(view)
        fits = {label: one.fit() for label, one in every.items()}
        points = wording.points_sheet(every, fits, invented, t)
        return [wording.fit_sheet(fits, invented, t), wording.crossing_sheet(fits, invented, t), points]

    shown = view.passed_on()
    show_chart(
        chart(view),
        "mortality_curves",
        t,
        lambda: sheets(shown)[2],
        shareable=partial(chart, shown),
        fitted=True,
    )
    crossings = view.show_results(sheets, subject, t("mortality.fit_method"), "mortality_fits", t)[1]
    if len(crossings.frame):
        st.markdown(f"**{t.md('mortality.crossings')}**")
        show_table(crossings, t)
    if isinstance(fit, Curve):
        _send_to_simulator(view, fit, t)


def show_rates(view: View, t: PageText) -> None:
    subject, label = view.show_subject(t), t.md("mortality.target_age")
    target = st.sidebar.slider(
        label, 60, 90, USUAL_TARGET_AGE, 5, key="deaths_target", persist_state="session"
    )
    bands, name, invented = view.table.bands, view.names["cause"], view.deaths.invented

    reference = all_areas_name(view.table.areas, t) if view.area and view.deaths.counted else ""
    everywhere = t("mortality.about", name=reference, reason=name)

    def sheets(view: View) -> list[Sheet]:
        causes = {label: (one, view.total) for label, one in view.causes(t).items()}
        if reference:
            causes[everywhere] = (whole := replace(view, area=None)).chosen, whole.total
        return [wording.rates_sheet(causes, view.model, target, invented, t)]

    def chart(view: View) -> Figure:
        frame = sheets(view)[0].frame
        names, values = frame["series"].tolist(), frame[["adjusted", "adjusted_low", "adjusted_high"]]
        title, marked = t("mortality.adjusted"), names.index(name)
        return forest_chart(
            names, values.to_numpy(float), title, t, reference=np.nan, marked=marked, invented=invented
        )

    rates = sheets(view)[0].frame.set_index("series")["adjusted"]
    ages = AgeBand(bands[0].start, bands[-1].stop).label
    reading = t("mortality.rate_reading", name=name, rate=rates[name], ages=ages)
    against = t("mortality.rate_of_all", reference=reference, rate=rates[everywhere]) if reference else ""
    show_sentences([t("mortality.bands_missing")] if np.isnan(rates[name]) else [reading, against])
    show_chart(chart(view), "mortality_rates", t, shareable=partial(chart, view.passed_on()))
    method = t(
        "mortality.rates_method", first=bands[0].label, last=bands[-1].label, model=view.model, target=target
    )
    view.show_results(sheets, subject, method, "mortality_rates", t)


def show_life_table(view: View, t: PageText) -> None:
    """Of all causes where the file has them: one cause alone gives a life expectancy of centuries."""
    total, one = view.deaths.all_causes(view.table.year), view.total or view.chosen
    subject = view.show_subject(t, cause=cause_name((total if total and view.total else view.table).item, t))

    def sheets(view: View) -> list[Sheet]:
        return [wording.life_sheet(view.total or view.chosen, view.deaths.invented, t)]

    def chart(view: View) -> Figure:
        return life_chart(one, sheets(view)[0].frame, view.deaths.invented, t)

    first = sheets(view)[0].frame.iloc[0]
    limits = t("mortality.limits", low=first["low"], high=first["high"]) if one.counted else ""
    sentence = t("mortality.life_reading", age=one.bands[0].start, years=first["expectancy"], limits=limits)
    basis = t("mortality.life_all_causes" if view.total else "mortality.life_one_cause")
    show_sentences([sentence] if view.total else [basis, sentence])
    show_chart(chart(view), "life_expectancy", t, shareable=partial(chart, view.passed_on()))
    view.show_results(sheets, subject, t.sentences(basis, t("mortality.life_method")), "life_table", t)
