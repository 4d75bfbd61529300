"""The reports on one item and on one area, as documents."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from mai.charts.map_colours import Colouring, analysis_map
from mai.domain.areas import MOST_TOWNS
from mai.exports import report_charts
from mai.exports.document import Byline, Cell, Document, Map, Page, Part, Table
from mai.geo.atlas import atlas
from mai.methods.analysis import Analysis
from mai.present import findings
from mai.present.area_names import prefecture_name
from mai.present.area_tables import analysis_sheets, area_frame, area_sheet, rows_of, summary_sheet
from mai.present.notes import analysis_notes
from mai.present.profile import Profile, item_sheet, what_stands_out, year_sheet
from mai.present.tables import Column, Sheet
from mai.text import Translator
from mai.workspace.store import Choice, Workspace

_PRINTED = {"prefecture", "area_name", "item", "year", "status", "certainty", "note", "statistic", "value"}
_PRINTED |= {"examinees", "mai", "adjusted_prevalence", "standardised_ratio"}
_HIGHEST = 10


def _figure_cell(value: float, limits: Sequence[float], column: Column, t: Translator) -> Cell:
    if math.isnan(value):
        return Cell("–")
    text, *bounds = (
        f"{each:,.{min(column.places, 1)}f}" for each in (value, *limits) if not math.isnan(each)
    )
    if bounds:
        return Cell(t("report.with_limits", value=text, low=bounds[0], high=bounds[1]))
    return Cell(text, number=value if column.style == "count" else None)


def printed_table(sheet: Sheet, t: Translator) -> Table:
    """The main columns only, each estimate with its limits in one cell, so that it fits the page."""
    frame, columns = sheet.shown(), list(sheet.columns)
    printed: dict[Column, list[Cell]] = {}
    for at, column in enumerate(columns):
        values = frame[column.key].tolist()
        if column.key not in _PRINTED or (column.key == "prefecture" and len(set(values)) == 1):
            continue
        if not column.is_text:
            has_limits = columns[at + 1 :] and columns[at + 1].key.endswith("_low")
            limits = frame.iloc[:, at + 1 : at + (3 if has_limits else 1)].to_numpy().tolist()
            printed[column] = [_figure_cell(*each, column, t) for each in zip(values, limits, strict=True)]
        elif any(values):
            printed[column] = [
                Cell(value, bold=value.startswith(findings.GROUPS) and column.key == "status")
                for value in values
            ]
    return Table(
        sheet.title,
        [column.full_heading(t) for column in printed],
        "".join("l" if column.is_text else "r" for column in printed),
        list(zip(*printed.values(), strict=True)),
    )


def _listed_rows(analysis: Analysis, focus: str) -> list[int]:
    """The flagged first, then the highest. Of the nation's areas only the flagged, or else the highest."""
    flagged, level = rows_of(analysis, "flagged", focus), analysis.columns["adjusted_prevalence"]
    rows = sorted(rows_of(analysis, "all", focus), key=lambda row: (math.isnan(level[row]), -level[row]))
    if len(rows) > MOST_TOWNS:
        return flagged or rows[:_HIGHEST]
    return list(dict.fromkeys([*flagged, *rows]))


def _summary_page(analysis: Analysis, focus: str, t: Translator) -> Page:
    rows, total = _listed_rows(analysis, focus), int(analysis.rows_in(focus).sum())
    sheet = area_sheet(analysis, "flagged", t, focus)
    table = printed_table(replace(sheet, title=t("report.areas"), frame=area_frame(analysis, rows, t)), t)
    groups = ((group, findings.group_sentence(analysis, group, t, focus)) for group in findings.GROUPS)
    lead = [t("report.labelled", label=t(f"names.{group}"), text=text) for group, text in groups if text]
    cut = t("report.some_areas", count=len(rows), total=total) if len(rows) < total else ""
    return Page(
        t("briefing.summary"),
        findings.headline(analysis, t, focus),
        [*lead, *map(t, findings.cautions(analysis))],
        [table],
        foot=t.sentences(t("report.brackets"), cut),
    )


def _map_pages(
    workspace: Workspace, analysis: Analysis, view: str, colouring: Colouring, t: Translator, named: str = ""
) -> list[Page]:
    shapes = atlas(analysis.counts.areas, workspace.boundaries, workspace.grouping, view=view)
    if shapes is None:
        return []
    description = t.sentences(findings.subject(analysis, t), findings.headline(analysis, t, shapes.view))
    drawn = Map(
        t("report.map"), description, partial(analysis_map, analysis, shapes, colouring, t, named=named)
    )
    return [Page("", drawn.title, parts=[drawn])]


def item_report(
    workspace: Workspace,
    choice: Choice,
    hide_below: int,
    byline: Byline,
    t: Translator,
    colouring: Colouring = "group",
) -> Document:
    """One item: the areas of the focus, flagged or not, against all areas."""
    analysis = workspace.concealed(choice, hide_below)
    focus = findings.focus_of(analysis, choice.focus)
    summary = _summary_page(analysis, focus, t)
    pages = [summary, *_map_pages(workspace, analysis, focus, colouring, t)]
    if spread := report_charts.distribution(analysis, focus, t):
        statistics = printed_table(summary_sheet(analysis, t), t)
        pages.append(Page("", t("report.distribution"), parts=[*spread, statistics]))
    if funnel := report_charts.funnel(analysis, focus, t):
        pages.append(Page("", t("report.funnel"), [findings.rule_comparison(analysis, t)], funnel))
    pages.append(Page("", t("common.notes_sheet"), notes=analysis_notes(analysis, t)))
    title = t("report.title")
    return Document(
        t("report.labelled", label=prefecture_name(focus, t), text=title) if focus else title,
        findings.subject(analysis, t),
        byline,
        analysis.counts.source.invented,
        pages,
        worksheets=[summary],
        sheets=partial(analysis_sheets, analysis, t, focus=focus),
    )


def area_report(workspace: Workspace, profile: Profile, byline: Byline, t: Translator) -> Document:
    analysis, brackets = profile.analysis, t("report.brackets")
    first, *rest = what_stands_out(profile, t)
    curves = report_charts.age_curves(profile, t)
    pages = [
        Page("", first, [*rest, *map(t, findings.cautions(analysis))]),
        *_map_pages(
            workspace, analysis, analysis.counts.areas.prefectures[profile.row], "group", t, profile.code
        ),
        Page("", t("profile.curves"), [] if curves else [t("profile.no_curves")], curves),
    ]
    if len(profile.years) > 1:
        years = year_sheet(profile, t)
        own = printed_table(replace(years, frame=years.frame.head(len(profile.years))), t)
        pages.append(
            Page("", t("profile.years"), parts=[*report_charts.years(profile, t), own], foot=brackets)
        )
    items: list[Part] = [*report_charts.ratios(profile, t), printed_table(item_sheet(profile, t), t)]
    pages += [
        Page("", t("profile.items"), parts=items, foot=brackets),
        Page("", t("common.notes_sheet"), notes=analysis_notes(analysis, t, profile.sources)),
    ]
    title = t("report.area_title", name=profile.name)
    return Document(title, findings.subject(analysis, t), byline, profile.invented, pages)
