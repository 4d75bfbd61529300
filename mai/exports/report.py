"""A report for a meeting: one HTML file that opens offline and prints on A4."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from mai.charts.area_map import Colouring, area_map
from mai.charts.base import CONFIG, Figure
from mai.charts.profile import curve_chart, spine_chart, year_chart
from mai.charts.spread import distribution_chart, funnel_chart
from mai.geo.atlas import Atlas, atlas
from mai.methods.analysis import Analysis
from mai.methods.disclosure import conceal
from mai.present import findings
from mai.present.area_names import prefecture_name
from mai.present.area_tables import area_sheet, summary_sheet
from mai.present.notes import analysis_notes
from mai.present.profile import Profile, item_sheet, what_stands_out, year_sheet
from mai.present.tables import Column, Notes, Sheet
from mai.text import Translator
from mai.workspace.store import Workspace

_PAGE_WIDTH = 680  # pixels between A4's margins
_PRINTED = {"area_code", "prefecture", "area_name", "item", "series", "year", "status", "certainty", "note"}
_PRINTED |= {"statistic", "value", "examinees", "mai", "adjusted_prevalence", "standardised_ratio"}


@dataclass(frozen=True)
class _Section:
    title: str
    text: str = ""
    charts: Sequence[tuple[str, Figure]] = field(default_factory=list)  # side by side, with captions
    table: Sheet | None = None


def _printed_table(sheet: Sheet, t: Translator) -> dict[str, Any]:
    """The main columns only, each estimate with its limits in one cell, so that it fits the page."""
    frame, columns = sheet.shown(), list(sheet.columns)

    def figure(value: float, column: Column) -> str:
        return "–" if math.isnan(value) else f"{value:,.{min(column.places, 1)}f}"

    printed = []
    for at, column in enumerate(columns):
        values = frame[column.key].tolist()
        if column.key not in _PRINTED or (column.is_text and not any(values)):
            continue
        cells = [(value if column.is_text else figure(value, column), "") for value in values]
        if columns[at + 1 :] and columns[at + 1].key.endswith("_low"):
            limits = zip(*(frame[each.key] for each in columns[at + 1 : at + 3]), strict=True)
            cells = [
                (
                    text,
                    ""
                    if math.isnan(low)
                    else t("report.limits", low=figure(low, column), high=figure(high, column)),
                )
                for (text, _), (low, high) in zip(cells, limits, strict=True)
            ]
        printed.append(
            {
                "heading": column.full_heading(t),
                "kind": column.key if column.is_text else "figure",
                "cells": cells,
            }
        )
    return {"columns": printed, "rows": len(frame)}


def _printed_chart(figure: Figure, width: int) -> str:
    """As JSON. Plotly escapes < and >, so this cannot close the script element that holds it."""
    grid = {"gridcolor": "#E3E5E8", "linecolor": "#8A9099"}
    printed = {"width": width, "font": {"size": 11}, "template": {"layout": {"xaxis": grid, "yaxis": grid}}}
    return str(to_json_plotly({"data": figure["data"], "layout": figure["layout"] | printed}))


def _render(
    title: str,
    subject: str,
    lead: Sequence[str],
    sections: Sequence[_Section],
    notes: Notes,
    invented: bool,
    t: Translator,
) -> bytes:
    template = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True).get_template(
        "report.html"
    )
    printed = [
        {
            "title": section.title,
            "text": section.text,
            "charts": [
                (caption, _printed_chart(chart, _PAGE_WIDTH // len(section.charts)))
                for caption, chart in section.charts
            ],
            "table": section.table and _printed_table(section.table, t),
        }
        for section in sections
    ]
    return template.render(
        t=t,
        title=title,
        subject=subject,
        lead=[sentence for sentence in lead if sentence],
        sections=printed,
        notes=notes,
        invented=invented,
        plotly=get_plotlyjs(),
        config=CONFIG | {"staticPlot": True},
    ).encode("utf-8")


def analysis_report(
    analysis: Analysis,
    shapes: Atlas | None,
    t: Translator,
    hide_small: bool = False,
    colouring: Colouring = "group",
) -> bytes:
    shown = conceal(analysis) if hide_small else analysis
    lead = [findings.headline(analysis, t)]
    for group in findings.GROUPS:
        sentence = findings.group_sentence(analysis, group, t)
        lead.append(sentence and t("report.labelled", label=t(f"names.{group}"), text=sentence))
    lead += map(t, findings.cautions(analysis))
    flagged = area_sheet(shown, "flagged", t)
    # A prefecture's pooled figure would be made from the concealed counts.
    drawn = shapes and area_map(shown, shapes, "group" if hide_small else colouring, t, height=560)
    zoomed = t("report.zoomed", prefecture=prefecture_name(shapes.view, t)) if shapes and shapes.view else ""
    sections = [_Section(t("report.map"), zoomed, [("", drawn)])] if drawn else []
    if len(flagged.frame):
        sections.append(_Section(flagged.title, t("report.brackets"), table=flagged))
    if analysis.assessed.any():
        sections += [
            _Section(
                t("overview.distribution"),
                charts=[("", distribution_chart(shown, t))],
                table=summary_sheet(analysis, t),
            ),
            _Section(
                t("overview.funnel"), findings.rule_comparison(analysis, t), [("", funnel_chart(shown, t))]
            ),
        ]
    invented = analysis.counts.source.invented
    return _render(
        t("report.title"),
        findings.subject(analysis, t),
        lead,
        sections,
        analysis_notes(shown, t),
        invented,
        t,
    )


def area_report(workspace: Workspace, profile: Profile, t: Translator) -> bytes:
    analysis = profile.analysis
    areas = analysis.counts.areas
    around = "" if areas.level == "prefecture" else areas.prefectures[profile.row]
    shapes = atlas(areas, workspace.boundaries, workspace.grouping, view=around)
    curves = [
        (t(f"common.{sex}"), curve_chart(its, profile.invented, t, 260))
        for sex, its in profile.curves.items()
    ]
    sections = [_Section(t("profile.curves"), "" if curves else t("profile.no_curves"), curves)]
    if len(profile.years) > 1:
        charts = [("", year_chart(profile, figure, t)) for figure in ("mai", "adjusted_prevalence")]
        years = year_sheet(profile, t)
        own = replace(years, frame=years.frame.head(len(profile.years)), columns=years.columns[1:])
        sections += [
            _Section(t("profile.years"), charts=charts),
            _Section(t("report.year_table"), t("report.brackets"), table=own),
        ]
    sections.append(
        _Section(
            t("profile.items"),
            t("profile.items_help"),
            [("", spine_chart(profile, t))],
            item_sheet(profile, t),
        )
    )
    if shapes:
        located = area_map(analysis, shapes, "group", t, height=270, named=profile.code)
        sections.insert(0, _Section(t("report.map"), charts=[("", located)]))
    lead = [*what_stands_out(profile, t), *map(t, findings.cautions(analysis))]
    notes = analysis_notes(analysis, t, profile.sources)
    return _render(
        t("report.area_title", name=profile.name),
        findings.subject(analysis, t),
        lead,
        sections,
        notes,
        profile.invented,
        t,
    )
