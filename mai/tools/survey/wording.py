"""Survey estimates as sentences and tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mai.domain.arrays import Flags, Floats
from mai.domain.problems import InputError, Message
from mai.methods.significance import ALPHA
from mai.methods.standardise import ModelYear, model_population
from mai.present.names import p_text
from mai.present.tables import Column, Sheet, named, with_limits
from mai.readers import cells
from mai.text import Translator
from mai.tools.survey.data import Survey
from mai.tools.survey.methods.areas import can_pool, interaction_p, pool_prevalences
from mai.tools.survey.methods.estimates import Result


@dataclass(frozen=True)
class Style:
    logit: bool = False
    invented: bool = False

    def limits(self, result: Result) -> tuple[float, float]:
        return result.logit_limits if self.logit else result.limits


def estimates(survey: Survey, domain: Flags, style: Style) -> dict[str, float]:
    """Under the command line's column names, which are public."""
    sample = survey.sample
    within, total, everyone = (
        sample.prevalence(domain),
        sample.total(domain),
        sample.population(survey.everyone),
    )
    return {
        "prevalence": within.value,
        "se": within.se,
        "total": total.value,
        "total_se": total.se,
        **dict(zip(("prevalence_low", "prevalence_high"), style.limits(within), strict=True)),
        **dict(zip(("total_low", "total_high"), total.limits, strict=True)),
        **dict(zip(("logit_low", "logit_high"), within.logit_limits, strict=True)),
        "share_of_all": total.value / everyone,
        **{
            f"share_of_all_{side}": limit / everyone
            for side, limit in zip(("low", "high"), total.limits, strict=True)
        },
        "df": within.df,
        "participants": int(sample.participants[domain].sum()),
        "population": sample.population(domain),
    }


def _note(row: Mapping[str, float], t: Translator) -> str:
    if math.isnan(row["prevalence_low"]):
        return t("survey.no_interval")
    if row["prevalence"] in (0, 1) or row["se"] < 1e-12:
        return t("survey.no_spread")
    return t("survey.use_logit") if row["prevalence_low"] < 0 or row["prevalence_high"] > 1 else ""


def estimate_sheet(rows: Mapping[str, Mapping[str, float]], title: str, style: Style, t: Translator) -> Sheet:
    frame = pd.DataFrame([{"group": name, **row, "note": _note(row, t)} for name, row in rows.items()])
    columns = [
        named(t, "survey.group", "code"),
        *with_limits(named(t, "survey.prevalence", "percent"), "prevalence_", t),
    ]
    columns += with_limits(named(t, "survey.total", "count"), "total_", t)
    columns += with_limits(named(t, "survey.share_of_all", "percent"), "share_of_all_", t)
    columns += [
        named(t, "survey.participants", "count"),
        named(t, "survey.population", "count"),
        named(t, "note"),
    ]
    return Sheet(title, frame, columns, style.invented)


def domain_sheet(survey: Survey, names: list[str], style: Style, t: Translator) -> Sheet:
    rows = {t("chart.all_areas"): estimates(survey, survey.everyone, style)}
    for key, domain in survey.domains(names).items() if names else ():
        rows[" / ".join(part or t("survey.blank") for part in key)] = estimates(survey, domain, style)
    return estimate_sheet(rows, t("survey.tab_groups"), style, t)


def headline(survey: Survey, style: Style, t: Translator) -> str:
    return t("survey.headline", **estimates(survey, survey.everyone, style))


def _standard(survey: Survey, cells_of: Mapping[tuple[str, ...], Flags], model: ModelYear | None) -> Floats:
    """The survey's own population; or a model's, for cells that are age bands."""
    if model is None:
        return np.array([survey.sample.population(cell) for cell in cells_of.values()])
    bands = [band for (label,) in cells_of if (band := cells.age_band(label))]
    if len(bands) < len(cells_of):
        raise InputError(Message("survey.ages_unread"))
    return model_population(model, bands)


def compare_areas(
    survey: Survey, area: str, by: list[str], model: ModelYear | None, style: Style, t: Translator
) -> tuple[list[str], Sheet]:
    """Each area directly standardised over the columns `by`, and then all of them pooled."""
    sample = survey.sample
    cells_of = survey.domains(by)
    areas = {
        "".join(key) or t("chart.all_areas"): rows
        for key, rows in survey.domains([area] if area else []).items()
    }
    standard = _standard(survey, cells_of, model)
    results = {
        name: sample.standardised([rows & cell for cell in cells_of.values()], standard)
        for name, rows in areas.items()
    }
    table = [
        (
            name,
            each.value,
            *style.limits(each),
            ""
            if can_pool(each)
            else t("survey.empty_cell" if math.isnan(each.value) else "survey.not_pooled"),
        )
        for name, each in results.items()
    ]
    sentences = [t("survey.one_area")]
    if len(poolable := list(filter(can_pool, results.values()))) > 1:
        fit, (value, low, high) = pool_prevalences(poolable)
        table.append((t("survey.pooled"), value, low, high, ""))
        counts = (
            np.array([[v[rows & cell].sum() for cell in cells_of.values()] for rows in areas.values()])
            for v in (sample.participants, sample.cases)
        )
        p = interaction_p(*counts)
        sentences = [
            t("survey.pooled_reading", count=len(poolable), value=value, low=low, high=high),
            t(
                "survey.differ" if fit.p_heterogeneity < ALPHA else "survey.alike",
                i2=fit.i2,
                q=fit.q,
                p=p_text(fit.p_heterogeneity),
                tau2=fit.tau2,
            ),
            ""
            if math.isnan(p)
            else t("survey.interaction" if p < ALPHA else "survey.no_interaction", p=p_text(p)),
        ]
    columns = [
        Column("area", t("column.area_name"), "code"),
        *with_limits(named(t, "survey.standardised", "percent"), "", t),
        named(t, "note"),
    ]
    return sentences, Sheet.of_rows(t("survey.tab_areas"), table, columns, style.invented)


def pyramid_sheet(strata: pd.DataFrame, sex: str, age: str, style: Style, t: Translator) -> Sheet:
    """Residents and participants, the last two columns of `strata`, by sex and rising age."""
    frame = strata.groupby([sex, age], sort=False)[list(strata.columns[-2:])].sum().reset_index()
    frame.columns = pd.Index(["sex", "age_band", "population", "participants"])
    frame = frame.sort_values(
        "age_band", key=lambda ages: ages.map(lambda a: getattr(cells.age_band(a), "start", 0)), kind="stable"
    )
    frame["sex"] = [t(f"common.{known}") if (known := cells.sex(label)) else label for label in frame["sex"]]
    columns = [
        named(t, "sex"),
        named(t, "age_band", "code"),
        named(t, "survey.population", "count"),
        named(t, "survey.participants", "count"),
    ]
    return Sheet(t("survey.tab_pyramids"), frame, columns, style.invented)
