"""`mai analyze`: each area's MAI and group."""

import argparse

from mai.commands.inputs import load_workspace
from mai.commands.selection import add_selection_options, chosen, out_kind
from mai.commands.streams import print_frame, print_problems, write_csv, write_file
from mai.domain.problems import InputError, Message, Problem
from mai.exports.spreadsheets import to_xlsx
from mai.geo.atlas import atlas
from mai.methods.disclosure import conceal
from mai.present.area_tables import analysis_sheets
from mai.present.batch import batch_frame
from mai.present.findings import cautions
from mai.present.notes import analysis_notes
from mai.present.profile import build_profile
from mai.text import Translator
from mai.workspace.store import Choice, Workspace


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_selection_options(parser, t)
    parser.add_argument("--area", help=t("cli.area"))
    parser.add_argument("--hide-small", action="store_true", help=t("cli.hide_small"))


def _report(workspace: Workspace, choice: Choice, args: argparse.Namespace, t: Translator) -> bytes:
    from mai.exports import report

    analysis = workspace.analysis(choice)
    areas = analysis.counts.areas
    if args.area:
        return report.area_report(
            workspace, build_profile(workspace, choice, args.area, t, args.hide_small), t
        )
    shapes = atlas(areas, workspace.boundaries, workspace.grouping, view=areas.only_prefecture)
    return report.analysis_report(analysis, shapes, t, args.hide_small)


def run(args: argparse.Namespace, t: Translator) -> None:
    kind = out_kind(args, "xlsx", "csv", "html")
    workspace, saved = load_workspace(args, t)
    choice = chosen(workspace, saved, args, t)
    analysis = workspace.analysis(choice)
    if args.area and (kind != "html" or args.area not in analysis.counts.areas.positions):
        raise InputError(Message("cli.bad_area", code=args.area))
    notices = [
        *cautions(analysis),
        *([Message("common.invented")] if analysis.counts.source.invented else []),
    ]
    print_problems([Problem(message, "info") for message in notices], t)
    shown = conceal(analysis) if args.hide_small else analysis
    frame = batch_frame(shown, t)
    if kind == "html":
        write_file(args.out, _report(workspace, choice, args, t))
    elif kind == "xlsx":
        write_file(args.out, to_xlsx(analysis_sheets(analysis, shown, t), analysis_notes(shown, t), t))
    elif kind == "csv":
        write_csv(args.out, frame)
    print_frame(frame)
