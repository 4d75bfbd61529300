"""`mai survey`: prevalence and number of patients from a stratified sample."""

import argparse
from pathlib import Path

import pandas as pd

from mai.commands.streams import print_frame, print_problems
from mai.domain.problems import InputError, Message
from mai.readers.formats.input_file import InputFile
from mai.text import Translator
from mai.tools.survey.data import REMEDIES, UnusableStrata, prepare
from mai.tools.survey.reading.files import SurveyColumns, guess_columns, read_survey_files


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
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


def _names(values: list[str], headings: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name for value in values for name in ([value] if value in headings else value.split(",")))


def run(args: argparse.Namespace, t: Translator) -> None:
    files = read_survey_files([InputFile.at(path) for path in args.files])
    guess, headings = guess_columns(files), files.sample.headings
    columns = SurveyColumns(
        _names(args.stratum, headings) or guess.strata,
        args.population or guess.population,
        args.outcome or guess.outcome,
        guess.participants if args.participants is None else args.participants,
        tuple(args.case),
    )
    for option in ("population", "outcome"):
        if not getattr(columns, option):
            raise files.sample.error(Message("workspace.choose", option=f"--{option}", choices=headings))
    try:
        survey = prepare(files, columns, args.remedy)
    except UnusableStrata as error:
        raise InputError(
            Message("survey.remedy_option", cause=error.problem.message), error.problem.file
        ) from error
    print_problems(survey.problems, t)
    by = [files.sample.heading(name) for name in _names(args.by, headings)]
    domains = survey.domains(by)
    figures = pd.DataFrame([survey.estimates(rows) for rows in domains.values()])
    labels = pd.DataFrame(list(domains), columns=[f"by_{name}" if name in figures else name for name in by])
    print_frame(pd.concat([labels, figures], axis=1).assign(invented=files.sample.invented))
