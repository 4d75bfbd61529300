"""`mai tabulate`: individual records to the long count table."""

import argparse
import csv
import sys
from pathlib import Path

import numpy as np

from mai.commands.criteria import add_criteria_options, chosen_criteria
from mai.commands.streams import print_problems
from mai.counts import CountTable
from mai.exports.csv_text import inert
from mai.problems import Message, Problem
from mai.readers.records import no_progress, read_records
from mai.readers.source import InputFile
from mai.text import Translator


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    add_criteria_options(parser, t)


def _show_progress(share: float) -> None:
    print(f"\r{share:.0%}", end="\r" if share == 1 else "", file=sys.stderr, flush=True)


def run(args: argparse.Namespace, t: Translator) -> None:
    progress = _show_progress if sys.stderr.isatty() else no_progress
    reading = read_records([InputFile.at(path) for path in args.files], chosen_criteria(args), progress)
    print_problems([Problem(reading.layout or Message("sheet.unread"), "info"), *reading.problems], t)
    tables = [table for table in reading.tables if isinstance(table, CountTable)]
    dated, invented = any(table.year for table in tables), tables[0].source.invented
    writer = csv.writer(sys.stdout, lineterminator="\n")
    head = ["area_code", "area_name", *["year"] * dated, "sex", "age_band", "item", "examinees", "cases"]
    writer.writerow(head + ["note"] * invented)
    note = [t("common.invented")] * invented
    for table in tables:
        cells = [
            (*[table.year] * dated, sex, str(band), inert(table.item))
            for sex in table.sexes
            for band in table.bands
        ]
        counts = (
            np.stack([table.examinees, table.cases], axis=-1).astype(int).reshape(len(table.areas), -1, 2)
        )
        for code, name, rows in zip(table.areas.codes, table.areas.names, counts.tolist(), strict=True):
            area = inert(code), inert(name)
            writer.writerows((*area, *cell, *row, *note) for cell, row in zip(cells, rows, strict=True))
