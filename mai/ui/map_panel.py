"""The map with its controls."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mai.charts.map_colours import COLOURINGS, Colouring, analysis_map
from mai.charts.map_drawing import SIZE, MapDrawing
from mai.charts.map_svg import highlight_svg, map_layers
from mai.charts.marks import area_tips
from mai.exports.spreadsheets import to_xlsx
from mai.exports.templates import grouping_template
from mai.geo.atlas import Atlas, atlas
from mai.methods.analysis import Analysis
from mai.methods.curves import by_prefecture
from mai.methods.disclosure import conceal
from mai.methods.small_areas import with_small_areas
from mai.present.area_names import full_area_names, prefecture_name, short_area_names
from mai.present.findings import some_names
from mai.present.tables import Sheet
from mai.ui.chart_view import Content
from mai.ui.state import hide_below, session
from mai.ui.text import PageText, escape
from mai.ui.widgets import download, open_tab, show_drawing


def map_shapes(analysis: Analysis, focus: str) -> Atlas | None:
    workspace = session().workspace
    return workspace.remembered(atlas, analysis.counts.areas, workspace.boundaries, workspace.grouping, focus)


def _controls(analysis: Analysis, shapes: Atlas, key: str, t: PageText) -> tuple[Colouring, bool]:
    """The colouring, and whether to pool the areas by prefecture, which only a figure can be."""
    areas = analysis.counts.areas
    offered = COLOURINGS[:-1] if analysis.counts.source.kind == "deaths" else COLOURINGS
    with st.container(horizontal=True, vertical_alignment="center"):
        names = {each: t(f"overview.{each}") for each in offered}
        colouring = open_tab(names, f"{key}_colouring", t.md("overview.colouring"))
        if colouring == "group" or shapes.view or areas.level == "prefecture" or not any(areas.prefectures):
            return colouring, False
        label = t.md("overview.by_prefecture")
        return colouring, st.checkbox(label, key=f"{key}_by_prefecture", persist_state="session")


def _drawn(
    analysis: Analysis, shapes: Atlas, colouring: Colouring, focus: str, pooled: bool, t: PageText
) -> tuple[MapDrawing, Content]:
    areas = analysis.counts.areas
    drawing = analysis_map(analysis, shapes, colouring, t, named=focus, flags=not pooled)
    rows = [areas.positions[code] for code in shapes.places]
    tips = dict(
        zip(shapes.places, area_tips(analysis, rows, t, colouring == "shrunken_mai", not pooled), strict=True)
    )
    return drawing, {"map": map_layers(drawing, t("overview.map")), "tips": tips}


def offer_true_shapes(prefecture: str, t: PageText) -> None:
    with st.expander(t.md("overview.own_shapes")):
        st.markdown(f"{t.md('overview.own_shapes_how')}\n\n{t.md('overview.own_shapes_where')}")
        label = t.md(
            "overview.own_shapes_template", place=prefecture_name(prefecture, t) or t("overview.nation")
        )
        download(label, lambda: to_xlsx([grouping_template(t, prefecture)], (), t), "grouping.xlsx")


def show_map(
    analysis: Analysis,
    key: str,
    area_key: str,
    data: Callable[[], Sheet],
    t: PageText,
    focus: str = "",
    fitted: bool = False,
) -> tuple[Atlas | None, Colouring]:
    """The area whose code the session holds under `area_key` is ringed, and a click chooses another."""
    areas, remembered = analysis.counts.areas, session().workspace.remembered
    shapes = map_shapes(analysis, focus)
    if shapes is None:
        st.info(t.md("overview.no_map"))
        offer_true_shapes(focus, t)
        return None, "group"
    colouring, pooled = _controls(analysis, shapes, key, t)
    mapped = remembered(by_prefecture if pooled else with_small_areas, analysis)
    outlines = (pooled and map_shapes(mapped, "")) or shapes
    drawing, content = remembered(_drawn, mapped, outlines, colouring, focus, pooled, t)
    chosen = st.session_state.get(area_key, "")
    name = short_area_names(areas.take([areas.positions[chosen]]), t)[0] if chosen in areas.positions else ""
    content = content | {
        "highlight": highlight_svg(drawing, chosen, name),
        "height": SIZE[1],
        "fitted": fitted,
    }

    def concealed() -> Content:
        if pooled:  # its sums would give away what is concealed in the areas
            return {}
        shown = remembered(conceal, mapped, hide_below())
        return {"map": remembered(_drawn, shown, shapes, colouring, focus, pooled, t)[1]["map"]}

    kind = t("common.list_separator").join([t(f"overview.{colouring}"), *[t("overview.pooled")] * pooled])
    title = t(
        "chart.map_title", place=prefecture_name(shapes.view, t) or t("overview.nation"), colouring=kind
    )
    select = None if pooled else partial(st.session_state.__setitem__, area_key)
    show_drawing(content, key, t, data, select, title, concealed)
    if colouring == "shrunken_mai":
        st.caption(t.md("overview.shrunken_help"))
    if shapes.unmapped:
        names = full_area_names(areas.take(shapes.unmapped), t)
        st.caption(escape(t("overview.unmapped", count=len(names), names=some_names(names, t, 30))))
    if shapes.at_towns:
        offer_true_shapes(shapes.view, t)
    return shapes, colouring
