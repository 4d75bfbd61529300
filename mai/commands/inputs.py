"""The options that say which files are read, and how."""

import argparse
from functools import partial
from pathlib import Path

from mai.commands.criteria import add_criteria_options, chosen_criteria
from mai.commands.streams import print_problems
from mai.domain.problems import InputError, Message
from mai.readers.tables.count_table import DASHES
from mai.text import Translator
from mai.workspace.loading import load_paths
from mai.workspace.store import Choice, Workspace


def add_input_options(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--dash", choices=DASHES, help=t("cli.dash"))
    parser.add_argument("--strict", action="store_true", help=t("cli.strict"))
    add_criteria_options(parser, t)


def load_workspace(args: argparse.Namespace, t: Translator) -> tuple[Workspace, Choice | None]:
    workspace, saved = load_paths(args.files, partial(print_problems, t=t), args.dash, chosen_criteria(args))
    if args.strict and any(loaded.failed for loaded in workspace.files):
        raise InputError(Message("cli.some_unread"))
    return workspace, saved
