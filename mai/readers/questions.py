"""Questions as messages, for where nothing can be asked: each names the option that settles it."""

import re
from collections.abc import Collection

from mai.domain.problems import Message, Problem
from mai.readers.layout import Decision, Layout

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


def open_questions(layout: Layout, file: str, batch: Collection[str]) -> list[Problem]:
    """A warning for each guess, and an error for a question without a default."""
    return [
        Problem(
            with_option(question, file if len(batch) > 1 and not question.carries else ""),
            "error" if question.value is None else "warning",
            file,
            question.sheet,
            question.row,
        )
        for question in layout.questions
    ]
