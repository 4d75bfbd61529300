"""The map: areas coloured by group or by a figure, with HL and HU also marked by symbol."""

import json
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, Trace, plain
from mai.charts.marks import hover_texts, status_marker
from mai.geo.atlas import Atlas
from mai.geo.layout import Layout
from mai.methods.analysis import Analysis
from mai.methods.curves import by_prefecture
from mai.present.area_names import area_names, prefecture_name
from mai.present.findings import some_names
from mai.present.status import FLAGGED, STATUSES, Status, status_name, statuses
from mai.text import Translator

Colouring = Literal["group", "mai", "shrunken_mai", "adjusted_prevalence"]
COLOURINGS: tuple[Colouring, ...] = ("group", "mai", "shrunken_mai", "adjusted_prevalence")
# Gives what Plotly should take as a layout's GeoJSON: the object itself, or an address that serves it.
GeoJsonSource = Callable[[Layout], Any]

_HOVER = "%{text}<extra></extra>"
_SYMBOL_GAP = 0.06
_NO_VALUE = "#9AA0A8"  # on neither colour scale
_NO_DATA = "#FFFFFF"
_OUTLINE = "#6B727B"
_LABEL_FONT = {"size": 12, "color": "#111111", "shadow": "0 0 3px white, 0 0 3px white, 0 0 3px white"}
_DIVERGING = [[0, base.VERMILION], [0.5, "#F4F1EC"], [1, base.BLUE]]
_SEQUENTIAL = [[0, "#F5F2F8"], [0.5, "#A58BC4"], [1, "#3F1A6B"]]
_CONTAINS = {
    "has_HL": base.STATUS_COLOURS["HL_chance"],
    "has_HU": base.STATUS_COLOURS["HU_chance"],
    "has_both": base.PURPLE,
    "has_neither": base.STATUS_COLOURS["not_high"],
}


class _Marks(NamedTuple):
    colours: dict[str, str]  # by the code of the shape
    texts: dict[str, str]
    symbols: list[Trace]
    key: dict[str, str]  # the legend's name for each colour


def embedded(layout: Layout) -> Any:
    return json.loads(layout.geojson)


def _shapes(geojson: Any, codes: Sequence[str], texts: Sequence[str], line: float, **colouring: Any) -> Trace:
    return {
        "type": "choropleth",
        "geojson": geojson,
        "locations": list(codes),
        "customdata": list(codes),
        "text": list(texts),
        "hovertemplate": _HOVER,
        "marker": {"line": {"width": line, "color": _OUTLINE}},
        "unselected": {"marker": {"opacity": 1}},
        "showscale": False,
        **colouring,
    }


def _by_category(colours: Sequence[str]) -> dict[str, Any]:
    palette = list(dict.fromkeys([*colours, _NO_DATA, _OUTLINE]))
    scale = [[at / (len(palette) - 1), colour] for at, colour in enumerate(palette)]
    return {
        "z": [palette.index(c) for c in colours],
        "zmin": 0,
        "zmax": len(palette) - 1,
        "colorscale": scale,
    }


def _by_value(values: Any, colouring: Colouring, centre: float, t: Translator) -> dict[str, Any]:
    bar = {"thickness": 10, "len": 0.45, "x": 0.99, "xanchor": "right", "y": 0.5, "yanchor": "bottom"}
    if colouring == "adjusted_prevalence":
        scale = {"z": 100 * values, "colorscale": _SEQUENTIAL}
        return scale | {"showscale": True, "colorbar": bar | {"ticksuffix": "%"}}
    # A few wild small areas must not wash out the rest.
    reach = max(float(np.quantile(np.abs(values - centre), 0.98)), 0.1)
    scale = {"z": values, "zmin": centre - reach, "zmax": centre + reach, "colorscale": _DIVERGING}
    return scale | {"showscale": True, "colorbar": bar | {"title": {"text": t("column.short_mai")}}}


