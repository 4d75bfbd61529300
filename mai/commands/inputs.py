"""The options that say which health-check files are read, and how."""

import argparse
from collections.abc import Iterable
from functools import partial

from mai.commands.criteria import add_criteria_options, chosen_criteria
from mai.commands.files import add_file_options, close_questions, given_answers, protect_inputs, show_progress
from mai.commands.streams import print_problems
from mai.domain.problems import InputError, Message
from mai.domain.values import Table
from mai.readers.cells import DASH_MEANINGS
from mai.readers.formats.input_file import InputFile
from mai.text import Translator
from mai.workspace.loading import open_files, problems_about, usable_workspace
from mai.workspace.store import Choice, Workspace


def add_input_options(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_file_options(parser, t)
    parser.add_argument("--dash", choices=list(DASH_MEANINGS), help=t("cli.dash"))
    parser.add_argument("--strict", action="store_true", help=t("cli.strict"))
    add_criteria_options(parser, t)


def load_workspace(args: argparse.Namespace, t: Translator) -> tuple[Workspace, Choice | None]:
    """Nothing is said of the tables until `report_on` is told which are in use."""
    answers = given_answers(args, dash=args.dash)
    opened = open_files(
        map(InputFile.at, args.files),
        answers,
        chosen_criteria(args),
        show_progress,
        check=partial(protect_inputs, args),
    )
    show_progress(1)
    workspace = usable_workspace(opened, partial(print_problems, t=t))
    print_problems(problems_about(workspace, None), t)
    if args.strict and any(loaded.failed for loaded in workspace.files):
        raise InputError(Message("cli.some_unread"))
    close_questions(args, answers, opened.answers, t)
    return workspace, opened.choice


def report_on(workspace: Workspace, tables: Iterable[Table], t: Translator) -> None:
    print_problems(problems_about(workspace, tables), t)
