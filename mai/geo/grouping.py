"""The user's own districts, each made of municipalities."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from mai.domain.areas import Areas
from mai.geo.gazetteer import city_of
from mai.geo.mergers import successor


@dataclass(frozen=True, eq=False)
class Grouping:
    groups: Areas
    members: Mapping[str, str]  # municipality or ward code -> group code

    def _groups_by(self, town_of: Callable[[str], str]) -> dict[str, set[str]]:
        found = defaultdict(set)
        for member, group in self.members.items():
            found[town_of(member)].add(group)
        return dict(found)

    @cached_property
    def groups_of_town(self) -> dict[str, set[str]]:
        """A designated city is in every group that one of its wards is in."""
        return self._groups_by(city_of)

    @cached_property
    def _groups_today(self) -> dict[str, set[str]]:
        """For a grouping that was drawn up before a merger."""
        return self._groups_by(successor)

    def group_of(self, code: str) -> str:
        """The area's group, or its successor's; "" if it has none, or is split between several."""
        if code in self.members:
            return self.members[code]
        today = successor(code)
        groups = (
            self.groups_of_town.get(code)
            or self._groups_today.get(today)
            or self.groups_of_town.get(city_of(today), set())
        )
        return next(iter(groups)) if len(groups) == 1 else ""
