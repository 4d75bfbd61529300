"""Individual records in batches, so that a file of any length fits in memory.

Each column arrives as its distinct cells and an index into them. Test values repeat, so every
spelling is parsed once, by the same parsers whatever the file's format.
"""

import bisect
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mai.domain.problems import InputError, Message
from mai.readers.cells import Cell
from mai.readers.formats.grid import Grid, cell_at
from mai.readers.formats.input_file import InputFile
from mai.readers.formats.workbook import refusing_damage

Item = TypeVar("Item")
_BLOCK_BYTES = 4 * 1024**2
_BATCH_ROWS = 65_536
_MOST_RAGGED_ROWS = 100_000
_LONGEST_CELL = 200


@dataclass(frozen=True, eq=False)
class Coded:
    distinct: Sequence[Cell | bytes]
    index: NDArray[Any]


@dataclass(frozen=True, eq=False)
class Batch:
    columns: Mapping[str, Coded]
    first_row: int
    done: float  # the share of the file read so far


def _coded(array: Any) -> Coded:
    if not pa.types.is_dictionary(array.type) or array.null_count:
        if pa.types.is_dictionary(array.type):
            array = array.dictionary_decode()
        if pa.types.is_float32(array.type):  # keep 5.9 from becoming 5.8999996
            array = array.cast(pa.string())
        array = array.dictionary_encode(null_encoding="encode")
    return Coded(array.dictionary.to_pylist(), np.from_dlpack(array.indices))


def _read_ahead(batches: Iterator[Item]) -> Iterator[Item]:
    """Arrow parses without the interpreter's lock, so its next batch is read while this one is counted."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = thread.submit(next, batches, None)
            yield batch


class RecordStream:
    """The rows below the heading row `top`, in the given columns."""

    def __init__(self, file: InputFile, grid: Grid, top: int, columns: Mapping[str, int]) -> None:
        self.file, self.grid, self.top, self.columns = file, grid, top, columns
        self.skip_people = False  # set once their numbers are no longer wanted, being costly to read
        self.ragged_rows: list[int] = []  # those of a text file with the wrong number of fields
        encoding = file.text_format.encoding if file.kind == "text" else "utf-8"
        # These never hide a separator or a quote inside a character, so they are split as bytes.
        splittable = encoding in ("cp932", "euc_jp") and file.text_format.separator != "|"
        self.cell_encoding = encoding if splittable else "utf-8"
        self.file_encoding = "utf8" if splittable or encoding.startswith("utf-8") else encoding

    def decode(self, cell: Cell | bytes) -> Cell:
        return cell[:_LONGEST_CELL].decode(self.cell_encoding, "replace") if isinstance(cell, bytes) else cell

    def row_number(self, row: int) -> int:
        """The row in the file, given its number among the rows that were not ragged."""
        skipped = 0
        while (more := bisect.bisect_right(self.ragged_rows, row + skipped)) > skipped:
            skipped = more
        return row + skipped

    def __iter__(self) -> Iterator[Batch]:
        sources = {"text": self._text, "parquet": self._parquet}
        row = self.top + 2
        for columns, done in sources.get(self.file.kind, self._sheet)():
            yield Batch(columns, row, min(done, 1.0))
            row += len(next(iter(columns.values())).index)

    def _wanted(self) -> dict[str, int]:
        return {key: at for key, at in self.columns.items() if not (key == "person" and self.skip_people)}

    def _note_ragged(self, row: Any) -> str:
        self.ragged_rows.append(row.number)
        return "skip" if len(self.ragged_rows) < _MOST_RAGGED_ROWS else "error"

    def _text(self) -> Iterator[tuple[dict[str, Coded], float]]:
        from pyarrow import csv

        width = max(len(next(islice(self.grid.stream(), self.top, None))), max(self.columns.values()) + 1)
        names = [str(at) for at in range(width)]
        wanted = {names[at]: pa.dictionary(pa.int32(), pa.binary()) for at in self.columns.values()}
        if "person" in self.columns:
            wanted[names[self.columns["person"]]] = pa.binary()  # all distinct, so no use as a dictionary
        reading = csv.ReadOptions(
            use_threads=False,
            block_size=_BLOCK_BYTES,
            skip_rows=self.top + 1,
            column_names=names,
            encoding=self.file_encoding,
        )
        parsing = csv.ParseOptions(
            delimiter=self.file.text_format.separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=self._note_ragged,
        )
        converting = csv.ConvertOptions(column_types=wanted, include_columns=list(wanted))
        # Arrow quotes a ragged row as UTF-8, so other bytes pass through as Latin-1 and back.
        if self.cell_encoding != "utf-8":
            reading.encoding = "latin-1"
        with self.file.open() as stream:
            try:
                for number, batch in enumerate(
                    _read_ahead(csv.open_csv(stream, reading, parsing, converting)), start=1
                ):
                    columns = {key: _coded(batch.column(names[at])) for key, at in self._wanted().items()}
                    if self.cell_encoding != "utf-8":
                        columns = {key: _from_latin_1(column) for key, column in columns.items()}
                    yield columns, number * _BLOCK_BYTES / self.file.size
            except (pa.ArrowException, UnicodeError):
                # Not chained: Arrow's own message quotes the record.
                row = self.ragged_rows[0] if self.ragged_rows else None
                raise InputError(Message("records.unparsable"), row=row) from None

    def _parquet(self) -> Iterator[tuple[dict[str, Coded], float]]:
        import pyarrow.parquet as pq

        with self.file.open() as stream, refusing_damage():
            file = pq.ParquetFile(stream, pre_buffer=False)
            names = {key: file.schema_arrow.names[at] for key, at in self.columns.items()}
            for number, batch in enumerate(
                file.iter_batches(_BATCH_ROWS, columns=list(names.values())), start=1
            ):
                columns = {
                    key: _coded(batch.column(name)) for key, name in names.items() if key in self._wanted()
                }
                yield columns, number * _BATCH_ROWS / file.metadata.num_rows

    def _sheet(self) -> Iterator[tuple[dict[str, Coded], float]]:
        rows = islice(self.grid.stream(), self.top + 1, None)
        done = 0
        while batch := list(islice(rows, _BATCH_ROWS)):
            columns = {}
            for key, at in self._wanted().items():
                seen: dict[Cell, int] = {}
                index = [seen.setdefault(cell_at(row, at), len(seen)) for row in batch]
                columns[key] = Coded(list(seen), np.array(index))
            done += len(batch)
            yield columns, done / (self.grid.height or done + _BATCH_ROWS)


def _from_latin_1(column: Coded) -> Coded:
    cells = [cell.decode().encode("latin-1") if isinstance(cell, bytes) else cell for cell in column.distinct]
    return Coded(cells, column.index)
