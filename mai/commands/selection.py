"""The options that choose a table and its settings, shared by `analyze` and `regress`."""

import argparse
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from mai.commands.inputs import add_input_options
from mai.commands.streams import print_problems
from mai.domain.areas import LEVELS
from mai.domain.counts import SEXES
from mai.domain.problems import InputError, Message
from mai.methods.analysis import RULES
from mai.methods.standardise import MODEL_YEARS
from mai.text import Translator
from mai.workspace.request import Request, resolve_choice
from mai.workspace.store import Choice, Workspace


def add_selection_options(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_input_options(parser, t)
    for option, kind, choices in (
        ("item", str, None),
        ("year", int, None),
        ("level", str, LEVELS),
        ("file", str, None),
        ("sex", str, SEXES),
        ("cutoff", str, None),
        ("reference-age", int, None),
        ("first-age", int, None),
        ("tail", float, None),
        ("lower-tail", float, None),
        ("upper-tail", float, None),
        ("rule", str, RULES),
        ("prefecture", str, None),
        ("model-year", int, MODEL_YEARS),
        ("out", Path, None),
    ):
        parser.add_argument(
            f"--{option}", type=kind, choices=choices, help=t(f"cli.{option.replace('-', '_')}")
        )


def chosen(
    workspace: Workspace, saved: Choice | None, args: argparse.Namespace, t: Translator, **given: str
) -> Choice:
    options: dict[str, Any] = {field.name: getattr(args, field.name) for field in fields(Request)} | given
    for side in ("lower_tail", "upper_tail"):
        options[side] = args.tail if options[side] is None else options[side]
    return resolve_choice(workspace, Request(**options), saved, partial(print_problems, t=t))


def out_kind(args: argparse.Namespace, *kinds: str) -> str:
    """The ending of --out, checked before any work is done; "" without it."""
    kind = args.out.suffix.lower().removeprefix(".") if args.out else ""
    if args.out and kind not in kinds:
        raise InputError(Message("cli.bad_out", kinds=kinds), str(args.out))
    if args.out and args.out.resolve() in {path.resolve() for path in args.files}:
        raise InputError(Message("cli.out_is_input"), str(args.out))
    return kind
