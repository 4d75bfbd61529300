"""The map with its controls."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit import runtime

from mai.charts.area_map import COLOURINGS, Colouring, area_map, embedded
from mai.geo.atlas import Atlas, atlas
from mai.geo.layout import Layout
from mai.methods.analysis import Analysis
from mai.present.area_names import full_area_names, prefecture_name
from mai.present.findings import some_names
from mai.present.tables import Sheet
from mai.ui.state import session
from mai.ui.text import PageText, escape
from mai.ui.widgets import choose, show_chart


def _served(layout: Layout) -> Any:
    """The address of the boundaries on this server. The browser fetches them once, not on every redraw."""
    if not runtime.exists():
        return embedded(layout)
    files = runtime.get_instance().media_file_mgr
    return files.add(layout.geojson, "application/json", f"boundaries.{id(layout)}").lstrip("/")


def _map_controls(analysis: Analysis, key: str, t: PageText) -> tuple[Atlas | None, Colouring, bool]:
    """The shapes and colouring chosen, and whether the areas have shapes of their own."""
    workspace, areas = session().workspace, analysis.counts.areas

    def shapes(by_prefecture: bool, view: str) -> Atlas | None:
        return workspace.remembered(atlas, areas, workspace.boundaries, workspace.grouping, view)

    view, by_prefecture = areas.only_prefecture, False
    finest = shapes(False, view)
    if finest is None:
        return None, "group", False
    hidden: dict[str, Any] = {"label_visibility": "collapsed"}
    offered = COLOURINGS[:-1] if analysis.counts.source.kind == "deaths" else COLOURINGS
    with st.container(horizontal=True, wrap=False):
        colouring = choose(
            t.md("overview.colouring"), offered, lambda c: t(f"overview.{c}"), f"{key}_colouring", **hidden
        )
        if finest.direct and areas.level != "prefecture" and not view and any(areas.prefectures):
            names = {False: t(f"common.{areas.level}").lower(), True: t("common.prefecture").lower()}
            by_prefecture = choose(
                t.md("overview.shapes"),
                (False, True),
                lambda by: t("overview.by_area", level=names[by]),
                f"{key}_by_prefecture",
                **hidden,
            )
            if not by_prefecture:
                views = ["", *sorted(set(areas.prefectures) - {""})]
                view = choose(
                    t.md("overview.zoom"),
                    views,
                    lambda c: prefecture_name(c, t) or t("overview.nation"),
                    f"{key}_zoom",
                    **hidden,
                )
    return shapes(by_prefecture, view), colouring, finest.direct


def _clicked_area(analysis: Analysis, shapes: Atlas, code: str) -> str | None:
    """A prefecture stands for its first flagged area, or else its first."""
    areas = analysis.counts.areas
    if shapes.direct:
        return code if code in areas.positions else None
    rows = (*analysis.members("HL"), *analysis.members("HU"), *range(len(areas)))
    return next((areas.codes[row] for row in rows if areas.prefectures[row] == code), None)


def show_map(
    analysis: Analysis, key: str, area_key: str, data: Callable[[], Sheet], t: PageText
) -> tuple[Atlas | None, Colouring]:
    """A click puts the area's code in the session under `area_key`. Gives what was drawn."""
    shapes, colouring, has_shapes = _map_controls(analysis, key, t)
    if shapes is None:
        st.info(t.md("overview.no_map"))
        return None, colouring

    def select(code: str) -> None:
        if area := _clicked_area(analysis, shapes, code):
            st.session_state[area_key] = area

    show_chart(area_map(analysis, shapes, colouring, t, _served, height=440), key, t, data, select)
    notes = []
    if not shapes.direct:
        notes.append(t("overview.stand_in_chosen" if has_shapes else "overview.stand_in"))
        notes.append(t("overview.stand_in_values") if colouring != "group" else "")
    if shapes.unmapped:
        names = full_area_names(analysis.counts.areas.take(shapes.unmapped), t)
        notes.append(t("overview.unmapped", count=len(names), names=some_names(names, t, 30)))
    if notes:
        st.caption(escape(t.sentences(*notes)))
    return shapes, colouring
