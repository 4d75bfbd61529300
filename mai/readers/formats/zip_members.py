"""A zip's members: their names as they were typed, and their bytes when they are asked for."""

import io
import unicodedata
import zipfile
from contextlib import suppress
from typing import IO, Any, BinaryIO

from mai.domain.problems import InputError, Message
from mai.readers import limits
from mai.readers.formats.workbook import refusing_damage

_ENCRYPTED, _NAMED_IN_UTF8 = 0x1, 0x800


def decoded_name(raw: bytes) -> str:
    """Japanese Windows writes cp932, and macOS writes UTF-8 with が in two pieces. Neither says so."""
    for encoding in ("utf-8", "cp932"):
        with suppress(UnicodeDecodeError):
            return unicodedata.normalize("NFC", raw.decode(encoding))
    return raw.decode("cp437")


def member_name(member: zipfile.ZipInfo) -> str:
    # Not `filename`: on Windows it has lost each byte 5C, which is half of 表 in cp932.
    raw = member.orig_filename.encode("utf-8" if member.flag_bits & _NAMED_IN_UTF8 else "cp437")
    return decoded_name(raw).replace("\\", "/")


class _Checked(io.RawIOBase):
    """Damage shows only when it is reached, in the middle of some reader."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        with refusing_damage():
            return self._stream.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        with refusing_damage():
            chunk = self._stream.read(len(buffer))
        buffer[: len(chunk)] = chunk
        return len(chunk)

    def close(self) -> None:
        self._stream.close()
        super().close()


def open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> BinaryIO:
    if member.flag_bits & _ENCRYPTED:
        raise InputError(Message("file.password"))
    with refusing_damage():
        stream = io.BufferedReader(_Checked(archive.open(member)))
    if not stream.peek().startswith(b"PAR1"):
        return stream
    # Parquet is read from the end and then all over, which a compressed stream cannot do quickly.
    with stream:
        limits.check("bytes", member.file_size, limits.FILE_BYTES)
        return io.BytesIO(stream.read(member.file_size + 1))
