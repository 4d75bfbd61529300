"""A map as plain outlines, marks and names, for any medium to draw. x runs right and y down."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from mai.charts.base import LAND, OUTLINE
from mai.charts.marks import flag_mark
from mai.charts.svg import Mark
from mai.domain.arrays import Floats
from mai.geo.atlas import Atlas
from mai.geo.labels import Box, Label, Name, Point, place_labels, text_width
from mai.geo.layout import Layout
from mai.present.status import Status
from mai.text import Translator

SIZE = (560, 470)
KEY_SIZE, SMALL_PRINT = 11, 9  # of the type
_KEY_ROW, _SWATCH, _MARGIN = 16, 11, 6
_ISLET = 50
Ring = list[Point]


class Look(NamedTuple):
    """How one area is drawn. One without a name is not labelled."""

    fill: str
    name: str = ""
    flag: Status | None = None


class KeyEntry(NamedTuple):
    """A colour or a flag in the legend; with neither, a heading."""

    text: str
    fill: str = ""
    flag: Status | None = None


class KeyItem(NamedTuple):
    """`x` is the text's left end and `y` its middle."""

    text: str
    x: float
    y: float
    mark: Mark | None


class Fit(NamedTuple):
    """From a layout's coordinates to the drawing's."""

    scale: float
    x: float
    y: float

    def point(self, place: Point) -> Point:
        return self.x + self.scale * place[0], self.y - self.scale * place[1]

    def ring(self, ring: Floats) -> Ring:
        return [(x, y) for x, y in (ring * (self.scale, -self.scale) + (self.x, self.y)).tolist()]

    def covers_land(self, box: Box, layout: Layout) -> bool:
        corners = (np.reshape(box, (2, 2)) - (self.x, self.y)) / (self.scale, -self.scale)
        return bool(len(layout.tree.query(shapely.box(*corners.ravel()), predicate="intersects")))


@dataclass(frozen=True, eq=False)
class MapDrawing:
    size: Point
    atlas: Atlas
    fit: Fit
    fills: Mapping[str, str]  # of the shapes that are areas, by code
    frames: Sequence[tuple[str, float, float, float, float]]  # name (written above), left, top, right, bottom
    marks: Sequence[Mark]
    labels: Sequence[Label]
    key: Sequence[KeyEntry]
    legend: Sequence[KeyItem]  # the key, placed where it covers nothing
    credit: str  # there is room for it in the bottom line

    def polygons(self) -> Iterator[tuple[str, str, list[Ring]]]:
        """Code, fill and outlines. Land that is no area comes first, as one shape without a code."""
        rings = self.atlas.layout.rings
        if backdrop := [ring for code, its in rings.items() if code not in self.fills for ring in its]:
            yield "", LAND, list(map(self.fit.ring, backdrop))
        for code, fill in self.fills.items():
            yield code, fill, list(map(self.fit.ring, rings[code]))

    def borders(self) -> list[Ring]:
        rings = self.atlas.borders.rings.values() if self.atlas.borders else ()
        return [self.fit.ring(ring) for its in rings for ring in its]


def _key_item(entry: KeyEntry, left: float, top: float) -> KeyItem:
    place = (left + _SWATCH / 2, top + _KEY_ROW / 2)
    if entry.flag:
        mark = flag_mark("", place, entry.flag, _SWATCH)
    elif entry.fill:
        mark = Mark("", *place, "circle", _SWATCH, entry.fill, OUTLINE)
    else:
        return KeyItem(entry.text, left, place[1], None)
    return KeyItem(entry.text, left + _SWATCH + 5, place[1], mark)


def _fit(layout: Layout, room: Box, leaning: float = 0.5) -> Fit:
    """As large as `room` allows. `leaning` is the share of the spare width that is left on the left."""
    west, south, east, north = layout.bounds
    left, top, right, bottom = room[0] + _MARGIN, room[1] + _MARGIN, room[2] - _MARGIN, room[3] - _MARGIN
    scale = min((right - left) / (east - west), (bottom - top) / (north - south))
    spare = right - left - scale * (east - west)
    return Fit(scale, left + leaning * spare - scale * west, (top + bottom + scale * (north + south)) / 2)


