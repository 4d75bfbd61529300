"""The choice of one table and its settings, and what has been computed for it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from mai.domain.areas import Level
from mai.domain.counts import CountTable, selectable_sexes
from mai.domain.problems import InputError, Message
from mai.domain.values import CutoffSet, Table, ValueTable, default_cutoff
from mai.geo.grouping import Grouping
from mai.methods.analysis import Analysis, Oddity, Settings, analyse, can_standardise
from mai.methods.coverage import same_people
from mai.methods.disclosure import conceal
from mai.methods.doubts import data_oddities, with_doubts
from mai.methods.hidden_cells import count_cases, fill_withheld
from mai.methods.onset import Onset, net_onset
from mai.methods.regroup import pool_areas
from mai.workspace.current_areas import in_current_areas
from mai.workspace.library import Library

Result = TypeVar("Result")
_REMEMBERED = 1024  # each item in each year has its counts, a few analyses and its checks


@dataclass(frozen=True)
class Choice:
    """One table, and how to analyse it."""

    item: str
    year: int | None
    level: Level
    file: str = ""  # which of several tables with that item, year and level; else the first loaded
    cutoffs: tuple[tuple[str, str], ...] = ()  # by item, where not the default
    settings: Settings = field(default_factory=Settings)
    focus: str = ""  # the prefecture whose areas are shown; they are still judged against all
    cutoff_set: CutoffSet = "usual"
    current_areas: bool = False  # former municipalities are added into today's


class Workspace(Library):
    """Remembers what it has computed, which is therefore freed with it."""

    def table(self, choice: Choice) -> Table:
        return self.pick(choice.item, choice.year, choice.level, choice.file)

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
            cutoff = dict(choice.cutoffs).get(choice.item) or default_cutoff(table, choice.cutoff_set) or ""
        grouping = self.grouping if choice.level == "group" else None
        return self.remembered(
            _count,
            table,
            cutoff,
            grouping,
            choice.current_areas and choice.level in ("municipality", "group"),
        )

    def _dated_years(self, choice: Choice) -> list[int]:
        """The earliest first. A table without a year has no others."""
        return sorted(filter(None, self.years(choice.item, choice.level))) if choice.year else []

    def _other_years(self, choice: Choice) -> dict[int, CountTable]:
        """The chosen item's tables by year, the earliest first, where the same cases can be counted."""
        found = {}
        for year in self._dated_years(choice):
            with suppress(InputError):
                found[year] = self.counts(self.in_year(choice, year))
        return found

    def in_year(self, choice: Choice, year: int) -> Choice:
        """The same question of another year. Raises InputError if that year's file covers other people."""
        table, cutoff = self.table(choice), self.counts(choice).cutoff
        if year == choice.year:
            return choice
        cutoffs = (*choice.cutoffs, (choice.item, cutoff)) if cutoff else choice.cutoffs
        other = replace(choice, year=year, cutoffs=cutoffs, file=table.source.file)
        if not same_people(table, self.table(other)):
            raise InputError(Message("ndb.other_people"))
        return other

    def analysis(self, choice: Choice) -> Analysis:
        """With every flag tested against the other loaded years and the mix of sexes."""
        return self.remembered(self._tested, replace(choice, focus=""))

    def _tested(self, choice: Choice) -> Analysis:
        table, years, settings = self.counts(choice), self._other_years(choice), choice.settings

        def analysed(table: CountTable, settings: Settings) -> Analysis:
            ending = table.year or 0
            earlier = tuple(each for year, each in years.items() if 0 < ending - year < settings.pool_years)
            return self.remembered(analyse, table, settings, earlier)

        analysis, standardised, others = analysed(table, settings), None, []
        if (analysis.columns["group"] != "").any():
            if can_standardise(table, settings) and not settings.standardise_sex:
                standardised = analysed(table, replace(settings, standardise_sex=True))
            for other in (each for year, each in years.items() if year != choice.year):
                with suppress(InputError):
                    others.append(analysed(other, settings))
        used = [years.get(each.year or 0, table) for each in analysis.observed]
        oddities = data_oddities(used, years.get((choice.year or 0) - 1), analysis.counts, settings.sex)
        tested = replace(analysis, other_years=tuple(year for year in years if year != choice.year))
        return with_doubts(tested, standardised, others, oddities)

    def tables_used(self, choice: Choice) -> list[Table]:
        """The chosen table, and those that may be pooled with it."""
        years = [year for year in self.years(choice.item, choice.level) if year and choice.year]
        pooled = [year for year in years if 0 < (choice.year or 0) - year < choice.settings.pool_years]
        return [self.table(replace(choice, year=year)) for year in (choice.year, *pooled)]

    def concealed(self, choice: Choice, hide_below: int) -> Analysis:
        """The analysis as an export may have it."""
        return self.remembered(conceal, self.analysis(choice), hide_below)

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
        found: dict[int, Analysis | Message] = {}
        for year in self._dated_years(choice):
            try:
                found[year] = self.analysis(self.in_year(choice, year))
            except InputError as error:
                found[year] = error.problem.message
        return found

    def onset(self, choice: Choice, hide_below: int = 0) -> Onset:
        """From the loaded years up to the chosen one, each on its own. Raises InputError under three."""
        single = replace(choice, focus="", settings=replace(choice.settings, pool_years=1))
        years = [each for year, each in self.every_year(single).items() if year <= (choice.year or 0)]
        usable = [each for each in years if isinstance(each, Analysis)] or [self.analysis(single)]
        return self.remembered(
            net_onset, tuple(self.remembered(conceal, each, hide_below) for each in usable)
        )

    def implausible(self, choice: Choice) -> list[tuple[CountTable, list[Oddity]]]:
        """What the checks of the data find in every loaded table, under the cut-offs of this choice."""
        found = []
        for table in self.tables:
            its = replace(
                choice, item=table.item, year=table.year, level=table.areas.level, file=table.source.file
            )
            with suppress(InputError):
                counts = self.counts(its)
                before = self._other_years(its).get((table.year or 0) - 1)
                sex = selectable_sexes(counts.sexes)[0]
                found.append((counts, self.remembered(data_oddities, (counts,), before, counts, sex)))
        return found


def _count(table: Table, cutoff: str, grouping: Grouping | None, current_areas: bool) -> CountTable:
    counts = count_cases(table, cutoff) if isinstance(table, ValueTable) else fill_withheld(table)
    counts = in_current_areas(counts) if current_areas else counts
    if grouping is None:
        return counts
    groups = [grouping.group_of(code) for code in counts.areas.codes]
    if not any(groups):
        raise InputError(Message("areas.no_areas"))
    return pool_areas(counts, grouping.groups, groups)
