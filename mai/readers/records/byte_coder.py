"""Coding a column of a text file, batch after batch.

Most cells are a few bytes long and have been seen before. Read as integers and looked up in a
table of those seen, they are coded in half the time that Arrow takes to hash them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mai.readers.records.batches import Coded

Words = NDArray[np.int64]
_WORD = 8  # bytes
_FIRST_BYTES = np.array([256**count - 1 for count in range(_WORD + 1)], np.uint64).view(np.int64)
_NO_WORD = 256  # it begins with a NUL and goes on
_SLOT_BITS, _MOST_REMEMBERED = 16, 10_000
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing


def _as_words(array: Any) -> Words | None:
    """Each cell of a binary array as one integer, if all are short and none has a NUL to pass for padding."""
    _, offsets, data = array.buffers()
    edges = np.frombuffer(offsets, np.int32)[array.offset :][: len(array) + 1].astype(np.intp)
    lengths = np.diff(edges)
    if (longest := lengths.max(initial=0)) > _WORD or b"\0" in (text := data.to_pybytes()):
        return None
    from_each_byte = np.ndarray(
        len(text) + 1, "<i8" if longest > 4 else "<u4", text + bytes(_WORD), strides=1
    )
    words: Words = _FIRST_BYTES.take(lengths)
    words &= from_each_byte.take(edges[:-1])
    return words


class ByteCoder:
    """What it gives may list cells of earlier batches too."""

    def __init__(self, decode: Callable[[bytes], str]) -> None:
        self._decode = decode
        self._numbers: dict[int, int] = {}
        self._texts: list[str] = []
        self._word_in = np.full(2**_SLOT_BITS, _NO_WORD, np.int64)
        self._number_in = np.zeros(2**_SLOT_BITS, np.intp)

    def _number(self, word: int) -> int:
        if word not in self._numbers:
            self._numbers[word] = len(self._texts)
            self._texts.append(self._decode(word.to_bytes(_WORD, "little", signed=True).rstrip(b"\0")))
        return self._numbers[word]

    def code(self, array: Any) -> Coded:
        # A column of people's numbers never repeats, and must not be kept.
        if len(self._texts) > _MOST_REMEMBERED or (words := _as_words(array)) is None:
            return Coded.of_arrow(array).map(self._decode)
        slots = words.view(np.uint64) * _SCATTER
        slots >>= 64 - _SLOT_BITS
        slot = slots.view(np.int64)
        index = self._number_in.take(slot)
        missed = np.flatnonzero(self._word_in.take(slot) != words)
        if len(missed):  # new, or sharing a slot with another
            index[missed] = Coded.of_integers(words[missed]).map(self._number).expand(np.intp)
            taken, first = np.unique(slot[missed], return_index=True)
            self._word_in[taken], self._number_in[taken] = words[missed[first]], index[missed[first]]
        return Coded(self._texts.copy(), index)
