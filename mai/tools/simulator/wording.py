"""A simulated run in words and tables."""

import math

import numpy as np
import pandas as pd

from mai.methods.figures import Style
from mai.present.tables import Column, Notes, Sheet
from mai.text import Translator
from mai.tools.simulator.methods.model import AGES, Parameters, Run, simulate
from mai.tools.simulator.methods.presets import PRESETS, Preset, preset_parameters
from mai.tools.simulator.methods.town_sampling import Scatter

_STYLES: dict[str, tuple[Style, int]] = {
    "incidence": ("percent", 3),
    "prevalence": ("percent", 3),
    "virtual": ("percent", 3),
    "mai": ("number", 2),
}


def matching_preset(parameters: Parameters) -> Preset | None:
    def same(first: Parameters, second: Parameters) -> bool:
        pairs = ((vars(first)[name], value) for name, value in vars(second).items() if name != "change_years")
        return all(a == b if isinstance(a, str) else np.allclose(a, b, rtol=1e-9, atol=0) for a, b in pairs)

    shapes = (p for p in PRESETS if (p.mid_age, p.width) == (parameters.mid_age, parameters.width))
    return next((preset for preset in shapes if same(preset_parameters(preset), parameters)), None)


def preset_name(preset: Preset, t: Translator) -> str:
    deaths = t(f"simulator.deaths_{preset.mortality}")
    return t("simulator.preset_name", number=PRESETS.index(preset) + 1, width=preset.width, deaths=deaths)


def loaded(run: Run, t: Translator) -> list[str]:
    p, bias = run.parameters, run.mai - run.parameters.mid_age
    sentences = [
        t(
            "simulator.younger" if bias < 0 else "simulator.older",
            mid_age=p.mid_age,
            mai=run.mai,
            gap=abs(bias),
        )
    ]
    if p.scenario != "common":
        sentences.append(t(f"simulator.{p.scenario}_means", years=p.change_years))
    elif run.years_to_steady and p.years < run.years_to_steady:
        sentences.append(t("simulator.not_steady"))
    if p.scenario != "common" and not math.isnan(run.virtual_mean_age):
        sentences.append(t("simulator.virtual", age=run.virtual_mean_age))
    if p.recovery:
        sentences.append(t("simulator.recovery_means"))
    if p.scenario == "common" and run.max_prevalence > p.total_incidence * 1.001:
        sentences.append(t("simulator.above_total"))
    return sentences


def headline_figures(run: Run, t: Translator) -> dict[str, str]:
    steady = run.years_to_steady
    return {
        "mai": t("common.years_old", age=run.mai),
        "bias": t("simulator.signed_years", years=run.mai - run.parameters.mid_age),
        "max_prevalence": f"{run.max_prevalence:.1%} / {run.parameters.total_incidence:.1%}",
        "steady": t("simulator.in_years", years=steady) if steady else t("simulator.never_steady"),
    }


def printed_figures(preset: Preset, t: Translator) -> dict[str, str]:
    return {
        "mai": t("common.years_old", age=preset.printed_mai),
        "bias": t("simulator.signed_years", years=preset.printed_mai - preset.mid_age),
        "max_prevalence": f"{preset.printed_max_prevalence:.1%}",
        "steady": t("simulator.in_years", years=preset.printed_years),
    }


def _sheet(title: str, values: dict[str, object], t: Translator) -> Sheet:
    columns = [Column(key, t(f"simulator.column_{key}"), *_STYLES.get(key, ("count", 0))) for key in values]
    return Sheet(t(title), pd.DataFrame(values), columns, invented=True)


def run_sheets(run: Run, t: Translator) -> list[Sheet]:
    """Every year and age, then the last year with its virtual incidence."""
    years, ages = np.meshgrid(np.arange(1, len(run.prevalence) + 1), AGES, indexing="ij")
    virtual = np.pad(
        run.virtual_incidence, (0, len(AGES) - len(run.virtual_incidence)), constant_values=np.nan
    )
    whole: dict[str, object] = {
        "year": years.ravel(),
        "age": ages.ravel(),
        "incidence": run.incidence.ravel(),
        "prevalence": run.prevalence.ravel(),
        "mai": run.mai_by_year.repeat(len(AGES)),
    }
    last: dict[str, object] = {
        "age": AGES,
        "incidence": run.incidence[-1],
        "virtual": virtual,
        "prevalence": run.prevalence[-1],
    }
    return [_sheet("simulator.sheet_all", whole, t), _sheet("simulator.sheet_last", last, t)]


def scatter_sheet(scatter: Scatter, t: Translator) -> Sheet:
    return _sheet("simulator.tab_town", {"mai": scatter.draws}, t)


def presets_sheet(t: Translator) -> Sheet:
    rows = []
    for preset in PRESETS:
        run = simulate(preset_parameters(preset))
        printed = preset.printed_mai, preset.printed_max_prevalence, preset.printed_years
        computed = run.mai, run.max_prevalence, run.years_to_steady
        rows.append(
            (preset_name(preset, t), *(each for pair in zip(printed, computed, strict=True) for each in pair))
        )
    columns = [Column("run", t("simulator.run"))] + [
        Column(
            f"{side}_{key}",
            t(f"simulator.{side}_heading", figure=t(f"simulator.column_{key}")),
            "number",
            decimals,
        )
        for key, decimals in (("mai", 1), ("peak", 3), ("steady", 0))
        for side in ("printed", "computed")
    ]
    return Sheet.of_rows(t("simulator.tab_papers"), rows, columns)


def run_notes(run: Run, t: Translator) -> Notes:
    p = run.parameters
    settings = {
        "model": t(f"simulator.{p.model}"),
        "mid_age": p.mid_age,
        "width": p.width,
        "total_incidence": p.total_incidence,
        "disease_at_79": f"{1000 * p.disease_deaths[-1]:.2f}",
        "all_at_79": f"{1000 * p.all_deaths[-1]:.2f}",
        "recovery": p.recovery,
        "reference_age": p.reference_age,
        "years": p.years,
        "scenario": t(f"simulator.{p.scenario}"),
    }
    figures = [(t(f"simulator.figure_{name}"), value) for name, value in headline_figures(run, t).items()]
    method = (t("simulator.model"), t("simulator.model_help"))
    return [*((t(f"simulator.{name}"), str(value)) for name, value in settings.items()), *figures, method]
