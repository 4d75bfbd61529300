"""The survey page's controls and results."""

from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from mai.charts.forest import forest_chart
from mai.domain.counts import Source
from mai.domain.problems import InputError
from mai.exports.spreadsheets import to_csv
from mai.methods.standardise import MODEL_YEARS
from mai.present.notes import source_notes
from mai.present.tables import Notes, Sheet
from mai.readers.formats.input_file import InputFile
from mai.tools.survey import wording as present
from mai.tools.survey.charts import pyramid_chart
from mai.tools.survey.data import REMEDIES, Remedy, Survey, UnusableStrata, prepare
from mai.tools.survey.demo import survey_template
from mai.tools.survey.reading.files import (
    SurveyColumns,
    SurveyFiles,
    distinct_values,
    guess_columns,
    is_yes_no,
    read_survey_files,
)
from mai.tools.survey.wording import Style
from mai.ui.state import session
from mai.ui.text import PageText
from mai.ui.widgets import choose, choose_several, download_sheets, show_chart, show_sentences, show_table

_MOST_GROUPS = 60
_NOT_ILL = ("正常", "健常", "なし", "normal", "none", "mci")


@dataclass(frozen=True, eq=False)
class View:
    files: SurveyFiles
    columns: SurveyColumns
    remedy: Remedy | None
    survey: Survey
    style: Style

    def notes(self, t: PageText) -> Notes:
        columns, source = self.columns, Source(self.files.sample.file, invented=self.style.invented)
        return [
            (t("survey.pick_strata"), " / ".join(columns.strata)),
            (t("survey.pick_outcome"), " ".join((columns.outcome, *columns.case_values))),
            (t("survey.logit"), t("regression.yes" if self.style.logit else "regression.no")),
            *source_notes([source], t),
            *((t("common.warning"), t.problem(p)) for p in self.survey.problems if p.severity == "warning"),
            (t("regression.method"), t("survey.method")),
        ]


def demo_files(t: PageText) -> SurveyFiles:
    return read_survey_files([InputFile("demo", to_csv(survey_template(t, 5, 45)[0], t))])


def _choose_columns(files: SurveyFiles, t: PageText) -> SurveyColumns:
    guess, key = guess_columns(files), f"survey_{id(files)}"
    own, of_strata = (
        [name for name in table.headings if name] for table in (files.sample, files.population_table)
    )

    def column(part: str, options: list[str], empty: str = "controls.pick") -> str:
        label = t.md(f"survey.pick_{part}")
        return choose(
            label, ["", *options], lambda name: name or t(empty), f"{key}_{part}", getattr(guess, part)
        )

    shared = [name for name in own if name in of_strata]
    strata = choose_several(t.md("survey.pick_strata"), shared, f"{key}_strata", guess.strata, t)
    columns = SurveyColumns(tuple(strata), column("population", of_strata), column("outcome", own))
    columns = replace(columns, participants=column("participants", own, "survey.one_per_row"))
    values = (
        distinct_values(files.sample, columns.outcome) if columns.outcome and not columns.participants else []
    )
    if is_yes_no(values):
        return columns
    # Where "normal" can be recognised, the rest are offered as cases.
    well = [value for value in values if value.casefold().startswith(_NOT_ILL)]
    usual = [value for value in values if value not in well] if well else []
    chosen = choose_several(
        t.md("survey.pick_case_values"), values[:_MOST_GROUPS], f"{key}_{columns.outcome}_cases", usual, t
    )
    return replace(columns, case_values=tuple(chosen))


def choose_view(files: SurveyFiles, t: PageText) -> View:
    """Stops the page, saying what is wanted, until the columns and any remedy are chosen."""
    with st.sidebar:
        columns = _choose_columns(files, t)
        style = Style(
            st.checkbox(t.md("survey.logit"), key="survey_logit", persist_state="session"),
            files.sample.invented,
        )
    if not (columns.strata and columns.population and columns.outcome):
        st.info(t.md("survey.choose_columns"))
        st.stop()
    remembered = session().workspace.remembered
    try:
        return View(files, columns, None, remembered(prepare, files, columns), style)
    except UnusableStrata as error:
        st.warning(t.md(error.problem.message))
    label = t.md("survey.remedy")
    remedy = st.radio(
        label, REMEDIES, None, lambda r: t.md(f"survey.remedy_{r}"), "survey_remedy", persist_state="session"
    )
    if remedy is None:
        st.stop()
    return View(files, columns, remedy, remembered(prepare, files, columns, remedy), style)


