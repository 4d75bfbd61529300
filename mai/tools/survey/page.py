"""The survey page's input, controls and results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import streamlit as st

from mai.charts.base import Figure
from mai.charts.forest import forest_chart
from mai.methods.standardise import MODEL_YEARS
from mai.present.tables import Sheet
from mai.readers import vocabulary
from mai.tools.survey import demo, wording
from mai.tools.survey.charts import pyramid_chart
from mai.tools.survey.data.areas import compare_areas
from mai.tools.survey.data.hiding import MOST_BREAKDOWNS, Guard
from mai.tools.survey.data.saving import pack, unpack
from mai.tools.survey.data.survey import REMEDIES, Survey, UnusableStrata, prepare
from mai.tools.survey.reading.counts import MOST_GROUPS, SurveyCounts
from mai.tools.survey.reading.files import read_survey
from mai.ui.state import hide_below, session
from mai.ui.text import PageText
from mai.ui.tool_input import Tool, show_downloads
from mai.ui.widgets import choose, choose_several, show_chart, show_sentences, show_table

TOOL = Tool(
    "survey", read_survey, lambda t: demo.survey(t.language), demo.survey_template, pack, unpack, several=True
)


@dataclass(frozen=True, eq=False)
class View:
    survey: Survey
    logit: bool

    def guards(self, by: Sequence[str]) -> tuple[Guard, Guard]:
        """For the screen, and for what leaves the page."""
        whole, shown = (
            session().workspace.remembered(Guard, self.survey, tuple(by), n) for n in (0, hide_below())
        )
        return whole, shown

    def key(self, part: str) -> str:
        return _key(self.survey.counts, part)


def _key(counts: SurveyCounts, part: str) -> str:
    """A choice lasts through a reload and a saved file, but not into a survey of other diagnoses."""
    return f"survey_{counts.fingerprint}_{part}"


def _choose_cases(counts: SurveyCounts, t: PageText) -> tuple[str, ...]:
    """Where "normal" can be recognised, the rest are offered as cases."""
    if counts.cases:
        return counts.cases
    values = list(counts.outcomes.columns)
    ill = [value for value in values if not vocabulary.mention("survey.well", value)]
    usual = ill if len(ill) < len(values) else []
    return tuple(choose_several(t.md("survey.pick_case_values"), values, _key(counts, "cases"), usual, t))


def choose_view(counts: SurveyCounts, t: PageText) -> View:
    """Stops the page, saying what is wanted, until the cases and any remedy are chosen."""
    if counts.invented and counts.file == demo.FILE:  # its labels follow the page's language
        counts = demo.survey(t.language)
    with st.sidebar:
        cases = _choose_cases(counts, t)
        methods = {"t": t("survey.interval_t"), "logit": t("survey.interval_logit")}
        logit = (
            choose(t.md("survey.interval"), list(methods), methods.__getitem__, "survey_interval") == "logit"
        )
    if not cases:
        st.info(t.md("survey.choose_in_sidebar", column=counts.outcome))
        st.stop()
    remembered = session().workspace.remembered
    try:
        return View(remembered(prepare, counts, cases), logit)
    except UnusableStrata as error:
        st.warning(t.md(error.problem.message))
    label, key = t.md("survey.remedy"), _key(counts, "remedy")
    remedy = st.radio(
        label, REMEDIES, None, lambda r: t.md(f"survey.remedy_{r}"), key, persist_state="session"
    )
    if remedy is None:
        st.stop()
    return View(remembered(prepare, counts, cases, remedy), logit)


def _show(
    sheet: Callable[[Guard], Sheet], by: Sequence[str], marked: int | None, view: View, t: PageText
) -> None:
    """A forest plot of the table's first estimate, its downloads, and the table."""

    def chart(guard: Guard) -> Figure:
        its = sheet(guard)
        shown = its.shown().head(MOST_GROUPS)
        names, values = shown.iloc[:, 0].tolist(), shown.iloc[:, 1:4].to_numpy(float)
        reference, title = np.nan if marked is None else values[marked, 0], its.columns[1].full_heading(t)
        return forest_chart(
            names, values, title, t, reference=reference, marked=marked, invented=its.invented
        )

    whole, shown = view.guards(by)
    show_chart(chart(whole), "survey_estimates", t, shareable=partial(chart, shown))
    _show_table(sheet, by, view, t)


