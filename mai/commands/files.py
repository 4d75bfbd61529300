"""What every command that reads files shares: its FILE arguments, and answers to the readers' questions."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mai.commands.streams import named_inputs, print_problems, refuse_to_overwrite, write_file
from mai.domain.problems import InputError, Message, Problem
from mai.readers.answers import Answers, Remembered, answers_file, learnt_from, merged, read_answers_file
from mai.readers.batch import holds_answers, tables_among
from mai.readers.formats.input_file import InputFile, located
from mai.readers.inquiry import Inquiries
from mai.readers.questions import problems_with_options, recalled
from mai.text import Translator


def add_file_options(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=t("ask.files"))
    parser.add_argument("--answer", action="append", default=[], metavar="KEY=VALUE", help=t("ask.answer"))
    parser.add_argument("--answers", type=Path, metavar="FILE", help=t("ask.answers"))
    parser.add_argument("--save-answers", type=Path, metavar="FILE", help=t("ask.save_answers"))
    parser.set_defaults(t=t)


def protect_inputs(args: argparse.Namespace, files: Iterable[InputFile]) -> None:
    """No output may land on an input, even one that came by a folder or a wildcard."""
    paths = [*named_inputs(args), *(file.content for file in files if isinstance(file.content, Path))]
    if out := getattr(args, "out", None):
        refuse_to_overwrite(out, paths)
    if args.save_answers:  # adding to the answers that were read is no loss
        refuse_to_overwrite(args.save_answers, (p for p in paths if not holds_answers(InputFile.at(p))))


def input_files(args: argparse.Namespace) -> list[InputFile]:
    """The FILE arguments with their zips, folders and wildcards opened. What is no table is listed."""
    files, skipped = tables_among(map(InputFile.at, args.files))
    protect_inputs(args, files)
    print_problems(skipped, args.t)
    return files


def _remembered(path: Path) -> Remembered:
    file = InputFile.at(path)
    with located(file.name):
        if file.kind == "saved":
            from mai.workspace.saved import load

            return load(file.data).answers
        return read_answers_file(file.data)


def given_answers(args: argparse.Namespace, **shorthands: str | None) -> Answers:
    """`shorthands` are a command's own options that answer a key, as --dash does."""
    given = {key: value for key, value in shorthands.items() if value is not None}
    unchecked = set(given)  # these have always been allowed beside files that they do not concern
    for written in args.answer:
        key, _, value = written.rpartition("=")
        if not key or not value:
            raise InputError(Message("ask.bad_option", answer=written))
        given[key] = value
    return Answers(given, _remembered(args.answers) if args.answers else {}, taken=unchecked)


def close_questions(args: argparse.Namespace, answers: Answers, known: Remembered, t: Translator) -> None:
    """Once the files are read: speak of any answer that none took, and save those now known."""
    if unused := tuple(key for key in answers.given if key not in answers.taken):
        print_problems([Problem(Message("ask.not_taken", keys=unused))], t)
    if args.save_answers:
        write_file(args.save_answers, answers_file(known))


@contextmanager
def asking(args: argparse.Namespace, t: Translator, **shorthands: str | None) -> Iterator[Inquiries]:
    """Read files inside this. Each open question becomes a warning or an error that names its option."""
    answers = given_answers(args, **shorthands)
    inquiries = Inquiries(answers)
    try:
        yield inquiries
    except InputError as error:
        [found] = problems_with_options(inquiries.layouts, error.problem, len(inquiries.layouts) > 1)
        raise InputError(found.message, found.file, found.sheet, found.row) from error
    layouts = inquiries.layouts
    print_problems(
        problems_with_options(layouts, None, len(layouts) > 1) + recalled(layouts, answers.remembered), t
    )
    close_questions(args, answers, merged(answers.remembered, learnt_from(layouts.values())), t)


def show_progress(share: float, _file: str = "") -> None:
    """On a terminal only, and wiped by whatever is printed next."""
    if sys.stderr.isatty():
        print(f"{share:4.0%}" if share < 1 else "    ", end="\r", file=sys.stderr, flush=True)
