"""`mai analyze`: each area's MAI and group."""

import argparse

from mai.commands.hiding import add_hiding_options, hide_below
from mai.commands.inputs import load_workspace, report_on
from mai.commands.selection import add_selection_options, chosen, print_cautions
from mai.commands.streams import out_kind, print_frame, write_csv, write_file
from mai.domain.problems import InputError, Message
from mai.exports.spreadsheets import to_xlsx
from mai.geo.atlas import atlas
from mai.present.area_tables import analysis_sheets
from mai.present.batch import batch_frame
from mai.present.notes import analysis_notes
from mai.present.profile import build_profile
from mai.text import Translator
from mai.workspace.store import Choice, Workspace


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_selection_options(parser, t)
    parser.add_argument("--area", help=t("cli.area"))
    add_hiding_options(parser, t)


def _report(workspace: Workspace, choice: Choice, args: argparse.Namespace, t: Translator) -> bytes:
    from mai.exports import report

    analysis = workspace.analysis(choice)
    areas = analysis.counts.areas
    if args.area:
        return report.area_report(
            workspace, build_profile(workspace, choice, args.area, t, hide_below(args)), t
        )
    shapes = atlas(areas, workspace.boundaries, workspace.grouping, view=areas.only_prefecture)
    return report.analysis_report(workspace.concealed(choice, hide_below(args)), shapes, t)


def run(args: argparse.Namespace, t: Translator) -> None:
    kind = out_kind(args, "xlsx", "csv", "html")
    workspace, saved = load_workspace(args, t, quiet=True)
    choice = chosen(workspace, saved, args, t)
    report_on(workspace, workspace.tables_used(choice), t)
    analysis = workspace.analysis(choice)
    if args.area and (kind != "html" or args.area not in analysis.counts.areas.positions):
        raise InputError(Message("cli.bad_area", code=args.area))
    shown = workspace.concealed(choice, hide_below(args))
    print_cautions(shown, t, choice.focus)
    frame = batch_frame(shown, t, choice.focus)
    if kind == "html":
        write_file(args.out, _report(workspace, choice, args, t))
    elif kind == "xlsx":
        write_file(
            args.out,
            to_xlsx(analysis_sheets(analysis, shown, t, focus=choice.focus), analysis_notes(shown, t), t),
        )
    elif kind == "csv":
        write_csv(args.out, frame)
    print_frame(frame)
