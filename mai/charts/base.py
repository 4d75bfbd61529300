"""What every chart shares: colours, layout, escaping and the label on invented data."""

import html
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from mai.domain.arrays import Floats
from mai.present.status import Status
from mai.text import Translator

# Plain nested dicts in plotly.js's own spelling, with no `marker_color` shorthand. Building and
# validating graph objects would cost more than the rest of a redraw; the tests validate instead.
Figure = dict[str, Any]
Trace = dict[str, Any]

# Okabe and Ito's colour-blind-safe set; each reads on a light and on a dark page.
VERMILION, BLUE, GREEN, ORANGE, SKY, PURPLE = "#D55E00", "#0072B2", "#009E73", "#E69F00", "#56B4E9", "#CC79A7"
GREY = "#8A9099"
SERIES = (GREEN, PURPLE, ORANGE, BLUE, VERMILION, SKY, GREY)
INK, PAPER, LAND, OUTLINE = "#22262B", "#FEFEFE", "#EFF1F3", "#7D858F"
CHOSEN, CHOSEN_TINT = "#0B8A93", "rgba(11,138,147,0.16)"
# A flag's mark is darker than any fill, or a solid one would look hollow on it.
MARK_COLOURS = {"HL": "#B03A00", "HU": "#00528A"}
STATUS_COLOURS: dict[Status, str] = {
    "HL_held": "#F7B48A",
    "HL_doubted": "#F7B48A",
    "HU_held": "#92C9EE",
    "HU_doubted": "#92C9EE",
    "high_only": "#EDD671",
    "not_high": "#D3D8DE",
    "not_assessed": "#FAFAFB",
}
DIVERGING = ("#EE9358", "#F9CFB0", "#E2E0DC", "#B5D8F0", "#62A9DB")
# Warm, as "high" is in the groups and in the priorities' grid.
SEQUENTIAL = ("#FCF6DC", "#F6E7AC", "#EDD079", "#DEB04E", "#C28C30")
# What each of these becomes on a dark page, where fills must stay darker than marks and names.
ON_DARK = {
    INK: "#F2F4F6",
    PAPER: "#161618",
    LAND: "#2C3138",
    CHOSEN: "#4FE0E8",
    MARK_COLOURS["HL"]: "#FFA566",
    MARK_COLOURS["HU"]: "#8FD0FF",
    STATUS_COLOURS["HL_held"]: "#9A4A1A",
    STATUS_COLOURS["HU_held"]: "#1F5F8F",
    STATUS_COLOURS["high_only"]: "#8A7A2E",
    STATUS_COLOURS["not_high"]: "#555C67",
    STATUS_COLOURS["not_assessed"]: "#14171D",
    **dict(zip(DIVERGING, ("#A8551F", "#70492F", "#42454B", "#2E536E", "#246FA8"), strict=True)),
    **dict(zip(SEQUENTIAL, ("#37342C", "#534929", "#705E26", "#8F7323", "#B08A20"), strict=True)),
}
STATUS_SYMBOLS: dict[Status, str] = {
    "HL_held": "triangle-down",
    "HL_doubted": "triangle-down",
    "HU_held": "square",
    "HU_doubted": "square",
    "high_only": "circle",
    "not_high": "circle",
    "not_assessed": "x",
}
# Each of these spares Plotly a measuring of every tick label.
_STEADY_AXIS: dict[str, Any] = {
    "automargin": False,
    "tickangle": 0,
    "ticklabeloverflow": "allow",
    "nticks": 6,
}


def plain(text: str) -> str:
    """Text for a label or hover: Plotly would otherwise read tags, links and %{fields} in it."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[at : at + 2], 16) for at in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {"title": {"text": plain(title), "standoff": 14}, "zeroline": False, **options}


def line_trace(x: Any, y: Any, colour: str, name: str = "", dash: str = "solid", **options: Any) -> Trace:
    """A line, which is in the legend if it has a name."""
    line = {"color": colour, "dash": dash, "width": 2.2}
    labels = {
        "name": plain(name),
        "showlegend": bool(name),
        "hovertemplate": "%{x:.4~g}: %{y:.4~g}<extra></extra>",
    }
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": line, **labels, **options}


def band(x: Floats | Sequence[float], low: Floats, high: Floats, colour: str, **options: Any) -> Trace:
    """A shaded interval around a line."""
    return {
        "type": "scatter",
        "x": np.concatenate([x, x[::-1]]),
        "y": np.concatenate([high, low[::-1]]),
        "mode": "lines",
        "fill": "toself",
        "fillcolor": translucent(colour, 0.18),
        "line": {"width": 0},
        "hoverinfo": "skip",
        "showlegend": False,
        **options,
    }


def error_bars(value: Floats, low: Floats, high: Floats) -> dict[str, Any]:
    return {"type": "data", "array": high - value, "arrayminus": value - low, "thickness": 1.2, "width": 3}


def figure(
    traces: Iterable[Trace],
    t: Translator,
    *,
    invented: bool = False,
    height: int = 360,
    steady: bool = False,
    frames: Sequence[dict[str, Any]] = (),
    **layout: Any,
) -> Figure:
    """A figure in the house style. Invented data is stamped on it, so a saved picture says so too.

    A `steady` figure keeps fixed margins. Fitting them to the labels draws it two or three times.
    """
    annotations = list(layout.pop("annotations", ()))
    if invented:
        corner = {"xref": "paper", "x": 1, "xanchor": "right", "yref": "paper", "y": 0, "yanchor": "bottom"}
        style = {"font": {"size": 10, "color": GREY}, "align": "right", "showarrow": False}
        annotations.append({"text": t("common.invented"), "yshift": -66, **corner, **style})
    house = {
        "height": height,
        "margin": {"l": 62, "r": 12, "t": 34, "b": 70 if invented else 54, "autoexpand": not steady},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hovermode": "closest",
        "dragmode": False,
        "annotations": annotations,
    }
    for name in [name for name in layout if "axis" in name]:
        layout[name] = (_STEADY_AXIS if steady else {"automargin": True}) | layout[name]
    return {"data": list(traces), "layout": house | layout, "frames": list(frames)}
