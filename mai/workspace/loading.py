"""Opening files of every kind, saved workspaces included."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace

from mai.problems import InputError, Message
from mai.readers.count_table import TableOptions
from mai.readers.criteria import Criteria
from mai.readers.dispatch import failure, read_file
from mai.readers.records import Progress
from mai.readers.source import InputFile
from mai.workspace.saved import Saved, load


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
        opened = replace(kept, readings=opened.readings + latest.readings)
    return opened
