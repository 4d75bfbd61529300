"""The user's own districts, each made of municipalities."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from mai.domain.areas import Areas
from mai.geo.gazetteer import city_of


@dataclass(frozen=True, eq=False)
class Grouping:
    groups: Areas
    members: Mapping[str, str]  # municipality or ward code -> group code

    @cached_property
    def groups_of_town(self) -> dict[str, set[str]]:
        """A designated city is in every group that one of its wards is in."""
        found = defaultdict(set)
        for member, group in self.members.items():
            found[city_of(member)].add(group)
        return dict(found)

    def group_of(self, code: str) -> str:
        """The area's group; "" if it has none, or is a city split between several."""
        groups = self.groups_of_town.get(city_of(code), set())
        return self.members.get(code) or (next(iter(groups)) if len(groups) == 1 else "")