def _points(layout: Layout, codes: Sequence[str], **options: Any) -> Trace:
    places = [layout.centres[code] for code in codes] or [(np.nan, np.nan)]  # a legend entry needs a point
    return {
        "type": "scattergeo",
        "lon": [place[0] for place in places],
        "lat": [place[1] for place in places],
        "customdata": list(codes),
        "mode": "markers",
        "hoverinfo": "skip",
        "showlegend": False,
        "unselected": {"marker": {"opacity": 1}},
        **options,
    }


def _swatch(name: str, colour: str, layout: Layout) -> Trace:
    marker = {"symbol": "circle", "size": 11, "color": colour, "line": {"width": 0.5, "color": _OUTLINE}}
    return _points(layout, (), name=name, marker=marker, showlegend=True)


def _flag_trace(status: Status, layout: Layout, codes: Sequence[str], t: Translator, **options: Any) -> Trace:
    marker = status_marker(status, 11)
    return _points(layout, codes, name=status_name(status, t), marker=marker, showlegend=True, **options)


def _area_marks(analysis: Analysis, layout: Layout, t: Translator) -> _Marks:
    """For shapes that are the areas."""
    codes, standing = analysis.counts.areas.codes, statuses(analysis).tolist()
    texts = dict(zip(codes, hover_texts(analysis, t), strict=True))
    traces = []
    for status in FLAGGED:
        if its := [
            c for c, each in zip(codes, standing, strict=True) if each == status and c in layout.centres
        ]:
            hover = {"text": [texts[code] for code in its], "hovertemplate": _HOVER, "hoverinfo": "all"}
            traces.append(_flag_trace(status, layout, its, t, **hover))
    colours = {code: base.STATUS_COLOURS[each] for code, each in zip(codes, standing, strict=True)}
    return _Marks(
        colours, texts, traces, {status_name(each, t): base.STATUS_COLOURS[each] for each in STATUSES[4:]}
    )


def _prefecture_marks(analysis: Analysis, layout: Layout, t: Translator) -> _Marks:
    """For prefectures standing in for smaller areas: which flags each contains, and how many."""
    areas, standing = analysis.counts.areas, statuses(analysis)
    names = area_names(areas, t)
    flagged: dict[str, dict[Status, list[str]]] = {
        code: {} for code in areas.prefectures if code in layout.centres
    }
    for status in FLAGGED:
        for row in np.flatnonzero(standing == status):
            flagged.get(areas.prefectures[row], {}).setdefault(status, []).append(names[row])
    colours, texts, traces = {}, {}, []
    for code, found in flagged.items():
        groups = {status[:2] for status in found}
        colours[code] = _CONTAINS["has_both" if len(groups) > 1 else f"has_{next(iter(groups), 'neither')}"]
        lines = [f"{status_name(status, t)}: {some_names(its, t)}" for status, its in found.items()]
        texts[code] = "<br>".join(
            map(plain, [prefecture_name(code, t), *(lines or [t("chart.has_neither")])])
        )
    for status in FLAGGED:
        if codes := [code for code, found in flagged.items() if status in found]:
            counts = [str(len(flagged[code][status])) for code in codes]
            label = {
                "mode": "markers+text",
                "text": counts,
                "textposition": "middle right",
                "textfont": _LABEL_FONT,
            }
            # A prefecture's several symbols stand one under another.
            lat = [
                layout.centres[code][1] - _SYMBOL_GAP * list(flagged[code]).index(status) for code in codes
            ]
            traces.append(_flag_trace(status, layout, codes, t, lat=lat, **label))
    return _Marks(colours, texts, traces, {t(f"chart.{name}"): colour for name, colour in _CONTAINS.items()})


