"""Shapes arranged for drawing: far islands moved into insets, detail cut to what the screen shows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from mai.domain.arrays import Floats
from mai.geo.boundaries import Shape
from mai.geo.labels import Box, Point


@dataclass(frozen=True)
class _Inset:
    name: str
    source: Box
    corner: tuple[float, float]  # where the source's south-west corner goes
    scale: float = 1

    def move(self, shape: Shape) -> Shape:
        return shapely.transform(shape, lambda xy: (xy - self.source[:2]) * self.scale + self.corner)


# By view (the nation, or a prefecture): the box of the main islands, and the insets.
# Insets of one name share a frame, which lets the sea between Okinawa's islands be left out.
_VIEWS: dict[str, tuple[Box, tuple[_Inset, ...]]] = {
    "": (
        (128, 30.05, 150, 46),
        (
            _Inset("okinawa", (126.6, 25.95, 128.36, 27.15), (129.7, 41.7), 2.8),
            _Inset("okinawa", (122.85, 23.95, 125.55, 25.0), (128.6, 39.3), 2),
            _Inset("okinawa", (131.1, 25.75, 131.4, 26.05), (134.03, 39.4), 2),
            _Inset("amami", (128.37, 26.95, 130.15, 30.05), (134.95, 41.34), 1.2),
            _Inset("ogasawara", (141.95, 26.5, 142.4, 27.3), (138.2, 30.6), 1.2),
        ),
    ),
    "01": ((139, 41, 146.9, 46), (_Inset("etorofu", (146.8, 44.35, 149, 45.65), (145.35, 44.72), 0.7),)),
    "13": (
        (138.8, 35.4, 140, 36),
        (
            _Inset("izu", (138.8, 32.3, 140.2, 34.95), (139.2, 35.15), 0.115),
            _Inset("ogasawara", (141.8, 26.4, 142.6, 27.8), (139.4, 35.15), 0.2177),
        ),
    ),
    "46": ((129.3, 30.05, 131.4, 32.4), (_Inset("amami", (128.2, 26.9, 130.2, 30.05), (128.1, 30.2), 0.6),)),
    "47": (
        (126.6, 25.9, 128.5, 27.2),
        (
            _Inset("sakishima", (122.8, 23.9, 125.6, 25.05), (126.6, 25.2), 0.5),
            _Inset("daito", (131.05, 25.7, 131.45, 26.05), (128.1, 25.4)),
        ),
    ),
}
_PIXEL = 2 / 480  # on the projected map, whose longer side is 2


@dataclass(frozen=True, eq=False)
class Layout:
    """Already projected: x runs east and y north, both within 1 of the middle."""

    shapes: Mapping[str, Shape]  # multipolygons, by code
    centres: Mapping[str, Point]
    bounds: Box
    frames: Mapping[str, Box]  # of the insets, by name

    @cached_property
    def rings(self) -> dict[str, list[Floats]]:
        """Each shape's closed outlines, those of its holes among them."""
        return {
            code: [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape))]
            for code, shape in self.shapes.items()
        }

    @cached_property
    def tree(self) -> Any:
        """To ask what a box would cover: land or an inset."""
        return shapely.STRtree([*self.shapes.values(), *(shapely.box(*box) for box in self.frames.values())])


def _inside(points: Any, box: Box) -> Any:
    return shapely.contains(shapely.box(*box), points)


def _move_islands(parts: Any, owners: Any, view: str) -> tuple[Any, Any, dict[str, Shape]]:
    """Apply the view's insets if there are shapes both in them and on the main islands."""
    if view not in _VIEWS:
        return parts, owners, {}
    main, insets = _VIEWS[view]
    points = shapely.centroid(parts)
    shown = _inside(points, main)
    used = [inset for inset in insets if _inside(points, inset.source).any()]
    if not shown.any() or not used:
        return parts, owners, {}
    parts = parts.copy()
    for inset in used:
        moved = _inside(points, inset.source)
        parts[moved] = inset.move(parts[moved])
        shown |= moved
    # Remote rocks are dropped, but no area loses all its parts.
    shown |= ~np.isin(owners, owners[shown])
    frames: dict[str, Shape] = {}
    for inset in used:
        box = inset.move(shapely.box(*inset.source))
        frames[inset.name] = box.union(frames.get(inset.name, box)).envelope
    return parts[shown], owners[shown], frames


def _projection(bounds: Any) -> Callable[[Any], Any]:
    """Equirectangular about the middle of the map."""
    middle = (bounds[:2] + bounds[2:]) / 2
    scale = np.array([np.cos(np.radians(middle[1])), 1])
    scale /= ((bounds[2:] - middle) * scale).max()
    return lambda xy: (xy - middle) * scale


def middle_of(shapes: Any) -> Any:
    """The centroid, or another inner point where a shape bends around it."""
    centroids = shapely.centroid(shapes)
    return np.where(shapely.contains(shapes, centroids), centroids, shapely.point_on_surface(shapes))


def lay_out(shapes: Mapping[str, Shape], view: str = "") -> Layout:
    """Arrange one or more shapes for the nation's map, or for one prefecture's."""
    codes = list(shapes)
    parts, owners = shapely.get_parts(list(shapes.values()), return_index=True)
    polygons = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
    parts, owners, frames = _move_islands(parts[polygons], owners[polygons], view)
    boxes = np.array(list(frames.values()), dtype=object)
    project = _projection(shapely.total_bounds([*parts, *boxes]))
    parts, boxes = shapely.transform(parts, project), shapely.transform(boxes, project)

    sizes = shapely.area(parts)
    largest = np.zeros(len(codes))
    np.maximum.at(largest, owners, sizes)
    is_main = sizes == largest[owners]
    points = shapely.get_coordinates(middle_of(parts[is_main])).round(4).tolist()
    centres = {codes[owner]: (x, y) for owner, (x, y) in zip(owners[is_main], points, strict=True)}

    visible = is_main | (sizes > _PIXEL**2 / 2)
    parts, owners = parts[visible], owners[visible]
    if shapely.coverage_is_valid(parts):  # shared borders stay shared
        parts = shapely.coverage_simplify(parts, _PIXEL)
    else:
        parts = shapely.simplify(parts, _PIXEL / 3)
    parts = shapely.orient_polygons(parts)  # holes run the other way, and so stay holes under any fill rule
    kept, indices = np.unique(owners, return_inverse=True)
    joined = zip(kept, shapely.multipolygons(parts, indices=indices), strict=True)
    west, south, east, north = shapely.total_bounds([*parts, *boxes]).tolist()
    return Layout(
        {codes[owner]: shape for owner, shape in joined},
        centres,
        (west, south, east, north),
        {name: box.bounds for name, box in zip(frames, boxes, strict=True)},
    )
