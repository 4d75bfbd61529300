"""The options that hide small counts."""

import argparse

from mai.domain.counts import SMALL_COUNT
from mai.text import Translator


def add_hiding_options(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("--hide-small", action="store_true", help=t("cli.hide_small"))
    parser.add_argument("--hide-below", type=threshold, metavar="N", help=t("cli.hide_below"))


def threshold(text: str) -> int:
    if int(text) < 2:
        raise ValueError(text)
    return int(text)


def hide_below(args: argparse.Namespace) -> int:
    """0 if nothing is to be hidden."""
    return int(args.hide_below or (SMALL_COUNT if args.hide_small else 0))
