"""Excel and OpenDocument workbooks as grids."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any
from xml.parsers import expat

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from mai.domain.problems import InputError, Message
from mai.readers import limits
from mai.readers.formats.grid import Grid, Row

_CHUNK = 4 * limits.MEGABYTE
_BEYOND_Z9999 = re.compile(rb""" r=["'][A-Z](?:[A-Z]|\d{5})""")
# Only cells with content count: formatting often runs to the sheet's far edge.
_FILLED_COLUMN = re.compile(rb""" r=["']([A-Z]+)\d+["'][^>]*(?<!/)>""")
_FILLED_ROW = re.compile(rb""" r=["'][A-Z]+(\d+)["'][^>]*(?<!/)>""")


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Turn any failure of a file-format library, a Rust panic included, into a message."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except PasswordError as error:
        raise InputError(Message("file.password")) from error
    except BaseException as error:
        raise InputError(Message("file.damaged")) from error


def open_archive(data: bytes, most_unpacked: int = limits.UNPACKED_BYTES) -> zipfile.ZipFile:
    with refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check("unpacked", sum(member.file_size for member in archive.infolist()), most_unpacked)
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise InputError(Message("file.password"))
    return archive


def _xlsx_extent(sheet: IO[bytes]) -> tuple[int, int]:
    rows = columns = 0
    tail = b""
    while chunk := sheet.read(_CHUNK):
        chunk = tail + chunk
        tail = chunk[-200:]
        if not _BEYOND_Z9999.search(chunk):  # too small to matter, and much quicker to rule out
            rows, columns = max(rows, chunk.count(b"<row")), max(columns, 26)
            continue
        for letters in set(_FILLED_COLUMN.findall(chunk)):
            columns = max(columns, sum((letter - 64) * 26**at for at, letter in enumerate(letters[::-1])))
        rows = max(rows, max(map(int, set(_FILLED_ROW.findall(chunk))), default=0))
        _check_extent(rows, columns)
    return rows, columns


def _ods_extent(content: IO[bytes]) -> tuple[int, int]:
    """Rows over all sheets, and the widest row, with repeats expanded."""
    rows = columns = row = column = filled_before = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal rows, columns, row, column, filled_before
        if tag == "table:table":
            filled_before, row = rows, 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                rows, columns = filled_before + row, max(columns, column)
                _check_extent(rows, columns)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(content)
    return rows, columns


def _check_extent(rows: int, columns: int) -> None:
    limits.check("columns", columns, limits.COLUMNS)
    limits.check("cells", rows * columns, limits.WORKBOOK_CELLS)


def _check_size(archive: zipfile.ZipFile) -> None:
    """calamine allocates the whole rectangle, so one stray far cell would exhaust the memory."""
    cells = 0
    for name in archive.namelist():
        if name == "META-INF/manifest.xml" and b"encryption-data" in archive.read(name):
            raise InputError(Message("file.password"))
    for name in archive.namelist():
        if name == "content.xml" or (name.endswith(".xml") and "worksheets/" in name):
            with archive.open(name) as member:
                rows, columns = (_ods_extent if name == "content.xml" else _xlsx_extent)(member)
            cells += rows * columns
            limits.check("cells", cells, limits.WORKBOOK_CELLS)


def _calamine_rows(sheet: Any) -> Iterator[Row]:
    if sheet.start is not None:
        margin = [None] * sheet.start[1]  # iter_rows keeps empty rows at the top, but not empty columns
        for row in sheet.iter_rows():
            yield margin + row if margin else row


def _with_calamine(data: bytes) -> tuple[list[Grid], list[str]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    loaded = map(book.get_sheet_by_name, shown)
    grids = [Grid(sheet.name, partial(_calamine_rows, sheet), height=sheet.height) for sheet in loaded]
    return grids, [sheet.name for sheet in sheets if sheet.name not in shown]


def _with_openpyxl(data: bytes) -> tuple[list[Grid], list[str]]:
    import openpyxl

    def rows(sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()
        with refusing_damage():
            yield from sheet.iter_rows(values_only=True)

    with warnings.catch_warnings(action="ignore"):
        sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    grids = [Grid(sheet.title, partial(rows, sheet)) for sheet in sheets if sheet.sheet_state == "visible"]
    return grids, [sheet.title for sheet in sheets if sheet.sheet_state != "visible"]


def workbook_grids(data: bytes) -> tuple[list[Grid], list[str]]:
    """The visible sheets, and the names of the hidden ones."""
    if not data.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(Message("file.password"))
        with refusing_damage():
            return _with_calamine(data)
    with refusing_damage():
        _check_size(open_archive(data))
        try:
            with refusing_damage():
                return _with_calamine(data)
        except InputError:  # calamine refuses a zip quirk found in some ministry workbooks
            return _with_openpyxl(data)
