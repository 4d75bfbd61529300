"""`mai survey`: prevalence and number of patients from a stratified sample."""

import argparse

import pandas as pd

from mai.commands.files import add_file_options, asking, input_files
from mai.commands.hiding import add_hiding_options, hide_below
from mai.commands.streams import add_out_option, out_kind, print_problems, put_frame, write_file
from mai.domain.problems import InputError, Message
from mai.exports.spreadsheets import to_xlsx
from mai.text import Translator
from mai.tools.survey import wording
from mai.tools.survey.data.hiding import Guard
from mai.tools.survey.data.survey import REMEDIES, UnusableStrata, prepare
from mai.tools.survey.reading.files import read_survey
from mai.tools.survey.reading.sheets import NamedColumns, headings_meant


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_file_options(parser, t)
    for option, key in (("stratum", "strata"), ("case", "case_values"), ("by", "by")):
        parser.add_argument(
            f"--{option}",
            action="append",
            default=[],
            help=t("survey.repeatable", help=t(f"survey.pick_{key}")),
        )
    for option in ("population", "outcome", "participants"):
        parser.add_argument(f"--{option}", help=t(f"survey.pick_{option}"))
    parser.add_argument("--remedy", choices=REMEDIES, help=t("survey.remedy"))
    add_hiding_options(parser, t)
    add_out_option(parser, t)


def run(args: argparse.Namespace, t: Translator) -> None:
    kind = out_kind(args, "csv", "xlsx")
    columns = (args.population or "", args.outcome or "", args.participants)
    named = NamedColumns(tuple(args.stratum), *columns, tuple(args.case), tuple(args.by))
    with asking(args, t) as inquiries:
        counts = read_survey(input_files(args), inquiries, named)
    try:
        survey = prepare(counts, remedy=args.remedy)
    except UnusableStrata as error:
        raise InputError(
            Message("survey.remedy_option", cause=error.problem.message), error.problem.file
        ) from error
    print_problems(survey.problems, t)
    by = headings_meant(counts.categories, args.by)
    guard, domains = Guard(survey, by, hide_below(args)), survey.domains(by)
    found = [guard.estimates(rows) for rows in domains.values()]
    figures = pd.DataFrame([each.figures for each in found]).astype({"df": "Int64", "participants": "Int64"})
    figures["invented"] = counts.invented
    if guard.hide_below:
        figures["note"] = [wording.hiding_note(each, t) for each in found]
    labels = pd.DataFrame(list(domains), columns=[f"by_{name}" if name in figures else name for name in by])
    if kind == "xlsx":
        sheets = [wording.domain_sheet(guard, by, False, t), wording.diagnosis_sheet(guard, False, t)]
        write_file(args.out, to_xlsx(sheets, wording.survey_notes(survey, False, guard.hide_below, t), t))
    put_frame(pd.concat([labels, figures], axis=1), args.out if kind == "csv" else None)
