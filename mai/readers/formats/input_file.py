"""A file, uploaded or on disk, and what kind it is. The content decides, never the name."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, Literal, NamedTuple

from mai.domain.problems import InputError, Message, Problem
from mai.readers import limits
from mai.readers.formats.delimited import TextFormat, detect_format, ends_far_below, text_grid
from mai.readers.formats.grid import Grid, Row
from mai.readers.formats.strays import without_strays
from mai.readers.formats.workbook import Sheets, refusing_damage, workbook_sheets
from mai.readers.layout import UnansweredError
from mai.readers.other_formats import refusal

# A "bundle" is a folder, or a zip of other files. "xml" is one XML file, or a zip of check-ups in XML.
Kind = Literal["text", "workbook", "parquet", "boundaries", "saved", "xml", "bundle"]
SAVED_MANIFEST = "mai-workspace.json"
_NOT_TABLES = {
    b"%PDF": "PDF",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"GIF8": "GIF",
    b"\x1f\x8b": "gzip",
    b"7z\xbc": "7z",
    b"Rar!": "RAR",
    b"<": "HTML/XML",
    b"\0\0\x27\x0a": "shp",
}


_OFFICE_PARTS = {"xl/workbook.bin": "xlsb", "word/document.xml": "Word", "ppt/presentation.xml": "PowerPoint"}
_XML = re.compile(rb"(\xff\xfe|\xfe\xff)?\s*<(\?xml|(\w+:)?ClinicalDocument)")
_XML_BUT_A_PAGE = re.compile(rb"<(html|svg|Workbook)\b", re.IGNORECASE)
_CHECKUP_NAMESPACE = b"urn:hl7-org:v3"
_START_BYTES = 4096
_SMALL_WORKBOOK = 2 * limits.MEGABYTE


def _holds_checkups(archive: zipfile.ZipFile) -> bool:
    def is_checkup(member: zipfile.ZipInfo) -> bool:
        try:
            with refusing_damage(), archive.open(member) as stream:
                return _CHECKUP_NAMESPACE in stream.read(_START_BYTES).replace(b"\0", b"")
        except InputError:
            return False

    members = [member for member in archive.infolist() if member.filename.lower().endswith(".xml")]
    # Check-ups are in DATA, after as many claims.
    return any(map(is_checkup, sorted(members, key=lambda member: "DATA/" not in member.filename)))


def _archive_kind(archive: zipfile.ZipFile, names: set[str]) -> Kind:
    if SAVED_MANIFEST in names:
        return "saved"
    if "xl/workbook.xml" in names or "content.xml" in names:
        return "workbook"
    if other := names & _OFFICE_PARTS.keys():
        raise refusal(_OFFICE_PARTS[other.pop()])
    if _holds_checkups(archive):
        return "xml"
    return "boundaries" if any(name.endswith(".shp") for name in names) else "bundle"


class Listing(NamedTuple):
    """What is kept of a zip's list of members, which takes most of a second to read for 100,000."""

    kind: Kind
    endings: set[str]  # without the dot


