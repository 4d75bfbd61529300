"""Give each file to the reader for its kind."""

from collections.abc import Sequence
from dataclasses import replace

from mai.domain.problems import InputError, Problem
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.readers.loaded_file import LoadedFile, Progress, no_progress
from mai.readers.ndb.workbook import is_ndb, read_ndb_sheets
from mai.readers.records.criteria import Criteria


def failure(name: str, problem: Problem) -> LoadedFile:
    return LoadedFile(name, problems=(replace(problem, file=problem.file or name),))


def read_together(
    files: Sequence[InputFile],
    inquiries: Inquiries,
    criteria: Criteria | None = None,
    progress: Progress = no_progress,
) -> LoadedFile:
    """Read one file of any kind, or check-ups in XML, which are counted together. Raises InputError."""
    file = files[0]
    if file.kind not in ("boundaries", "xml") and any(map(is_ndb, file.grids)):
        return read_ndb_sheets(file, inquiries.of(file.name))
    from mai.readers.own_files import read_own  # these readers take as long to load as ten workbooks

    return read_own(files, inquiries, criteria, progress)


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
