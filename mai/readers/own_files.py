"""Give each of an office's own files to the reader for its kind."""

from collections.abc import Sequence
from dataclasses import replace

from mai.domain.problems import InputError, Message
from mai.readers.areas.boundaries import read_boundaries
from mai.readers.areas.grouping import is_grouping, read_grouping
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries, Inquiry
from mai.readers.layout import Choices, UnansweredError
from mai.readers.loaded_file import LoadedFile, Progress
from mai.readers.records.checkups import read_records
from mai.readers.records.criteria import Criteria, built_in
from mai.readers.records.sheets import holds_records
from mai.readers.tables.count_table import read_count_table

_KINDS: Choices = {kind: Message(f"ask.kind_{kind}") for kind in ("counts", "records", "grouping")}


def _reads_as_counts(file: InputFile) -> bool:
    try:
        read_count_table(file)
    except InputError as error:
        return isinstance(error, UnansweredError)
    return True


def _apparent_kind(file: InputFile) -> str:
    if any(map(holds_records, file.grids)):
        return "records"
    return "grouping" if any(map(is_grouping, file.grids)) and not _reads_as_counts(file) else "counts"


def _read_sheets(file: InputFile, inquiry: Inquiry, kind: str) -> LoadedFile:
    if kind == "counts":
        return read_count_table(file, inquiry)
    loaded = read_grouping(next(filter(is_grouping, file.grids), file.grids[0]), file.name, inquiry)
    return replace(loaded, problems=(*file.skipped_sheets, *loaded.problems))


def read_own(
    files: Sequence[InputFile], inquiries: Inquiries, criteria: Criteria | None, progress: Progress
) -> LoadedFile:
    file = files[0]
    if file.kind == "boundaries":
        return read_boundaries(file, inquiries.of(file.name))
    if file.kind != "xml":
        inquiry = inquiries.of(file.name)
        if (kind := inquiry.kind(file.grids, _apparent_kind(file), _KINDS)) != "records":
            return _read_sheets(file, inquiry, kind)
    return read_records(files, criteria or built_in(), progress, inquiries)
