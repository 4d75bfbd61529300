"""The parts of the page that show one analysis: its answer, one area, its tables and its exports."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from mai.charts import spread
from mai.charts.area_map import Colouring
from mai.charts.profile import curve_chart
from mai.domain.areas import Areas
from mai.geo.atlas import Atlas
from mai.methods.analysis import Analysis
from mai.present import area_tables, findings
from mai.present.area_names import full_area_names
from mai.present.area_tables import Scope
from mai.present.notes import analysis_notes
from mai.present.profile import compared_curves
from mai.present.status import status_name, statuses
from mai.present.tables import Sheet
from mai.ui.navigation import page
from mai.ui.state import for_export, hides_small, session
from mai.ui.text import PageText, escape
from mai.ui.widgets import choose, download, download_sheets, open_tab, show_chart, show_table

_GROUP_MARKS = {"HL": ":orange[▼]", "HU": ":blue[■]"}


def show_groups(analysis: Analysis, t: PageText) -> None:
    lines = [f"**{escape(findings.headline(analysis, t))}**"]
    for group, mark in _GROUP_MARKS.items():
        if sentence := findings.group_sentence(analysis, group, t):
            lines.append(f"{mark} **{group}** {escape(sentence)}")
    st.markdown("  \n".join(lines))


def show_cautions(analysis: Analysis, t: PageText) -> None:
    if cautions := findings.cautions(analysis):
        st.markdown("  \n".join(f":orange[**※**] :small[{t.md(caution)}]" for caution in cautions))


def _area_labels(areas: Areas, t: PageText) -> dict[str, str]:
    names = zip(areas.codes, full_area_names(areas, t), strict=True)
    return {code: f"{name} {code}" if code.isdecimal() else name for code, name in names}


def choose_area(analysis: Analysis, label: str, t: PageText, key: str = "area") -> str:
    areas = analysis.counts.areas
    labels = session().workspace.remembered(_area_labels, areas, t)
    flagged = area_tables.rows_of(analysis, "flagged")
    return choose(label, areas.codes, labels.__getitem__, key, areas.codes[flagged[0]] if flagged else None)


def show_area(analysis: Analysis, t: PageText) -> None:
    """The chosen area's figures and its age curve against the reference."""
    code = choose_area(analysis, t.md("overview.area"), t)
    row, invented = analysis.counts.areas.positions[code], analysis.counts.source.invented
    standing = escape(status_name(statuses(analysis)[row], t))
    st.markdown(
        (f"**{standing}**  \n" if analysis.assessed[row] else "")
        + escape(findings.area_sentence(analysis, row, t))
    )
    if curves := compared_curves(analysis, code, t):
        exported = compared_curves(analysis, code, t, hide_small=True) if hides_small() else curves
        sheet = partial(area_tables.curve_sheet, exported, invented, t)
        show_chart(curve_chart(curves, invented, t, height=270), "age_curve", t, sheet)
    st.page_link(page("profile", t), label=t.md("profile.open") + " →")


def selectable_table(sheet: Sheet, codes: Sequence[str], key: str, t: PageText) -> None:
    """A table of areas in which clicking a row chooses that area."""

    def select() -> None:
        if cells := st.session_state[key]["selection"]["cells"]:
            st.session_state["area"] = codes[cells[0][0]]

    show_table(sheet, t, key=key, on_select=select, selection_mode="single-cell")


def _show_table(analysis: Analysis, scope: Scope, t: PageText) -> None:
    if rows := area_tables.rows_of(analysis, scope):
        sheet = session().workspace.remembered(area_tables.area_sheet, analysis, scope, t)
        selectable_table(sheet, [analysis.counts.areas.codes[row] for row in rows], f"{scope}_table", t)
    else:
        st.info(t.md(f"overview.none_{scope}"))


def _choose_from_chart(code: str) -> None:
    st.session_state["area"] = code


def all_areas_table(analysis: Analysis, t: PageText) -> Callable[[], Sheet]:
    return partial(area_tables.area_sheet, for_export(analysis), "all", t)


def show_details(analysis: Analysis, t: PageText) -> Scope:
    """The tables and the charts of all areas, one at a time. Gives the table that an export starts with."""
    names = {scope: t(f"sheet.{scope}") for scope in ("flagged", "all")}
    names |= {name: t(f"overview.{name}") for name in ("distribution", "funnel", "quadrant")}
    tab = open_tab(
        (names if analysis.assessed.any() else {}) | {"unassessed": t("sheet.unassessed")}, "details"
    )
    points = partial(area_tables.precision_sheet, for_export(analysis), t)
    scope: Scope = "all" if tab == "all" else "unassessed" if tab == "unassessed" else "flagged"
    if tab == "distribution":
        chart, figures = st.columns([2, 1])
        with chart:
            show_chart(spread.distribution_chart(analysis, t), tab, t, points, _choose_from_chart)
        with figures:
            show_table(area_tables.summary_sheet(analysis, t), t, height="content", row_height=28)
    elif tab in ("funnel", "quadrant"):
        draw = spread.funnel_chart if tab == "funnel" else spread.quadrant_chart
        st.caption(t.md(f"overview.{tab}_help"))
        show_chart(draw(analysis, t), tab, t, points, _choose_from_chart)
    else:
        _show_table(analysis, scope, t)
    hidden = findings.hidden_note(analysis)
    source = analysis.counts.source
    rules = t("notes.records_rules", title=source.title) if source.kind == "records" else ""
    if analysis.assessed.any():
        st.caption(
            escape(t.sentences(findings.rule_comparison(analysis, t), t(hidden) if hidden else "", rules))
        )
    return scope


def hide_small_switch(t: PageText) -> bool:
    return st.checkbox(
        t.md("report.hide_small"),
        key="hide_small",
        help=t.md("notes.concealed_text"),
        persist_state="session",
    )


def show_exports(
    analysis: Analysis, first: Scope, shapes: Atlas | None, colouring: Colouring, t: PageText
) -> None:
    def report() -> bytes:
        from mai.exports.report import analysis_report

        return analysis_report(analysis, shapes, t, hide_small, colouring)

    shown, hide_small = for_export(analysis), hides_small()
    with st.container(horizontal=True, vertical_alignment="center"):
        download(t.md("report.download"), report, "mai_report.html", type="primary")
        sheets = partial(area_tables.analysis_sheets, analysis, shown, t, first)
        download_sheets(sheets, analysis_notes(shown, t), f"mai_{first}", t)
        hide_small_switch(t)
