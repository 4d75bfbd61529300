"""`mai mortality`: the exponential fit of every series in a file of deaths."""

import argparse
from pathlib import Path

import pandas as pd

from mai.commands.streams import print_frame, print_problems
from mai.domain.items import UNNAMED_ITEM
from mai.domain.problems import InputError, Message, Problem
from mai.readers.formats.input_file import InputFile
from mai.text import Translator
from mai.tools.mortality.data import Deaths, series
from mai.tools.mortality.wording.by_age import fit_figures


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")


def run(args: argparse.Namespace, t: Translator) -> None:
    deaths = Deaths.read(InputFile.at(args.file))
    print_problems(deaths.problems, t)
    rows, reasons = [], []
    for table in deaths.tables:
        for code, name in zip(table.areas.codes, table.areas.names, strict=True):
            for sex in table.sexes:
                one = series(table, sex, code)
                assert one
                fit = one.fit()
                group = {
                    "year": str(table.year or ""),
                    "area_code": code,
                    "area_name": name,
                    "cause": "" if table.item == UNNAMED_ITEM else table.item,
                    "sex": "" if table.sexes == ("all",) else sex,
                }
                rows.append(group | fit_figures(fit, t))
                reasons += [fit] if isinstance(fit, Message) else []
                if note := rows[-1]["note"]:
                    about = " ".join(filter(None, group.values())) or args.file.name
                    print_problems([Problem(Message("table.area_fault", name=about, reason=str(note)))], t)
    if len(reasons) == len(rows):
        raise InputError(reasons[0], args.file.name)
    frame = pd.DataFrame(rows).assign(invented=deaths.invented)
    print_frame(frame.drop(columns=[name for name in group if (frame[name] == "").all()]))
