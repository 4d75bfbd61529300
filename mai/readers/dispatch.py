"""Give each file to the reader for its kind."""

from collections.abc import Sequence
from dataclasses import replace

from mai.domain.problems import InputError, Message, Problem
from mai.readers.areas.boundaries import read_boundaries
from mai.readers.areas.grouping import is_grouping, read_grouping
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries, Inquiry
from mai.readers.layout import Choices, UnansweredError
from mai.readers.loaded_file import LoadedFile
from mai.readers.ndb.workbook import is_ndb, read_ndb_sheets
from mai.readers.records import criteria as criteria_sets
from mai.readers.records.checkups import Progress, no_progress, read_records
from mai.readers.records.criteria import Criteria
from mai.readers.records.sheets import holds_records
from mai.readers.tables.count_table import read_count_table

_KINDS: Choices = {kind: Message(f"ask.kind_{kind}") for kind in ("counts", "records", "grouping")}


def failure(name: str, problem: Problem) -> LoadedFile:
    return LoadedFile(name, problems=(replace(problem, file=problem.file or name),))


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


def read_together(
    files: Sequence[InputFile],
    inquiries: Inquiries,
    criteria: Criteria | None = None,
    progress: Progress = no_progress,
) -> LoadedFile:
    """Read one file of any kind, or check-ups in XML, which are counted together. Raises InputError."""
    file = files[0]
    if file.kind == "boundaries":
        return read_boundaries(file, inquiries.of(file.name))
    if file.kind != "xml":
        inquiry = inquiries.of(file.name)
        if any(map(is_ndb, file.grids)):
            return read_ndb_sheets(file, inquiry)
        if (kind := inquiry.kind(file.grids, _apparent_kind(file), _KINDS)) != "records":
            return _read_sheets(file, inquiry, kind)
    return read_records(files, criteria or criteria_sets.built_in(), progress, inquiries)


def read_file(
    file: InputFile,
    criteria: Criteria | None = None,
    progress: Progress = no_progress,
    inquiries: Inquiries | None = None,
) -> LoadedFile:
    """Bad input does not raise: what is returned then holds the error."""
    inquiries = inquiries or Inquiries()
    try:
        loaded = read_together([file], inquiries, criteria, progress)
    except InputError as error:
        loaded = failure(file.name, error.problem)
    return replace(loaded, read_as=inquiries.of(file.name).layout)
