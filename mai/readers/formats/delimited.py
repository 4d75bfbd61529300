"""Text tables: finding the encoding and the separator, and reading the rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import BinaryIO

from mai.domain.problems import InputError, Message
from mai.readers import limits
from mai.readers.formats.grid import HEAD_ROWS, Grid, Row
from mai.readers.formats.strays import FAR_ROWS

Opener = Callable[[], BinaryIO]
SPACES = " "  # as a separator: columns lined up with runs of spaces
_LARGEST_SHEET_AS_TEXT = 100 * limits.MEGABYTE
_SAMPLE_BYTES = 1024**2
_LONGEST_LINE = 1024**2
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
# Half-width katakana and private-use signs are what EUC-JP looks like when read as cp932.
_GARBLED = re.compile("[\uff61-\uff9f\ue000-\uf8ff\x80]")


@dataclass(frozen=True)
class TextFormat:
    encoding: str
    separator: str


def _decode(sample: bytes, encoding: str) -> str | None:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(sample, final=len(sample) < _SAMPLE_BYTES)
    except UnicodeError:
        return None


def _telling_sample(stream: BinaryIO, sample: bytes) -> bytes:
    """The bytes from the first that is not ASCII: nothing before it tells one encoding from another."""
    while sample and sample.isascii():
        sample = stream.read(_SAMPLE_BYTES)
    match = _NOT_ASCII.search(sample)
    return (sample[match.start() :] + stream.read(_SAMPLE_BYTES))[:_SAMPLE_BYTES] if match else b""


def _encoding(stream: BinaryIO) -> str:
    sample = stream.read(_SAMPLE_BYTES)
    for mark, encoding in _BYTE_ORDER_MARKS:
        if sample.startswith(mark):
            return encoding
    if b"\0" in sample:
        even, odd = sample[::2].count(0), sample[1::2].count(0)
        if max(even, odd) < len(sample) / 10 or min(even, odd) > max(even, odd) / 4:
            raise InputError(Message("file.not_a_table"))
        return "utf-16-le" if odd > even else "utf-16-be"
    if b"\x1b$B" in sample:
        return "iso2022_jp"
    sample = _telling_sample(stream, sample)
    if _decode(sample, "utf-8") is not None:
        return "utf-8"
    files = {name: text for name in ("cp932", "euc_jp") if (text := _decode(sample, name)) is not None}
    if not files:
        raise InputError(Message("file.unknown_encoding"))
    return min(files, key=lambda name: len(_GARBLED.findall(files[name])))


def _separator(lines: list[str]) -> str:
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0] if lines else ""):
        return declared[1]

    def regularity(separator: str) -> tuple[int, int]:
        """How many rows have the commonest number of fields, and that number."""
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator) if len(row) > 1)
        return max(((rows, width) for width, rows in widths.items()), default=(0, 0))

    best = max(",\t;|", key=regularity)
    widths = Counter(len(line.split()) for line in lines if line.strip())
    width, rows = next(iter(widths.most_common(1)), (0, 0))
    is_aligned = width >= 3 and rows > widths.total() * 0.8 and regularity(best)[0] < widths.total() * 0.2
    return SPACES if is_aligned else best


def _lines(opener: Opener, encoding: str) -> Iterator[str]:
    with io.TextIOWrapper(opener(), encoding, errors="replace", newline="") as stream:
        for number, line in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), ""), start=1):
            if len(line) == _LONGEST_LINE:
                raise InputError(Message("file.limit_columns", limit=limits.COLUMNS), row=number)
            if "\ufffd" in line:
                raise InputError(Message("file.garbled", encoding=encoding), row=number)
            yield line


def detect_format(opener: Opener) -> TextFormat:
    with opener() as stream:
        encoding = _encoding(stream)
    try:
        return TextFormat(encoding, _separator(list(islice(_lines(opener, encoding), HEAD_ROWS))))
    except csv.Error as error:
        raise InputError(Message("file.not_a_table")) from error


def ends_far_below(opener: Opener, size: int) -> bool:
    """Whether a long run of empty rows comes just before the end, as when a sheet had a stray cell."""
    if not FAR_ROWS < size < _LARGEST_SHEET_AS_TEXT:
        return False
    with opener() as stream:
        stream.seek(max(size - _SAMPLE_BYTES // 4, 0))
        return b"\n" * FAR_ROWS in stream.read().translate(None, b",;\t\r\0")


def _aligned_rows(opener: Opener, encoding: str) -> Iterator[Row]:
    """Above the first row as wide as most are, a line is a title, and stays one cell."""
    widths = Counter(len(line.split()) for line in islice(_lines(opener, encoding), HEAD_ROWS))
    usual, in_table = max(widths, key=lambda width: widths[width] * (width > 0)), False
    for number, line in enumerate(_lines(opener, encoding), start=1):
        row = line.split()
        if in_table and row and len(row) != usual and any(field[0].isdigit() for field in row[1:]):
            raise InputError(Message("format.uneven_row", count=len(row), usual=usual), row=number)
        in_table |= len(row) == usual
        yield row if len(row) in (0, usual) else [line.strip()]


def text_grid(opener: Opener, form: TextFormat) -> Grid:
    if form.separator == SPACES:
        return Grid("", partial(_aligned_rows, opener, form.encoding))

    def stream() -> Iterator[Row]:
        finished = False

        def lines() -> Iterator[str]:
            nonlocal finished
            yield from _lines(opener, form.encoding)
            finished = True

        number = 0
        try:
            for number, row in enumerate(
                csv.reader(lines(), delimiter=form.separator, skipinitialspace=True), 1
            ):
                if finished:  # only an open quotation makes the reader look past the last line
                    raise InputError(Message("file.open_quote"), row=number)
                yield row
        except csv.Error as error:
            raise InputError(Message("file.open_quote"), row=number + 1) from error

    return Grid("", stream, decimal_comma=form.separator != ",")