@dataclass(frozen=True, eq=False)
class InputFile:
    name: str
    content: bytes | Path | Callable[[], BinaryIO]
    bundle: str = ""  # the zip or folder that it came in
    stated_size: int | None = None

    @classmethod
    def at(cls, path: Path) -> InputFile:
        return cls(path.name, path)

    def open(self) -> BinaryIO:
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        if callable(self.content):
            return self.content()
        try:
            return self.content.open("rb")
        except OSError as error:
            raise InputError(Message("file.cannot_open", cause=error.strerror or "")) from error

    def is_zip(self) -> bool:
        with self.open() as stream:
            return stream.read(2) == b"PK"

    def open_zip(self) -> zipfile.ZipFile:
        """Only the list of members is read."""
        with refusing_damage():
            if callable(self.content):  # a compressed stream is too slow to move about in
                return zipfile.ZipFile(io.BytesIO(self._whole()))
            return zipfile.ZipFile(self.content if isinstance(self.content, Path) else self.open())

    def renamed(self, name: str, bundle: str) -> InputFile:
        copy = replace(self, name=name, bundle=bundle)
        if "kind" in vars(self):
            vars(copy)["kind"] = self.kind
        return copy

    def prepare(self) -> None:
        """Parse a workbook now, ahead of its reader. Whatever is wrong with it is raised again then."""
        with suppress(InputError):
            if self.kind == "workbook" and self.size < _SMALL_WORKBOOK:
                vars(self)["_sheets"] = workbook_sheets(self.data)

    def release(self) -> None:
        """Free what reading has cached, so that a long list of files takes the memory of one."""
        for cached in ("data", "_sheets"):
            vars(self).pop(cached, None)

    @cached_property
    def size(self) -> int:
        if self.stated_size is not None:
            return self.stated_size
        with self.open() as stream:
            return stream.seek(0, io.SEEK_END)

    def _whole(self) -> bytes:
        limits.check("bytes", self.size, limits.FILE_BYTES)
        with self.open() as stream:
            return stream.read(self.size + 1)

    @cached_property
    def data(self) -> bytes:
        return (
            self.content
            if isinstance(self.content, bytes) and self.size <= limits.FILE_BYTES
            else self._whole()
        )

    @cached_property
    def kind(self) -> Kind:
        if isinstance(self.content, Path) and self.content.is_dir():
            return "bundle"
        with self.open() as stream:
            start = stream.read(_START_BYTES).removeprefix(b"\xef\xbb\xbf").lstrip()
        if not start.strip(b"\xff\xfe"):
            raise InputError(Message("file.empty"))
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return self.listing.kind
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return "workbook"
        if start.startswith(b"PAR1"):
            return "parquet"
        if start.startswith(b"{") and b"GET_STATS_DATA" in start[:200]:
            raise refusal("e-Stat JSON")
        if start.lstrip(b"\xff\xfe\0 \t\r\n").startswith((b"{", b"SQLite format 3")):  # UTF-16 too
            return "boundaries"
        if _XML.match(narrow := start.replace(b"\0", b"")) and not _XML_BUT_A_PAGE.search(narrow):
            return "xml"
        for signature, name in _NOT_TABLES.items():
            if start.startswith(signature) and (signature != b"<" or start[1:2] in b"?!hHtT"):
                raise refusal(name)
        return "text"

    @cached_property
    def listing(self) -> Listing:
        try:
            archive = self.open_zip()
        except InputError:
            limits.check("bytes", self.size, limits.FILE_BYTES)
            raise
        with archive:
            names = {name.lower() for name in archive.namelist()}
            return Listing(_archive_kind(archive, names), {name.rpartition(".")[2] for name in names})

    @cached_property
    def text_format(self) -> TextFormat:
        return detect_format(self.open)

    @cached_property
    def _sheets(self) -> Sheets:
        if self.kind == "workbook":
            return workbook_sheets(self.data)
        if self.kind == "parquet":
            return Sheets([Grid("", self._parquet_rows)], [], {})
        if self.kind == "text":
            grid = text_grid(self.open, self.text_format)
            grid, strays = without_strays(grid) if ends_far_below(self.open, self.size) else (grid, [])
            return Sheets([grid], [], {"": strays})
        raise InputError(Message("file.not_a_table"))

    @property
    def grids(self) -> list[Grid]:
        """The visible sheets that have content; at least one."""
        grids = [
            grid
            for grid in self._sheets.visible
            if any(cell not in (None, "") for r in grid.head for cell in r)
        ]
        if not grids:
            raise InputError(Message("file.empty"))
        return grids

    @property
    def skipped_sheets(self) -> list[Problem]:
        """What the file holds that is not in `grids`: hidden sheets and stray cells."""
        _, hidden, strays = self._sheets
        return [Problem(Message("file.hidden_sheet"), "info", self.name, sheet) for sheet in hidden] + [
            Problem(Message("format.stray_cells", cells=tuple(cells)), "warning", self.name, sheet)
            for sheet, cells in strays.items()
            if cells
        ]

    def _parquet_rows(self) -> Iterator[Row]:
        import pyarrow.parquet as pq

        with refusing_damage(), self.open() as stream:
            file = pq.ParquetFile(stream)
            limits.check("columns", len(file.schema_arrow), limits.COLUMNS)
            yield file.schema_arrow.names
            for batch in file.iter_batches(1000):
                yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


@contextmanager
def located(file: str, sheet: str = "") -> Iterator[None]:
    """Give any InputError raised inside its file and sheet."""
    try:
        yield
    except UnansweredError:
        raise
    except InputError as error:
        found = error.problem
        raise InputError(found.message, found.file or file, found.sheet or sheet, found.row) from error


def nothing_usable(problems: Sequence[Problem], file: str = "") -> InputError:
    """The error for a table with no row left, pointing at the first row that went wrong."""
    cause = next((problem for problem in problems if problem.severity == "warning" and problem.row), None)
    if cause is None:
        return InputError(Message("table.no_rows"), file)
    return InputError(Message("table.every_row_bad", cause=cause.message), file, cause.sheet, cause.row)
