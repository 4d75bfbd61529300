"""Survey estimates as sentences and tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from mai.methods.significance import ALPHA
from mai.methods.standardise import ModelYear
from mai.present.names import p_text
from mai.present.tables import Sheet, headed, named, with_limits
from mai.readers import cells
from mai.text import Translator
from mai.tools.survey.data import Survey
from mai.tools.survey.methods.areas import can_pool, interaction_p, pool_prevalences


@dataclass(frozen=True)
class Style:
    logit: bool = False
    invented: bool = False


def _note(row: Mapping[str, float], t: Translator) -> str:
    if math.isnan(row["prevalence_low"]):
        return t("survey.no_interval")
    if row["prevalence"] in (0, 1) or row["se"] < 1e-12:
        return t("survey.no_spread")
    return t("survey.use_logit") if row["prevalence_low"] < 0 or row["prevalence_high"] > 1 else ""


def estimate_sheet(rows: Mapping[str, Mapping[str, float]], title: str, style: Style, t: Translator) -> Sheet:
    frame = pd.DataFrame([{"group": name, **row, "note": _note(row, t)} for name, row in rows.items()])
    columns = [named(t, "survey.group", "code")]
    for key in ("prevalence", "total", "share_of_all"):
        columns += with_limits(
            named(t, f"survey.{key}", "count" if key == "total" else "percent"), f"{key}_", t
        )
    columns += [named(t, f"survey.{key}", "count") for key in ("participants", "population")] + headed(
        t, "note"
    )
    return Sheet(title, frame, columns, style.invented)


def domain_sheet(survey: Survey, names: list[str], style: Style, t: Translator) -> Sheet:
    rows = {t("chart.all_areas"): survey.estimates(survey.everyone, style.logit)}
    for key, domain in survey.domains(names).items() if names else ():
        rows[" / ".join(part or t("survey.blank") for part in key)] = survey.estimates(domain, style.logit)
    return estimate_sheet(rows, t("survey.tab_groups"), style, t)


def headline(survey: Survey, style: Style, t: Translator) -> str:
    return t("survey.headline", **survey.estimates(survey.everyone, style.logit))


def compare_areas(
    survey: Survey, area: str, by: list[str], model: ModelYear | None, style: Style, t: Translator
) -> tuple[list[str], Sheet]:
    """Each area directly standardised over the columns `by`, and then all of them pooled."""
    sample, cells_of, areas = survey.sample, survey.domains(by), survey.domains([area] if area else [])
    standard, parts = (
        survey.standard(cells_of, model),
        [[rows & cell for cell in cells_of.values()] for rows in areas.values()],
    )
    results, table = [sample.standardised(its, standard) for its in parts], []
    for key, each in zip(areas, results, strict=True):
        note = (
            ""
            if can_pool(each)
            else t("survey.empty_cell" if math.isnan(each.value) else "survey.not_pooled")
        )
        table.append(("".join(key) or t("chart.all_areas"), *each.with_limits(style.logit), note))
    sentences = [t("survey.one_area")]
    if len(poolable := list(filter(can_pool, results))) > 1:
        fit, (value, low, high) = pool_prevalences(poolable)
        table.append((t("survey.pooled"), value, low, high, ""))
        spread = "survey.differ" if fit.p_heterogeneity < ALPHA else "survey.alike"
        sentences = [t("survey.pooled_reading", count=len(poolable), value=value, low=low, high=high)]
        sentences.append(t(spread, i2=fit.i2, q=fit.q, p=p_text(fit.p_heterogeneity), tau2=fit.tau2))
        p = interaction_p(*sample.counts(parts))
        alike = "survey.interaction" if p < ALPHA else "survey.no_interaction"
        sentences.append("" if math.isnan(p) else t(alike, p=p_text(p)))
    columns = [named(t, "area_name", "code"), *with_limits(named(t, "survey.standardised", "percent"), "", t)]
    return sentences, Sheet.of_rows(t("survey.tab_areas"), table, columns + headed(t, "note"), style.invented)


def pyramid_sheet(strata: pd.DataFrame, sex: str, age: str, style: Style, t: Translator) -> Sheet:
    """Residents and participants, the last two columns of `strata`, by sex and rising age."""
    frame = strata.groupby([sex, age], sort=False)[list(strata.columns[-2:])].sum().reset_index()
    frame.columns = pd.Index(["sex", "age_band", "population", "participants"])
    frame = frame.sort_values(
        "age_band", key=lambda ages: ages.map(lambda a: getattr(cells.age_band(a), "start", 0)), kind="stable"
    )
    frame["sex"] = [t(f"common.{known}") if (known := cells.sex(label)) else label for label in frame["sex"]]
    columns = headed(t, "sex", "age_band") + [named(t, f"survey.{key}", "count") for key in frame.columns[2:]]
    return Sheet(t("survey.tab_pyramids"), frame, columns, style.invented)
