"""`mai onset`: each area's net onset by age."""

import argparse

from mai.commands.hiding import add_hiding_options, hide_below
from mai.commands.inputs import load_workspace, report_on
from mai.commands.selection import add_selection_options, chosen
from mai.commands.streams import out_kind, print_problems, put_frame
from mai.domain.problems import Message, Problem
from mai.present.onset import onset_cautions, onset_frame
from mai.text import Translator

_OF_FLAGS = ("tail", "lower-tail", "upper-tail", "rule", "model-year", "pool-years")


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_selection_options(parser, t, without=_OF_FLAGS)
    add_hiding_options(parser, t)


def run(args: argparse.Namespace, t: Translator) -> None:
    out_kind(args, "csv")
    workspace, saved = load_workspace(args, t)
    choice = chosen(workspace, saved, args, t)
    report_on(workspace, [table for table in workspace.tables if table.item == choice.item], t)
    onset, analysis = workspace.onset(choice, hide_below(args)), workspace.analysis(choice)
    notes = [Message("onset.years_used", years=onset.years), *onset_cautions(onset, choice.item)]
    print_problems([Problem(note, "info") for note in notes], t)
    put_frame(onset_frame(onset, analysis, t, choice.focus), args.out)
