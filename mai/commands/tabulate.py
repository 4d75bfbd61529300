"""`mai tabulate`: individual records to the long count table."""

import argparse
import csv
import io
import sys
from functools import cache
from pathlib import Path

from mai.commands.criteria import add_criteria_options, chosen_criteria
from mai.commands.streams import print_problems
from mai.domain.counts import CountTable
from mai.domain.problems import Message, Problem
from mai.exports.csv_text import inert
from mai.readers.formats.input_file import InputFile
from mai.readers.records.checkups import no_progress, read_records
from mai.text import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    add_criteria_options(parser, t)


def _show_progress(share: float) -> None:
    print(f"\r{share:.0%}", end="\r" if share == 1 else "", file=sys.stderr, flush=True)


@cache
def _fields(*texts: str) -> str:
    """Part of a CSV line. Labels repeat over a great many lines, so each is quoted once."""
    line = io.StringIO()
    csv.writer(line).writerow(map(inert, texts))
    return line.getvalue().removesuffix("\r\n")


def run(args: argparse.Namespace, t: Translator) -> None:
    progress = _show_progress if sys.stderr.isatty() else no_progress
    loaded = read_records([InputFile.at(path) for path in args.files], chosen_criteria(args), progress)
    print_problems([Problem(loaded.layout or Message("sheet.unread"), "info"), *loaded.problems], t)
    tables = [table for table in loaded.tables if isinstance(table, CountTable)]
    dated, invented = any(table.year for table in tables), tables[0].source.invented
    head = [
        "area_code",
        "area_name",
        *(["year"] if dated else []),
        "sex",
        "age_band",
        "item",
        "examinees",
        "cases",
    ]
    print(_fields(*head, *(["note"] if invented else [])))
    end = f",{_fields(t('common.invented'))}\n" if invented else "\n"
    for table in tables:
        year = [str(table.year or "")] if dated else []
        cells = [_fields(*year, sex, str(band), table.item) for sex in table.sexes for band in table.bands]
        examinees, cases = (
            each.astype(int).reshape(len(table.areas), -1).tolist() for each in (table.examinees, table.cases)
        )
        for area, *counts in zip(
            map(_fields, table.areas.codes, table.areas.names), examinees, cases, strict=True
        ):
            sys.stdout.write(
                "".join([f"{area},{cell},{n},{d}{end}" for cell, n, d in zip(cells, *counts, strict=True)])
            )