def _show_table(sheet: Callable[[Guard], Sheet], by: Sequence[str], view: View, t: PageText) -> None:
    whole, shown = view.guards(by)
    notes = wording.survey_notes(view.survey, view.logit, shown.hide_below, t)
    show_downloads(lambda: [sheet(shown)], notes, "survey", t)
    show_table(sheet(whole), t)


def show_groups(view: View, t: PageText) -> None:
    counts, label = view.survey.counts, t.md("survey.pick_by")
    first = [name for name in counts.stratum_columns if name in counts.breakdowns][:1]
    names = choose_several(label, counts.breakdowns, view.key("by"), first, t, max_selections=MOST_BREAKDOWNS)
    _show(lambda guard: wording.domain_sheet(guard, names, view.logit, t), names, 0, view, t)
    st.caption(t.md("survey.two_prevalences"))


def show_diagnoses(view: View, t: PageText) -> None:
    """Each value of the outcome; or, in a table of counts, each column of counts."""
    _show(lambda guard: wording.diagnosis_sheet(guard, view.logit, t), (), None, view, t)


def show_areas(view: View, t: PageText) -> None:
    counts = view.survey.counts
    age = counts.role_column("age")
    with st.container(horizontal=True):
        area = choose(
            t.md("survey.pick_area"),
            ["", *counts.breakdowns],
            lambda name: name or t("survey.no_area"),
            view.key("area"),
            counts.role_column("area"),
        )
        names = {0: t("survey.own_standard")} | {
            year: t("survey.model_standard", year=year) for year in MODEL_YEARS if age
        }
        year = choose(t.md("survey.pick_standard"), list(names), names.__getitem__, "survey_standard")
        model = next((each for each in MODEL_YEARS if each == year), None)
        others = [name for name in counts.breakdowns if name != area]
        label, key = (
            t.md("survey.pick_standardise"),
            view.key(f"{counts.categories.index(area) if area else ''}_over"),
        )
        by = [age] if model and age else choose_several(label, others, key, counts.stratum_columns, t)
    columns, remembered = [*filter(None, [area]), *by], session().workspace.remembered
    whole, shown = view.guards(columns)
    found = {
        guard: remembered(compare_areas, guard, area, tuple(by), model, view.logit)
        for guard in (whole, shown)
    }
    show_sentences(wording.comparison_sentences(found[whole], t))
    pooled = (
        len(found[whole].areas) if found[whole].pooled and len(found[whole].areas) < MOST_GROUPS else None
    )
    _show(lambda guard: wording.comparison_sheet(found[guard], counts.invented, t), columns, pooled, view, t)


def show_pyramids(view: View, t: PageText) -> None:
    counts, within = view.survey.counts, {}
    area, sex, age = (
        name if name in counts.strata else None for name in map(counts.role_column, ("area", "sex", "age"))
    )
    if not (sex and age):
        st.info(t.md("survey.pyramid_needs"))
        return
    if area:
        names = ["", *dict.fromkeys(counts.strata[area])]
        chosen = choose(
            t.md("column.area_name"), names, lambda n: n or t("survey.everyone"), "survey_pyramid"
        )
        within = {area: chosen} if chosen else {}
    sheet, by = partial(wording.pyramid_sheet, sex=sex, age=age, within=within, t=t), [*within, sex, age]
    whole, shown = view.guards(by)
    for column, count in zip(st.columns(2), ("population", "participants"), strict=True):
        with column:
            shareable = partial(pyramid_chart, sheet(shown), count, t)
            show_chart(pyramid_chart(sheet(whole), count, t), f"pyramid_{count}", t, shareable=shareable)
    _show_table(sheet, by, view, t)
