"""The first page: the answer, the map beside the distribution, and the details under them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from html import escape as escape_html

import streamlit as st

from mai.charts import spread
from mai.charts.base import Figure
from mai.charts.distribution import distribution
from mai.charts.distribution_svg import distribution_svg
from mai.charts.map_colours import Colouring
from mai.charts.marks import area_tips
from mai.charts.profile import curve_chart
from mai.exports.spreadsheets import to_csv
from mai.methods.analysis import Analysis
from mai.methods.small_areas import with_small_areas
from mai.present import area_tables, findings
from mai.present.area_tables import Scope
from mai.present.doubts import checks_made, verdict
from mai.present.profile import area_name, compared_curves
from mai.present.status import status_name, statuses
from mai.present.tables import Sheet
from mai.ui.briefing import item_report_buttons
from mai.ui.chart_view import Content, source_line
from mai.ui.controls import choose_analysis
from mai.ui.hiding import hiding_control
from mai.ui.map_panel import show_map
from mai.ui.navigation import page
from mai.ui.page_frame import page_fragment
from mai.ui.results import choose_area, selectable_table, show_cautions, show_groups
from mai.ui.state import for_export, session
from mai.ui.text import PageText, escape
from mai.ui.widgets import (
    download,
    open_tab,
    show_chart,
    show_drawing,
    show_subject,
    show_table,
    steady_place,
)

_STYLE = """<style>
[data-testid="stMain"] [data-testid="stVerticalBlock"]:not([class*="st-key-figure_"]) { gap: 0.5rem; }
.st-key-data_check details:not([open]) { border-color: transparent; }
.st-key-data_check details:not([open]) summary { padding: 0; min-height: 0; }
@media (min-width: 1340px) {
  [data-testid="stMainBlockContainer"] { position: relative; }
  .st-key-data_check:has(details:not([open])) { position: absolute; right: 2rem; width: auto; }
}
.st-key-first_line > :first-child { flex: 1 1 22rem; }
.st-key-first_line h3 { padding: 0 0 1rem; word-break: keep-all; overflow-wrap: anywhere; }
.skip-link:not(:focus) { position: absolute; clip-path: inset(50%); }
[data-testid="stElementContainer"]:has(.skip-link:not(:focus)) { position: absolute; }
</style>"""


@dataclass
class _OnScreen:
    """For the report, which is built on another thread after the map may have been recoloured."""

    colouring: Colouring = "group"


def prepare_page(t: PageText) -> None:
    """Tighter spacing, and a link that takes the first Tab past the sidebar and the menu."""
    st.html(_STYLE)
    st.html(f'<a class="skip-link" tabindex="1" href="#exports">{escape_html(t("overview.to_exports"))}</a>')


def _choose_area(code: str) -> None:
    st.session_state["area"] = code


def _distribution(analysis: Analysis, shown: Analysis, focus: str, code: str, t: PageText) -> Content:
    chart = distribution(analysis, t, focus, code, shown)
    codes = [point.code for line in chart.lines for point in line.points]
    tips = area_tips(shown, [shown.counts.areas.positions[code] for code in codes], t)
    return {
        "svg": distribution_svg(chart, t),
        "saved": {"svg": distribution_svg(chart, t, saved=True)},
        "tips": dict(zip(codes, tips, strict=True)),
        "fitted": True,
    }


def _show_distribution(analysis: Analysis, focus: str, code: str, t: PageText) -> None:
    shown, drawn = for_export(analysis), partial(session().workspace.remembered, _distribution, analysis)
    show_drawing(
        drawn(analysis, focus, code, t),
        "distribution",
        t,
        partial(area_tables.precision_sheet, shown, t),
        _choose_area,
        t("overview.distribution"),
        lambda: drawn(shown, focus, code, t)["saved"],
    )


def _show_all_areas(draw: Callable[..., Figure], analysis: Analysis, key: str, t: PageText) -> None:
    """`draw` may be given the analysis with small counts concealed, whose points it then shows."""
    shown = for_export(analysis)
    table = partial(area_tables.precision_sheet, shown, t)
    concealed = partial(draw, shown)
    show_chart(draw(), key, t, table, _choose_area, title=t(f"overview.{key}"), shareable=concealed)


def _show_area(analysis: Analysis, code: str, t: PageText) -> None:
    """The chosen area's figures, and its age curve against the reference."""
    row, invented = analysis.counts.areas.positions[code], analysis.counts.source.invented
    name = area_name(analysis, code, t)
    words, chart = st.columns([2, 3], gap="medium")
    standing = status_name(statuses(analysis)[row], t) if analysis.assessed[row] else ""
    doubts = verdict(analysis, row, t) if analysis.columns["doubts"][row] else ""
    lines = [standing, doubts, findings.area_sentence(analysis, row, t)]
    words.markdown("\n\n".join([f"**{escape(name)}**", *map(escape, filter(None, lines))]))
    words.page_link(page("profile", t), label=t.md("profile.open") + " →")
    curves, exported = (
        session().workspace.remembered(compared_curves, each, code, t)
        for each in (analysis, for_export(analysis))
    )
    if curves:
        with chart:
            show_chart(
                curve_chart(curves, invented, t, height=280),
                "age_curve",
                t,
                partial(area_tables.curve_sheet, exported, invented, t),
                title=t("overview.curve", name=name),
                shareable=lambda: curve_chart(exported, invented, t) if name in exported else None,
            )


