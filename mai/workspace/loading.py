"""Opening files of every kind, saved workspaces included."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from mai.domain.problems import InputError, Message, Problem
from mai.readers.dispatch import failure, read_file
from mai.readers.formats.input_file import InputFile
from mai.readers.records.checkups import Progress
from mai.readers.records.criteria import Criteria
from mai.readers.tables.count_table import Dash, TableOptions
from mai.workspace.saved import Saved, load
from mai.workspace.store import Choice, Workspace

Report = Callable[[Sequence[Problem]], None]


def _open(
    file: InputFile, options: TableOptions | None, criteria: Criteria | None, progress: Progress
) -> Saved:
    try:
        if file.kind == "saved":
            return load(file.data)
        return Saved((read_file(file, options, criteria, progress),))
    except InputError as error:
        return Saved((failure(file.name, error),))
    except Exception as error:
        # One file must not disturb the others. Only the kind is logged: the text could quote a record.
        logging.getLogger(__name__).error("Reading a file failed with %s", type(error).__name__)
        return Saved((failure(file.name, InputError(Message("file.not_a_table"))),))


def open_files(
    files: Sequence[InputFile],
    options: TableOptions | None = None,
    criteria: Criteria | None = None,
    progress: Callable[[float, str], None] | None = None,
) -> Saved:
    """Every file's reading, with the settings of the last saved workspace among them."""
    opened = Saved(())
    for number, file in enumerate(files):

        def report(share: float, done: int = number, name: str = file.name) -> None:
            if progress:
                progress((done + share) / len(files), name)

        report(0)
        latest = _open(file, options, criteria, report)
        kept = latest if latest.choice or latest.criteria else opened
        opened = replace(kept, files=opened.files + latest.files)
    return opened


def load_paths(
    paths: Sequence[Path], report: Report, dash: Dash | None = None, criteria: Criteria | None = None
) -> tuple[Workspace, Choice | None]:
    """The files' workspace, and the choice saved with it. Raises InputError if no table came of them."""
    options = TableOptions(dash=dash) if dash else None
    opened = open_files([InputFile.at(path) for path in paths], options, criteria)
    workspace = Workspace().adding(opened.files)
    errors = [problem for problem in workspace.problems if problem.severity == "error"]
    if workspace.tables:
        report(workspace.problems)
        return workspace, opened.choice
    report(errors[:-1])
    last = errors[-1] if errors else Problem(Message("workspace.no_tables"))
    raise InputError(last.message, last.file, last.sheet, last.row)
