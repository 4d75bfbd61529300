"""Excel and OpenDocument workbooks as grids."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from mai.domain.problems import InputError, Message
from mai.readers import limits
from mai.readers.formats.grid import Grid, Row
from mai.readers.formats.sheet_xml import within_limits
from mai.readers.formats.strays import Strays
from mai.readers.formats.xls_records import xls_without_strays

_ODS_MANIFEST = "META-INF/manifest.xml"


class Sheets(NamedTuple):
    visible: list[Grid]
    hidden: list[str]
    strays: Strays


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


def _old_excel(data: bytes) -> Sheets:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(Message("file.password"))
    trimmed, strays = xls_without_strays(data)
    return Sheets(*_with_calamine(trimmed), strays)


def workbook_sheets(data: bytes) -> Sheets:
    with refusing_damage():
        if not data.startswith(b"PK"):
            return _old_excel(data)
        archive = open_archive(data)
        if _ODS_MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_ODS_MANIFEST):
            raise InputError(Message("file.password"))
        trimmed, strays = within_limits(archive)
        try:
            with refusing_damage():
                return Sheets(*_with_calamine(trimmed or data), strays)
        except InputError:  # calamine refuses a zip quirk found in some ministry workbooks
            return Sheets(*_with_openpyxl(trimmed or data), strays)
