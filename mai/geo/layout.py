"""Shapes arranged for drawing: far islands moved into insets, detail cut to what the screen shows."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from mai.geo.boundaries import Shape

Box = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True)
class _Inset:
    name: str
    source: Box
    corner: tuple[float, float]  # where the source's south-west corner goes
    scale: float = 1

    def move(self, shape: Shape) -> Shape:
        return shapely.transform(shape, lambda xy: (xy - self.source[:2]) * self.scale + self.corner)


# By view (the nation, or a prefecture): the box of the main islands, and the insets.
_VIEWS: dict[str, tuple[Box, tuple[_Inset, ...]]] = {
    "": (
        (128, 30.05, 150, 46),
        (
            _Inset("nansei", (122.6, 23.7, 131.7, 30.05), (128.4, 39.2)),
            _Inset("ogasawara", (140.6, 24, 142.8, 28), (141.3, 30.2), 0.8),
        ),
    ),
    "13": (
        (138.8, 35.4, 140, 36),
        (
            _Inset("izu", (138.8, 32.3, 140.2, 34.95), (139.05, 34.9), 0.2),
            _Inset("ogasawara", (141.8, 26.4, 142.6, 27.8), (139.45, 34.9), 0.38),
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
_PIXEL = 2 / 330  # a little over one, on the projected map, whose longer side is 2


@dataclass(frozen=True, eq=False)
class Layout:
    """Already projected: coordinates are within one degree of 0, 0, where the globe is flat."""

    geojson: bytes  # features have the area code as their id
    centres: Mapping[str, tuple[float, float]]
    bounds: Box
    frames: Mapping[str, Box]  # of the insets, by name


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
    return parts[shown], owners[shown], {inset.name: inset.move(shapely.box(*inset.source)) for inset in used}


def _projection(bounds: Any) -> Callable[[Any], Any]:
    """Equirectangular about the middle of the map."""
    middle = (bounds[:2] + bounds[2:]) / 2
    scale = np.array([np.cos(np.radians(middle[1])), 1])
    scale /= ((bounds[2:] - middle) * scale).max()
    return lambda xy: (xy - middle) * scale


def lay_out(shapes: Mapping[str, Shape], view: str = "") -> Layout:
    """Arrange one or more shapes for the nation's map, or for one prefecture's."""
    codes = list(shapes)
    parts, owners = shapely.get_parts(list(shapes.values()), return_index=True)
    polygons = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
    parts, owners, frames = _move_islands(parts[polygons], owners[polygons], view)
    boxes = np.array(list(frames.values()), dtype=object)
    project = _projection(shapely.total_bounds([*parts, *boxes]))
    parts, boxes = (
        shapely.transform(parts, project),
        shapely.transform(boxes, project),
    )

    sizes = shapely.area(parts)
    largest = np.zeros(len(codes))
    np.maximum.at(largest, owners, sizes)
    is_main = sizes == largest[owners]
    points = shapely.get_coordinates(shapely.point_on_surface(parts[is_main])).round(4).tolist()
    centres = {codes[owner]: (x, y) for owner, (x, y) in zip(owners[is_main], points, strict=True)}

    visible = is_main | (sizes > _PIXEL**2 / 2)
    parts, owners = parts[visible], owners[visible]
    if shapely.coverage_is_valid(parts):  # shared borders stay shared
        parts = shapely.coverage_simplify(parts, _PIXEL)
    else:
        parts = shapely.simplify(parts, _PIXEL / 3)
    # Plotly fills the outside of a ring that runs anticlockwise.
    parts = shapely.orient_polygons(shapely.transform(parts, lambda xy: xy.round(4)), exterior_cw=True)
    kept, indices = np.unique(owners, return_inverse=True)
    features = (
        f'{{"type":"Feature","id":{json.dumps(codes[owner])},"geometry":{geometry}}}'
        for owner, geometry in zip(
            kept, shapely.to_geojson(shapely.multipolygons(parts, indices=indices)), strict=True
        )
    )
    geojson = '{"type":"FeatureCollection","features":[' + ",".join(features) + "]}"
    west, south, east, north = shapely.total_bounds([*parts, *boxes]).tolist()
    return Layout(
        geojson.encode(),
        centres,
        (west, south, east, north),
        {name: box.bounds for name, box in zip(frames, boxes, strict=True)},
    )
