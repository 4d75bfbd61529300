"""A map as SVG that needs no script, style sheet or other file."""

from html import escape
from weakref import WeakKeyDictionary

import numpy as np

from mai.charts.base import CHOSEN, GREY, INK, LAND, OUTLINE, PAPER
from mai.charts.map_drawing import KEY_SIZE, SMALL_PRINT, MapDrawing
from mai.charts.svg import code_of, framed, mark_svg, text_svg
from mai.domain.arrays import Floats
from mai.geo.labels import Label, Point, beside, text_width
from mai.geo.layout import Layout

_GRID = 1000  # steps to a layout's unit, so that paths are written in short whole numbers
_TAG_HEIGHT = 17
_HALO = (
    f'stroke="{PAPER}" stroke-width="2.6" stroke-opacity=".85" stroke-linejoin="round" paint-order="stroke"'
)
_written: WeakKeyDictionary[Layout, dict[str, str]] = WeakKeyDictionary()


def _subpath(ring: Floats) -> str:
    points = (ring[:-1] * (_GRID, -_GRID)).round().astype(int)
    steps = np.diff(points, axis=0).ravel().tolist()
    return f"M{points[0, 0]} {points[0, 1]}l{' '.join(map(str, steps))}z".replace(" -", "-")


def _paths(layout: Layout) -> dict[str, str]:
    if layout not in _written:
        _written[layout] = {code: "".join(map(_subpath, rings)) for code, rings in layout.rings.items()}
    return _written[layout]


def _on_land(drawing: MapDrawing, content: str) -> str:
    scale, x, y = drawing.fit
    move = f"translate({x:.1f} {y:.1f}) scale({scale / _GRID:.5f})"
    return f'<g transform="{move}" fill-rule="evenodd" stroke-linejoin="round">{content}</g>'


def _line(drawing: MapDrawing, colour: str, width: float) -> str:
    """The attributes of a line on land, where lengths are scaled."""
    return f'stroke="{colour}" stroke-width="{width * _GRID / drawing.fit.scale:.2f}"'


def _land(drawing: MapDrawing, filled: bool) -> str:
    atlas, paths = drawing.atlas, _paths(drawing.atlas.layout)
    backdrop = "".join(path for code, path in paths.items() if code not in drawing.fills)
    areas = "".join(
        f'<path{code_of(code)} fill="{fill if filled else LAND}" d="{paths[code]}"/>'
        for code, fill in drawing.fills.items()
    )
    if atlas.borders:  # 1,741 dark outlines would be a grey blur
        borders = "".join(_paths(atlas.borders).values())
        line = _line(drawing, PAPER, 0.25)
        above = f'<path d="{borders}" fill="none" pointer-events="none" {_line(drawing, OUTLINE, 0.5)}/>'
    else:
        line, above = _line(drawing, OUTLINE, 0.35 if atlas.at_towns else 0.5), ""
    return _on_land(drawing, f'<g {line}><path fill="{LAND}" d="{backdrop}"/>{areas}</g>{above}')


def _label(label: Label) -> str:
    weight = ' font-weight="bold"' * label.bold
    return text_svg(
        label.text, label.x, label.y, label.size, f'text-anchor="middle" {_HALO}{weight}{code_of(label.code)}'
    )


def _leaders(drawing: MapDrawing) -> str:
    lines = [label.leader for label in drawing.labels if label.leader]
    path = "".join(f"M{x:.1f} {y:.1f}L{to_x:.1f} {to_y:.1f}" for (x, y), (to_x, to_y) in lines)
    ends = "".join(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="1.2"/>' for (x, y), _ in lines)
    line = f'<path d="{path}" fill="none" stroke="{INK}" stroke-width=".6"/>'
    return f'<g fill="{INK}" opacity=".75" pointer-events="none">{ends}{line}</g>'


def _over_land(drawing: MapDrawing) -> str:
    width, height = drawing.size
    parts = []
    for name, left, top, right, bottom in drawing.frames:
        box = f'x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}"'
        parts.append(f'<rect {box} rx="3" fill="none" stroke="{GREY}" stroke-width=".5"/>')
        parts.append(text_svg(name, left, top - 7, SMALL_PRINT, colour=GREY))
    parts += [*map(_label, drawing.labels), _leaders(drawing), *map(mark_svg, drawing.marks)]
    for item in drawing.legend:
        parts.append(text_svg(item.text, item.x, item.y, KEY_SIZE, "" if item.mark else 'font-weight="bold"'))
        parts.append(mark_svg(item.mark) if item.mark else "")
    parts.append(text_svg(drawing.credit, width - 2, height - 6, SMALL_PRINT, 'text-anchor="end"', GREY))
    return f'<g class="marks">{"".join(parts)}</g>'


def map_svg(drawing: MapDrawing, description: str = "") -> str:
    """Whatever stands for an area has its code as `data-code`."""
    return framed(
        drawing.size, description or drawing.credit, _land(drawing, filled=True) + _over_land(drawing)
    )


def map_layers(drawing: MapDrawing, description: str) -> dict[str, str | list[str]]:
    """The same for a browser, which keeps the land while it gives its areas other fills and marks."""
    land = framed(drawing.size, description or drawing.credit, _land(drawing, filled=False))
    return {"land": land, "fills": list(drawing.fills.values()), "marks": _over_land(drawing)}


def _tag(drawing: MapDrawing, name: str, place: Point, radius: float) -> str:
    """A name on a plate, on the side of its place where it hides least of the names, key and flags."""
    width = text_width(name, KEY_SIZE) + 10
    written = [label.box for label in drawing.labels]
    written += [
        (item.x, item.y - KEY_SIZE / 2, item.x + text_width(item.text, KEY_SIZE), item.y + KEY_SIZE / 2)
        for item in drawing.legend
    ]
    written += [mark.box for mark in drawing.marks if mark.symbol != "circle"]
    x, y = beside(place, radius + 3, (width, _TAG_HEIGHT), drawing.size, written)
    box = f'x="{x - width / 2:.1f}" y="{y - _TAG_HEIGHT / 2:.1f}" width="{width:.1f}" height="{_TAG_HEIGHT}"'
    return f'<rect {box} rx="4" fill="{CHOSEN}"/>' + text_svg(
        name, x, y, KEY_SIZE, 'text-anchor="middle"', PAPER
    )


def highlight_svg(drawing: MapDrawing, code: str, name: str) -> str:
    """To put at the end of the map's SVG: a ring around one area, and its name if it has no label."""
    if code not in drawing.atlas.places:
        return ""
    x, y = drawing.fit.point(drawing.atlas.places[code])
    radius = max([mark.size / 2 + 2 for mark in drawing.marks if mark.code == code], default=0)
    parts = []
    if code in drawing.fills:
        outline = _paths(drawing.atlas.layout)[code]
        parts.append(_on_land(drawing, f'<path d="{outline}" fill="none" {_line(drawing, CHOSEN, 2)}/>'))
    if code not in drawing.fills or drawing.atlas.borders:  # a town on the nation's map is a speck
        radius = max(radius + 2 * (code in drawing.fills), 6)
        ring = f'fill="none" stroke="{CHOSEN}" stroke-width="2.4"'
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" {ring}/>')
    if all(label.code != code for label in drawing.labels):
        parts.append(_tag(drawing, name, (x, y), max(radius, 6)))
    return f'<g class="chosen" data-chosen="{escape(code)}" pointer-events="none">{"".join(parts)}</g>'
