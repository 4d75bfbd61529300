"""Stray cells of an Excel 97-2003 workbook, blanked before calamine allocates each sheet's whole rectangle.

The format is [MS-XLS]: records of a type, a length and a body. They are followed only where the file holds
them in one run, as Excel and LibreOffice write them; any other file is left as it is.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

from mai.readers.formats.strays import MOST_STRAYS, Filled, Strays, address

_WORKBOOK_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"
_START, _END, _SHEET_NAME, _DIMENSIONS = 0x0809, 0x000A, 0x0085, 0x0200
_FORMULA_TEXT, _RUN_OF_NUMBERS, _BLANK = 0x0207, 0x00BD, 0x0201
_CELLS = {0x0006, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E, _RUN_OF_NUMBERS}
_LONGEST_RECORD = 8224
_PAIR = struct.Struct("<HH")


@dataclass
class _Stray:
    addresses: list[str] = field(default_factory=list)
    records: list[int] = field(default_factory=list)  # where each one to blank begins


def _records(data: bytes, at: int) -> Iterator[tuple[int, int, int]]:
    """(type, position, length) from a start record to its end. Raises ValueError off the track."""
    depth = 0
    while True:
        kind, length = _PAIR.unpack_from(data, at)
        depth += (kind == _START) - (kind == _END)
        if length > _LONGEST_RECORD or not kind or (depth == 0 and kind != _END):
            raise ValueError("not a record")
        if depth == 0:
            return
        if depth == 1:  # deeper is a chart
            yield kind, at, length
        at += _PAIR.size + length


def _sheets(data: bytes) -> Iterator[tuple[str, int]]:
    base = data.index(_WORKBOOK_START)
    for kind, at, length in _records(data, base):
        if kind == _SHEET_NAME:
            offset, is_wide = struct.unpack_from("<I3xB", data, at + 4)
            yield data[at + 12 : at + 4 + length].decode("utf-16-le" if is_wide else "latin-1"), base + offset


def _place(data: bytes, kind: int, at: int, length: int) -> tuple[int, range]:
    row, column = _PAIR.unpack_from(data, at + 4)
    return row + 1, range(column + 1, column + 1 + ((length - 6) // 6 if kind == _RUN_OF_NUMBERS else 1))


def _stray(data: bytes, start: int) -> _Stray:
    filled, stray = Filled(), _Stray()
    for record in _records(data, start):
        if record[0] in _CELLS:
            row, columns = _place(data, *record)
            filled.rows.add(row)
            filled.columns.update(columns)
    far, is_far = filled.far(), False
    for kind, at, length in _records(data, start) if far else ():
        if kind in _CELLS:
            row, columns = _place(data, kind, at, length)
            if is_far := row in far.rows or columns.start in far.columns:
                stray.addresses += (address(row, column) for column in columns)
        if kind == _DIMENSIONS or (is_far and kind in (*_CELLS, _FORMULA_TEXT)):
            stray.records.append(at)
    return stray if len(stray.addresses) <= MOST_STRAYS else _Stray()


def xls_without_strays(data: bytes) -> tuple[bytes, Strays]:
    try:
        found = {name: _stray(data, start) for name, start in _sheets(data)}
    except (ValueError, struct.error):
        return data, {}
    blanked = bytearray(data)
    for at in (at for stray in found.values() for at in stray.records):
        struct.pack_into("<H", blanked, at, _BLANK)
    return bytes(blanked), {name: stray.addresses for name, stray in found.items()}
