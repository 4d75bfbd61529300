"""The areas of a table."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

# "group" is pooled by the user's grouping table; "other" is any list that is not official.
Level = Literal["prefecture", "medical_area", "municipality", "group", "other"]
LEVELS: tuple[Level, ...] = ("prefecture", "medical_area", "municipality", "group", "other")
# No prefecture has more towns, so a longer list of areas is the nation's.
MOST_TOWNS = 190


@dataclass(frozen=True)
class Areas:
    """Parallel lists. Codes are unique; an area that came without one has its name as its code.

    `prefectures` holds two-digit codes, or "" where the prefecture is not known.
    """

    level: Level
    codes: tuple[str, ...]
    names: tuple[str, ...]
    prefectures: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def positions(self) -> dict[str, int]:
        return {code: position for position, code in enumerate(self.codes)}

    @property
    def only_prefecture(self) -> str:
        """The prefecture that all the areas lie in, if there is one."""
        known = set(self.prefectures) - {""}
        return known.pop() if len(known) == 1 else ""

    def take(self, positions: Iterable[int]) -> Areas:
        rows = list(positions)
        return Areas(
            self.level,
            tuple(self.codes[row] for row in rows),
            tuple(self.names[row] for row in rows),
            tuple(self.prefectures[row] for row in rows),
        )
