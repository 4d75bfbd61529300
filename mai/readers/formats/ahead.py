"""Parsing the next few workbooks while one is being read. calamine and zlib let other threads run."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from mai.readers.formats.input_file import InputFile

_THREADS, _AHEAD = 2, 8


def read_ahead(batches: Sequence[list[InputFile]]) -> Iterator[list[InputFile]]:
    """The same batches in the same order, each with its first file prepared."""
    with ThreadPoolExecutor(_THREADS) as pool:
        started = deque(pool.submit(batch[0].prepare) for batch in batches[:_AHEAD])
        for at, batch in enumerate(batches):
            started.extend(pool.submit(later[0].prepare) for later in batches[at + _AHEAD : at + _AHEAD + 1])
            started.popleft().exception()  # waits; the reader will meet any failure itself
            yield batch
