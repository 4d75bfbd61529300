"""Finding a person who is listed twice, where the records number their people."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mai.domain.arrays import Flags
from mai.readers import cells
from mai.readers.records.stream import Coded

# Remembering costs 8 bytes a person, and memory must not grow with the file without end.
MOST_PEOPLE = 2_000_000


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

    def repeats(self, numbers: Coded, identities: NDArray[Any], kept: Flags) -> Flags:
        """The kept records whose number and identity (area, year, sex, age) have been seen before."""
        written = (
            cell if isinstance(cell, bytes) else cells.text(cell).encode() for cell in numbers.distinct
        )
        own = np.array([hash(number) if number.strip() else 0 for number in written], dtype=np.int64)[
            numbers.index
        ]
        rows = np.flatnonzero(kept & (own != 0))
        hashes, firsts = np.unique(own[rows] ^ identities[rows], return_index=True)
        at = np.searchsorted(self._hashes, hashes)
        is_new = np.append(self._hashes, 0)[at] != hashes
        self._hashes = np.insert(self._hashes, at[is_new], hashes[is_new])
        repeated = np.zeros(len(kept), dtype=bool)
        repeated[rows] = True
        repeated[rows[firsts[is_new]]] = False
        return repeated
