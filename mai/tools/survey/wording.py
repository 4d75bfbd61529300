"""Survey estimates as sentences and tables. Each table is of what its `Guard` lets through."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mai.domain.counts import Source
from mai.methods.significance import ALPHA
from mai.present.names import p_text
from mai.present.notes import source_notes
from mai.present.tables import Notes, Sheet, headed, named, with_limits
from mai.readers import cells
from mai.text import Translator
from mai.tools.survey.data.areas import Comparison, Standardised
from mai.tools.survey.data.hiding import Estimates, Guard
from mai.tools.survey.data.survey import Survey


def subject(survey: Survey, t: Translator) -> str:
    """A bare あり or 1 would not say of what."""
    counts = survey.counts
    return counts.outcome if survey.cases == counts.cases else t("common.list_separator").join(survey.cases)


def headline(survey: Survey, logit: bool, t: Translator) -> str:
    return t("survey.headline", **survey.estimates(survey.everyone, logit))


def hiding_note(estimates: Estimates, t: Translator) -> str:
    if estimates.hidden:
        return t("survey.hidden")
    return t("survey.rounded", step=estimates.step) if estimates.step else ""


def _note(estimates: Estimates, t: Translator) -> str:
    row = estimates.figures
    if note := hiding_note(estimates, t):
        return note
    if math.isnan(row["prevalence_low"]):
        return t("survey.no_interval")
    if row["prevalence"] in (0, 1) or row["se"] < 1e-12:
        return t("survey.no_spread")
    return t("survey.use_logit") if row["prevalence_low"] < 0 or row["prevalence_high"] > 1 else ""


def _estimate_sheet(rows: Sequence[tuple[str, Estimates]], title: str, guard: Guard, t: Translator) -> Sheet:
    frame = pd.DataFrame([{"group": name, **each.figures, "note": _note(each, t)} for name, each in rows])
    columns = [named(t, "survey.group", "code")]
    for key in ("prevalence", "total", "share_of_all"):
        style = named(t, f"survey.{key}", "count" if key == "total" else "percent")
        columns += with_limits(style, f"{key}_", t)
    columns += [named(t, f"survey.{key}", "count") for key in ("participants", "population")]
    return Sheet(title, frame, columns + headed(t, "note"), guard.survey.counts.invented)


def domain_sheet(guard: Guard, names: Sequence[str], logit: bool, t: Translator) -> Sheet:
    rows = [(t("survey.everyone"), guard.estimates(guard.survey.everyone, logit))]
    for key, domain in guard.survey.domains(names).items() if names else ():
        rows.append((" / ".join(part or t("survey.blank") for part in key), guard.estimates(domain, logit)))
    return _estimate_sheet(rows, t("survey.tab_groups"), guard, t)


def diagnosis_sheet(guard: Guard, logit: bool, t: Translator) -> Sheet:
    sheet = _estimate_sheet(list(guard.diagnoses(logit).items()), t("survey.tab_diagnoses"), guard, t)
    return replace(sheet, columns=[column for column in sheet.columns if "share_of_all" not in column.key])


def comparison_sentences(comparison: Comparison, t: Translator) -> list[str]:
    fit, p = comparison.fit, comparison.p_interaction
    if not (fit and comparison.pooled):
        return [t("survey.one_area")]
    value, low, high = comparison.pooled.values
    count = sum(each.is_pooled for each in comparison.areas.values())
    spread = "survey.differ" if fit.p_heterogeneity < ALPHA else "survey.alike"
    return [
        t("survey.pooled_reading", count=count, value=value, low=low, high=high),
        t(spread, i2=fit.i2, q=fit.q, p=p_text(fit.p_heterogeneity), tau2=fit.tau2),
        ""
        if math.isnan(p)
        else t("survey.interaction" if p < ALPHA else "survey.no_interaction", p=p_text(p)),
    ]


def _standardised_note(each: Standardised, t: Translator) -> str:
    if each.hidden:
        return t("survey.hidden")
    if math.isnan(each.values[0]):
        return t("survey.empty_cell")
    rounded = t("survey.rounded_share", step=each.step) if each.step else ""
    return t.sentences(rounded, "" if each.is_pooled else t("survey.not_pooled"))


def comparison_sheet(comparison: Comparison, invented: bool, t: Translator) -> Sheet:
    listed = [(name or t("survey.everyone"), each) for name, each in comparison.areas.items()]
    is_rounded = any(each.step for _, each in listed)
    if comparison.pooled:
        listed.append((t("survey.pooled_rounded" if is_rounded else "survey.pooled"), comparison.pooled))
    rows = [(name, *each.values, _standardised_note(each, t)) for name, each in listed]
    columns = [named(t, "area_name", "code"), *with_limits(named(t, "survey.standardised", "percent"), "", t)]
    return Sheet.of_rows(t("survey.tab_areas"), rows, columns + headed(t, "note"), invented)


def pyramid_sheet(guard: Guard, sex: str, age: str, within: Mapping[str, str], t: Translator) -> Sheet:
    frame = guard.pyramid(sex, age, within)
    frame["sex"] = [t(f"common.{known}") if (known := cells.sex(label)) else label for label in frame["sex"]]
    frame["note"] = np.where(frame["participants"].isna(), t("survey.hidden"), "")
    columns = [named(t, f"survey.{key}", "count") for key in ("population", "participants")]
    columns = headed(t, "sex", "age_band") + columns + headed(t, "note")
    return Sheet(t("survey.tab_pyramids"), frame, columns, guard.survey.counts.invented)


def survey_notes(survey: Survey, logit: bool, hide_below: int, t: Translator) -> Notes:
    """The warnings about thin strata give their counts, so they are hidden too."""
    counts = survey.counts
    problems = counts.problems if hide_below else survey.problems
    warnings = [t.problem(problem) for problem in problems if problem.severity == "warning"]
    warnings += [t("survey.mended")] if hide_below and survey.mended else []
    return [
        (t("survey.pick_strata"), " / ".join(counts.stratum_columns)),
        (t("survey.pick_outcome"), " ".join(dict.fromkeys((counts.outcome, *survey.cases)))),
        (t("survey.logit"), t("ask.yes" if logit else "ask.no")),
        *source_notes([Source(counts.file, invented=counts.invented)], t),
        *((t("common.warning"), warning) for warning in warnings),
        *([(t("tools.hiding"), t("survey.hiding_text", count=hide_below))] if hide_below else []),
        (t("tools.method"), t("survey.method")),
    ]
