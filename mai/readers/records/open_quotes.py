"""Finding a quotation mark that was left open. Arrow takes the people below it for the rest of its cell."""

import csv
import io
from collections.abc import Iterator
from functools import partial

from mai.domain.problems import InputError, Message
from mai.readers.formats.input_file import InputFile

_CHUNK_BYTES = 256 * 1024


def _chunks(file: InputFile) -> Iterator[bytes]:
    with file.open() as stream:
        yield from iter(partial(stream.read, _CHUNK_BYTES), b"")


def may_span_lines(file: InputFile, rows: int) -> bool:
    """Whether some of the file's `rows` may take more than a line. Much faster than looking at each."""
    if not any(b'"' in chunk for chunk in _chunks(file)):
        return False
    feeds, returns, last = 0, 0, b""
    for last in _chunks(file):
        feeds, returns = feeds + last.count(b"\n"), returns + last.count(b"\r")
    return max(feeds, returns) + (not last.rstrip(b"\0").endswith((b"\n", b"\r"))) > rows


def refuse_open_quote(file: InputFile, above: int, width: int) -> None:
    """A cell may hold line breaks. But no two lines of one row each have figures and a row's `width`."""
    form = file.text_format
    separator, row = form.separator, 1
    wide: list[str] = []  # those of this row's lines that have the width

    def has_figures(line: str) -> bool:
        return any(field.strip('" ')[:1].isdigit() for field in line.split(separator))

    def lines() -> Iterator[str]:
        with io.TextIOWrapper(file.open(), form.encoding, errors="replace", newline="") as stream:
            for line in stream:
                if line.count(separator) + 1 >= width:
                    wide.append(line)
                    if len(wide) > 1 and row > above and sum(map(has_figures, wide)) > 1:
                        raise InputError(Message("file.open_quote"), row=row) from None
                yield line

    try:
        for _ in csv.reader(lines(), delimiter=separator):
            row += 1
            wide.clear()
    except csv.Error:  # a cell without end
        raise InputError(Message("file.open_quote"), row=row) from None
