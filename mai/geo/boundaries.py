"""Area shapes in longitude and latitude: the built-in ones, dissolved ones and the user's own."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import shapely

from mai.domain.areas import Areas
from mai.geo.gazetteer import fold_name
from mai.geo.grouping import Grouping
from mai.resources import DATA_DIR

Shape = Any  # a Shapely polygon or multipolygon


@dataclass(frozen=True, eq=False)
class Boundaries:
    """The user's boundary file: each feature's shape, and its attributes as text, by column."""

    shapes: tuple[Shape, ...]
    attributes: Mapping[str, tuple[str, ...]]

    def matched(self, areas: Areas) -> dict[str, Shape]:
        """Shapes by area code, joined on whichever attribute finds the most areas by code or name.

        A feature that is no area is kept under a key of its own, to be drawn without data.
        """
        names = [fold_name(name) for name in areas.names]
        uses = Counter(names)
        by_name = {name: code for name, code in zip(names, areas.codes, strict=True) if uses[name] == 1}
        by_code = {code.lstrip("0"): code for code in areas.codes}  # a number has lost its leading zeros
        best: list[str | None] = [None] * len(self.shapes)
        for values in self.attributes.values():
            if areas.level == "prefecture" and values[:3] in (("0", "1", "2"), ("1", "2", "3")):
                continue  # row numbers look like prefecture codes
            codes = [by_name.get(fold_name(value)) or by_code.get(value.lstrip("0")) for value in values]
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
            southward = sorted(groups, key=lambda code: (("南" in names[code]) - ("北" in names[code]), code))
            for group, strip in zip(southward, _strips(towns[town], len(groups)), strict=True):
                parts[group].append(strip)
    return {group: shapely.union_all(shapes) for group, shapes in parts.items()}


def _strips(shape: Shape, count: int) -> list[Shape]:
    if count == 1:
        return [shape]
    west, south, east, north = shape.bounds
    edges = np.linspace(north, south, count + 1)
    return list(shapely.intersection(shape, shapely.box(west, edges[1:], east, edges[:-1])))
