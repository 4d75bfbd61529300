"""The records of one sheet of a text, Parquet or workbook file."""

import bisect
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from mai.domain.problems import InputError, Message, Problem
from mai.readers import cells
from mai.readers.formats.grid import HEAD_ROWS, Grid, cell_at
from mai.readers.formats.input_file import InputFile
from mai.readers.formats.workbook import refusing_damage
from mai.readers.records.batches import Batch, Coded
from mai.readers.records.byte_coder import ByteCoder
from mai.readers.records.open_quotes import LineCounter, refuse_open_quote
from mai.readers.records.sheets import is_fkac167

Item = TypeVar("Item")
Wanted = Callable[[], Sequence[int]]
Parts = Iterator[tuple[dict[int, Coded], float]]
_BATCH_BYTES = 8 * 1024**2
_BLOCKS_PER_BATCH = 8  # Arrow splits text faster in blocks that fit the processor's cache
_BATCHES_AHEAD = 2
_BATCH_ROWS = 65_536
_SAMPLE_BYTES = 256 * 1024
_MOST_RAGGED_ROWS = 100_000
_LONGEST_CELL = 400


def _read_ahead(batches: Iterator[Item]) -> Iterator[Item]:
    """Arrow works without the interpreter's lock, so the next batches are made while this one is used."""
    with ThreadPoolExecutor(1) as thread:
        coming = [thread.submit(next, batches, None) for _ in range(_BATCHES_AHEAD)]
        while (batch := coming.pop(0).result()) is not None:
            coming.append(thread.submit(next, batches, None))
            yield batch


def _in_batches(blocks: Iterator[Item]) -> Iterator[list[Item]]:
    """The first is small: every cell is new then, which is slow to code."""
    size = 1
    while batch := list(islice(blocks, size)):
        yield batch
        size = _BLOCKS_PER_BATCH


def _decoded(cell: bytes, inner_encoding: str) -> str:
    """UTF-8 bytes as text. With `inner_encoding`, they are other bytes that came as Latin-1."""
    text = cell[:_LONGEST_CELL].decode("utf-8", "replace")
    if inner_encoding and not text.isascii():
        return text.encode("latin-1", "replace").decode(inner_encoding, "replace")
    return text


