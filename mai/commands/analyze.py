"""`mai analyze`: each area's MAI and group."""

import argparse

from mai.commands.documents import add_byline_options, byline, write_document
from mai.commands.hiding import add_hiding_options, hide_below
from mai.commands.inputs import load_workspace, report_on
from mai.commands.selection import add_selection_options, chosen, print_cautions
from mai.commands.streams import out_kind, put_frame
from mai.domain.problems import InputError, Message
from mai.exports.document import Document
from mai.present.batch import batch_frame
from mai.present.profile import build_profile
from mai.text import Translator
from mai.workspace.store import Choice, Workspace


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_selection_options(parser, t)
    parser.add_argument("--area", help=t("cli.area"))
    add_hiding_options(parser, t)
    add_byline_options(parser, t)


def _report(workspace: Workspace, choice: Choice, args: argparse.Namespace, t: Translator) -> Document:
    from mai.exports import reports

    if args.area:
        profile = build_profile(workspace, choice, args.area, t, hide_below(args))
        return reports.area_report(workspace, profile, byline(args), t)
    return reports.item_report(workspace, choice, hide_below(args), byline(args), t)


def run(args: argparse.Namespace, t: Translator) -> None:
    kind = out_kind(args, "xlsx", "csv", "html")
    workspace, saved = load_workspace(args, t)
    choice = chosen(workspace, saved, args, t)
    report_on(workspace, workspace.tables_used(choice), t)
    analysis = workspace.analysis(choice)
    if args.area and (kind != "html" or args.area not in analysis.counts.areas.positions):
        raise InputError(Message("cli.bad_area", code=args.area))
    shown = workspace.concealed(choice, hide_below(args))
    print_cautions(shown, t, choice.focus)
    frame = batch_frame(shown, t, choice.focus)
    if kind in ("html", "xlsx"):
        write_document(_report(workspace, choice, args, t), kind, args, t)
    put_frame(frame, args.out if kind == "csv" else None)
