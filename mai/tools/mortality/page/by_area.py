"""The mortality page's map, and its follow-up of flagged areas."""

from functools import partial

import streamlit as st

from mai.charts.base import Figure
from mai.charts.forest import forest_chart
from mai.charts.profile import curve_chart
from mai.domain.counts import CountTable, Sex
from mai.methods.analysis import Analysis, Settings, analyse
from mai.methods.curves import AgeCurve
from mai.methods.standardise import ModelYear
from mai.present import findings
from mai.present.area_names import full_area_names
from mai.present.tables import Sheet
from mai.tools.mortality.methods.gompertz import FIT_FROM, PER
from mai.tools.mortality.page.view import View
from mai.tools.mortality.wording import by_area as wording
from mai.tools.mortality.wording.by_age import cause_name, curve_sheet
from mai.ui.map_panel import show_map
from mai.ui.results import choose_area, show_groups
from mai.ui.state import current_analysis, session
from mai.ui.text import PageText, escape
from mai.ui.widgets import choose, show_chart, show_sentences


def _analyse(table: CountTable, sex: Sex, model: ModelYear) -> Analysis:
    return analyse(table, Settings(sex=sex, model_year=model, first_age=FIT_FROM))


def _analysis(view: View) -> Analysis:
    return session().workspace.remembered(_analyse, view.table, view.sex, view.model)


def _show_area(view: View, analysis: Analysis, sheet: Sheet, t: PageText) -> None:
    """One area's figures, and its rates by age against all areas."""
    areas, invented = view.table.areas, view.deaths.invented
    code = choose_area(analysis, t.md("column.area_name"), t, "deaths_map_area", view.focus)
    name, reference = (
        full_area_names(areas.take([areas.positions[code]]), t)[0],
        wording.all_areas_name(areas, t),
    )

    def curves(view: View) -> dict[str, AgeCurve]:
        both = {
            name: view.guard.series(view.table, view.sex, code),
            reference: view.guard.series(view.table, view.sex),
        }
        return {label: one.curve(analysis.counts.bands) for label, one in both.items() if one}

    def chart(view: View) -> Figure:
        return curve_chart(curves(view), invented, t, 280, PER, t("mortality.rate"))

    st.markdown(escape(wording.area_sentence(sheet, code, reference, t)))
    shown = view.passed_on()
    data = partial(curve_sheet, curves(shown), invented, t)
    show_chart(chart(view), "deaths_curve", t, data, title=name, shareable=partial(chart, shown))


def show_areas(view: View, t: PageText) -> None:
    subject, analysis, shown = view.show_subject(t, area=view.of_areas(t)), _analysis(view), view.passed_on()

    def sheets(view: View) -> list[Sheet]:
        return [wording.area_death_sheet(view.guard, analysis, view.table, view.focus, t)]

    show_sentences(wording.smr_sentences(view.guard, analysis, view.table, view.focus, t))
    left, right = st.container(key="panels").columns([3, 2], gap="medium")
    with right:
        show_groups(analysis, t, view.focus)
        _show_area(view, analysis, sheets(view)[0], t)
    with left:
        show_map(
            analysis, "deaths_map", "deaths_map_area", lambda: sheets(shown)[0], t, view.focus, fitted=True
        )
    method = t("mortality.areas_method", first=analysis.counts.bands[0].start, age=analysis.reference_age)
    view.show_results(sheets, subject, method, "mortality_areas", t)


def show_follow_up(view: View, t: PageText) -> None:
    total = view.deaths.all_causes(view.table.year)
    causes = {
        cause: table for cause, table in view.deaths.causes(view.table.year).items() if table is not total
    }
    assert total
    checkups = current_analysis()
    sources = {"deaths": t("mortality.flags_of_deaths", cause=view.names["cause"])}
    if checkups:
        sources = {"checkups": findings.subject(checkups, t)} | sources
    with st.container(horizontal=True):
        source = choose(t.md("mortality.flags_from"), list(sources), sources.__getitem__, "deaths_flags")
        label = t.md("mortality.follow_cause")
        cause = choose(label, list(causes), lambda c: cause_name(c, t), "deaths_follow", "liver_cancer")
    flags = checkups if checkups and source == "checkups" else _analysis(view)
    subject = view.show_subject(t, cause=cause_name(cause, t), area=view.of_areas(t))

    def sheets(view: View) -> list[Sheet]:
        return [wording.follow_up(view.guard, flags, causes[cause], total, view.sex, view.focus, t)]

    def chart(view: View) -> Figure:
        [sheet] = sheets(view)
        values = sheet.shown()[["share", "share_low", "share_high"]].to_numpy(float)
        names, title = (
            wording.follow_up_labels(sheet),
            t("common.percent_heading", heading=t("mortality.share")),
        )
        return forest_chart(
            names, values, title, t, reference=values[0, 0], marked=0, invented=sheet.invented
        )

    hint = t("mortality.follow_hint") if checkups is None else ""
    show_sentences([t.sentences(*wording.follow_up_sentences(sheets(view)[0], t)), hint])
    if not any(flags.members(group, view.focus) for group in findings.GROUPS):
        return
    show_chart(chart(view), "follow_up", t, shareable=partial(chart, view.passed_on()))
    subject = t("findings.separator").join((subject, sources[source]))
    view.show_results(sheets, subject, t("mortality.follow_method"), "mortality_follow_up", t)