class SheetRecords:
    """The rows below the first `above`, which are titles and headings."""

    def __init__(self, file: InputFile, grid: Grid, above: int) -> None:
        self._input, self._grid, self._above = file, grid, above
        self.file, self.sheet = file.name, grid.sheet
        self.invented = bool(cells.INVENTED.search(str(grid.head)))
        self._skipped: list[int] = []  # rows of a text file with the wrong number of fields
        self._ragged: list[int] = []  # those of them that may have been a person

    def row(self, record: int) -> int:
        row, skipped = self._above + 1 + record, 0
        while (more := bisect.bisect_right(self._skipped, row + skipped)) > skipped:
            skipped = more
        return row + skipped

    def _finding(self, kind: Message, count: int, row: int) -> Problem:
        message = Message("records.finding", count=count, kind=kind)
        return Problem(message, "warning", self.file, self.sheet, row)

    def problem(self, kind: Message, count: int, record: int) -> Problem:
        return self._finding(kind, count, self.row(record))

    def unread(self) -> list[Problem]:
        return [self._finding(Message("records.ragged"), len(self._ragged), row) for row in self._ragged[:1]]

    def batches(self, positions: Wanted) -> Iterator[Batch]:
        self._skipped, self._ragged = [], []
        parts = {"text": self._text, "parquet": self._parquet}.get(self._input.kind, self._workbook)
        start = 0
        for columns, done in parts(positions):
            if size := len(next(iter(columns.values())).index):
                yield Batch(columns, size, start, min(done, 1.0))
            start += size

    def _skip(self, row: Any) -> str:
        self._skipped.append(row.number)
        if row.text.strip() and not (row.actual_columns == 1 and is_fkac167(self._grid)):
            self._ragged.append(row.number)
        return "skip" if len(self._skipped) < _MOST_RAGGED_ROWS else "error"

    def _width(self) -> int:
        """That of the headings, unless they and most rows differ only by separators at the end."""
        rows = list(islice(self._grid.stream(), self._above - 1, self._above + HEAD_ROWS))
        usual = Counter(len(row) for row in rows[1:] if len(row) > 1).most_common(1) or [(len(rows[0]), 0)]
        shorter = min(usual[0][0], len(rows[0]))
        alike = [row for row in rows if len(row) in (usual[0][0], len(rows[0]))]
        return len(rows[0]) if any(any(row[shorter:]) for row in alike) else usual[0][0]

    def _lines_expected(self) -> float:
        """For showing progress. Arrow's blocks cannot tell it: they are measured after transcoding."""
        with self._input.open() as stream:
            start = stream.read(_SAMPLE_BYTES)
        return max(start.count(b"\n"), start.count(b"\r"), 1) * self._input.size / len(start)

    def _text(self, positions: Wanted) -> Parts:
        import pyarrow as pa
        from pyarrow import csv

        form = self._input.text_format
        # These never hide a separator or a quote inside a character, so they are split undecoded.
        # Arrow quotes a ragged row as UTF-8, so their bytes pass through it as Latin-1.
        undecoded = form.encoding in ("cp932", "euc_jp") and form.separator != "|"
        inner = form.encoding if undecoded else ""

        names = [str(at) for at in range(max(self._width(), max(positions()) + 1))]
        reading = csv.ReadOptions(
            use_threads=False,
            block_size=_BATCH_BYTES // _BLOCKS_PER_BATCH,
            column_names=names,
            skip_rows_after_names=self._above,  # unlike skip_rows, this knows a heading wrapped in quotes
            encoding="latin-1"
            if undecoded
            else "utf8"
            if form.encoding.startswith("utf-8")
            else form.encoding,
        )
        parsing = csv.ParseOptions(
            delimiter=form.separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=self._skip,
        )
        kinds = {names[at]: pa.binary() for at in positions()}
        converting = csv.ConvertOptions(column_types=kinds, include_columns=list(kinds))

        coders = {at: ByteCoder(partial(_decoded, inner_encoding=inner)) for at in positions()}

        def coded(blocks: Sequence[Any], at: int) -> Coded:
            return coders[at].code(pa.concat_arrays([block.column(names[at]) for block in blocks]))

        done, expected = 0, self._lines_expected()
        with self._input.open() as stream, LineCounter(stream) as counter:
            try:
                # Splitting takes as long as all the rest, so its thread is given nothing else to do.
                for blocks in _read_ahead(_in_batches(csv.open_csv(counter, reading, parsing, converting))):
                    done += sum(map(len, blocks))
                    yield {at: coded(blocks, at) for at in positions()}, done / expected
            except (pa.ArrowException, UnicodeError):
                refuse_open_quote(self._input, self._above, len(names))
                # Not chained: Arrow's own message quotes the record.
                raise InputError(Message("records.unparsable"), row=next(iter(self._ragged), None)) from None
        if counter.may_span_lines(self._above + done + len(self._skipped)):
            refuse_open_quote(self._input, self._above, len(names))

    def _parquet(self, positions: Wanted) -> Parts:
        import pyarrow.parquet as pq

        with self._input.open() as stream, refusing_damage():
            file = pq.ParquetFile(stream, pre_buffer=False)
            names = file.schema_arrow.names
            blocks = file.iter_batches(_BATCH_ROWS, columns=[names[at] for at in positions()])
            for number, block in enumerate(blocks, start=1):
                columns = {at: Coded.of_arrow(block.column(names[at])) for at in positions()}
                yield columns, number * _BATCH_ROWS / file.metadata.num_rows

    def _workbook(self, positions: Wanted) -> Parts:
        rows = islice(self._grid.stream(), self._above, None)
        done = 0
        while block := list(islice(rows, _BATCH_ROWS)):
            done += len(block)
            columns = {at: Coded.of([cell_at(row, at) for row in block]) for at in positions()}
            yield columns, done / (self._grid.height or done + _BATCH_ROWS)
