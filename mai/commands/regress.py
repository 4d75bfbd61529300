"""`mai regress`: the study's table, one row per cell."""

import argparse
from dataclasses import replace

from mai.commands.hiding import add_hiding_options, hide_below
from mai.commands.inputs import load_workspace, report_on
from mai.commands.selection import add_selection_options, chosen
from mai.commands.streams import out_kind, put_frame, write_file
from mai.domain.problems import InputError, Message
from mai.exports.spreadsheets import to_xlsx
from mai.methods.analysis import Analysis
from mai.methods.regression import regress
from mai.present.regression import is_invented
from mai.present.regression_tables import link_frame, regression_notes, regression_sheets
from mai.text import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_selection_options(parser, t)
    add_hiding_options(parser, t)
    parser.add_argument("--condition", default="", metavar="ITEM", help=t("regression.condition"))
    parser.add_argument("--adjust", action="store_true", help=t("regression.adjust"))


def run(args: argparse.Namespace, t: Translator) -> None:
    kind = out_kind(args, "xlsx", "csv")
    workspace, saved = load_workspace(args, t)
    items = workspace.items()
    condition = (args.condition and workspace.item_for(args.condition, args.year)) or ""
    if len(items) < 2:
        raise InputError(Message("regression.needs_items"))
    if (condition and condition not in items) or (args.cutoff and not args.item):
        option = "--item" if args.cutoff and not args.item else "--condition"
        raise InputError(Message("workspace.choose", option=option, choices=tuple(items)))
    first = next((each for each in workspace.items(args.level)), items[0])
    choice = chosen(workspace, saved, args, t, item=args.item or first)
    if args.item:
        workspace.analysis(choice)  # a setting that does not fit the item asked for is an error, not a note
    results = workspace.every_item(choice)
    usable = [replace(choice, item=item) for item, each in results.items() if isinstance(each, Analysis)]
    report_on(workspace, [table for each in usable for table in workspace.tables_used(each)], t)
    regression, invented = regress(results, condition, args.adjust), is_invented(results)
    links = [link for link in regression.links.values() if not args.item or link.item == choice.item]
    hiding = bool(hide_below(args))
    if kind == "xlsx":
        sheets = regression_sheets(regression, invented, t, hiding)
        write_file(args.out, to_xlsx(sheets, regression_notes(regression, results, t, hiding), t))
    put_frame(link_frame(links, t, hiding).assign(invented=invented), args.out if kind == "csv" else None)
