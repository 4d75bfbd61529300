"""The XML of xlsx and ods sheets, looked over before calamine allocates each sheet's whole rectangle."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from string import ascii_uppercase, digits
from typing import IO
from xml.parsers import expat

from mai.readers import limits
from mai.readers.formats.strays import MOST_STRAYS, Filled, Strays, address

Opener = Callable[[], IO[bytes]]
_CHUNK = 4 * limits.MEGABYTE
_ODS_CONTENT = "content.xml"
_SHAPES = bytes.maketrans(f"{ascii_uppercase}{digits}'".encode(), b"A" * 26 + b"0" * 10 + b'"')
# Only cells with content count: formatting often runs to the sheet's far edge.
_FILLED_COLUMN = re.compile(rb""" r=["']([A-Z]{1,3})\d+["'][^>]*(?<!/)>(?!</)""")
_FILLED_ROW = re.compile(rb""" r=["'][A-Z]+(\d+)["'][^>]*(?<!/)>(?!</)""")


def _whole_rows(opener: Opener) -> Iterator[bytes]:
    """In chunks that cut through no cell."""
    rest = b""
    with opener() as sheet:
        while chunk := sheet.read(_CHUNK):
            chunk = rest + chunk
            end = chunk.rfind(b"row>") + 4 if b"row>" in chunk else len(chunk)
            yield chunk[:end]
            rest = chunk[end:]
    yield rest


def _xlsx_filled(opener: Opener) -> Filled:
    filled = Filled()
    rows = 0
    for chunk in _whole_rows(opener):
        shapes = chunk.translate(_SHAPES)
        if b' r="AA' in shapes or b' r="A00000' in shapes:  # beyond Z9999
            break
        rows += chunk.count(b"<row")
    else:  # too small to matter, and much quicker to rule out
        return Filled({rows}, {26})
    for chunk in _whole_rows(opener):
        for letters in set(_FILLED_COLUMN.findall(chunk)):
            filled.columns.add(sum((letter - 64) * 26**at for at, letter in enumerate(letters[::-1])))
        filled.rows.update(map(int, set(_FILLED_ROW.findall(chunk))))
        limits.check("rows", len(filled.rows), limits.TABLE_ROWS)
    return filled


def _xlsx_without(opener: Opener, far: Filled, found: list[str]) -> Iterator[bytes]:
    places = [address(1, column)[:-1] + r"\d+" for column in far.columns] + [
        f"[A-Z]+{row}" for row in far.rows
    ]
    cell = rf"""<(?:\w+:)?c(?: [^>]*?)? r=["']({"|".join(places)})["'][^>]*(?<!/)>(?!</).*?</(?:\w+:)?c>"""

    def remove(match: re.Match[bytes]) -> bytes:
        if len(found) <= MOST_STRAYS:
            found.append(match[1].decode())
        return b""

    return (re.sub(cell.encode(), remove, chunk, flags=re.DOTALL) for chunk in _whole_rows(opener))


def _attributes(opener: Opener, tag: str) -> list[dict[str, str]]:
    """Of each such element, without their namespace prefixes."""
    found = []

    def start(name: str, attributes: dict[str, str]) -> None:
        if name.rpartition(":")[2] == tag:
            found.append({key.rpartition(":")[2]: value for key, value in attributes.items()})

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with opener() as stream:
        parser.ParseFile(stream)
    return found


def _sheet_name(archive: zipfile.ZipFile, member: str) -> str:
    links = _attributes(partial(archive.open, "xl/_rels/workbook.xml.rels"), "Relationship")
    ids = {link["Id"] for link in links if posixpath.basename(link["Target"]) == posixpath.basename(member)}
    sheets = _attributes(partial(archive.open, "xl/workbook.xml"), "sheet")
    return next((sheet["name"] for sheet in sheets if sheet["id"] in ids), "")


def _walk_ods(opener: Opener, visit: Callable[[str, int, int, int], None]) -> None:
    """Calls `visit(sheet, row, column, byte offset)` for each filled cell, or the last of a repeat."""
    sheet, row, column = "", 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, row, column
        if tag == "table:table":
            sheet, row = attributes.get("table:name", ""), 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                visit(sheet, row, column, parser.CurrentByteIndex)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with opener() as content:
        parser.ParseFile(content)


def _ods_filled(opener: Opener) -> dict[str, Filled]:
    filled: dict[str, Filled] = defaultdict(Filled)

    def note(sheet: str, row: int, column: int, _: int) -> None:
        filled[sheet].rows.add(row)
        filled[sheet].columns.add(column)

    _walk_ods(opener, note)
    return filled


def _ods_without(opener: Opener, far: dict[str, Filled], found: Strays) -> Iterator[bytes]:
    offsets = []

    def note(sheet: str, row: int, column: int, offset: int) -> None:
        if (row in far[sheet].rows or column in far[sheet].columns) and len(found[sheet]) <= MOST_STRAYS:
            found[sheet].append(address(row, column))
            offsets.append(offset)

    _walk_ods(opener, note)
    with opener() as stream:
        content = stream.read(limits.FILE_BYTES + 1)
    limits.check("bytes", len(content), limits.FILE_BYTES)
    cell, at = re.compile(rb"<([\w:-]+)[^>]*?(?:/>|>.*?</\1>)", re.DOTALL), 0
    for offset in offsets:
        if (match := cell.match(content, offset)) and offset >= at:
            yield content[at:offset] + b"<table:table-cell/>"
            at = match.end()
    yield content[at:]


def _filled_by_member(archive: zipfile.ZipFile) -> dict[str, dict[str, Filled]]:
    """An xlsx member is one sheet, here unnamed; an ods has all its sheets in one."""
    return {
        name: _ods_filled(opener) if name == _ODS_CONTENT else {"": _xlsx_filled(opener)}
        for name in archive.namelist()
        if name == _ODS_CONTENT or (name.endswith(".xml") and "worksheets/" in name)
        for opener in [partial(archive.open, name)]
    }


def _check_size(members: dict[str, dict[str, Filled]]) -> None:
    extents = [filled.extent for sheets in members.values() for filled in sheets.values()]
    limits.check("columns", max((width for _, width in extents), default=0), limits.COLUMNS)
    limits.check("cells", sum(height * width for height, width in extents), limits.WORKBOOK_CELLS)


def _rewritten(archive: zipfile.ZipFile, far: dict[str, dict[str, Filled]], strays: Strays) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in dict.fromkeys(archive.namelist()):
            opener = partial(archive.open, name)
            if not any(far.get(name, {}).values()):
                chunks = _whole_rows(opener)
            elif name == _ODS_CONTENT:
                chunks = _ods_without(opener, far[name], strays)
            else:
                chunks = _xlsx_without(opener, far[name][""], strays[_sheet_name(archive, name)])
            with copy.open(name, "w") as member:
                member.writelines(chunks)
    return buffer.getvalue()


def within_limits(archive: zipfile.ZipFile) -> tuple[bytes | None, Strays]:
    """The workbook without its stray cells (None if it has none), and those. Refuses too large a one."""
    members = _filled_by_member(archive)
    far = {name: {sheet: its.far() for sheet, its in sheets.items()} for name, sheets in members.items()}
    if any(its for sheets in far.values() for its in sheets.values()):
        strays: Strays = defaultdict(list)
        data = _rewritten(archive, far, strays)
        if all(len(cells) <= MOST_STRAYS for cells in strays.values()):
            _check_size(_filled_by_member(zipfile.ZipFile(io.BytesIO(data))))
            return data, dict(strays)
    _check_size(members)
    return None, {}
