"""Zips, folders and wildcards, as the files that they stand for. No file's content is kept in memory."""

import glob
import io
import os
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from mai.domain.problems import InputError, Message
from mai.readers import limits
from mai.readers.formats.input_file import InputFile
from mai.readers.formats.zip_members import decoded_name, member_name, open_member

_CLUTTER = re.compile(r"(^|/)(\.[^./]|~\$|__MACOSX/|Thumbs\.db$|desktop\.ini$)", re.IGNORECASE)
_XML_ENDINGS = (".xml", ".xsd")
_TABLE_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".parquet", ".zip", ".mai")
_SHAPEFILE_ENDINGS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


@dataclass
class _Taken:
    """What one zip or folder has used of the limits, with the zips inside it."""

    files: int = 0
    unpacked: int = 0
    held: int = 0

    def add_file(self, unpacked: int = 0) -> None:
        self.files += 1
        self.unpacked += unpacked
        limits.check("unpacked", self.unpacked, limits.UNPACKED_BYTES)
        if self.files > limits.BUNDLE_FILES:
            raise InputError(Message("bundle.too_many", limit=limits.BUNDLE_FILES))


def _refused(name: str, message: Message) -> InputFile:
    def refuse() -> BinaryIO:
        raise InputError(message)

    return InputFile(name, refuse)


def _ends(file: InputFile, *endings: str) -> bool:
    return file.name.lower().endswith(endings)


def _kind(file: InputFile) -> str:
    try:
        return file.kind
    except InputError:  # it is raised again when the file is read
        return ""


def _matches(file: InputFile) -> list[InputFile]:
    """Windows shells leave * and ? to the program. There, brackets are part of a name."""
    path = file.content
    if not isinstance(path, Path) or not re.search(r"[*?]", str(path)) or os.path.lexists(path):
        return [file]
    for pattern in (str(path).replace("[", "[[]"), str(path)):
        found = [InputFile.at(Path(name)) for name in sorted(glob.glob(pattern, recursive=True))]  # noqa: PTH207
        if found := [each for each in found if not _CLUTTER.search(each.name)]:
            return found
    return [_refused(str(path), Message("bundle.no_match"))]


def _in_folder(folder: Path, name: str, taken: _Taken) -> Iterator[InputFile]:
    for parent, folders, names in os.walk(folder):
        folders[:] = [each for each in folders if not _CLUTTER.search(f"{each}/")]
        inside = "/".join((name, *Path(parent).relative_to(folder).parts))
        for each in names:
            if not _CLUTTER.search(each) and (path := Path(parent, each)).is_file():
                if not each.lower().endswith(_XML_ENDINGS):
                    taken.add_file()
                yield InputFile(decoded_name(os.fsencode(f"{inside}/{each}")), path)


def _in_zip(file: InputFile, taken: _Taken) -> Iterator[InputFile]:
    """Beside check-ups or a shapefile, which are read from the zip itself, only the tables."""
    if callable(file.content):  # a zip inside a zip stays in memory
        taken.held += file.size
        limits.check("bytes", taken.held, limits.FILE_BYTES)
    archive = file.open_zip()
    for member in archive.infolist():
        name = member_name(member)
        wanted = file.kind == "bundle" or name.lower().endswith(_TABLE_ENDINGS)
        if wanted and not name.endswith("/") and not _CLUTTER.search(name):
            taken.add_file(member.file_size)
            opener = partial(open_member, archive, member)
            yield InputFile(f"{file.name}/{name}", opener, stated_size=member.file_size)


def _zipped(parts: Sequence[InputFile]) -> BinaryIO:
    limits.check("bytes", sum(part.size for part in parts), limits.BOUNDARY_BYTES)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for part in parts:
            with part.open() as stream:
                archive.writestr(f"areas{part.name[-4:]}", stream.read())
    buffer.seek(0)
    return buffer


def _with_shapefiles_zipped(files: Sequence[InputFile]) -> list[InputFile]:
    parts: dict[str, list[InputFile]] = {file.name[:-4]: [] for file in files if _ends(file, ".shp")}
    rest: list[InputFile] = []
    for file in files:
        is_part = file.name[:-4] in parts and _ends(file, *_SHAPEFILE_ENDINGS)
        (parts[file.name[:-4]] if is_part else rest).append(file)
    return rest + [InputFile(f"{stem}.shp", partial(_zipped, its)) for stem, its in parts.items()]


def _has_tables_too(file: InputFile) -> bool:
    return file.is_zip() and any(f".{ending}" in _TABLE_ENDINGS for ending in file.listing.endings)


def _contents(file: InputFile, taken: _Taken, depth: int = 0) -> list[InputFile]:
    """The file itself, or what it holds, each named by its whole path."""
    is_xml = depth and _ends(file, *_XML_ENDINGS)  # there may be 100,000, not worth opening twice
    kind = "" if is_xml or _ends(file, ".shp") else _kind(file)
    if kind != "bundle" and not (kind in ("xml", "boundaries") and _has_tables_too(file)):
        return [file]
    if depth > limits.BUNDLE_DEPTH:
        raise InputError(Message("bundle.too_deep"))
    if isinstance(file.content, Path) and file.content.is_dir():
        name = file.content.resolve().name
        members = _in_folder(file.content, name, taken)
    else:
        members = _in_zip(file, taken)
    inside = _with_shapefiles_zipped(sorted(members, key=lambda member: member.name))
    found = [each for member in inside for each in _contents(member, taken, depth + 1)]
    return found if kind == "bundle" else [file, *found]


def _briefly_named(files: Sequence[InputFile]) -> list[InputFile]:
    """A member goes by its own name, unless another file has it too."""
    own = [PurePosixPath(file.name).name if file.bundle else file.name for file in files]
    uses = Counter(own)
    return [
        file.renamed(name, file.bundle) if file.bundle and uses[name] == 1 else file
        for file, name in zip(files, own, strict=True)
    ]


def unpack(files: Iterable[InputFile]) -> list[InputFile]:
    """The files, with each zip, folder and wildcard replaced by its contents.

    Never raises: what cannot be unpacked stays in the list, and raises its cause when it is read.
    """
    found: list[InputFile] = []
    for file in _with_shapefiles_zipped([match for given in files for match in _matches(given)]):
        name = file.name or (file.content.resolve().name if isinstance(file.content, Path) else "")
        try:
            contents = _contents(file, _Taken())
        except InputError as error:
            found.append(_refused(name, error.problem.message))
            continue
        found += [each if each is file else each.renamed(each.name, name) for each in contents]
        if not contents:
            found.append(_refused(name, Message("bundle.empty")))
    return _briefly_named(found)
