"""`mai mortality`: the exponential fit of every series in some files of deaths."""

import argparse
from collections.abc import Iterator

import pandas as pd

from mai.commands.files import add_file_options, asking, input_files
from mai.commands.hiding import add_hiding_options, hide_below
from mai.commands.streams import add_out_option, out_kind, print_problems, put_frame, write_file
from mai.domain.items import UNNAMED_ITEM
from mai.domain.problems import InputError, Message, Problem
from mai.exports.spreadsheets import to_xlsx
from mai.present.notes import source_notes
from mai.text import Translator
from mai.tools.mortality.data.deaths import Deaths
from mai.tools.mortality.data.hiding import Guard
from mai.tools.mortality.data.series import Series
from mai.tools.mortality.wording.by_age import fit_figures, fit_sheet, hiding_notes


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    add_file_options(parser, t)
    parser.add_argument("--current-areas", action="store_true", help=t("mortality.current_areas"))
    add_hiding_options(parser, t)
    add_out_option(parser, t)


def _every_series(deaths: Deaths, threshold: int) -> Iterator[tuple[dict[str, str], Series]]:
    guards = {year: Guard(deaths, year, threshold) for year in deaths.years}
    for table in deaths.tables:
        for code, name in zip(table.areas.codes, table.areas.names, strict=True):
            for sex in table.sexes:
                group = {
                    "year": str(table.year or ""),
                    "area_code": code,
                    "area_name": name,
                    "cause": "" if table.item == UNNAMED_ITEM else table.item,
                    "sex": "" if table.sexes == ("all",) else sex,
                }
                one = guards[table.year].series(table, sex, code)
                assert one
                yield group, one


def run(args: argparse.Namespace, t: Translator) -> None:
    kind = out_kind(args, "csv", "xlsx")
    with asking(args, t) as inquiries:
        deaths = Deaths.read(input_files(args), inquiries, args.current_areas)
    print_problems(deaths.problems, t)
    groups, fits = zip(
        *((group, one.fit()) for group, one in _every_series(deaths, hide_below(args))), strict=True
    )
    names = [" ".join(filter(None, group.values())) or deaths.loaded.file for group in groups]
    if all(isinstance(fit, Message) and fit.key != "mortality.hidden" for fit in fits):
        raise InputError(fits[0], deaths.loaded.file)
    frame = pd.DataFrame([group | fit_figures(fit, t) for group, fit in zip(groups, fits, strict=True)])
    notes = [(name, note) for name, note in zip(names, frame["note"], strict=True) if note]
    print_problems([Problem(Message("mortality.about", name=name, reason=note)) for name, note in notes], t)
    if kind == "xlsx":
        sheet = fit_sheet(dict(zip(names, fits, strict=True)), deaths.invented, t)
        about = [*source_notes([deaths.tables[0].source], t), *hiding_notes(hide_below(args), t)]
        write_file(args.out, to_xlsx([sheet], [*about, (t("tools.method"), t("mortality.fit_method"))], t))
    frame = frame.drop(columns=[name for name in groups[0] if (frame[name] == "").all()])
    put_frame(frame.assign(invented=deaths.invented), args.out if kind == "csv" else None)
