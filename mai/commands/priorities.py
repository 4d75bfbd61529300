"""`mai priorities`: every area against every item, ranked."""

import argparse

from mai.commands.documents import add_byline_options, byline, write_document
from mai.commands.hiding import add_hiding_options, hide_below
from mai.commands.inputs import load_workspace, report_on
from mai.commands.selection import add_selection_options, chosen
from mai.commands.streams import out_kind, print_problems, put_columns
from mai.domain.areas import Level
from mai.domain.problems import InputError, Message, Problem
from mai.domain.values import counts_the_favourable
from mai.present.findings import unmet_settings
from mai.present.priorities import build_priorities
from mai.present.priority_tables import priority_columns
from mai.present.priority_words import cutoff_notes, data_warnings, skipped_messages
from mai.text import Translator
from mai.workspace.store import Choice, Workspace


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_selection_options(parser, t)
    add_hiding_options(parser, t)
    add_byline_options(parser, t)
    parser.add_argument("--area", help=t("priorities.area_help"))


def _finest_level(workspace: Workspace, args: argparse.Namespace) -> Level | None:
    """Where there is a choice, as in a whole NDB edition: a table of prefectures shows none of her areas."""
    item = args.item and workspace.item_for(args.item, args.year)
    tables = [
        table
        for table in workspace.tables
        if (not item or table.item == item)
        and args.year in (None, table.year)
        and args.file in (None, table.source.file)
    ]
    if len({table.areas.level for table in tables}) < 2:
        return None
    return max(tables, key=lambda table: len(table.areas)).areas.level


def _choice(workspace: Workspace, saved: Choice | None, args: argparse.Namespace, t: Translator) -> Choice:
    """Without --item, the year and level are those of the item that best fits the other options."""

    def fit(item: str) -> tuple[bool, bool, int, int, int]:
        levels = [level for level in workspace.levels(item) if args.level in (None, level)]
        tables = [
            table
            for level in levels
            for year in workspace.years(item, level)
            for table in workspace.candidates(item, year, level)
            if args.year in (None, year) and args.file in (None, table.source.file)
        ]
        latest = max((table.year or 0 for table in tables), default=0)
        rivals = sum((table.year or 0) == latest for table in tables)
        return bool(tables), saved is not None and item == saved.item, len(levels), latest, -rivals

    if not (args.level or saved or workspace.grouping) and (level := _finest_level(workspace, args)):
        args.level = level
        print_problems([Problem(Message("cli.finest_level", level=Message(f"common.{level}")), "info")], t)
    if args.item or args.cutoff or not workspace.items():
        return chosen(workspace, saved, args, t)
    return chosen(workspace, saved, args, t, item=max(workspace.items(), key=fit))


def run(args: argparse.Namespace, t: Translator) -> None:
    kind = out_kind(args, "pptx", "xlsx", "html", "csv")
    workspace, saved = load_workspace(args, t)
    choice = _choice(workspace, saved, args, t)
    priorities = build_priorities(workspace, choice, hide_below(args), bool(args.item), args.area or "")
    report_on(workspace, [workspace.table(item.choice) for item in priorities.items], t)
    if not priorities.items:
        raise InputError(priorities.skipped[choice.item], choice.file)
    if not priorities.entries:
        raise InputError(Message("priorities.no_such_area", code=args.area))
    warnings = skipped_messages(priorities, t)
    warnings += [*data_warnings(priorities, t), *cutoff_notes(priorities)]
    warnings += dict.fromkeys(each for item in priorities.items for each in unmet_settings(item.analysis))
    if args.cutoff and counts_the_favourable(choice.item, args.cutoff):
        warnings.append(Message("priorities.favourable_cutoff"))
    notices = [Problem(Message("common.invented"), "info")] * priorities.invented
    print_problems([*map(Problem, warnings), *notices], t)
    if kind not in ("", "csv"):
        from mai.exports import briefing

        write_document(briefing.describe(priorities, byline(args), t), kind, args, t)
    put_columns(priority_columns(priorities, t), args.out if kind == "csv" else None)
