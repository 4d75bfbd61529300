"""Things to tell the user, kept free of any language until they are shown."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

Value: TypeAlias = "str | int | float | Message | tuple[Value, ...]"
Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")


@dataclass(frozen=True, init=False)
class Message:
    """A catalogue key and the values for its blanks. A tuple is shown as a list."""

    key: str
    values: tuple[tuple[str, Value], ...]

    def __init__(self, key: str, /, **values: Value) -> None:
        object.__setattr__(self, "key", key)
        object.__setattr__(self, "values", tuple(values.items()))


@dataclass(frozen=True)
class Problem:
    """A finding about the input, with its place. Rows count from 1, as in a spreadsheet.

    An error stopped the file, a warning left something out or assumed something, info is routine.
    """

    message: Message
    severity: Severity = "warning"
    file: str = ""
    sheet: str = ""
    row: int | None = None


class InputError(ValueError):
    """A file or a setting cannot be used; `problem` gives the place and the cause."""

    def __init__(self, message: Message, file: str = "", sheet: str = "", row: int | None = None) -> None:
        super().__init__(message, file, sheet, row)
        self.problem = Problem(message, "error", file, sheet, row)


class InputWarning(UserWarning):
    """Part of the input was left out, or read on an assumption."""
