"""Records a batch at a time, so that any number of them fits in memory.

Each column is held as its distinct cells and an index into them. Values repeat, so every spelling is
parsed once, by the same parsers whatever the file's format.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from mai.domain.arrays import Flags
from mai.domain.problems import Message, Problem

Integers = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Coded:
    """Record i has `distinct[index[i]]`. Cells are listed as they first appear."""

    distinct: Sequence[Any]
    index: Integers

    @classmethod
    def of(cls, cells: Sequence[Any]) -> Coded:
        numbers = dict(zip(dict.fromkeys(cells), itertools.count()))
        return cls(list(numbers), np.fromiter(map(numbers.__getitem__, cells), np.intp, len(cells)))

    @classmethod
    def of_arrow(cls, array: Any) -> Coded:
        import pyarrow as pa

        if pa.types.is_dictionary(array.type):
            array = array.dictionary_decode()
        if pa.types.is_float32(array.type):  # keep 5.9 from becoming 5.8999996
            array = array.cast(pa.string())
        encoded = array.dictionary_encode(
            null_encoding="encode" if array.null_count else "mask"
        )  # the faster
        return cls(encoded.dictionary.to_pylist(), np.from_dlpack(encoded.indices).astype(np.intp))

    @classmethod
    def of_integers(cls, values: NDArray[Any]) -> Coded:
        if len(values) and values.min() == values.max():  # as a file's years mostly are
            return cls([int(values[0])], np.zeros(len(values), np.intp))
        import pyarrow as pa

        buffer = pa.py_buffer(values.astype(np.int64))  # pa.array would spend a second importing pandas
        return cls.of_arrow(pa.Array.from_buffers(pa.int64(), len(values), [None, buffer]))

    def beside(self, other: Coded) -> Coded:
        """Each record's tuple here, with its cell of `other` added."""
        pairs = Coded.of_integers(self.index * len(other.distinct) + other.index)
        positions = (divmod(pair, len(other.distinct)) for pair in pairs.distinct)
        return Coded(
            [(*self.distinct[left], other.distinct[right]) for left, right in positions], pairs.index
        )

    def map(self, function: Callable[[Any], Any]) -> Coded:
        return Coded(list(map(function, self.distinct)), self.index)

    def expand(self, kind: type = float) -> NDArray[Any]:
        """One value for each record."""
        return np.array(self.distinct, dtype=kind).take(self.index)


@dataclass(frozen=True, eq=False)
class Batch:
    columns: Mapping[int, Coded]  # by position; one that is blank throughout may be absent
    size: int
    start: int  # how many records came before
    done: float  # the share of the source read so far

    def cells(self, positions: Sequence[int]) -> Coded:
        """Each record's cells in these columns, as a tuple."""
        blank = Coded([None], np.zeros(self.size, dtype=np.intp))
        first, *others = [self.columns.get(at, blank) for at in positions] or [blank]
        together = first.map(lambda cell: (cell,))
        for other in others:
            together = together.beside(other)
        return together


class Records(Protocol):
    """A sheet, or a set of XML files. It can be read more than once."""

    file: str
    sheet: str
    invented: bool

    def batches(self, positions: Callable[[], Sequence[int]]) -> Iterator[Batch]:
        """`positions` gives the columns that are wanted. It may give fewer as reading goes on."""

    def row(self, record: int) -> int | None: ...

    def problem(self, kind: Message, count: int, record: int) -> Problem:
        """A finding about `count` records, placed at the first of them."""

    def unread(self) -> list[Problem]:
        """What never became a record."""


class Findings:
    """For each kind of fault, how many records have it and which is the first. Never what they hold."""

    def __init__(self) -> None:
        self.found: dict[Message, tuple[int, int]] = {}

    def add(self, kind: Message, count: int, first: int) -> None:
        before, first = self.found.get(kind, (0, first))
        self.found[kind] = (before + count, first)

    def note(self, kind: Message, faulty: Flags, batch: Batch) -> None:
        if count := int(np.count_nonzero(faulty)):
            self.add(kind, count, batch.start + int(faulty.argmax()))
