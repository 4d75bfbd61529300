"""Area shapes in longitude and latitude: the built-in ones, dissolved ones and the user's own."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import shapely

from mai.domain.areas import Areas
from mai.geo.grouping import Grouping
from mai.geo.main_towns import bare_name
from mai.resources import DATA_DIR

Shape = Any  # a Shapely polygon or multipolygon


def _unique(labels: Sequence[Hashable], codes: Sequence[str]) -> dict[Hashable, str]:
    uses = Counter(labels)
    return {label: code for label, code in zip(labels, codes, strict=True) if uses[label] == 1}


@dataclass(frozen=True, eq=False)
class Boundaries:
    """The user's boundary file: each feature's shape, and its attributes as text, by column."""

    shapes: tuple[Shape, ...]
    attributes: Mapping[str, tuple[str, ...]]

    @cached_property
    def _prefectures(self) -> list[str]:
        codes, outlines = zip(*built_in("prefectures").items(), strict=True)
        points = shapely.point_on_surface(self.shapes)
        found = dict(shapely.STRtree(points).query(outlines, predicate="contains")[::-1].T.tolist())
        return [codes[found[at]] if at in found else "" for at in range(len(self.shapes))]

    def matched(self, areas: Areas) -> dict[str, Shape]:
        """Shapes by area code, joined on whichever attribute finds the most areas by code or name.

        A feature that is no area is kept under a key of its own, to be drawn without data.
        """
        by_name = _unique([bare_name(name) for name in areas.names], areas.codes)
        # Many prefectures have a 南部, so a name is also looked for in the prefecture that its shape lies in.
        by_place = _unique(
            list(zip(areas.prefectures, map(bare_name, areas.names), strict=True)), areas.codes
        )
        by_code = {code.lstrip("0"): code for code in areas.codes}  # a number has lost its leading zeros
        best: list[str | None] = [None] * len(self.shapes)
        for values in self.attributes.values():
            if areas.level == "prefecture" and values[:3] in (("0", "1", "2"), ("1", "2", "3")):
                continue  # row numbers look like prefecture codes
            codes = [
                by_place.get((prefecture, bare_name(value)))
                or by_name.get(bare_name(value))
                or by_code.get(value.lstrip("0"))
                for prefecture, value in zip(self._prefectures, values, strict=True)
            ]
            best = max(best, codes, key=lambda found: len(set(found) - {None}))
        parts = defaultdict(list)
        for number, (code, shape) in enumerate(zip(best, self.shapes, strict=True)):
            parts[code or f"feature {number}"].append(shape)
        return {code: shapely.union_all(its) if its[1:] else its[0] for code, its in parts.items()}


@cache
def built_in(name: str) -> dict[str, Shape]:
    """The "prefectures" or the "municipalities", by code. The latter has the Northern Territories as 01."""
    import geopandas as gpd

    frame = gpd.read_file(DATA_DIR / f"{name}.geojson")
    return dict(zip(frame["code"], frame.geometry, strict=True))


def dissolve(grouping: Grouping) -> dict[str, Shape]:
    """Shapes by group code. Wards have no shapes, so a city in several groups is cut into strips."""
    towns = built_in("municipalities")
    names = dict(zip(grouping.groups.codes, grouping.groups.names, strict=True))
    parts = defaultdict(list)
    for town, groups in grouping.groups_of_town.items():
        if town in towns:
            for group, strip in strips(towns[town], {code: names[code] for code in groups}).items():
                parts[group].append(strip)
    return {group: shapely.union_all(shapes) for group, shapes in parts.items()}


def strips(shape: Shape, names: Mapping[str, str]) -> dict[str, Shape]:
    """A town shared out among named areas, with any 北 at the top and any 南 at the bottom."""
    southward = sorted(names, key=lambda code: (("南" in names[code]) - ("北" in names[code]), code))
    if len(southward) == 1:
        return {southward[0]: shape}
    west, south, east, north = shape.bounds
    edges = np.linspace(north, south, len(southward) + 1)
    cut = shapely.intersection(shape, shapely.box(west, edges[1:], east, edges[:-1]))
    return dict(zip(southward, cut, strict=True))
