"""What every command that reads files shares: its FILE arguments, and answers to the readers' questions."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mai.commands.streams import print_problems
from mai.domain.problems import InputError, Message, Problem
from mai.readers.answers import Answers
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.readers.layout import UnansweredError
from mai.readers.questions import with_option
from mai.text import Translator


def add_file_options(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--answer", action="append", default=[], metavar="KEY=VALUE", help=t("ask.answer"))


def input_files(args: argparse.Namespace) -> list[InputFile]:
    return [InputFile.at(path) for path in args.files]


def _answers(args: argparse.Namespace, shorthands: dict[str, str | None]) -> Answers:
    given = {key: value for key, value in shorthands.items() if value is not None}
    for written in args.answer:
        key, _, value = written.rpartition("=")
        if not key or not value:
            raise InputError(Message("ask.bad_option", answer=written))
        given[key] = value
    return Answers(given)


@contextmanager
def asking(args: argparse.Namespace, t: Translator, **shorthands: str | None) -> Iterator[Inquiries]:
    """Read files inside this. Each open question becomes a warning or an error that names its option.

    `shorthands` are a command's own options that answer a key, as --dash does.
    """
    inquiries = Inquiries(_answers(args, shorthands))
    try:
        yield inquiries
    except UnansweredError as error:
        place = error.problem
        raise InputError(with_option(error.question), place.file, place.sheet, place.row) from error
    print_problems(
        [
            Problem(with_option(question), "warning", file, question.sheet, question.row)
            for file, inquiry in inquiries.by_file.items()
            for question in inquiry.layout.questions
        ],
        t,
    )
