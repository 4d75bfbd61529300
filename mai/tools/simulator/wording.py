"""A simulated run in words and tables."""

import math

import numpy as np
import pandas as pd

from mai.methods.figures import Style
from mai.present.tables import Column, Notes, Sheet
from mai.text import Translator
from mai.tools.simulator.methods.model import AGES, Run, simulate
from mai.tools.simulator.methods.presets import PRESETS, Preset, per_thousand_at_79, preset_parameters
from mai.tools.simulator.methods.town_sampling import Scatter

_STYLES: dict[str, tuple[Style, int]] = {
    "incidence": ("percent", 3),
    "prevalence": ("percent", 3),
    "virtual": ("percent", 3),
    "mai": ("number", 2),
}


def preset_name(preset: Preset, t: Translator) -> str:
    deaths = t(f"simulator.deaths_{preset.mortality}")
    return t("simulator.preset_name", number=PRESETS.index(preset) + 1, width=preset.width, deaths=deaths)


def _explanations(run: Run, t: Translator) -> list[str]:
    p, sentences = run.parameters, []
    if p.scenario != "common":
        sentences.append(t(f"simulator.{p.scenario}_means", years=p.change_years))
        if not math.isnan(run.virtual_mean_age):
            sentences.append(t("simulator.virtual", age=run.virtual_mean_age))
    elif run.years_to_steady and p.years < run.years_to_steady:
        sentences.append(t("simulator.not_steady"))
    if p.recovery:
        sentences.append(t("simulator.recovery_means"))
    if run.passes_total_incidence:
        sentences.append(t("simulator.above_total"))
    return sentences


def run_sentences(run: Run, t: Translator) -> list[str]:
    """The answer, then what explains it."""
    if not run.has_patients:
        return [t("simulator.no_patients")]
    side = "simulator.younger" if run.bias < 0 else "simulator.older"
    answer = t(side, mid_age=run.parameters.mid_age, mai=run.mai, gap=abs(run.bias))
    return [answer, t.sentences(*_explanations(run, t))]


def headline_figures(run: Run, t: Translator) -> dict[str, str]:
    steady = run.years_to_steady
    return {
        "mai": t("common.years_old", age=run.mai) if run.has_patients else "–",
        "bias": t("simulator.signed_years", years=run.bias) if run.has_patients else "–",
        "max_prevalence": f"{run.max_prevalence:.1%}",
        "steady": t("simulator.in_years", years=steady) if steady else t("simulator.never_steady"),
    }


def printed_figures(preset: Preset, t: Translator) -> dict[str, str]:
    return {
        "mai": t("common.years_old", age=preset.printed_mai),
        "bias": t("simulator.signed_years", years=preset.printed_bias),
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
        "disease_at_79": per_thousand_at_79(p.disease_deaths),
        "all_at_79": per_thousand_at_79(p.all_deaths),
        "recovery": p.recovery,
        "reference_age": p.reference_age,
        "years": p.years,
        "scenario": t(f"simulator.{p.scenario}"),
    }
    if p.scenario != "common":
        settings["change_years"] = p.change_years
    figures = [(t(f"simulator.figure_{name}"), value) for name, value in headline_figures(run, t).items()]
    method = (t("simulator.model"), t("simulator.model_help"))
    return [*((t(f"simulator.{name}"), str(value)) for name, value in settings.items()), *figures, method]