def _show(sheet: Sheet, keys: list[str], marked: int | None, view: View, t: PageText) -> None:
    """A forest plot of the first estimate, the table and its downloads."""
    frame = sheet.frame.head(_MOST_GROUPS)
    values, title = 100 * frame[keys].to_numpy(float), sheet.columns[1].full_heading(t)
    reference = np.nan if marked is None else values[marked, 0]
    names = frame.iloc[:, 0].tolist()
    chart = forest_chart(names, values, title, t, reference=reference, marked=marked, invented=sheet.invented)
    show_chart(chart, "survey_estimates", t)
    show_table(sheet, t)
    download_sheets(lambda: [sheet], view.notes(t), "survey", t)


_PREVALENCE = ["prevalence", "prevalence_low", "prevalence_high"]


def _categories(view: View) -> list[str]:
    rows, columns = view.survey.rows, view.columns
    figures = (columns.population, columns.outcome, columns.participants)
    return [
        n
        for n in view.files.sample.headings
        if n and n not in figures and 1 < rows[n].nunique() <= _MOST_GROUPS
    ]


def show_groups(view: View, t: PageText) -> None:
    key = f"survey_{id(view.files)}_by"
    names = choose_several(
        t.md("survey.pick_by"), _categories(view), key, view.columns.strata[:1], t, max_selections=3
    )
    _show(present.domain_sheet(view.survey, names, view.style, t), _PREVALENCE, 0, view, t)
    st.caption(t.md("survey.two_prevalences"))


def show_diagnoses(view: View, t: PageText) -> None:
    """Each value of the outcome; or, in a table of counts, each other column of counts."""
    columns, sample = view.columns, view.files.sample
    if columns.participants:
        used = (*columns.strata, columns.population, columns.participants)
        variants = {
            name: replace(columns, outcome=name) for name in sample.headings if name and name not in used
        }
    else:
        variants = {
            v: replace(columns, case_values=(v,))
            for v in distinct_values(sample, columns.outcome)[:_MOST_GROUPS]
        }
    rows = {}
    for name, variant in variants.items():
        try:
            survey = session().workspace.remembered(prepare, view.files, variant, view.remedy)
        except InputError:  # a column that is not a count of participants
            continue
        rows[name] = survey.estimates(survey.everyone, view.style.logit)
    sheet = present.estimate_sheet(rows, t("survey.tab_diagnoses"), view.style, t)
    columns_shown = [column for column in sheet.columns if "share_of_all" not in column.key]
    _show(replace(sheet, columns=columns_shown), _PREVALENCE, None, view, t)


def show_areas(view: View, t: PageText) -> None:
    categories, key, age = _categories(view), f"survey_{id(view.files)}", view.files.role_column("age")
    with st.container(horizontal=True):
        area = choose(
            t.md("survey.pick_area"),
            ["", *categories],
            lambda n: n or t("regression.no_condition"),
            f"{key}_area",
            view.files.role_column("area"),
        )
        names = {0: t("survey.own_standard")} | {
            year: t("survey.model_standard", year=year) for year in MODEL_YEARS if age
        }
        year = choose(t.md("survey.pick_standard"), list(names), names.__getitem__, "survey_standard")
        model = next((each for each in MODEL_YEARS if each == year), None)
        others = [name for name in categories if name != area]
        by = (
            [age]
            if model and age
            else choose_several(
                t.md("survey.pick_standardise"), others, f"{key}_{area}_over", view.columns.strata, t
            )
        )
    sentences, sheet = present.compare_areas(view.survey, area, by, model, view.style, t)
    show_sentences(sentences)
    pooled = len(sheet.frame) - 1 if len(sentences) > 1 and len(sheet.frame) <= _MOST_GROUPS else None
    _show(sheet, ["standardised", "low", "high"], pooled, view, t)


def show_pyramids(view: View, t: PageText) -> None:
    strata = view.survey.strata
    area, sex, age = (
        name if name in strata else None for name in map(view.files.role_column, ("area", "sex", "age"))
    )
    if not (sex and age):
        st.info(t.md("survey.pyramid_needs"))
        return
    if area:
        chosen = choose(
            t.md("column.area_name"),
            ["", *dict.fromkeys(strata[area])],
            lambda n: n or t("chart.all_areas"),
            "survey_pyramid",
        )
        strata = strata[strata[area] == chosen] if chosen else strata
    sheet = present.pyramid_sheet(strata, sex, age, view.style, t)
    for column, count in zip(st.columns(2), ("population", "participants"), strict=True):
        with column:
            show_chart(pyramid_chart(sheet, count, t), f"pyramid_{count}", t, lambda: sheet)
