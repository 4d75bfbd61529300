"""The options of a briefing or a report, and writing it."""

import argparse
import datetime

from mai.commands.files import show_progress
from mai.commands.streams import write_file
from mai.exports.document import Byline, Document
from mai.exports.files import render
from mai.text import Translator


def date(text: str) -> datetime.date:
    """2025-04-01, or 2025/4/1."""
    return datetime.datetime.strptime(text.replace("/", "-"), "%Y-%m-%d").date()


def add_byline_options(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("--date", type=date, help=t("briefing.date_help"))
    parser.add_argument("--office", default="", metavar="NAME", help=t("briefing.office_help"))


def byline(args: argparse.Namespace) -> Byline:
    return Byline(args.date or datetime.date.today(), args.office)


def write_document(document: Document, kind: str, args: argparse.Namespace, t: Translator) -> None:
    write_file(args.out, render(document, kind, t, lambda done, total: show_progress(done / total)))
