"""`mai simulate`: one run of the simulator, as JSON."""

import argparse
import json
import math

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


def run(args: argparse.Namespace, t: Translator) -> None:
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
        "bias": result.mai - args.mid_age,
        "virtual_mean_age": None if math.isnan(result.virtual_mean_age) else result.virtual_mean_age,
    }
    print(json.dumps(figures))
