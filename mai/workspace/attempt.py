"""One try at reading some files under the answers so far: its result or error, and what is left to ask."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from mai.domain.problems import InputError, Message, Problem
from mai.readers import limits
from mai.readers.answers import HEADER, Answers, header_answer
from mai.readers.formats.grid import column_letter
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.readers.layout import Decision, Layout

Data = TypeVar("Data")
Read = Callable[[list[InputFile], Inquiries], Data]


@dataclass(frozen=True, eq=False)
class Attempt(Generic[Data]):
    files: tuple[InputFile, ...]  # none once they have been let go
    layouts: Mapping[str, Layout]  # by file
    result: Data | None = None
    error: Problem | None = None

    @property
    def name(self) -> str:
        names = [file.name for file in self.files] or list(self.layouts)
        return " + ".join(names[:3]) + (" …" if names[3:] else "")

    @property
    def questions(self) -> list[Decision]:
        return [question for layout in self.layouts.values() for question in layout.questions]

    @property
    def needs_user(self) -> bool:
        """There is a question, or an error that saying what the columns are might mend."""
        return bool(self.questions or (self.error and any(each.sheets for each in self.layouts.values())))

    def answered(self) -> dict[str, str]:
        """The answers that it was read with, as `Answers.given`."""
        given: dict[str, str] = {}
        for file, layout in self.layouts.items():
            given |= {f"{d.key}@{file}": d.value or "" for d in layout.decisions if d.basis == "answered"}
            for sheet in layout.sheets:
                if sheet.header_answered:
                    given[f"{HEADER}@{file}@{sheet.sheet}"] = header_answer(sheet.top, sheet.depth)
                for at, column in enumerate(sheet.columns):
                    if column.basis == "answered":
                        given[f"{column_letter(at)}@{file}@{sheet.sheet}"] = column.role
        return given

    def kept(self) -> "Attempt[Data]":
        """What may stay in memory for later corrections: never a file that lists people."""
        layouts = self.layouts.values()
        tables = layouts and all(layout.sheets and not layout.personal for layout in layouts)
        if not tables or any(file.size > limits.FILE_BYTES for file in self.files):
            return Attempt((), self.layouts)
        return Attempt(tuple(InputFile(file.name, file.data) for file in self.files), self.layouts)


def attempt(files: Sequence[InputFile], read: Read[Data], answers: Answers) -> Attempt[Data]:
    """Never raises: one file must not disturb the others."""
    inquiries = Inquiries(answers)
    try:
        result = read(list(files), inquiries)
    except InputError as error:
        problem = error.problem
    except Exception as error:
        # Only the kind is logged: the text could quote a record.
        logging.getLogger(__name__).error("Reading a file failed with %s", type(error).__name__)
        problem = Problem(Message("file.not_a_table"), "error")
    else:
        return Attempt(tuple(files), inquiries.layouts, result)
    return Attempt(
        tuple(files), inquiries.layouts, error=replace(problem, file=problem.file or files[0].name)
    )
