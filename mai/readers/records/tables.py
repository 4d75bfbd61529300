"""From tallies to one count table for each item and year."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.areas import Areas
from mai.domain.counts import CountTable, Source
from mai.geo.resolve import Label
from mai.readers.records.fields import Insurer
from mai.readers.records.tally import BANDS, RECORD_SEXES, Tally

# A tally, and for each of its areas that is kept, the position among all areas.
Placed = tuple[Tally, Mapping[Label | Insurer, int]]


def _bands(tallies: Sequence[Tally]) -> tuple[AgeBand, ...]:
    """Five years wide, but no finer than any age was given."""
    wide = {band for tally in tallies for band in tally.wide_bands}
    starts = [b.start for b in BANDS if not any(w.start < b.start < (w.stop or np.inf) for w in wide)]
    return tuple(map(AgeBand, starts, [*starts[1:], None]))


def _table(item: str, year: int, placed: Sequence[Placed], areas: Areas, source: Source) -> CountTable | None:
    counts = np.zeros((2, len(areas), len(RECORD_SEXES), len(BANDS)))
    for tally, positions in placed:
        own = tally.examinees_and_cases(item, year)[:, [tally.areas.positions[area] for area in positions]]
        for total, part in zip(counts, own, strict=True):
            np.add.at(total, list(positions.values()), part)  # a ward and its city share a position
    bands = _bands([tally for tally, _ in placed])
    starts = [[each.start for each in BANDS].index(band.start) for band in bands]
    examinees, cases = np.add.reduceat(counts, starts, axis=-1)
    if not len(ages := np.flatnonzero(examinees.any(axis=(0, 1)))):
        return None
    title = " | ".join(map(str, placed[-1][0].rules[item]))
    table = CountTable(
        item, year or None, areas, RECORD_SEXES, bands, examinees, cases, replace(source, title=title)
    )
    return table.take(np.flatnonzero(examinees.any(axis=(1, 2))).tolist(), slice(ages[0], ages[-1] + 1))


def count_tables(placed: Sequence[Placed], areas: Areas, source: Source) -> list[CountTable]:
    """Without the areas, and the youngest and oldest bands, in which nobody was examined."""
    sources: dict[tuple[str, int], list[Placed]] = {}
    for tally, positions in (each for each in placed if each[1]):
        for year in tally.years.positions:
            for item in tally.rules:
                sources.setdefault((item, year), []).append((tally, positions))
    return [table for key, its in sources.items() if (table := _table(*key, its, areas, source))]
