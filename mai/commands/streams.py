"""Files in, data to standard output, messages to standard error."""

from __future__ import annotations

import argparse
import csv
import io
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from mai.domain.problems import InputError, Message, Problem
from mai.exports.csv_text import inert
from mai.text import Translator
from mai.text.folding import folded

if TYPE_CHECKING:
    import pandas as pd

Columns = Mapping[str, Sequence[Any]]


def add_out_option(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("--out", type=Path, metavar="FILE", help=t("cli.out"))


def refuse_to_overwrite(path: Path, inputs: Iterable[Path]) -> None:
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise InputError(Message("cli.out_is_input"), str(path))


def named_inputs(args: argparse.Namespace) -> list[Path]:
    """Every path among the arguments that is read, not written."""
    values = [value for name, value in vars(args).items() if name not in ("out", "save_answers")]
    flat = [each for value in values for each in (value if isinstance(value, list) else [value])]
    return [each for each in flat if isinstance(each, Path)]


def out_kind(args: argparse.Namespace, *kinds: str) -> str:
    """The ending of --out, checked before any work is done; "" without it."""
    if not args.out:
        return ""
    kind: str = args.out.suffix.lower().removeprefix(".")
    if kind not in kinds:
        raise InputError(Message("cli.bad_out", kinds=kinds), str(args.out))
    refuse_to_overwrite(args.out, named_inputs(args))
    return kind


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(Message("cli.cannot_write", cause=error.strerror or ""), str(path)) from error


def write_file(path: Path, data: bytes) -> None:
    with _writing(path):
        path.write_bytes(data)


@contextmanager
def csv_output(path: Path | None) -> Iterator[TextIO]:
    """Where a long CSV goes: to the file, with the byte-order mark that Excel needs, else to the screen."""
    if path is None:
        yield sys.stdout
        return
    with _writing(path), path.open("w", encoding="utf-8-sig", newline="") as stream:
        yield stream


@lru_cache(2**12, typed=True)
def _field(value: Any) -> Any:
    if isinstance(value, str):
        return inert(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    return None if value != value else value  # NaN


def _as_csv(columns: Columns) -> str:
    text = io.StringIO()
    fields = (
        [value if type(value) is float and value == value else _field(value) for value in values]
        for values in columns.values()
    )
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*fields, strict=True))
    return text.getvalue()


def put_columns(columns: Columns, out: Path | None) -> None:
    """Print a command's table, and write it to --out too, with the byte-order mark that Excel needs."""
    text = _as_csv(columns)
    if out:
        write_file(out, text.encode("utf-8-sig"))
    sys.stdout.write(text)


def put_frame(frame: pd.DataFrame, out: Path | None) -> None:
    filled = frame.astype(object).where(frame.notna(), None)
    put_columns({str(name): values.tolist() for name, values in filled.items()}, out)


def print_problems(problems: Iterable[Problem], t: Translator) -> None:
    for problem in folded(problems):
        print(f"[{t(f'common.{problem.severity}')}] {t.problem(problem)}", file=sys.stderr)
