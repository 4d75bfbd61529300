"""The options that choose a table and its settings, shared by `analyze` and `regress`."""

import argparse
from collections.abc import Collection
from dataclasses import fields
from functools import partial
from typing import Any

from mai.commands.inputs import add_input_options
from mai.commands.streams import add_out_option, print_problems
from mai.domain.areas import LEVELS
from mai.domain.counts import SEXES
from mai.domain.problems import Message, Problem
from mai.methods.analysis import RULES, Analysis
from mai.methods.standardise import MODEL_YEARS
from mai.present.doubts import oddity_warnings
from mai.present.findings import cautions, unmet_settings
from mai.text import Translator
from mai.workspace.request import Request, resolve_choice
from mai.workspace.store import Choice, Workspace


def add_selection_options(
    parser: argparse.ArgumentParser, t: Translator, without: Collection[str] = ()
) -> None:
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
        ("focus", str, None),
        ("pool-years", int, None),
    ):
        if option not in without:
            parser.add_argument(
                f"--{option}", type=kind, choices=choices, help=t(f"cli.{option.replace('-', '_')}")
            )
    parser.add_argument("--standardise-sex", action="store_true", default=None, help=t("cli.standardise_sex"))
    parser.add_argument("--exclude", action="append", default=[], metavar="CODE", help=t("cli.exclude"))
    parser.add_argument("--current-areas", action="store_true", help=t("areas.current_areas_help"))
    add_out_option(parser, t)


def chosen(
    workspace: Workspace, saved: Choice | None, args: argparse.Namespace, t: Translator, **given: str
) -> Choice:
    options: dict[str, Any] = {f.name: getattr(args, f.name, None) for f in fields(Request)} | given
    options["exclude"] = tuple(code for codes in args.exclude for code in codes.split(",")) or None
    options["cutoff_set"] = args.criteria if args.criteria in ("guidance", "referral") else None
    for side in ("lower_tail", "upper_tail"):
        options[side] = getattr(args, "tail", None) if options[side] is None else options[side]
    return resolve_choice(workspace, Request(**options), saved, partial(print_problems, t=t))


def print_cautions(analysis: Analysis, t: Translator, focus: str = "") -> None:
    """Implausible data anywhere, as it moves the limits; changed examinees in the areas shown."""
    counts, shown = analysis.counts, analysis.rows_in(focus)
    oddities = [e for e in analysis.oddities if e.kind == "odd_band" or shown[counts.areas.positions[e.code]]]
    oddities = [each for each in oddities if each.code not in analysis.settings.exclude]
    problems = oddity_warnings(oddities, counts.areas, "", t)
    notices = [*cautions(analysis), *([Message("common.invented")] if counts.source.invented else [])]
    if odd := ",".join(dict.fromkeys(each.code for each in oddities if each.kind == "odd_band")):
        notices.insert(0, Message("doubts.exclude_option", codes=odd))
    problems += [Problem(message) for message in unmet_settings(analysis)]
    print_problems([*problems, *(Problem(message, "info") for message in notices)], t)
