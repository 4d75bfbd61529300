"""Coding a column of a text file, batch after batch.

Most cells are a few bytes long and have been seen before. Read as integers and looked up in a
table of those seen, they are coded sooner than Arrow hashes them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mai.readers.records.batches import Coded

Words = NDArray[np.unsignedinteger[Any]]
_WORD = 8  # bytes
_SLOT_BITS = 16
_NO_NUMBER = 2**_SLOT_BITS - 1
_MOST_REMEMBERED = 10_000  # below _NO_NUMBER, so no slot is read once numbers have outgrown their bits
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # odd, so that no two words have the same hash


def _as_words(array: Any) -> Words | None:
    """Each cell of a binary array as one integer, if all are short and none has a NUL to pass for padding."""
    _, offsets, data = array.buffers()
    edges = np.frombuffer(offsets, np.uint32)[array.offset :][: len(array) + 1]
    lengths = np.diff(edges)
    if (longest := lengths.max(initial=0)) > _WORD:
        return None
    size = _WORD if longest > 4 else 4
    text = b"".join((bytes(size), data))
    if text.find(b"\0", size) >= 0:
        return None
    before_each_byte = np.ndarray(len(text) - size + 1, f"<u{size}", text, strides=1)
    words: Words = before_each_byte.take(edges[1:], mode="wrap")  # the fastest mode; nothing wraps
    words >>= (size - lengths) * 8  # drops the bytes of earlier cells
    return words


class ByteCoder:
    """What it gives may list cells of earlier batches too."""

    def __init__(self, decode: Callable[[bytes], str]) -> None:
        self._decode = decode
        self._numbers: dict[int, int] = {}
        self._texts: list[str] = []
        # The first bits of a word's hash choose its slot, which holds the other bits and then its number.
        self._slots = np.full(2**_SLOT_BITS, _NO_NUMBER, np.uint64)

    def _number(self, word: int) -> int:
        if word not in self._numbers:
            self._numbers[word] = len(self._texts)
            self._texts.append(self._decode(word.to_bytes(_WORD, "little").rstrip(b"\0")))
        return self._numbers[word]

    def code(self, array: Any) -> Coded:
        # A column of people's numbers never repeats, and must not be kept.
        if len(self._texts) > _MOST_REMEMBERED or (words := _as_words(array)) is None:
            return Coded.of_arrow(array).map(self._decode)
        hashes = words * _SCATTER
        slot = (hashes >> 64 - _SLOT_BITS).view(np.int64)
        hashes <<= _SLOT_BITS
        numbers = self._slots.take(slot, mode="wrap")
        numbers ^= hashes  # only the number is left, if the slot is this word's
        if numbers.max(initial=0) >= _NO_NUMBER:
            missed = np.flatnonzero(numbers >= _NO_NUMBER)  # new, or sharing a slot with another
            numbers[missed] = Coded.of(words[missed].tolist()).map(self._number).expand(np.uint64)
            self._slots[slot[missed]] = hashes[missed] | numbers[missed]
        return Coded(self._texts.copy(), numbers.view(np.int64))
