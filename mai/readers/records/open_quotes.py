"""Finding a quotation mark that was left open. Arrow takes the people below it for the rest of its cell."""

import csv
import io
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from mai.domain.problems import InputError, Message
from mai.readers.formats.input_file import InputFile


class LineCounter(io.RawIOBase):
    """Passes a stream on, and notes enough of it to spare most files a second reading."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._ends = dict.fromkeys(b"\n\r", 0)
        self._has_quote = self._ends_line = False

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        chunk = self._stream.read(size)
        for end in self._ends:
            if end in chunk:  # NumPy counts several times as fast as bytes do
                self._ends[end] += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == end))
        self._has_quote = self._has_quote or b'"' in chunk
        if last := chunk[-4:].rstrip(b"\0"):
            self._ends_line = last[-1] in self._ends
        return chunk

    def may_span_lines(self, rows: int) -> bool:
        """Whether some of the `rows` that were read may take more than a line. UTF-16 has false line ends."""
        return self._has_quote and max(self._ends.values()) + (not self._ends_line) > rows


def refuse_open_quote(file: InputFile, above: int, width: int) -> None:
    """A cell may hold line breaks. But no two lines of one row each have figures and a row's `width`."""
    form = file.text_format
    separator, row, finished = form.separator, 1, False
    wide: list[str] = []  # those of this row's lines that have the width

    def has_figures(line: str) -> bool:
        return any(field.strip('" ')[:1].isdigit() for field in line.split(separator))

    def lines() -> Iterator[str]:
        nonlocal finished
        with io.TextIOWrapper(file.open(), form.encoding, errors="replace", newline="") as stream:
            for line in stream:
                if line.count(separator) + 1 >= width:
                    wide.append(line)
                    if len(wide) > 1 and row > above and sum(map(has_figures, wide)) > 1:
                        raise InputError(Message("file.open_quote"), row=row) from None
                yield line
        finished = True

    try:
        for _ in csv.reader(lines(), delimiter=separator):
            if finished:  # only an open quotation makes the reader look past the last line
                raise InputError(Message("file.open_quote"), row=row) from None
            row += 1
            wide.clear()
    except csv.Error:  # a cell without end
        raise InputError(Message("file.open_quote"), row=row) from None
