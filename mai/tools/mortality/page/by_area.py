"""The mortality page's map, and its follow-up of flagged areas."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from mai.charts.forest import forest_chart
from mai.charts.profile import curve_chart
from mai.domain.counts import CountTable, Sex
from mai.methods.analysis import Analysis, Settings, analyse
from mai.methods.curves import AgeCurve
from mai.methods.standardise import ModelYear
from mai.present import findings
from mai.present.area_tables import curve_sheet
from mai.present.profile import compared_curves
from mai.present.tables import Sheet, named, with_limits
from mai.tools.mortality.methods.death_rates import mean_ages_at_death
from mai.tools.mortality.methods.gompertz import FIT_FROM, PER
from mai.tools.mortality.page.by_age import View
from mai.tools.mortality.wording.by_age import cause_name
from mai.tools.mortality.wording.by_area import area_death_sheet, follow_up
from mai.ui.map_panel import show_map
from mai.ui.results import choose_area, show_groups
from mai.ui.state import current_analysis, session
from mai.ui.text import PageText, escape
from mai.ui.widgets import choose, show_chart, show_sentences


def _analyse(table: CountTable, sex: Sex, model: ModelYear) -> Analysis:
    return analyse(table, Settings(sex=sex, model_year=model, first_age=FIT_FROM))


def _analysis(view: View) -> Analysis:
    return session().workspace.remembered(_analyse, view.table, view.sex, view.model)


def show_areas(view: View, t: PageText) -> None:
    analysis = _analysis(view)
    sheet = area_death_sheet(analysis, view.table, t)
    method = t("mortality.areas_method", first=analysis.counts.bands[0].start, age=analysis.reference_age)
    show_groups(analysis, t)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_map(analysis, "deaths_map", "deaths_map_area", lambda: sheet, t)
    with right:
        code = choose_area(analysis, t.md("overview.area"), t, "deaths_map_area")
        row = analysis.counts.areas.positions[code]
        mean_age = t("mortality.mean_age_is", age=mean_ages_at_death(analysis)[row])
        sentence = findings.area_sentence(analysis, row, t)
        st.markdown(escape(t.sentences(sentence, mean_age if analysis.assessed[row] else "")))
        if curves := compared_curves(analysis, code, t):
            chart = curve_chart(curves, sheet.invented, t, 300, PER, t("mortality.rate"))
            show_chart(chart, "deaths_curve", t, partial(_curve_sheet, curves, sheet.invented, t))
    view.show_results([sheet], method, "mortality_areas", t)


def _curve_sheet(curves: dict[str, AgeCurve], invented: bool, t: PageText) -> Sheet:
    """The table of age curves, in the words and units of deaths."""
    sheet = curve_sheet(curves, invented, t)
    frame = sheet.frame.rename(columns={"examinees": "population", "cases": "deaths", "prevalence": "rate"})
    frame[["rate", "low", "high"]] *= PER
    counts = [named(t, f"mortality.{key}", "count") for key in ("population", "deaths")]
    rate = with_limits(named(t, "mortality.rate", "number"), "", t)
    return replace(sheet, frame=frame, columns=[*sheet.columns[:2], *counts, *rate])


def show_follow_up(view: View, t: PageText) -> None:
    total = view.deaths.all_causes(view.table.year)
    causes = {
        cause: table for cause, table in view.deaths.causes(view.table.year).items() if table is not total
    }
    if total is None or not causes:
        st.info(t.md("mortality.follow_needs_total"))
        return
    checkups = current_analysis()
    sources = {"deaths": t("mortality.flags_of_deaths", cause=cause_name(view.table.item, t))}
    if checkups:
        sources = {"checkups": findings.subject(checkups, t)} | sources
    with st.container(horizontal=True):
        source = choose(t.md("mortality.flags_from"), list(sources), sources.__getitem__, "deaths_flags")
        label = t.md("mortality.follow_cause")
        cause = choose(label, list(causes), lambda c: cause_name(c, t), "deaths_follow", "liver_cancer")
    flags = checkups if checkups and source == "checkups" else _analysis(view)
    sentences, sheet = follow_up(flags, causes[cause], total, view.sex, t)
    show_sentences([t.sentences(*sentences), (t("mortality.follow_hint") if checkups is None else "")])
    values = 100 * sheet.frame[["share", "share_low", "share_high"]].to_numpy(float)
    title = t("common.percent_heading", heading=t("mortality.share"))
    names = (
        sheet.frame["area_name"]
        + np.where(sheet.frame.index < len(sentences) + 1, "", " " + sheet.frame["status"])
    ).tolist()
    chart = forest_chart(names, values, title, t, reference=values[0, 0], marked=0, invented=sheet.invented)
    show_chart(chart, "follow_up", t)
    subject = t("findings.separator").join((cause_name(cause, t), t(f"common.{view.sex}"), sources[source]))
    view.show_results([sheet], t("mortality.follow_method"), "mortality_follow_up", t, subject)
