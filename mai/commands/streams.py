"""Files in, data to standard output, messages to standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from mai.domain.problems import InputError, Message, Problem
from mai.exports.csv_text import inert
from mai.text import Translator

if TYPE_CHECKING:
    import pandas as pd


def write_file(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(Message("cli.cannot_write", cause=error.strerror or ""), str(path)) from error


def _as_csv(frame: pd.DataFrame) -> str:
    written = frame.copy()
    for name, column in frame.items():
        if column.dtype.kind == "b":
            written[name] = column.map({True: "true", False: "false"})
        elif column.dtype.kind == "O":
            written[name] = [inert(value) if isinstance(value, str) else value for value in column]
    return written.to_csv(index=False, lineterminator="\n")


def print_frame(frame: pd.DataFrame) -> None:
    sys.stdout.write(_as_csv(frame))


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    """What `print_frame` prints, with the byte-order mark that Excel needs."""
    write_file(path, _as_csv(frame).encode("utf-8-sig"))


def print_problems(problems: Iterable[Problem], t: Translator) -> None:
    for problem in problems:
        print(f"[{t(f'common.{problem.severity}')}] {t.problem(problem)}", file=sys.stderr)
