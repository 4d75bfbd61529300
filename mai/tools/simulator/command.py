"""`mai simulate`: one run of the simulator, as JSON."""

import argparse
import csv
import json
import math

from mai.commands.streams import add_out_option, csv_output, out_kind, write_file
from mai.text import Translator
from mai.tools.simulator.methods.model import MODELS, SCENARIOS, Parameters, simulate
from mai.tools.simulator.methods.presets import MORTALITIES, named_mortality

_OPTIONS = {
    "mid_age": float,
    "width": int,
    "total_incidence": float,
    "recovery": float,
    "model": str,
    "reference_age": int,
    "years": int,
    "scenario": str,
    "change_years": int,
}


def add_arguments(parser: argparse.ArgumentParser, t: Translator) -> None:
    for name, kind in _OPTIONS.items():
        default = getattr(Parameters(), name)
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            type=kind,
            default=default,
            choices={"model": MODELS, "scenario": SCENARIOS}.get(name),
            help=f"{t(f'simulator.{name}')} ({default})",
        )
    parser.add_argument(
        "--mortality", choices=MORTALITIES, default="none", help=f"{t('simulator.mortality')} (none)"
    )
    add_out_option(parser, t)


def run(args: argparse.Namespace, t: Translator) -> None:
    kind = out_kind(args, "json", "csv")
    disease, total = named_mortality(args.mortality)
    result = simulate(
        Parameters(
            disease_deaths=disease, all_deaths=total, **{name: getattr(args, name) for name in _OPTIONS}
        )
    )
    figures = {
        "mai": result.mai,
        "max_prevalence": result.max_prevalence,
        "peak_age": result.peak_age,
        "years_to_steady": result.years_to_steady,
        "bias": result.bias,
        "virtual_mean_age": None if math.isnan(result.virtual_mean_age) else result.virtual_mean_age,
    }
    if kind == "json":
        write_file(args.out, json.dumps(figures).encode() + b"\n")
    elif kind == "csv":
        with csv_output(args.out) as stream:
            csv.writer(stream, lineterminator="\n").writerows([figures.keys(), figures.values()])
    print(json.dumps(figures))
