"""The options that say how individual records are classified."""

import argparse
from pathlib import Path

from mai.readers.formats.input_file import InputFile, located
from mai.readers.records.criteria import AGES_AT, CRITERIA_SETS, SCALES, Criteria, built_in, parse_rules
from mai.text import Translator


def add_criteria_options(parser: argparse.ArgumentParser, t: Translator) -> None:
    names = "|".join((*CRITERIA_SETS, "FILE"))
    parser.add_argument("--criteria", default="current", metavar=names, help=t("records.option_criteria"))
    parser.add_argument("--age-at", choices=AGES_AT, default="fiscal-year", help=t("records.option_age_at"))
    parser.add_argument("--hba1c-scale", choices=SCALES, default="ngsp", help=t("cli.hba1c_scale"))


def chosen_criteria(args: argparse.Namespace) -> Criteria:
    if args.criteria in CRITERIA_SETS:
        return built_in(args.criteria, args.hba1c_scale, args.age_at)
    from mai.readers.tables.plain_table import plain_table

    file = InputFile.at(Path(args.criteria))
    with located(file.name):
        table = plain_table(file.grids[0], file.name)
        rows = ((number, dict(zip(table.headings, row, strict=True))) for number, row in table.rows.items())
        return Criteria("edited", parse_rules(rows), args.hba1c_scale, args.age_at)
