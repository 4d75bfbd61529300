"""Questions as messages, for where nothing can be asked: each names the option that settles it."""

import re
from collections.abc import Mapping
from dataclasses import replace

from mai.domain.problems import Message, Problem
from mai.readers.answers import Remembered, learnt_from
from mai.readers.formats.grid import column_letter
from mai.readers.layout import Decision, Layout
from mai.readers.preview import reads_as_data
from mai.text.folding import some_of

_MOST_OPTIONS = 12


def option(key: str, value: str) -> str:
    """Spelt so that cmd, PowerShell and a Unix shell all pass it on as it is."""
    answer = f"{key}={value}"
    return f"--answer {answer}" if re.fullmatch(r"[\w.@=-]+", answer) else f'--answer "{answer}"'


def with_option(question: Decision, file: str = "") -> Message:
    """With `file`, the option answers for that file alone."""
    key = f"{question.key}@{file}" if file else question.key
    options = tuple(
        Message("ask.option", option=option(key, value), label=label)
        for value, label in list(question.choices.items())[:_MOST_OPTIONS]
    ) or (option(key, "VALUE"),)
    if question.value is None:
        return Message("ask.needs_option", question=question.text, options=options)
    return Message("ask.guessed_option", question=question.text, guess=question.label, options=options)


def is_unanswered(problem: Problem) -> bool:
    return problem.message.key == "ask.needs_option"


def _with_mapping_hint(error: Problem, layouts: Mapping[str, Layout]) -> Problem:
    """A missing column may be one whose heading was not understood."""
    sheets = layouts[error.file].sheets if error.file in layouts else ()
    sheet = next((each for each in sheets if each.sheet == error.sheet), None)
    if sheet is None or not error.message.key.endswith("columns_missing"):
        return error
    headings = [column.heading for column in sheet.columns]
    if reads_as_data(headings):
        headings = [""] * len(headings)
    hint = Message(
        "ask.map_option",
        cause=error.message,
        columns=some_of(
            (f"{column_letter(at)} {name}".strip() for at, name in enumerate(headings)), _MOST_OPTIONS
        ),
        roles=tuple(sheet.offered),
    )
    return replace(error, message=hint)


def problems_with_options(
    layouts: Mapping[str, Layout], error: Problem | None, several: bool
) -> list[Problem]:
    """A warning for each guess; or else only what stopped the reading. `several` files are being read."""
    asked = [
        Problem(
            with_option(question, file if several and not question.carries else ""),
            "error" if question.value is None else "warning",
            file,
            question.sheet,
            question.row,
        )
        for file, layout in layouts.items()
        for question in layout.questions
    ]
    if error is None:
        return asked
    return list(filter(is_unanswered, asked))[:1] or [_with_mapping_hint(error, layouts)]


def recalled(layouts: Mapping[str, Layout], remembered: Remembered) -> list[Problem]:
    """A note for each file that earlier answers were applied to."""
    return [
        Problem(Message("ask.recalled"), "info", file)
        for file, layout in layouts.items()
        if learnt_from([layout]).keys() & remembered.keys()
    ]
