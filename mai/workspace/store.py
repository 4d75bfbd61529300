"""The loaded files, and the choice of one table and its settings among them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np

from mai.areas import LEVELS, Level
from mai.counts import CountTable
from mai.geo.boundaries import Boundaries
from mai.geo.grouping import Grouping
from mai.methods.analysis import Analysis, Settings, analyse
from mai.methods.hidden_cells import count_cases, fill_withheld
from mai.methods.regroup import join_tables, pool_areas
from mai.problems import InputError, Message, Problem
from mai.reading import Reading
from mai.values import Table, ValueTable, default_cutoff

Result = TypeVar("Result")
_REMEMBERED = 128
_MOST_NAMED = 10


@dataclass(frozen=True)
class Choice:
    """One table, and how to analyse it."""

    item: str
    year: int | None
    level: Level
    file: str = ""  # which of several tables with that item, year and level; else the first loaded
    cutoffs: tuple[tuple[str, str], ...] = ()  # by item, where not the default
    settings: Settings = field(default_factory=Settings)


def _key(table: Table) -> tuple[str, int | None, Level]:
    return table.item, table.year, table.areas.level


def _same_counts(first: Table, second: Table) -> bool:
    def arrays(table: Table) -> list[Any]:
        return (
            list(table.people.values()) if isinstance(table, ValueTable) else [table.examinees, table.cases]
        )

    return (first.areas, first.sexes) == (second.areas, second.sexes) and all(
        np.array_equal(a, b, equal_nan=True) for a, b in zip(arrays(first), arrays(second), strict=False)
    )


@dataclass(frozen=True, eq=False)
class Workspace:
    """Never changed in place, so that what it has computed can be remembered and freed with it."""

    readings: tuple[Reading, ...] = ()

    def adding(self, readings: Iterable[Reading]) -> Workspace:
        """With these files too. A name already taken by a readable file gets a number."""
        kept = list(self.readings)
        for reading in readings:
            kept = [each for each in kept if not (each.failed and each.file == reading.file)]
            name, number = reading.file, 1
            while any(each.file == name for each in kept):
                number += 1
                name = f"{reading.file} ({number})"
            kept.append(reading.renamed(name))
        return Workspace(tuple(kept))

    def without(self, file: str) -> Workspace:
        return Workspace(tuple(reading for reading in self.readings if reading.file != file))

    def replacing(self, reading: Reading) -> Workspace:
        return Workspace(tuple(reading if each.file == reading.file else each for each in self.readings))

    @cached_property
    def _sorted(self) -> tuple[list[Table], list[Problem]]:
        """Of tables with one item, year and level: drop a copy, join other areas, keep the rest apart."""
        tables: list[Table] = []
        problems = []
        for table in (table for reading in self.readings for table in reading.tables):
            rivals = [each for each in tables if _key(each) == _key(table)]
            outcome, other = "apart", rivals[0] if rivals else table
            for rival in rivals:
                if _same_counts(rival, table):
                    outcome, other = "copy", rival
                    break
                both_own = isinstance(rival, CountTable) and isinstance(table, CountTable)
                if both_own and (joined := join_tables(rival, table)):  # type: ignore[arg-type]
                    tables[tables.index(rival)] = joined
                    outcome, other = "joined", rival
                    break
            else:
                tables.append(table)
            if rivals:
                message = Message(f"workspace.{outcome}", other=other.source.file)
                problems.append(
                    Problem(message, "warning" if outcome == "apart" else "info", table.source.file)
                )
        return tables, list(dict.fromkeys(problems))

    @property
    def tables(self) -> list[Table]:
        return self._sorted[0]

    @cached_property
    def grouping(self) -> Grouping | None:
        return next((reading.grouping for reading in reversed(self.readings) if reading.grouping), None)

    @cached_property
    def boundaries(self) -> Boundaries | None:
        return next((reading.boundaries for reading in reversed(self.readings) if reading.boundaries), None)

    @cached_property
    def problems(self) -> list[Problem]:
        """Everything found in the files and between them."""
        problems = [problem for reading in self.readings for problem in reading.problems] + self._sorted[1]
        for table in self.tables:
            if self.grouping and table.areas.level == "municipality":
                areas = zip(table.areas.codes, table.areas.names, strict=True)
                if names := [name for code, name in areas if not self.grouping.group_of(code)]:
                    more = (
                        (Message("common.and_more", count=len(names) - _MOST_NAMED),)
                        if len(names) > _MOST_NAMED
                        else ()
                    )
                    message = Message("areas.ungrouped", names=(*names[:_MOST_NAMED], *more))
                    problems.append(Problem(message, "warning", table.source.file))
        return list(dict.fromkeys(problems))

    def _levels_of(self, table: Table) -> set[Level]:
        pooled = self.grouping is not None and table.areas.level == "municipality"
        return {table.areas.level, "group"} if pooled else {table.areas.level}

    def items(self, level: Level | None = None) -> list[str]:
        return list(
            dict.fromkeys(t.item for t in self.tables if level is None or level in self._levels_of(t))
        )

    def levels(self, item: str) -> list[Level]:
        found = {level for table in self.tables if table.item == item for level in self._levels_of(table)}
        return [level for level in LEVELS if level in found]

    def years(self, item: str, level: Level) -> list[int | None]:
        """The latest first."""
        found = {
            table.year for table in self.tables if table.item == item and level in self._levels_of(table)
        }
        return sorted(found, key=lambda year: -(year or 0))

    def candidates(self, item: str, year: int | None, level: Level) -> list[Table]:
        return [t for t in self.tables if (t.item, t.year) == (item, year) and level in self._levels_of(t)]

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
