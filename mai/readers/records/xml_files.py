"""Check-ups in the standard XML, one to a file, streamed from a zip or from loose files."""

import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import IO, Any

from mai.domain.problems import InputError, Message, Problem
from mai.readers import cells, limits
from mai.readers.formats.input_file import InputFile
from mai.readers.records.batches import Batch, Coded, Findings
from mai.readers.records.cda import CheckupReader, UnreadableError

_BATCH_FILES = 4_096
_LARGEST_FILE = 5 * limits.MEGABYTE  # a check-up takes about 30 kB
_LOCAL_HEADER = struct.Struct("<26xHH")  # of a member: ends with the lengths of its name and its extra field
_ENCRYPTED = 0x1
_ENCODINGS = ("utf-8", "cp932", "utf-16")
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, OSError, EOFError, NotImplementedError, InputError)


def _shown(name: str, number: int) -> str:
    """A standard name is letters and digits. Any other may be a person's own."""
    base = name.replace("\\", "/").rpartition("/")[2]
    return base if base.isascii() and " " not in base else f"#{number + 1}"


def _whole(open_file: Callable[[], IO[bytes]]) -> bytes:
    with open_file() as stream:
        return stream.read(_LARGEST_FILE)


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """ZipFile.open takes as long as parsing a small check-up, so the usual kind is inflated directly."""
    if member.flag_bits & _ENCRYPTED:
        raise UnreadableError("records.xml_locked")
    if member.compress_type == zipfile.ZIP_DEFLATED and member.compress_size < _LARGEST_FILE and archive.fp:
        archive.fp.seek(member.header_offset)
        name_and_extra = sum(_LOCAL_HEADER.unpack(archive.fp.read(_LOCAL_HEADER.size)))
        packed = archive.fp.read(name_and_extra + member.compress_size)[name_and_extra:]
        data = zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, _LARGEST_FILE)
        if zlib.crc32(data) == member.CRC:
            return data
    return _whole(partial(archive.open, member))


def _read(read: Callable[[], bytes]) -> bytes:
    try:
        data = read()
    except _DAMAGE:
        raise UnreadableError("records.xml_broken") from None
    if len(data) == _LARGEST_FILE:
        raise UnreadableError("records.xml_large")
    return data


class XmlRecords:
    """One zip, or any number of loose files."""

    sheet = ""

    def __init__(self, files: Sequence[InputFile]) -> None:
        self._files = files
        self._is_zip = len(files) == 1 and files[0].is_zip()
        bundles = {file.bundle for file in files}
        if self._is_zip:
            self.file = files[0].name
        elif len(bundles) == 1 and all(bundles):
            self.file = bundles.pop()
        else:
            self.file = _shown(files[0].name, 0) if len(files) == 1 else "*.xml"
        self.invented = False
        self._names: list[str] = []  # of the check-ups
        self._others = 0
        self._unread = Findings()
        self._unread_names: dict[int, str] = {}

    def row(self, record: int) -> None:
        return None

    def _finding(self, kind: Message, count: int, name: str) -> Problem:
        return Problem(
            Message("records.xml_finding", kind=kind, count=count, name=name), "warning", self.file
        )

    def problem(self, kind: Message, count: int, record: int) -> Problem:
        return self._finding(kind, count, self._names[record])

    def unread(self) -> list[Problem]:
        problems = [
            self._finding(kind, count, self._unread_names[first])
            for kind, (count, first) in self._unread.found.items()
        ]
        if self._others:
            problems.append(Problem(Message("records.xml_others", count=self._others), "info", self.file))
        return problems

    def _documents(self) -> Iterator[tuple[str, Callable[[], bytes], int]]:
        """Each file's name, a way to read it, and how many there are."""
        if not self._is_zip:
            yield from ((file.name, partial(_whole, file.open), len(self._files)) for file in self._files)
            return
        with self._files[0].open_zip() as archive:
            members = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".xml") and "__MACOSX" not in member.filename
            ]
            yield from ((each.filename, partial(_member, archive, each), len(members)) for each in members)

    def _rows(self) -> Iterator[tuple[list[Any], float]]:
        reader = CheckupReader()
        for number, (name, read, total) in enumerate(self._documents()):
            try:
                data = _read(read)
                row = reader.row(data)
            except UnreadableError as error:
                self._unread.add(Message(error.args[0]), 1, number)
                self._unread_names[number] = _shown(name, number)
                continue
            if row is None:
                self._others += 1
                continue
            if not self._names:
                self.invented = any(
                    cells.INVENTED.search(data.decode(each, "replace")) for each in _ENCODINGS
                )
            self._names.append(_shown(name, number))
            yield row, (number + 1) / total

    def batches(self, positions: Callable[[], Sequence[int]]) -> Iterator[Batch]:
        self._names, self._others, self._unread = [], 0, Findings()
        rows = self._rows()
        while block := list(islice(rows, _BATCH_FILES)):
            columns = list(zip(*(row for row, _ in block), strict=True))
            coded = {at: Coded.of(columns[at]) for at in positions() if any(columns[at])}
            yield Batch(coded, len(block), len(self._names) - len(block), block[-1][1])
