"""Which shapes a table's areas are drawn with."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import shapely

from mai.domain.areas import Areas
from mai.geo.boundaries import Boundaries, Shape, built_in, dissolve, strips
from mai.geo.grouping import Grouping
from mai.geo.labels import Point
from mai.geo.layout import Layout, lay_out, middle_of
from mai.geo.main_towns import known_medical_areas


@dataclass(frozen=True, eq=False)
class Atlas:
    layout: Layout
    view: str  # the prefecture shown, or "" for all
    places: Mapping[str, Point]  # of every area that is drawn, by code
    unmapped: tuple[int, ...]  # positions of the areas in view that are not
    built_in: bool = True  # and so to be credited
    at_towns: bool = False  # the areas are dots at their main towns, and the shapes only a backdrop
    borders: Layout | None = None  # prefectures, to draw over smaller shapes


@cache
def _built_in_layout(name: str, view: str) -> Layout:
    return lay_out({code: shape for code, shape in built_in(name).items() if code.startswith(view)}, view)


def _own_shapes(
    areas: Areas, boundaries: Boundaries | None, grouping: Grouping | None
) -> tuple[dict[str, Shape], bool]:
    """Shapes from the user's files, if they fit these areas, and whether they are built-in ones dissolved."""
    sources = [(boundaries, False)]
    if grouping and areas.level not in ("prefecture", "municipality"):
        shapes = dissolve(grouping)
        names = tuple(grouping.groups.names[grouping.groups.positions[code]] for code in shapes)
        sources.append((Boundaries(tuple(shapes.values()), {"code": tuple(shapes), "name": names}), True))
    for source, dissolved in sources:
        shapes = source.matched(areas) if source else {}
        found = [areas.prefectures[areas.positions[code]] for code in shapes if code in areas.positions]
        # A file that covers only some of the areas is used if nearly all of its shapes are areas.
        if found and (
            len(found) >= len(areas) / 2 or (len(found) >= 0.9 * len(shapes) and areas.level != "prefecture")
        ):
            if dissolved and "01" in found:
                shapes["Northern Territories"] = built_in("municipalities")["01"]
            return shapes, dissolved
    return {}, False


def _main_town_places(areas: Areas, towns: Layout) -> dict[str, Point]:
    sharing: dict[str, dict[str, str]] = defaultdict(dict)
    for code, area in known_medical_areas(areas).items():
        if area.town in towns.centres:
            sharing[area.town][code] = area.name
    places = {}
    for town, names in sharing.items():
        for code, strip in strips(towns.shapes[town], names).items():
            x, y = shapely.get_coordinates(middle_of([strip]))[0] if len(names) > 1 else towns.centres[town]
            places[code] = (float(x), float(y))
    return places


def atlas(
    areas: Areas, boundaries: Boundaries | None = None, grouping: Grouping | None = None, view: str = ""
) -> Atlas | None:
    """The map of the prefecture `view` if it has smaller areas, else of all. None if none can be placed."""
    if areas.level == "prefecture":
        view = ""
    elif not (view and view in areas.prefectures):
        view = areas.only_prefecture
    in_view = {
        areas.codes[row]: row for row, code in enumerate(areas.prefectures) if not view or code in (view, "")
    }

    def finish(layout: Layout, found: Mapping[str, Point], **kind: Any) -> Atlas | None:
        places = {code: found[code] for code in in_view if code in found}
        unmapped = tuple(row for code, row in in_view.items() if code not in found)
        return Atlas(layout, view, places, unmapped, **kind) if places else None

    shapes, dissolved = _own_shapes(areas, boundaries, grouping)
    if view:
        shapes = {code: shapes[code] for code in in_view if code in shapes}
    # One prefecture's own shapes do not replace the nation's main towns.
    if areas.level == "medical_area" and len(shapes) < len(known_medical_areas(areas).keys() & in_view) / 2:
        shapes = {}
    if shapes:
        own = lay_out(shapes, view)
        return finish(own, own.centres, built_in=dissolved)
    if areas.level in ("group", "other"):
        return None
    prefectures = _built_in_layout("prefectures", "")
    if areas.level == "prefecture":
        return finish(prefectures, prefectures.centres)
    towns = _built_in_layout("municipalities", view)
    if areas.level == "medical_area":
        # Under the nation's dots, towns' outlines would cost much and show little.
        return finish(towns if view else prefectures, _main_town_places(areas, towns), at_towns=True)
    return finish(towns, towns.centres, borders=None if view else prefectures)
