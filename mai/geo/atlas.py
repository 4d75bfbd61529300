"""Which shapes a table's areas are drawn with."""

from dataclasses import dataclass
from functools import cache

from mai.domain.areas import Areas
from mai.geo.boundaries import Boundaries, Shape, built_in, dissolve
from mai.geo.grouping import Grouping
from mai.geo.layout import Layout, lay_out


@dataclass(frozen=True, eq=False)
class Atlas:
    layout: Layout
    view: str  # the prefecture shown, or "" for all
    direct: bool  # the shapes are the areas themselves, not the prefectures that they lie in
    built_in: bool  # and so to be credited
    unmapped: tuple[int, ...]  # positions of the areas that the map does not show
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
        found = len(shapes.keys() & areas.positions.keys())
        # A file that covers only some of the areas is used if nearly all of its shapes are areas.
        if dissolved and "01" in areas.prefectures:
            shapes["Northern Territories"] = built_in("municipalities")["01"]
        if found and (
            found >= len(areas) / 2 or (found >= 0.9 * len(shapes) and areas.level != "prefecture")
        ):
            return shapes, dissolved
    return {}, False


def atlas(
    areas: Areas,
    boundaries: Boundaries | None = None,
    grouping: Grouping | None = None,
    by_prefecture: bool = False,
    view: str = "",
) -> Atlas | None:
    """The map of the nation, or of the prefecture `view`. None if no area can be placed."""
    in_view = [row for row, code in enumerate(areas.prefectures) if view in ("", code)]

    def finish(layout: Layout, direct: bool, credited: bool, borders: Layout | None = None) -> Atlas | None:
        keys = areas.codes if direct else areas.prefectures
        unmapped = tuple(row for row in in_view if keys[row] not in layout.centres)
        return (
            Atlas(layout, view, direct, credited, unmapped, borders) if len(unmapped) < len(in_view) else None
        )

    shapes, dissolved = ({}, False) if by_prefecture else _own_shapes(areas, boundaries, grouping)
    if view:
        shapes = {code: shapes[code] for row in in_view if (code := areas.codes[row]) in shapes}
    if shapes:
        return finish(lay_out(shapes, view), True, dissolved)
    if areas.level == "municipality" and not by_prefecture:
        borders = None if view else _built_in_layout("prefectures", "")
        if found := finish(_built_in_layout("municipalities", view), True, True, borders):
            return found
    return finish(_built_in_layout("prefectures", view), areas.level == "prefecture", True)
