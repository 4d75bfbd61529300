"""The regression as a grid, a list and a sentence."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from mai.methods.analysis import Analysis
from mai.methods.regression import IndexItem, Link, Regression, Results
from mai.methods.significance import ALPHA
from mai.present.area_tables import area_frame, identity_columns
from mai.present.names import finding_name, item_name, p_text
from mai.present.notes import method_notes, setting_notes, source_notes
from mai.present.tables import Column, Notes, Sheet, named, with_limits
from mai.text import Translator

_BRIEF_REASONS = {
    "regression.too_few": "brief_too_few",
    "regression.all_high": "brief_all_high",
    "regression.none_high": "brief_none_high",
    "regression.no_spread": "brief_no_spread",
    "workspace.other_year": "brief_other_year",
    "workspace.other_level": "brief_other_level",
}


def stars(p_value: float) -> str:
    return "*" * sum(p_value < limit for limit in (0.05, 0.01, 0.001))


def is_invented(results: Results) -> bool:
    return any(each.counts.source.invented for each in results.values() if isinstance(each, Analysis))


def link_frame(links: Iterable[Link], t: Translator) -> pd.DataFrame:
    """Under the command line's column names, which are public."""
    rows = [
        {
            "item": link.item,
            "outcome": link.outcome,
            "areas": len(link.rows),
            "outcome_mean": link.outcome_mean,
            "coefficient": link.coefficient,
            "se": link.se,
            "p_value": link.fit.p_value if link.fit else math.nan,
            "method": link.fit.method if link.fit else "",
            "note": t(link.reason) if link.reason else "",
            "q_value": link.q_value,
            **dict(zip(("odds_ratio", "or_low", "or_high"), odds_ratio(link), strict=True)),
        }
        for link in links
    ]
    return pd.DataFrame(rows)


def odds_ratio(link: Link) -> list[float]:
    """Per year of MAI, with its limits."""
    logs = [link.coefficient, link.fit.low, link.fit.high] if link.fit else [math.nan] * 3
    return [math.exp(min(each, 700)) for each in logs]


def link_sheet(links: Iterable[Link], invented: bool, t: Translator) -> Sheet:
    frame = link_frame(links, t)
    for key in ("item", "outcome"):
        frame[key] = [item_name(item, t) for item in frame[key]]
    frame["method"] = [method and t(f"regression.{method}") for method in frame["method"]]
    columns = [
        named(t, "regression.item"),
        named(t, "regression.outcome"),
        named(t, "areas", "count"),
        named(t, "regression.outcome_mean", "percent"),
    ]
    columns += [named(t, "regression.coefficient", "number", 3), named(t, "regression.se", "number", 3)]
    columns += with_limits(named(t, "regression.odds_ratio", "number", 2), "or_", t)
    columns += [
        named(t, "p_value", "p"),
        named(t, "regression.q_value", "p"),
        named(t, "regression.method"),
        named(t, "note"),
    ]
    return Sheet(t("regression.list"), frame, columns, invented)


def _cell(link: Link, t: Translator) -> str:
    if link.fit is None:
        return t("regression." + _BRIEF_REASONS.get(link.reason.key if link.reason else "", "brief_unusable"))
    marks = (
        stars(link.fit.p_value)
        + (" †" if link.q_value < ALPHA else "")
        + (" F" if link.fit.method == "firth" else "")
    )
    return f"{link.coefficient:.2f}{marks}".replace("-", "−") + f" ({link.outcome_mean:.0%})"


def _column_head(index: IndexItem) -> list[str]:
    r, p = index.age_correlation
    spans = [
        f"{values.min():.1f}–{values.max():.1f}" if len(values) else ""
        for values in (index.mai, index.mean_age)
    ]
    return [f"{len(index.mai):,}", *spans, "" if math.isnan(r) else f"{r:.2f}{stars(p)}".replace("-", "−")]


HEAD_ROWS = ("areas", "mai_range", "age_range", "age_correlation")


def grid_sheet(regression: Regression, invented: bool, t: Translator) -> Sheet:
    """One column per index item and one row per outcome, then the rows that describe each column."""
    items = list(regression.items)
    values = {
        "row": [*(item_name(item, t) for item in items), *(t(f"regression.head_{row}") for row in HEAD_ROWS)]
    }
    columns = [Column("row", t("regression.corner"))]
    for at, item in enumerate(items):
        cells = ["" if other == item else _cell(regression.links[item, other], t) for other in items]
        values[str(at)] = cells + _column_head(regression.items[item])
        columns.append(Column(str(at), item_name(item, t)))
    return Sheet(t("regression.grid"), pd.DataFrame(values), columns, invented)


def points_sheet(link: Link, analysis: Analysis, t: Translator) -> Sheet:
    frame = area_frame(analysis, link.rows, t)
    frame["is_high"] = link.is_high
    frame["fitted"] = np.where(frame["mai"].isna(), np.nan, link.curve(link.mai)[0]) if link.fit else np.nan
    columns = [*identity_columns(analysis, t), named(t, "mai", "number", 2)]
    columns += [
        Column("is_high", t("regression.is_high"), "count"),
        Column("fitted", t("regression.fitted"), "percent"),
    ]
    return Sheet(t("regression.points"), frame, columns, analysis.counts.source.invented)


def link_sentences(link: Link, t: Translator) -> list[str]:
    names = {"item": item_name(link.item, t), "outcome": item_name(link.outcome, t)}
    if link.fit is None:
        return [t("regression.no_fit", reason=link.reason or "", **names)]
    ratio, low, high = odds_ratio(link)
    direction = "unclear" if link.fit.p_value >= ALPHA else "older" if ratio > 1 else "younger"
    sentences = [
        t(f"regression.{direction}", count=len(link.rows), **names),
        t(
            "regression.figures",
            ratio=ratio,
            low=low,
            high=high,
            p=p_text(link.fit.p_value),
            q=p_text(link.q_value),
        ),
        (t("regression.may_be_chance") if link.fit.p_value < ALPHA <= link.q_value else ""),
        (t("regression.firth_used") if link.fit.method == "firth" else ""),
        t("regression.areas_not_people"),
    ]
    return [sentence for sentence in sentences if sentence]


def regression_notes(regression: Regression, results: Results, t: Translator) -> Notes:
    analyses = [each for each in results.values() if isinstance(each, Analysis)]
    return [
        (
            t("column.item"),
            t("common.list_separator").join(finding_name(each.counts, t) for each in analyses),
        ),
        *(setting_notes(analyses[0], t)[1:-2] if analyses else ()),
        (t("regression.condition"), item_name(regression.condition, t) or t("regression.no_condition")),
        (t("regression.adjust"), t("regression.yes" if regression.adjusted else "regression.no")),
        *source_notes((each.counts.source for each in analyses), t),
        (t("regression.method"), t.sentences(t("regression.method_text"), t("regression.key"))),
        (t("notes.limits"), t("regression.areas_not_people")),
        *method_notes(t, "mai", "papers"),
    ]


def regression_sheets(regression: Regression, invented: bool, t: Translator) -> list[Sheet]:
    return [link_sheet(regression.links.values(), invented, t), grid_sheet(regression, invented, t)]
