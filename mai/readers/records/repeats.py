"""Finding a person who is listed twice, where the records number their people."""

from collections.abc import Sequence

import numpy as np

from mai.domain.arrays import Flags
from mai.readers import cells
from mai.readers.records.batches import Batch
from mai.readers.records.people import People

# Remembering costs 8 bytes a person, and memory must not grow with the file without end.
MOST_PEOPLE = 2_000_000


def _hash_of(cell: cells.Cell) -> int:
    """0 for a blank."""
    return hash(cell if isinstance(cell, str) and cell.isascii() and cell.isalnum() else cells.text(cell))


class SeenPeople:
    """Hashes, never the numbers themselves, and only while the files are being read."""

    def __init__(self) -> None:
        self._hashes = np.empty(0, dtype=np.int64)

    @property
    def count(self) -> int:
        return len(self._hashes)

    @property
    def is_full(self) -> bool:
        return self.count >= MOST_PEOPLE

    def repeats(self, batch: Batch, positions: Sequence[int], people: People) -> Flags:
        """The kept records whose numbers, area, year, sex and age have been seen before."""
        repeated = np.zeros(batch.size, dtype=bool)
        if positions[0] not in batch.columns:
            return repeated
        numbers = [batch.columns[at].map(_hash_of).expand(np.int64) for at in positions]
        rows = np.flatnonzero(people.kept & (numbers[0] != 0))
        identity = people.area.map(hash).expand(np.int64)
        figures = [np.nan_to_num(each).astype(np.int64) for each in (people.year, people.sex, people.age)]
        for part in (*figures, *numbers):
            identity = identity * 1_000_003 + part
        hashes, firsts = np.unique(identity[rows], return_index=True)
        at = np.searchsorted(self._hashes, hashes)
        is_new = np.append(self._hashes, 0)[at] != hashes
        self._hashes = np.insert(self._hashes, at[is_new], hashes[is_new])
        repeated[rows] = True
        repeated[rows[firsts[is_new]]] = False
        return repeated
