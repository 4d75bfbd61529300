"""An analysis as tables: its areas, its summary statistics and its age curves."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from mai.methods.analysis import Analysis
from mai.methods.curves import AgeCurve
from mai.methods.distribution import describe
from mai.methods.figures import FIGURES, by_key
from mai.present.area_names import area_names, prefecture_name
from mai.present.doubts import verdict
from mai.present.findings import GROUPS
from mai.present.status import FLAGGED, STATUSES, statuses
from mai.present.tables import Column, Sheet, headed, named, with_limits
from mai.text import Translator

Scope = Literal["flagged", "all", "unassessed"]


def rows_of(analysis: Analysis, scope: Scope, focus: str = "") -> list[int]:
    if scope == "flagged":
        return [row for group in GROUPS for row in analysis.members(group, focus)]
    return np.flatnonzero((~analysis.assessed | (scope == "all")) & analysis.rows_in(focus)).tolist()


def area_frame(analysis: Analysis, rows: Sequence[int], t: Translator) -> pd.DataFrame:
    """Every figure of these areas, with names, groups and notes in the user's language."""
    areas = analysis.counts.areas.take(rows)
    figures = {name: values[list(rows)] for name, values in by_key(analysis.columns).items()}
    group = {each: t(f"names.{each[:2] if each in FLAGGED else each}") for each in STATUSES}
    status = statuses(analysis)[list(rows)].tolist()
    notes = [t(analysis.reasons[code]) if code in analysis.reasons else "" for code in areas.codes]
    if analysis.hide_below:
        hidden = np.where(figures["concealed"], t("sheet.concealed", count=analysis.hide_below), "").tolist()
        notes = list(map(t.sentences, notes, hidden))
    checked = (analysis.columns["group"] != "") | (analysis.columns["doubts"] != "")
    labels = {
        "area_code": [
            "" if code.endswith(name) and not code.isdecimal() else code
            for code, name in zip(areas.codes, areas.names, strict=True)
        ],
        "area_name": area_names(areas, t),
        "prefecture": [prefecture_name(code, t) for code in areas.prefectures],
        "status": [group[each] for each in status],
        "certainty": [verdict(analysis, row, t, short=True) if checked[row] else "" for row in rows],
        "note": notes,
    }
    return pd.DataFrame({**labels, **figures})


def identity_columns(analysis: Analysis, t: Translator) -> list[Column]:
    areas = analysis.counts.areas
    placed = areas.level != "prefecture" and any(areas.prefectures)
    return headed(t, "area_code", *(["prefecture"] if placed else []), "area_name")


def area_sheet(analysis: Analysis, scope: Scope, t: Translator, focus: str = "") -> Sheet:
    figures = [key for key, figure in FIGURES.items() if "sheet" in figure.shown_in and not figure.limit_of]
    keys = ["examinees"] if scope == "unassessed" else ["status", "certainty", *figures]
    columns = identity_columns(analysis, t)
    columns += headed(t, *keys, "note", age=analysis.reference_age, model=analysis.settings.model_year)
    frame = area_frame(analysis, rows_of(analysis, scope, focus), t)
    return Sheet(t(f"sheet.{scope}"), frame, columns, analysis.counts.source.invented)


def precision_sheet(analysis: Analysis, t: Translator) -> Sheet:
    """The points of the funnel plot and of MAI against prevalence."""
    frame = area_frame(analysis, np.flatnonzero(analysis.assessed).tolist(), t)
    columns = identity_columns(analysis, t)
    columns += headed(t, "status", "certainty", "mai", "precision", "adjusted_prevalence")
    return Sheet(t("sheet.all"), frame, columns, analysis.counts.source.invented)


def summary_sheet(analysis: Analysis, t: Translator) -> Sheet:
    """The paper's description of the distribution."""
    shape = describe(analysis)

    def figure(value: float, digits: str = ".2f") -> str:
        return t("sheet.too_few") if math.isnan(value) else format(value, digits)

    def share(group: str) -> str:
        count = len(analysis.members(group))
        return t("sheet.count_and_share", number=count, share=count / max(shape.assessed, 1))

    described = ("mean", "sd", "lower_limit", "upper_limit", "skewness", "kurtosis")
    values = {
        "areas": f"{shape.areas:,}",
        "assessed": f"{shape.assessed:,}",
        "pooled_mai": figure(analysis.pooled_mai),
        **{name: figure(getattr(shape, name)) for name in described},
        "normality": "< 0.001" if shape.normality_p < 0.001 else figure(shape.normality_p, ".3f"),
        **{group: share(group) for group in GROUPS},
    }
    rows = [(t(f"sheet.{name}"), value) for name, value in values.items()]
    invented = analysis.counts.source.invented
    return Sheet.of_rows(t("sheet.summary"), rows, headed(t, "statistic", "value"), invented)


def analysis_sheets(analysis: Analysis, t: Translator, focus: str = "") -> list[Sheet]:
    """The sheets of an export."""
    scopes: tuple[Scope, ...] = ("flagged", "all")
    return [*(area_sheet(analysis, scope, t, focus) for scope in scopes), summary_sheet(analysis, t)]


def curve_sheet(curves: Mapping[str, AgeCurve], invented: bool, t: Translator) -> Sheet:
    figures = ("examinees", "cases", "prevalence", "low", "high")
    rows = [
        (name, t(band.label), *(getattr(curve, figure)[at] for figure in figures))
        for name, curve in curves.items()
        for at, band in enumerate(curve.bands)
    ]
    columns = headed(t, "series", "age_band", "examinees", "cases")
    columns += with_limits(named(t, "prevalence", "percent"), "", t)
    return Sheet.of_rows(t("sheet.curves"), rows, columns, invented)
