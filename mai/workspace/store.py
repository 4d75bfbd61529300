"""The choice of one table and its settings, and what has been computed for it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from mai.domain.areas import Level
from mai.domain.counts import CountTable
from mai.domain.problems import InputError, Message
from mai.domain.values import Table, ValueTable, default_cutoff
from mai.geo.grouping import Grouping
from mai.methods.analysis import Analysis, Settings, analyse
from mai.methods.hidden_cells import count_cases, fill_withheld
from mai.methods.regroup import pool_areas
from mai.workspace.library import Library

Result = TypeVar("Result")
_REMEMBERED = 128


@dataclass(frozen=True)
class Choice:
    """One table, and how to analyse it."""

    item: str
    year: int | None
    level: Level
    file: str = ""  # which of several tables with that item, year and level; else the first loaded
    cutoffs: tuple[tuple[str, str], ...] = ()  # by item, where not the default
    settings: Settings = field(default_factory=Settings)


class Workspace(Library):
    """Remembers what it has computed, which is therefore freed with it."""

    def table(self, choice: Choice) -> Table:
        candidates = self.candidates(choice.item, choice.year, choice.level)
        if not candidates:
            raise InputError(Message("workspace.not_loaded"))
        return next((table for table in candidates if table.source.file == choice.file), candidates[0])

    @cached_property
    def _memory(self) -> Callable[..., Any]:
        return lru_cache(_REMEMBERED)(lambda compute, *arguments: compute(*arguments))

    def remembered(self, compute: Callable[..., Result], *arguments: Any) -> Result:
        """`compute(*arguments)`, kept for as long as this workspace is."""
        result: Result = self._memory(compute, *arguments)
        return result

    def counts(self, choice: Choice) -> CountTable:
        table = self.table(choice)
        cutoff = ""
        if isinstance(table, ValueTable):
            cutoff = dict(choice.cutoffs).get(choice.item) or default_cutoff(table) or ""
        return self.remembered(_count, table, cutoff, self.grouping if choice.level == "group" else None)

    def analysis(self, choice: Choice) -> Analysis:
        return self.remembered(analyse, self.counts(choice), choice.settings)

    def try_analysis(self, choice: Choice) -> Analysis | Message:
        """The analysis, or why there is none."""
        try:
            return self.analysis(choice)
        except InputError as error:
            return error.problem.message

    def every_item(self, choice: Choice) -> dict[str, Analysis | Message]:
        """Each loaded item under the same year, level and settings, or why it does not compare."""
        found: dict[str, Analysis | Message] = {}
        for item in self.items():
            if self.candidates(item, choice.year, choice.level):
                found[item] = self.try_analysis(replace(choice, item=item))
            else:
                same_level = choice.level in self.levels(item)
                found[item] = Message("workspace.other_year" if same_level else "workspace.other_level")
        return dict(sorted(found.items(), key=lambda pair: isinstance(pair[1], Message)))

    def every_year(self, choice: Choice) -> dict[int, Analysis | Message]:
        """The chosen item in each loaded year, the earliest first."""
        years = sorted(year for year in self.years(choice.item, choice.level) if year is not None)
        return {year: self.try_analysis(replace(choice, year=year)) for year in years}


def _count(table: Table, cutoff: str, grouping: Grouping | None) -> CountTable:
    counts = count_cases(table, cutoff) if isinstance(table, ValueTable) else fill_withheld(table)
    if grouping is None:
        return counts
    groups = [grouping.group_of(code) for code in counts.areas.codes]
    if not any(groups):
        raise InputError(Message("areas.no_areas"))
    return pool_areas(counts, grouping.groups, groups)
