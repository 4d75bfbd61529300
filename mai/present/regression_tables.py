"""The regression as a list and as grids."""

import math
from collections.abc import Callable, Iterable

import pandas as pd

from mai.methods.analysis import Analysis
from mai.methods.regression import IndexItem, Link, Regression, Results
from mai.present.area_tables import area_frame, identity_columns
from mai.present.names import finding_name, item_name
from mai.present.notes import method_notes, setting_notes, source_notes
from mai.present.regression import ratio_text, sources_of
from mai.present.tables import Column, Notes, Sheet, named, with_limits
from mai.text import Translator

# In full, an estimate would be an equation for the exact MAI of an area whose counts are hidden.
_PLACES_WHEN_HIDING = 3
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


def link_frame(links: Iterable[Link], t: Translator, hiding: bool) -> pd.DataFrame:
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
            **dict(zip(("odds_ratio", "or_low", "or_high"), link.odds_ratio, strict=True)),
        }
        for link in links
    ]
    return pd.DataFrame(rows).round(_PLACES_WHEN_HIDING) if hiding else pd.DataFrame(rows)


def link_sheet(links: Iterable[Link], invented: bool, t: Translator, hiding: bool) -> Sheet:
    frame = link_frame(links, t, hiding)
    for key in ("item", "outcome"):
        frame[key] = [item_name(item, t) for item in frame[key]]
    frame["method"] = [method and t(f"regression.{method}") for method in frame["method"]]
    columns = [
        named(t, "regression.item"),
        named(t, "regression.outcome"),
        named(t, "areas", "count"),
        named(t, "regression.outcome_mean", "percent"),
        named(t, "regression.coefficient", "number", 3),
        named(t, "regression.se", "number", 3),
        *with_limits(named(t, "regression.odds_ratio", "number", 3), "or_", t),
        named(t, "p_value", "p"),
        named(t, "regression.q_value", "p"),
        named(t, "regression.method"),
        named(t, "note"),
    ]
    return Sheet(t("regression.list"), frame, columns, invented)


def _why_blank(link: Link, t: Translator) -> str:
    return t("regression." + _BRIEF_REASONS.get(link.reason.key if link.reason else "", "brief_unusable"))


def _coefficient_cell(link: Link, t: Translator) -> str:
    if link.fit is None:
        return _why_blank(link, t)
    marks = stars(link.fit.p_value) + " †" * link.survives + " F" * (link.fit.method == "firth")
    return f"{link.coefficient:.2f}{marks}".replace("-", "−") + f" ({link.outcome_mean:.0%})"


def _ratio_cell(link: Link, t: Translator) -> str:
    if link.fit is None:
        return _why_blank(link, t)
    mark = ("■ " if link.coefficient > 0 else "▼ ") if link.survives else ""
    return mark + ratio_text(link.odds_ratio[0])


def _describing(index: IndexItem) -> dict[str, str]:
    r, p = index.age_correlation
    mai, ages = (
        f"{values.min():.1f}–{values.max():.1f}" if len(values) else ""
        for values in (index.mai, index.mean_age)
    )
    correlation = "" if math.isnan(r) else f"{r:.2f}{stars(p)}".replace("-", "−")
    return {
        "areas": f"{len(index.mai):,}",
        "mai_range": mai,
        "age_range": ages,
        "age_correlation": correlation,
    }


def _grid(
    regression: Regression, cell: Callable[[Link, Translator], str], described: tuple[str, ...], t: Translator
) -> tuple[pd.DataFrame, list[Column]]:
    """One column per index item and one row per outcome, then the rows that describe each column."""
    items = list(regression.items)
    names = [item_name(item, t, short=True) for item in items]
    values = {"row": [*names, *(t(f"regression.head_{row}") for row in described)]}
    for at, item in enumerate(items):
        about = _describing(regression.items[item])
        cells = ["" if other == item else cell(regression.links[item, other], t) for other in items]
        values[str(at)] = cells + [about[row] for row in described]
    columns = [Column(str(at), name) for at, name in enumerate(names)]
    return pd.DataFrame(values), [Column("row", t("regression.corner")), *columns]


def ratio_grid(regression: Regression, invented: bool, t: Translator) -> Sheet:
    return Sheet(t("regression.ratio_grid"), *_grid(regression, _ratio_cell, ("areas",), t), invented)


def study_grid(regression: Regression, invented: bool, t: Translator, hiding: bool) -> Sheet:
    """As the study prints it. The end of a range is one area's figure, which may be hidden."""
    described = ("areas", *(() if hiding else ("mai_range", "age_range")), "age_correlation")
    return Sheet(t("regression.grid"), *_grid(regression, _coefficient_cell, described, t), invented)


def points_sheet(link: Link, shown: Analysis, t: Translator) -> Sheet:
    """The curve is read at the MAI as `shown`, since the exact one could be worked back from it."""
    frame = area_frame(shown, link.rows, t)
    frame["is_high"] = link.is_high
    frame["fitted"] = link.curve(frame["mai"].to_numpy(float))[0].round(3) if link.fit else math.nan
    columns = [
        *identity_columns(shown, t),
        named(t, "mai", "number", 2),
        named(t, "regression.is_high", "count"),
        named(t, "regression.fitted", "percent"),
    ]
    return Sheet(t("regression.points"), frame, columns, shown.counts.source.invented)


def regression_notes(regression: Regression, results: Results, t: Translator, hiding: bool) -> Notes:
    analyses = [each for each in results.values() if isinstance(each, Analysis)]
    settings = setting_notes(analyses[0], t) if analyses else []
    unused = [t(key) for key in ("column.item", "controls.rule", "notes.tails")]
    return [
        (
            t("column.item"),
            t("common.list_separator").join(finding_name(each.counts, t) for each in analyses),
        ),
        *(note for note in settings if note[0] not in unused),
        (t("regression.condition"), item_name(regression.condition, t) or t("regression.no_condition")),
        (t("regression.adjust"), t("regression.yes" if regression.adjusted else "regression.no")),
        *source_notes(sources_of(results), t),
        (t("regression.method"), t("regression.method_text")),
        (t("regression.grid"), t("regression.key")),
        (t("notes.limits"), t("regression.areas_not_people")),
        *([(t("notes.concealed"), t("regression.concealed"))] if hiding else []),
        *method_notes(t, "mai", "papers"),
    ]


def regression_sheets(regression: Regression, invented: bool, t: Translator, hiding: bool) -> list[Sheet]:
    return [
        link_sheet(regression.links.values(), invented, t, hiding),
        study_grid(regression, invented, t, hiding),
        ratio_grid(regression, invented, t),
    ]