def _frames(layout: Layout, t: Translator) -> Trace:
    """Each inset's box, named at its first corner."""
    corners = [
        corner
        for name, (west, south, east, north) in layout.frames.items()
        for corner in (
            (west, north, t(f"chart.inset_{name}")),
            (east, north, ""),
            (east, south, ""),
            (west, south, ""),
            (west, north, ""),
            (None, None, ""),
        )
    ]
    where = {key: [corner[at] for corner in corners] for at, key in enumerate(("lon", "lat", "text"))}
    label = {"textposition": "bottom right", "textfont": {"size": 9, "color": base.GREY}}
    return _points(layout, (), mode="lines+text", line={"width": 0.6, "color": base.GREY}, **where, **label)


def area_map(
    analysis: Analysis,
    atlas: Atlas,
    colouring: Colouring,
    t: Translator,
    source: GeoJsonSource = embedded,
    height: int = 500,
    named: str = "",
) -> Figure:
    """Clicking a shape or a symbol gives its code as customdata. The area `named` gets a label."""
    layout, geojson = atlas.layout, source(atlas.layout)
    colours, texts, marks, key = (_area_marks if atlas.direct else _prefecture_marks)(analysis, layout, t)
    line = 0 if atlas.borders else 0.4  # 1,741 outlines would be a grey blur, and slow to paint
    traces, plain_codes = [], list(layout.centres)
    if colouring != "group":
        figures = analysis if atlas.direct else by_prefecture(analysis)
        pairs = zip(figures.counts.areas.codes, figures.columns[colouring].tolist(), strict=True)
        values = {code: value for code, value in pairs if code in layout.centres and value == value}
        if values:
            scale = _by_value(np.array(list(values.values())), colouring, analysis.pooled_mai, t)
            traces.append(_shapes(geojson, list(values), [texts[code] for code in values], line, **scale))
        plain_codes = [code for code in layout.centres if code not in values]
        colours = {code: _NO_VALUE for code in plain_codes if code in colours}
        key = {t("names.not_assessed"): _NO_VALUE}
    shown = {colours.get(code) for code in plain_codes}
    marks += [_swatch(name, colour, layout) for name, colour in key.items() if colour in shown]
    if plain_codes:
        fills = _by_category([colours.get(code, _NO_DATA) for code in plain_codes])
        no_data = t("chart.no_data")
        traces.append(
            _shapes(geojson, plain_codes, [texts.get(code, no_data) for code in plain_codes], line, **fills)
        )
    if atlas.borders:
        codes = list(atlas.borders.centres)
        clear = _by_category(["rgba(0,0,0,0)"] * len(codes)) | {"hoverinfo": "skip", "hovertemplate": ""}
        traces.append(_shapes(source(atlas.borders), codes, (), 0.6, **clear))

    if atlas.direct and named in layout.centres:
        name = area_names(analysis.counts.areas, t)[analysis.counts.areas.positions[named]]
        label = {"text": [f"<b>{plain(name)}</b>"], "textposition": "top center", "textfont": _LABEL_FONT}
        marks.append(
            _points(layout, [named], mode="markers+text", marker={"size": 12, "opacity": 0}, **label)
        )

    west, south, east, north = layout.bounds
    pad = (east - west) / 50
    return base.figure(
        [*traces, _frames(layout, t), *marks],
        t,
        invented=analysis.counts.source.invented,
        footnote=t("chart.credit") if atlas.built_in else "",
        height=height,
        margin={"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
        dragmode="pan",
        legend={
            "x": 1,
            "xanchor": "right",
            "y": 0.12,
            "yanchor": "bottom",
            "font": {"size": 11},
            "bgcolor": "rgba(0,0,0,0)",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        geo={
            "visible": False,
            "bgcolor": "rgba(0,0,0,0)",
            "projection": {"type": "equirectangular"},
            "lonaxis": {"range": [west - pad, east + pad]},
            "lataxis": {"range": [south - pad, north + pad]},
            # Japan leaves its lower right corner free for the legend; one prefecture may not.
            "domain": {"x": [0, 0.8 if atlas.view == "" else 0.68], "y": [0.02, 1]},
        },
    )
