"""Rows that stand among the areas under a name of their own, but are sums of other areas."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, combinations

import numpy as np

from mai.domain.arrays import Floats
from mai.domain.counts import CountTable
from mai.domain.problems import Message
from mai.geo.gazetteer import places
from mai.readers.inquiry import YES_NO
from mai.readers.tables import words
from mai.readers.tables.entries import Sheet
from mai.text.folding import some_of

_MOST_SETS = 5000  # of areas, to be paired with each other
_MOST_LOOKUPS = 200_000
_LEAST_ODDS = 1000  # against a sum's matching by chance
Packed = Mapping[int, int]  # by row


def _packed(counts: Floats) -> Packed:
    """Each row that is not empty as one long integer, so that adding the integers adds the rows."""
    whole = np.rint(counts * 1000).astype("<u8")
    return {row: int.from_bytes(its.tobytes(), "little") for row, its in enumerate(whole) if its.any()}


def _beside_their_parts(packed: Packed, unofficial: set[int]) -> list[int]:
    """The sums of two or more areas just above or below."""
    found: list[int] = []
    for order in (list(packed), reversed(list(packed))):
        running, seen = 0, {0: 0}  # a running total -> how many areas it took
        for row in (row for row in order if row not in found):
            added = seen[running]
            if row in unofficial and seen.get(running - packed[row], added) <= added - 2:
                found.append(row)
            else:
                running += packed[row]
                seen[running] = added + 1
    return found


def _apart_from_their_parts(packed: Packed, suspects: Sequence[int], counts: Floats) -> Iterator[int]:
    """The sums of a run of areas anywhere, or of as many scattered ones as there is time to try."""
    most = min(_MOST_SETS, _MOST_LOOKUPS // len(suspects))
    if not 2 < len(packed) <= most:
        return
    sums: dict[int, tuple[int, ...]] = {}
    for size in range(1, len(packed)):
        if len(sums) + math.comb(len(packed), size) <= most:
            sums |= {sum(map(packed.__getitem__, rows)): rows for rows in combinations(packed, size)}
    ends = {total: at for at, total in enumerate(accumulate(packed.values(), initial=0))}
    for row in suspects:
        own = packed[row]
        # Two sums of n people agree by chance about once in √n.
        if np.log1p(counts[row]).sum() / 2 > math.log(_LEAST_ODDS * len(sums) ** 2) and (
            any(ends.get(total + own, at) > at + 1 for total, at in ends.items())
            or any(not set(sums[part]) & set(sums[own - part]) for part in sums if own - part in sums)
        ):
            yield row


def subtotal_rows(table: CountTable, sheet: Sheet) -> list[int]:
    """Where only its counts or only its name (2市合算) say that a row is a sum, the user is asked."""
    areas = table.areas
    unofficial = {
        row for row, code in enumerate(areas.codes) if areas.level == "other" or code not in places()
    }
    if not unofficial or len(areas) < 3:
        return []
    counts = np.nan_to_num(np.stack([table.examinees, table.cases], axis=1).reshape(len(areas), -1))
    packed = _packed(counts)
    found = _beside_their_parts(packed, unofficial)
    packed = {row: its for row, its in packed.items() if row not in found}
    if not (suspects := [row for row in packed if row in unofficial]):
        return found
    by_counts = set(_apart_from_their_parts(packed, suspects, counts))
    by_name = {row for row in suspects if words.says("tables.area.combined", areas.names[row])}
    found += sorted(by_counts & by_name)
    if doubtful := sorted(by_counts ^ by_name):
        names = [areas.names[row] for row in doubtful]
        question = Message("table.ask_sum_rows", names=some_of(names))
        if sheet.ask("sum-rows", question, YES_NO, "yes", about=" ".join(names)) == "yes":
            found += doubtful
    return found
