"""A page for each area: its ratios, and the age curves and trend of its leading finding."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from mai.charts.base import GREY
from mai.exports.briefing.notes import short_source
from mai.exports.briefing.summary import disagreement, findings_table
from mai.exports.document import ACCENT, RULE, Chart, Page, Series, rounded
from mai.exports.report_charts import BAR_FILLS, curve_series
from mai.methods.curves import age_curve
from mai.present.priorities import Entry, Priorities, pick_findings
from mai.present.priority_tables import Grid, cell, short_name
from mai.present.priority_words import Finding, reference_name, word
from mai.text import Translator

# Beyond this many, only the areas with findings get a page.
_MOST_AREAS = 25
_MOST_BARS, _MOST_ROWS = 20, 4


def _ratio_series(name: str, entries: Sequence[Entry]) -> Series:
    limits = [(round(entry.limits[0], 1), round(entry.limits[1], 1)) for entry in entries]
    return Series(name, rounded(entry.ratio for entry in entries), ACCENT, limits=limits)


def _ratio_chart(priorities: Priorities, entries: Sequence[Entry], area: str, t: Translator) -> list[Chart]:
    known = [entry for entry in entries if not math.isnan(entry.ratio)]
    shown = sorted(known[:_MOST_BARS], key=lambda entry: -entry.ratio)
    if not shown:
        return []
    return [
        Chart(
            t("briefing.ratios", reference=reference_name(priorities, t)),
            [_ratio_series(area, shown)],
            [f"{short_name(entry.item, t)}  {cell(entry).text}" for entry in shown],
            subtitle=t("briefing.ratios_cut", count=len(shown)) if known[_MOST_BARS:] else area,
            source=short_source(priorities, t),
            fills=[BAR_FILLS.get(cell(entry).shade, RULE) for entry in shown],
        )
    ]


def _curve_charts(priorities: Priorities, finding: Finding, t: Translator) -> list[Chart]:
    """On one scale. A concealed area is in no curve, not even the reference's."""
    entry, series = finding.entry, {}
    analysis, strata = entry.item.analysis, entry.item.comparison.strata
    reference = reference_name(priorities, t)
    if analysis.hide_below and (analysis.columns["concealed"] & analysis.usable).any():
        reference = t("findings.without_concealed", name=reference)
    for sex in strata.sexes:
        of_sex = replace(analysis, counts=strata.for_sex(sex))
        own, overall = age_curve(of_sex, [entry.row]), age_curve(of_sex, range(len(strata.areas)))
        if own and overall:
            series[sex] = curve_series([(finding.area, own), (reference, overall)])
    ages, source = [str(band) for band in strata.bands], short_source(priorities, t)
    in_view = [0, *(y for own, usual in series.values() for y in (*chain(*own.limits), *usual.values))]
    return [
        Chart(
            t("briefing.curve", sex=t(f"common.{sex}")),
            its,
            ages,
            finding.item,
            source=source,
            in_view=in_view,
        )
        for sex, its in series.items()
    ]


def _trend_chart(priorities: Priorities, entries: Iterable[Entry], t: Translator) -> list[Chart]:
    """Of the first of these that has figures for two years or more."""
    for entry in entries:
        years = priorities.history(entry)
        if sum(then.ratio >= 0 for then in years.values()) > 1:
            finding = word(priorities, entry, t)
            series = [
                _ratio_series(finding.area, list(years.values())),
                Series(reference_name(priorities, t), [100] * len(years), GREY, "dashed"),
            ]
            labels = [f"{year} {cell(then).flag}".strip() for year, then in years.items()]
            source = short_source(priorities, t, dated=False)
            return [
                Chart(t("briefing.trend"), series, labels, finding.item, source=source, in_view=[95, 105])
            ]
    return []


def _listed(priorities: Priorities, entries: list[Entry]) -> list[Entry]:
    """First the summary's findings that held. Where rows are short, a flag goes before a high figure."""
    summarised = [entry for entry in priorities.findings if entry in entries and not entry.implausible]
    held = [entry for entry in summarised if not entry.doubts]
    picked = list(dict.fromkeys([*held, *pick_findings(entries, _MOST_ROWS, _MOST_ROWS), *summarised]))
    kept = sorted(picked[1:], key=lambda entry: not (entry.group or entry in summarised))[: _MOST_ROWS - 1]
    return [entry for entry in picked if entry == picked[0] or entry in kept] or entries[:_MOST_ROWS]


def _area_page(priorities: Priorities, entries: list[Entry], t: Translator) -> Page:
    listed = _listed(priorities, entries)
    findings = [word(priorities, entry, t) for entry in listed]
    leading, concealed = findings[0], sum(entry.concealed for entry in entries)
    trend = _trend_chart(priorities, dict.fromkeys([*listed, *entries]), t)
    charts = [
        *_ratio_chart(priorities, entries, leading.area, t),
        *_curve_charts(priorities, leading, t),
        *trend,
    ]
    table = findings_table(findings, t, without=("number", "area"))
    foot = (
        t("briefing.bars_key") if charts else "",
        t("briefing.items_withheld", count=concealed) if concealed else "",
        "" if trend else t("briefing.no_trend"),
        disagreement(listed, t),
    )
    return Page(leading.area, leading.title, parts=[*charts, table], foot=t.sentences(*foot))


def area_pages(priorities: Priorities, grid: Grid, t: Translator) -> list[Page]:
    codes = list(dict.fromkeys([*(e.code for e in priorities.findings if not e.implausible), *grid.codes]))
    if len(codes) > _MOST_AREAS:
        found = {e.code for e in priorities.entries if e.standing == 2 or e.group or e in priorities.findings}
        codes = [code for code in codes if code in found][:_MOST_AREAS]
    by_area: dict[str, list[Entry]] = {code: [] for code in codes}
    for entry in priorities.entries:
        by_area.get(entry.code, []).append(entry)
    return [
        _area_page(priorities, entries, t)
        for entries in by_area.values()
        if any(entry.ratio >= 0 or entry.standing > 0 or entry.group for entry in entries)
    ]
