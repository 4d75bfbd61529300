"""The loaded files, and the tables in them by item, year and level."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from mai.domain.areas import LEVELS, Level
from mai.domain.counts import CountTable
from mai.domain.items import item_key
from mai.domain.problems import InputError, Message, Problem
from mai.domain.questionnaire import numbered
from mai.domain.values import Table, ValueTable
from mai.geo.grouping import Grouping
from mai.methods.coverage import people_by_area, same_people, size_gap
from mai.methods.regroup import join_tables
from mai.readers.loaded_file import LoadedFile
from mai.workspace.current_areas import merger_notes

if TYPE_CHECKING:
    from mai.geo.boundaries import Boundaries

_MOST_NAMED = 10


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


def _people(table: Table) -> int:
    return round(people_by_area(table).sum()) if isinstance(table, ValueTable) else 0


def _two_coverages(*pair: Table) -> Problem:
    narrow, wide = sorted(pair, key=_people)
    message = Message(
        "ndb.two_coverages",
        wide=wide.source.file,
        many=_people(wide),
        narrow=narrow.source.file,
        few=_people(narrow),
    )
    return Problem(message, "warning", narrow.source.file)


def _reused_numbers(tables: Iterable[Table]) -> list[Problem]:
    first: dict[str, Table] = {}
    problems = {}
    for table in tables:
        number = numbered(table.item)
        if (other := first.setdefault(number, table)).item != table.item:
            message = Message("ndb.number_reused", number=number[1:], other=other.source.file)
            problems[table.item] = Problem(message, "warning", table.source.file)
    return list(problems.values())


@dataclass(frozen=True, eq=False)
class Library:
    """Never changed in place."""

    files: tuple[LoadedFile, ...] = ()

    def adding(self, files: Iterable[LoadedFile]) -> Self:
        """With these files too. A name already taken by a readable file gets a number."""
        kept = list(self.files)
        for loaded in files:
            kept = [each for each in kept if not (each.failed and each.file == loaded.file)]
            name, number = loaded.file, 1
            while any(each.file == name for each in kept):
                number += 1
                name = f"{loaded.file} ({number})"
            kept.append(loaded.renamed(name))
        return replace(self, files=tuple(kept))

    def without(self, file: str) -> Self:
        return replace(self, files=tuple(loaded for loaded in self.files if loaded.file != file))

    def replacing(self, loaded: LoadedFile) -> Self:
        return replace(self, files=tuple(loaded if each.file == loaded.file else each for each in self.files))

    @cached_property
    def _reconciled(self) -> tuple[list[Table], list[Problem]]:
        """Of tables with one item, year and level: drop a copy, join other areas, keep the rest apart.

        The first of those is the default: the one loaded first, or the one that covers far more people.
        """
        tables: list[Table] = []
        problems = []
        for table in (table for loaded in self.files for table in loaded.tables):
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
                is_wider = not same_people(table, other) and size_gap(table, other) > 0
                tables.insert(tables.index(other) if is_wider else len(tables), table)
            if outcome == "apart" and not same_people(table, other):
                problems.append(_two_coverages(table, other))
            elif rivals:
                message = Message(f"workspace.{outcome}", other=other.source.file)
                problems.append(
                    Problem(message, "warning" if outcome == "apart" else "info", table.source.file)
                )
        return tables, list(dict.fromkeys(problems))

    @property
    def tables(self) -> list[Table]:
        return self._reconciled[0]

    @cached_property
    def grouping(self) -> Grouping | None:
        return next((loaded.grouping for loaded in reversed(self.files) if loaded.grouping), None)

    @cached_property
    def boundaries(self) -> Boundaries | None:
        return next((loaded.boundaries for loaded in reversed(self.files) if loaded.boundaries), None)

    @cached_property
    def merger_notes(self) -> list[Problem]:
        """Empty unless some table has former municipalities. One item of a file stands for the others."""
        own = {(t.source.file, t.year, t.areas): t for t in self.tables if isinstance(t, CountTable)}
        return [note for table in own.values() for note in merger_notes(table)]

    @cached_property
    def problems(self) -> list[Problem]:
        """Everything found in the files and between them."""
        problems = [problem for loaded in self.files for problem in loaded.problems] + self._reconciled[1]
        problems += _reused_numbers(self.tables)
        problems += self.merger_notes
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

    def item_for(self, asked: str | None, year: int | None = None) -> str | None:
        """The key meant by a name on the command line. q16 is whatever had that number in `year`, or last."""
        numbers = {numbered(item) for item in self.items()}
        if not asked and len(numbers) != 1:
            return None
        asked = numbers.pop() if not asked else asked if asked in self.items() else item_key(asked)
        tables = [table for table in self.tables if numbered(table.item) == asked]
        best = max(tables, key=lambda t: (t.year == year, t.year or 0, t.item == asked), default=None)
        return best.item if best else asked

    @cached_property
    def narrow_files(self) -> set[str]:
        """Those whose table has a namesake that covers far more people."""
        first: dict[object, Table] = {}
        return {t.source.file for t in self.tables if not same_people(first.setdefault(_key(t), t), t)}

    def file_label(self, table: Table) -> Message | str:
        """For choosing among `candidates`."""
        files = {each.source.file for each in self.candidates(*_key(table))}
        if not files & self.narrow_files:
            return table.source.file
        key = "ndb.narrow_file" if table.source.file in self.narrow_files else "ndb.wide_file"
        return Message(key, file=table.source.file)

    def pick(self, item: str, year: int | None, level: Level, file: str = "") -> Table:
        """That file's table. A file of another year or item stands for the people that it covers."""
        candidates = self.candidates(item, year, level)
        if not candidates:
            raise InputError(Message("workspace.not_loaded"))
        if not candidates[1:]:
            return candidates[0]
        named = [table for table in self.tables if table.source.file == file]
        if found := next((table for table in candidates if table in named), None):
            return found
        if like := next((table for table in named if table.item == item), None):
            return min(candidates, key=lambda table: abs(size_gap(table, like)))
        narrow = (table for table in candidates if {file, table.source.file} <= self.narrow_files)
        return next(narrow, candidates[0])
