"""An analysis as tables: its areas, its summary statistics and its age curves."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from mai.methods.analysis import LIFESPAN, Analysis
from mai.methods.curves import AgeCurve
from mai.methods.distribution import describe
from mai.present.area_names import area_names, prefecture_name
from mai.present.findings import GROUPS
from mai.present.status import FLAGGED, STATUSES, statuses
from mai.present.tables import Column, Sheet, named, with_limits
from mai.text import Translator

Scope = Literal["flagged", "all", "unassessed"]


def rows_of(analysis: Analysis, scope: Scope) -> list[int]:
    if scope == "flagged":
        return [row for group in GROUPS for row in analysis.members(group)]
    return np.flatnonzero(~analysis.assessed | (scope == "all")).tolist()


def area_frame(analysis: Analysis, rows: Sequence[int], t: Translator) -> pd.DataFrame:
    """Every figure of these areas, with names, groups and notes in the user's language."""
    areas = analysis.counts.areas.take(rows)
    figures = {name: values[list(rows)] for name, values in analysis.columns.items()}
    group = {each: t(f"names.{each[:2] if each in FLAGGED else each}") for each in STATUSES}
    certainty = {each: t(f"names.{each[3:]}") if each in FLAGGED else "" for each in STATUSES}
    status = statuses(analysis)[list(rows)].tolist()
    notes = [t(analysis.reasons[code]) if code in analysis.reasons else "" for code in areas.codes]
    if "concealed" in figures:
        hidden = t("sheet.concealed")
        notes = [
            t.sentences(note, (hidden if h else ""))
            for note, h in zip(notes, figures["concealed"], strict=True)
        ]
    labels = {
        "area_code": [
            "" if code.endswith(name) and not code.isdecimal() else code
            for code, name in zip(areas.codes, areas.names, strict=True)
        ],
        "area_name": area_names(areas, t),
        "prefecture": [prefecture_name(code, t) for code in areas.prefectures],
        "status": [group[each] for each in status],
        "certainty": [certainty[each] for each in status],
        "note": notes,
    }
    return pd.DataFrame({**labels, **figures})


def identity_columns(analysis: Analysis, t: Translator) -> list[Column]:
    areas = analysis.counts.areas
    placed = areas.level != "prefecture" and any(areas.prefectures)
    return [
        named(t, "area_code", "code"),
        *([named(t, "prefecture")] if placed else []),
        named(t, "area_name"),
    ]


def mai_columns(t: Translator) -> list[Column]:
    return with_limits(named(t, "mai", "number", 2), "mai_", t, t("column.short_mai"))


def adjusted_columns(t: Translator) -> list[Column]:
    return with_limits(named(t, "adjusted_prevalence", "percent"), "adjusted_", t)


def ratio_columns(t: Translator) -> list[Column]:
    return with_limits(named(t, "standardised_ratio", "number"), "ratio_", t)


def _figure_columns(analysis: Analysis, t: Translator) -> list[Column]:
    rate = Column(
        "standardised_rate", t("column.standardised_rate", model=analysis.settings.model_year), "percent"
    )
    yphl = [
        with_limits(Column(key, t("column.yphl", age=age), "number", 2), f"{key}_", t)
        for key, age in (("yphl", analysis.reference_age), ("yphl_120", LIFESPAN))
    ]
    return [
        *mai_columns(t),
        *adjusted_columns(t),
        *ratio_columns(t),
        *with_limits(rate, "rate_", t),
        named(t, "examinees", "count"),
        named(t, "cases", "count"),
        *with_limits(named(t, "crude_prevalence", "percent"), "crude_", t),
        *yphl[0],
        *yphl[1],
        named(t, "shrunken_mai", "number", 2),
        named(t, "z_mai", "number", 2),
        named(t, "z_prevalence", "number", 2),
        named(t, "p_prevalence", "p"),
        named(t, "published_group"),
        named(t, "size_aware_group"),
        named(t, "hidden_share", "percent"),
    ]


def area_sheet(analysis: Analysis, scope: Scope, t: Translator) -> Sheet:
    columns = identity_columns(analysis, t)
    if scope == "unassessed":
        columns += [named(t, "examinees", "count"), named(t, "note")]
    else:
        columns += [
            named(t, "status"),
            named(t, "certainty"),
            *_figure_columns(analysis, t),
            named(t, "note"),
        ]
    frame = area_frame(analysis, rows_of(analysis, scope), t)
    return Sheet(t(f"sheet.{scope}"), frame, columns, analysis.counts.source.invented)


def precision_sheet(analysis: Analysis, t: Translator) -> Sheet:
    """The points of the funnel plot and of MAI against prevalence."""
    frame = area_frame(analysis, np.flatnonzero(analysis.assessed).tolist(), t)
    frame["precision"] = 1 / frame["mai_se0"]
    columns = [*identity_columns(analysis, t), named(t, "status"), named(t, "certainty"), *mai_columns(t)]
    columns += [named(t, "precision", "number", 2), *adjusted_columns(t)]
    return Sheet(t("sheet.all"), frame, columns, analysis.counts.source.invented)


def summary_sheet(analysis: Analysis, t: Translator) -> Sheet:
    """The paper's description of the distribution."""
    shape = describe(analysis)

    def figure(value: float, digits: str = ".2f") -> str:
        return t("sheet.too_few") if math.isnan(value) else format(value, digits)

    def share(group: str) -> str:
        count = len(analysis.members(group))
        return t("sheet.count_and_share", number=count, share=count / max(shape.assessed, 1))

    rows = {
        "areas": f"{shape.areas:,}",
        "assessed": f"{shape.assessed:,}",
        "pooled_mai": figure(analysis.pooled_mai),
        "mean": figure(shape.mean),
        "sd": figure(shape.sd),
        "lower_limit": figure(shape.lower_limit),
        "upper_limit": figure(shape.upper_limit),
        "skewness": figure(shape.skewness),
        "kurtosis": figure(shape.kurtosis),
        "normality": "< 0.001" if shape.normality_p < 0.001 else figure(shape.normality_p, ".3f"),
        "HL": share("HL"),
        "HU": share("HU"),
    }
    frame = pd.DataFrame({"statistic": [t(f"sheet.{name}") for name in rows], "value": list(rows.values())})
    return Sheet(
        t("sheet.summary"), frame, [named(t, "statistic"), named(t, "value")], analysis.counts.source.invented
    )


def analysis_sheets(
    analysis: Analysis, shown: Analysis, t: Translator, first: Scope = "flagged"
) -> list[Sheet]:
    """The sheets of an export. `shown` is the analysis with small counts concealed, or itself."""
    scopes = dict.fromkeys((first, "flagged", "all"))
    return [*(area_sheet(shown, scope, t) for scope in scopes), summary_sheet(analysis, t)]


def curve_sheet(curves: Mapping[str, AgeCurve], invented: bool, t: Translator) -> Sheet:
    figures = ("examinees", "cases", "prevalence", "low", "high")
    rows = [
        (name, t(band.label), *(getattr(curve, figure)[at] for figure in figures))
        for name, curve in curves.items()
        for at, band in enumerate(curve.bands)
    ]
    columns = [
        named(t, "series"),
        named(t, "age_band", "code"),
        named(t, "examinees", "count"),
        named(t, "cases", "count"),
    ]
    columns += with_limits(named(t, "prevalence", "percent"), "", t)
    return Sheet.of_rows(t("sheet.curves"), rows, columns, invented)