def _arrange(layout: Layout, key: Sequence[KeyEntry], room: Point) -> tuple[Fit, list[KeyItem], Box]:
    """The legend in a corner that the land leaves free, or else in rows under the map."""
    width, height = room
    widths = [_SWATCH + 9 + text_width(entry.text, KEY_SIZE) for entry in key]
    wide, tall = max(widths, default=0), _KEY_ROW * len(key)
    corners = [(width - wide, height - tall), (0, height - tall), (width - wide, 0), (0, 0)]
    for leaning in (0.5, 0.25, 0.75, 0, 1):
        fit = _fit(layout, (0, 0, *room), leaning)
        for left, top in corners:
            box = (left - _MARGIN, top - _MARGIN, left + wide + _MARGIN, top + tall + _MARGIN)
            if not key or not fit.covers_land(box, layout):
                return fit, [_key_item(entry, left, top + _KEY_ROW * at) for at, entry in enumerate(key)], box
    left, row, spots = 0.0, 0, []
    for each in widths:
        if left and left + each > width:
            left, row = 0, row + 1
        spots.append((left, row))
        left += each + 6
    top = height - _KEY_ROW * (row + 1)
    items = [_key_item(entry, x, top + _KEY_ROW * row) for entry, (x, row) in zip(key, spots, strict=True)]
    return _fit(layout, (0, 0, width, top)), items, (0, top, width, height)


def _marks(atlas: Atlas, looks: Mapping[str, Look], fit: Fit) -> list[Mark]:
    """Flagged areas last, so that they lie on top. Sizes leave room for the nearest neighbours."""
    dot, flag = (7.0, 11.0) if len(looks) > 60 else (13.0, 13.0) if len(looks) > 10 else (22.0, 15.0)
    marks = []
    for code, look in sorted(looks.items(), key=lambda pair: bool(pair[1].flag)):
        if atlas.at_towns:
            size = max(dot, 1.65 * flag) if look.flag else dot
            marks.append(Mark(code, *fit.point(atlas.places[code]), "circle", size, look.fill, OUTLINE))
        if look.flag:
            marks.append(flag_mark(code, fit.point(atlas.places[code]), look.flag, flag))
    return marks


def _names(atlas: Atlas, looks: Mapping[str, Look], marks: Sequence[Mark], fit: Fit) -> list[Name]:
    """Flagged areas first, then the most crowded, which have the fewest spots to choose from."""
    named = {code: look for code, look in looks.items() if look.name}
    size = 11 if not atlas.view else 14 if len(named) <= 12 else 12 if len(named) <= 25 else 9.5
    radii = {mark.code: mark.size / 2 + 2 for mark in reversed(marks)}
    for code in named.keys() - radii.keys():  # a name would hide a small island altogether
        if atlas.layout.shapes[code].area * fit.scale**2 < _ISLET:
            radii[code] = 3
    places = np.reshape([fit.point(atlas.places[code]) for code in named], (-1, 2))
    crowding = (np.linalg.norm(places[:, None] - places, axis=2) < 4 * size).sum(axis=1)
    reach = 130 if atlas.view else 45
    names = [
        Name(
            code,
            look.name,
            (x, y),
            max(size, 11) if look.flag else size,
            radii.get(code, 0),
            reach,
            bool(look.flag),
        )
        for (code, look), (x, y) in zip(named.items(), places.tolist(), strict=True)
    ]
    return [names[at] for at in sorted(range(len(names)), key=lambda at: (not names[at].bold, -crowding[at]))]


def draw_map(
    atlas: Atlas, looks: Mapping[str, Look], key: Sequence[KeyEntry], t: Translator, size: Point = SIZE
) -> MapDrawing:
    looks = {code: look for code, look in looks.items() if code in atlas.places}
    credit = t.sentences(t("chart.at_towns") * atlas.at_towns, t("chart.credit") * atlas.built_in)
    room = (size[0], size[1] - SMALL_PRINT - 5)
    fit, legend, legend_box = _arrange(atlas.layout, key, room)
    frames = [
        (t(f"chart.inset_{name}"), *fit.point((west, north)), *fit.point((east, south)))
        for name, (west, south, east, north) in atlas.layout.frames.items()
    ]
    marks = _marks(atlas, looks, fit)
    obstacles = [legend_box]
    obstacles += [(x, y - SMALL_PRINT - 3, x + text_width(name, SMALL_PRINT), y) for name, x, y, *_ in frames]
    obstacles += [mark.box for mark in marks]
    labels = place_labels(_names(atlas, looks, marks, fit), room, obstacles)
    fills = {} if atlas.at_towns else {code: look.fill for code, look in looks.items()}
    return MapDrawing(size, atlas, fit, fills, frames, marks, labels, key, legend, credit)
