"""The charts of the reports on one item and on one area. Each is left out where it would be empty."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mai.charts.base import GREEN, GREY, MARK_COLOURS, ORANGE, STATUS_COLOURS
from mai.domain.arrays import Floats
from mai.exports.document import ACCENT, MUTED, RULE, Chart, Series, rounded
from mai.methods.analysis import Analysis
from mai.methods.curves import AgeCurve
from mai.methods.distribution import published_limits
from mai.methods.figures import by_key, limits_of
from mai.methods.flags import funnel_limits
from mai.present import findings
from mai.present.area_names import prefecture_name
from mai.present.names import finding_name, year_name
from mai.present.profile import Profile, reference_label
from mai.text import Translator

BAR_FILLS = {"far_above": "#B35806", "above": "#F1A340", "below": "#998EC3", "far_below": "#542788"}


def _marks(analysis: Analysis, focus: str, x: Floats, y: Floats, t: Translator) -> list[Series]:
    """The flagged areas of the focus, and its others too if it is one prefecture."""
    group, in_view = analysis.columns["group"], analysis.rows_in(focus) & ~np.isnan(x + y)
    kinds = {"": Series(prefecture_name(focus, t), (), ACCENT, "circle")} if focus else {}
    kinds["HL"] = Series(t("names.HL"), (), MARK_COLOURS["HL"], "triangle-down")
    kinds["HU"] = Series(t("names.HU"), (), MARK_COLOURS["HU"], "square")
    return [
        replace(kind, values=y[rows].tolist(), x=x[rows].tolist())
        for name, kind in kinds.items()
        if (rows := in_view & (group == name)).any()
    ]


def _pair(name: str, x: list[Floats], y: list[Floats], colour: str, dashed: bool) -> Series:
    """Two lines under one name."""
    xs, ys = (np.concatenate([first, [np.nan], second]).tolist() for first, second in (x, y))
    return Series(name, ys, colour, "dashed" if dashed else "curve", xs)


def distribution(analysis: Analysis, focus: str, t: Translator) -> list[Chart]:
    mai = analysis.columns["mai"]
    values = mai[~np.isnan(mai)]
    if len(values) < 2:
        return []
    heights, edges = np.histogram(values.round(2), bins=int(np.clip(2 * math.sqrt(len(values)), 5, 60)))
    reference, upright = findings.reference_name(analysis, t), np.array([0, heights.max()])
    limits = [np.full(2, limit) for limit in published_limits(analysis)]
    series = [
        Series(
            reference,
            heights.tolist(),
            STATUS_COLOURS["not_high"],
            "columns",
            list((edges[:-1] + edges[1:]) / 2),
        ),
        _pair(t("report.published_limits"), limits, [upright] * 2, MUTED, dashed=True),
        *_marks(analysis, focus, mai, np.full(len(mai), 0.08 * heights.max()), t),
    ]
    return [Chart(t("column.areas"), series, x_title=t("column.mai"), source=findings.subject(analysis, t))]


def funnel(analysis: Analysis, focus: str, t: Translator) -> list[Chart]:
    """A concealed area has no precision, and so is not drawn."""
    precision, mai, settings = analysis.columns["precision"], analysis.columns["mai"], analysis.settings
    known = ~np.isnan(precision)
    if analysis.fit is None or known.sum() < 2:
        return []
    x = np.geomspace(precision[known].min(), precision[known].max(), 60)
    curved = list(funnel_limits(analysis.fit, 1 / x, settings.lower_tail, settings.upper_tail))
    straight = [np.full(len(x), limit) for limit in published_limits(analysis)]
    series = [
        Series(
            findings.reference_name(analysis, t),
            mai[known].tolist(),
            "#B8BDC4",
            "circle",
            precision[known].tolist(),
        ),
        _pair(t("report.published_limits"), [x, x], straight, MUTED, dashed=True),
        _pair(t("report.size_aware_limits"), [x, x], curved, GREEN, dashed=False),
        *_marks(analysis, focus, precision, mai, t),
    ]
    return [
        Chart(t("column.mai"), series, x_title=t("column.precision"), source=findings.subject(analysis, t))
    ]


def curve_series(curves: Sequence[tuple[str, AgeCurve]]) -> list[Series]:
    """In percent. The first is the area's own and has limits; the last is the whole comparison set's."""
    (name, own), *others = curves
    limits = list(zip(rounded(own.low, 100), rounded(own.high, 100), strict=True))
    return [Series(name, rounded(own.prevalence, 100), ACCENT, limits=limits)] + [
        Series(label, rounded(curve.prevalence, 100), colour, "dashed" if colour == GREY else "curve")
        for (label, curve), colour in zip(others[::-1], (GREY, ORANGE), strict=False)
    ]


def age_curves(profile: Profile, t: Translator) -> list[Chart]:
    charts, item = [], finding_name(profile.analysis.counts, t)
    for sex, curves in profile.curves.items():
        title, ages = t("briefing.curve", sex=t(f"common.{sex}")), list(map(str, curves[profile.name].bands))
        charts.append(Chart(title, curve_series(list(curves.items())), ages, item, in_view=[0]))
    return charts


def _estimates(name: str, analyses: Mapping[str, Analysis], code: str, key: str, scale: float = 1) -> Series:
    """One area's figure with its limits, in each analysis."""

    def figure(column: str) -> list[float]:
        rows = ((each, each.counts.areas.positions.get(code)) for each in analyses.values())
        return rounded(
            (math.nan if row is None else by_key(each.columns)[column][row] for each, row in rows), scale
        )

    low, high = map(figure, limits_of(key))
    return Series(name, figure(key), ACCENT, limits=list(zip(low, high, strict=True)))


def years(profile: Profile, t: Translator) -> list[Chart]:
    own, overall = (
        {year_name(year, t, short=True): each for year, each in by_year.items()}
        for by_year in (profile.years, profile.overall_years)
    )
    charts, reference = [], reference_label(profile.analysis, t)
    for key, scale in (("mai", 1), ("adjusted_prevalence", 100)):
        series = _estimates(profile.name, own, profile.code, key, scale)
        usual = Series(reference, _estimates("", overall, "all", key, scale).values, GREY, "dashed")
        heading = t(f"column.{key}")
        if not np.isnan(series.values).all():
            charts.append(
                Chart(
                    t("common.percent_heading", heading=heading) if scale > 1 else heading,
                    [series, usual],
                    list(own),
                )
            )
    return charts


def ratios(profile: Profile, t: Translator) -> list[Chart]:
    known = {
        finding_name(each.counts, t, short=True): each
        for each in profile.items.values()
        if isinstance(each, Analysis)
        and each.columns["standardised_ratio"][each.counts.areas.positions[profile.code]] >= 0
    }
    series = _estimates(profile.name, known, profile.code, "standardised_ratio")
    fills = [
        BAR_FILLS["above"] if low > 100 else BAR_FILLS["below"] if high < 100 else RULE
        for low, high in series.limits
    ]
    title = t("briefing.ratios", reference=findings.reference_name(profile.analysis, t))
    return [Chart(title, [series], list(known), fills=fills)] if known else []
