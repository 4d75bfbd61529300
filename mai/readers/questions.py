"""A question as a message, for where it cannot be asked."""

from mai.domain.problems import Message
from mai.readers.layout import Decision


def with_option(question: Decision) -> Message:
    options = tuple(
        Message("ask.option", option=f"--answer {question.key}={value}", label=label)
        for value, label in question.choices.items()
    ) or (f"--answer {question.key}=…",)
    if question.value is None:
        return Message("ask.needs_option", question=question.text, options=options)
    return Message("ask.guessed_option", question=question.text, guess=question.label, options=options)