def _show_areas(analysis: Analysis, scope: Scope, focus: str, t: PageText) -> None:
    if rows := area_tables.rows_of(analysis, scope, focus):
        sheet = session().workspace.remembered(area_tables.area_sheet, analysis, scope, t, focus)
        selectable_table(sheet, [analysis.counts.areas.codes[row] for row in rows], f"{scope}_table", t)
        table = partial(area_tables.area_sheet, for_export(analysis), scope, t, focus)
        download(t.md("common.download_csv"), lambda: to_csv(table(), t), f"mai_{scope}.csv")
    else:
        st.info(t.md(f"overview.none_{scope}"))


def _show_details(analysis: Analysis, code: str, focus: str, t: PageText) -> None:
    scopes: tuple[Scope, ...] = ("flagged", "all", "unassessed")
    names = {"chosen": t("overview.chosen")} | {str(scope): t(f"sheet.{scope}") for scope in scopes}
    if analysis.assessed.any():
        names |= {name: t(f"overview.{name}") for name in ("funnel", "quadrant")}
        names["summary"] = t("sheet.summary")
    tab = open_tab(names, "details", t.md("overview.details"))
    if tab == "chosen":
        _show_area(analysis, code, t)
    elif tab == "summary":
        show_table(
            area_tables.summary_sheet(analysis, t), t, height="content", row_height=28, width="content"
        )
    elif tab in scopes:
        _show_areas(analysis, tab, focus, t)
    else:
        draw = spread.funnel_chart if tab == "funnel" else spread.quadrant_chart
        st.caption(t.md(f"overview.{tab}_help"))
        _show_all_areas(partial(draw, analysis, t, focus), analysis, tab, t)


def _show_figures(analysis: Analysis, focus: str, on_screen: _OnScreen, t: PageText) -> str:
    """The map and the distribution. Gives the area chosen in them."""
    shown = for_export(session().workspace.remembered(with_small_areas, analysis))
    table: Callable[[], Sheet] = partial(area_tables.area_sheet, shown, "all", t, focus)
    left, right = st.columns([11, 9], gap="medium")
    with right:
        label = t.md("overview.area")
        code = choose_area(analysis, label, t, focus=focus, beside_map=True, label_visibility="collapsed")
        if analysis.assessed.any():
            _show_distribution(analysis, focus, code, t)
    with left:
        _, on_screen.colouring = show_map(analysis, "map", "area", table, t, focus, fitted=True)
    return code


def _show_small_print(analysis: Analysis, t: PageText) -> None:
    if not analysis.assessed.any():
        return
    hidden, source = findings.hidden_note(analysis), analysis.counts.source
    rules = t("notes.records_rules", title=source.title) if source.kind == "records" else ""
    notes = (checks_made(analysis, t), t(hidden) if hidden else "", rules)
    st.caption(escape(t.sentences(*notes)))


@page_fragment
def _explore(analysis: Analysis, focus: str, on_screen: _OnScreen, t: PageText) -> None:
    """A fragment: choosing an area, a colouring or a tab leaves the answer and the sidebar alone."""
    code = _show_figures(analysis, focus, on_screen, t)
    _show_details(analysis, code, focus, t)


@page_fragment
def show_overview(t: PageText) -> None:
    """A fragment too: a sidebar control leaves the menu and the data check alone."""
    workspace, choice = choose_analysis(t)
    analysis, on_screen = workspace.analysis(choice), _OnScreen()
    focus, source = findings.focus_of(analysis, choice.focus), analysis.counts.source
    with st.container(horizontal=True, vertical_alignment="center", key="first_line"):
        show_subject(findings.subject(analysis, t), source.invented, t, source_line([source], t))
        st.html('<span id="exports"></span>', width=1)
        item_report_buttons(workspace, choice, lambda: on_screen.colouring, t)
        hiding_control(t)
    show_groups(analysis, t, focus)
    with steady_place():
        show_cautions(analysis, t)
        if len(analysis.assessed) == 1:
            st.page_link(page("profile", t), label=t.md("profile.open") + " →")
    _explore(analysis, focus, on_screen, t)
    _show_small_print(analysis, t)
