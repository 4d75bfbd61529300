"""Flags over the years: how long each has held, and what is new or gone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, takewhile
from operator import eq
from typing import Literal

import numpy as np

from mai.methods.analysis import Analysis

Change = Literal["held", "new", "first_assessed", "gone", "no_longer_assessed"]
# A year with this many times another's examinees probably covers other people.
_SUSPECT_GROWTH = 2


@dataclass(frozen=True)
class FlagHistory:
    code: str
    group: str  # this year's, or last year's if it is gone
    change: Change
    years_held: int  # loaded years in a row, up to the latest
    groups: Mapping[int, str | None]  # by year; None where the area was not assessed


def _groups(analysis: Analysis, focus: str) -> dict[str, str]:
    """By code, for the assessed areas."""
    codes, groups = analysis.counts.areas.codes, analysis.columns["group"]
    return {codes[row]: groups[row] for row in np.flatnonzero(analysis.assessed & analysis.rows_in(focus))}


def flag_histories(analyses: Mapping[int, Analysis], focus: str = "") -> list[FlagHistory]:
    """The areas flagged in the latest or the previous of two or more years, the longest held first."""
    by_year = {year: _groups(analyses[year], focus) for year in sorted(analyses)}
    *_, before, now = by_year.values()
    histories = []
    for code in dict.fromkeys(code for groups in (now, before) for code, group in groups.items() if group):
        groups = {year: its.get(code) for year, its in by_year.items()}
        group = now.get(code)
        held = len(list(takewhile(partial(eq, group), reversed(groups.values())))) if group else 0
        change: Change = "gone" if code in now else "no_longer_assessed"
        if group:
            change = "held" if held > 1 else "new" if code in before else "first_assessed"
        histories.append(FlagHistory(code, group or before[code], change, held, groups))
    return sorted(histories, key=lambda history: (-history.years_held, history.group, history.code))


def changed_flags(pairs: Sequence[tuple[Analysis, Analysis]], focus: str) -> list[int]:
    """Over pairs of analyses: the flags that the second drops and adds, and the areas only it assesses."""
    found = np.zeros(3, dtype=int)
    for first, second in pairs:
        own, its = first.columns["group"], second.columns["group"]
        kinds = [(own != its) & (own != ""), (own != its) & (its != ""), second.assessed & ~first.assessed]
        found += np.sum(kinds, axis=1, where=first.rows_in(focus))
    return [int(count) for count in found]


def breaks(analyses: Mapping[int, Analysis]) -> list[tuple[str, int, int]]:
    """Why two successive years may not compare, and which two."""
    found = []
    for (earlier, first), (later, second) in pairwise(sorted(analyses.items())):
        sizes = sorted(np.nansum(each.counts.examinees) for each in (first, second))
        for key, differs in (
            ("gap", later - earlier > 1),
            ("bands_differ", first.counts.bands != second.counts.bands),
            ("sizes_differ", sizes[1] > _SUSPECT_GROWTH * sizes[0]),
        ):
            if differs:
                found.append((key, earlier, later))
    return found
