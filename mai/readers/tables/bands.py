"""Bring the age bands found in one table to a single set that does not overlap."""

import math
from collections.abc import Collection, Iterable
from itertools import pairwise

from mai.domain.ages import AgeBand


def _stop(band: AgeBand) -> float:
    return math.inf if band.stop is None else band.stop


def in_order(bands: Collection[AgeBand]) -> list[AgeBand]:
    return sorted(bands, key=lambda band: (band.start, _stop(band)))


def first_overlap(bands: Collection[AgeBand]) -> tuple[AgeBand, AgeBand] | None:
    return next(((a, b) for a, b in pairwise(in_order(bands)) if _stop(a) > b.start), None)


def _inside(band: AgeBand, outer: AgeBand) -> bool:
    return band != outer and band.start >= outer.start and _stop(band) <= _stop(outer)


def tiles(outer: AgeBand, bands: Collection[AgeBand]) -> list[AgeBand]:
    """The finest of the bands that lie within `outer`, if they cover it exactly; else none."""
    inner = [band for band in bands if _inside(band, outer)]
    finest = in_order([band for band in inner if not any(_inside(other, band) for other in inner)])
    edges_meet = [outer.start, *map(_stop, finest)] == [*(band.start for band in finest), _stop(outer)]
    return finest if edges_meet else []


def from_first_ages(bands: Collection[AgeBand], open_ended: bool) -> dict[AgeBand, AgeBand]:
    """Ages such as 40, 45, 50 or 40~, 45~, 50~ start bands. Gives the bands meant, or nothing."""
    starts = sorted(band.start for band in bands)
    steps = [later - earlier for earlier, later in pairwise(starts)]
    plain = all(band.width == 1 or band.stop is None for band in bands) and len(set(starts)) == len(starts)
    if not plain or len(steps) < 2 or any(start > 1 and start % 5 for start in starts):
        return {}
    stops = [*starts[1:], None if open_ended else starts[-1] + steps[-1]]
    return {
        band: AgeBand(band.start, stop if band.stop or band.start < starts[-1] else None)
        for band, stop in zip(in_order(bands), stops, strict=True)
    }


def run_together(labels: Iterable[str]) -> dict[str, AgeBand]:
    """The bands of 4044, 4549, 5054, if three or more follow on like that. 75, 7500 or 7599 is then 75+."""
    numbers = {label: int(label) for label in labels if label.isdecimal() and len(label) <= 4}
    ages = {label: divmod(number, 100) for label, number in numbers.items()}
    found = {
        label: AgeBand(first, last + 1)
        for label, (first, last) in ages.items()
        if last - first in (4, 9) and first % 5 == 0
    }
    ordered = in_order(set(found.values()))
    if len(ordered) < 3 or any(younger.stop != older.start for younger, older in pairwise(ordered)):
        return {}
    end = ordered[-1].start + ordered[-1].width
    return found | {
        label: AgeBand(end) for label, n in numbers.items() if n in (end, end * 100, end * 100 + 99)
    }


def five_year_band(band: AgeBand) -> AgeBand:
    start = band.start // 5 * 5
    return AgeBand(start, start + 5)


def common_bands(first: Collection[AgeBand], second: Collection[AgeBand]) -> list[AgeBand]:
    """The finest bands that both sets can be added into: 80+ for 80-84 and 85+ against 80+."""

    def edges(bands: Collection[AgeBand]) -> set[float]:
        return {edge for band in bands for edge in (band.start, _stop(band))}

    cuts = sorted(edges(first) & edges(second))
    spans = (AgeBand(int(start), None if stop == math.inf else int(stop)) for start, stop in pairwise(cuts))
    return [span for span in spans if all(span in bands or tiles(span, bands) for bands in (first, second))]
