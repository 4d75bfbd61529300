"""`mai tabulate`: individual records to the long count table."""

import argparse
import csv
import io
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from mai.commands.criteria import add_criteria_options, chosen_criteria
from mai.commands.files import add_file_options, asking, input_files, show_progress
from mai.commands.streams import add_out_option, csv_output, out_kind, print_problems
from mai.domain.counts import CountTable
from mai.domain.problems import InputError, Message, Problem
from mai.exports.csv_text import inert
from mai.readers.loaded_file import LoadedFile
from mai.readers.records.checkups import read_records
from mai.readers.records.towns import TOWN_QUESTIONS, WHOLE_FILE
from mai.text import Translator
from mai.text.folding import folded


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_file_options(parser, t)
    add_criteria_options(parser, t)
    parser.add_argument("--area", metavar="CODE", help=t("records.option_area"))
    add_out_option(parser, t)


def _read(args: argparse.Namespace, t: Translator) -> LoadedFile:
    try:
        with asking(args, t, area=args.area) as inquiries:
            loaded = read_records(input_files(args), chosen_criteria(args), show_progress, inquiries)
    except InputError as error:
        found = error.problem
        blanks = dict(found.message.values)
        if getattr(blanks.get("question"), "key", "") not in TOWN_QUESTIONS:
            raise
        raise InputError(Message("records.area_option", **blanks), found.file, found.sheet) from error
    keys = {decision.key for layout in inquiries.layouts.values() for decision in layout.decisions}
    if args.area and WHOLE_FILE not in keys:
        print_problems([Problem(Message("records.area_unused"))], t)
    return loaded


@cache
def _fields(*texts: str) -> str:
    """Part of a CSV line. Labels repeat over a great many lines, so each is quoted once."""
    line = io.StringIO()
    csv.writer(line).writerow(map(inert, texts))
    return line.getvalue().removesuffix("\r\n")


def _lines(tables: Sequence[CountTable], t: Translator) -> Iterator[str]:
    """The heading, then each area's lines of each table."""
    dated, invented = any(table.year for table in tables), tables[0].source.invented
    head = ["area_code", "area_name", *["year"] * dated, "sex", "age_band", "item", "examinees", "cases"]
    yield _fields(*head, *["note"] * invented) + "\n"
    end = f",{_fields(t('common.invented'))}\n" if invented else "\n"
    for table in tables:
        year = [str(table.year or "")] * dated
        cells = [_fields(*year, sex, str(band), table.item) for sex in table.sexes for band in table.bands]
        tails = [f",{cell.replace('%', '%%')},%d,%d{end}" for cell in cells]
        pairs = np.stack([table.examinees, table.cases], axis=-1).astype(int).reshape(len(table.areas), -1)
        areas = map(_fields, table.areas.codes, table.areas.names)
        for area, counts in zip(areas, pairs.tolist(), strict=True):
            # One formatting for all of an area's lines is three times as fast as one for each.
            yield area.replace("%", "%%").join(["", *tails]) % tuple(counts)


def run(args: argparse.Namespace, t: Translator) -> None:
    out_kind(args, "csv")
    loaded = _read(args, t)
    print_problems([Problem(loaded.layout or Message("sheet.unread"), "info"), *folded(loaded.problems)], t)
    with csv_output(args.out) as stream:
        stream.writelines(_lines([table for table in loaded.tables if isinstance(table, CountTable)], t))
