"""The simulator's sliders."""

from typing import Any

import streamlit as st

from mai.tools.simulator.methods import presets
from mai.tools.simulator.methods.model import END_AGE, FIRST_AGE, MODELS, SCENARIOS, Parameters, Rates
from mai.tools.simulator.wording import preset_name
from mai.ui.state import session
from mai.ui.text import PageText
from mai.ui.widgets import choose

_DEFAULTS: dict[str, Any] = {
    "mid_age": 55.5,
    "width": 17,
    "total_incidence": 0.15,
    "shape": "linear",
    "disease_at_79": 0.0,
    "all_at_79": 0.0,
    "disease_times": 1.0,
    "all_times": 1.0,
    "model": "published",
    "recovery": 0.0,
    "reference_age": END_AGE,
    "years": 40,
    "scenario": "common",
    "change_years": 15,
}
# Least, greatest, step and format.
_SLIDERS: dict[str, tuple[Any, Any, Any, str]] = {
    "mid_age": (40.5, 79.5, 1.0, "%.1f"),
    "width": (1, 39, 2, "%d"),
    "total_incidence": (0.01, 1.0, 0.01, "%.2f"),
    "disease_at_79": (0.0, 10.0, 0.02, "%.2f"),
    "all_at_79": (0.0, 200.0, 0.02, "%.1f"),
    "disease_times": (0.0, 10.0, 0.1, "×%.1f"),
    "all_times": (0.0, 5.0, 0.1, "×%.1f"),
    "recovery": (0.0, 0.3, 0.01, "%.2f"),
    "reference_age": (60, END_AGE, 1, "%d"),
    "years": (1, 60, 1, "%d"),
    "change_years": (1, 35, 1, "%d"),
}


def _slider(name: str, t: PageText) -> Any:
    least, greatest, step, digits = _SLIDERS[name]
    label = t.md(f"simulator.{name}")
    return st.slider(
        label, least, greatest, step=step, format=digits, key=f"sim_{name}", persist_state="session"
    )


def _pick(name: str, options: Any, t: PageText, **extra: Any) -> Any:
    return choose(
        t.md(f"simulator.{name}"), options, lambda each: t(f"simulator.{each}"), f"sim_{name}", **extra
    )


def _apply_preset() -> None:
    number = st.session_state["sim_preset"]
    if number is None:
        return
    preset = presets.PRESETS[number]
    disease, total = presets.LINEAR.get(preset.mortality, (0.0, 0.0))
    values = _DEFAULTS | {name: getattr(preset, name) for name in ("mid_age", "width", "total_incidence")}
    values |= {"disease_at_79": round(1000 * disease, 2), "all_at_79": round(1000 * total, 2), "preset": None}
    values["shape"] = "polynomial" if preset.mortality == "polynomial" else "linear"
    st.session_state.update({f"sim_{name}": value for name, value in values.items()})


def _mortality(t: PageText) -> tuple[Rates, Rates]:
    fitted = [rates[FIRST_AGE:END_AGE] for rates in session().fitted_mortality]
    shape = _pick("shape", ("linear", "polynomial", *(["fitted"] if fitted else [])), t)
    if shape == "linear":
        disease, total = (
            presets.linear_rates(_slider(name, t) / 1000) for name in ("disease_at_79", "all_at_79")
        )
        return disease, total
    curves = fitted if fitted and shape == "fitted" else presets.named_mortality("polynomial")
    multiples = [_slider(name, t) for name in ("disease_times", "all_times")]
    disease, total = (
        tuple(times * rate for rate in curve) for times, curve in zip(multiples, curves, strict=True)
    )
    return disease, total


def simulator_controls(t: PageText) -> Parameters:
    for name, value in _DEFAULTS.items():
        st.session_state.setdefault(f"sim_{name}", value)
    with st.sidebar:
        st.selectbox(
            t.md("simulator.preset"),
            range(len(presets.PRESETS)),
            None,
            lambda number: preset_name(presets.PRESETS[number], t),
            "sim_preset",
            on_change=_apply_preset,
            placeholder=t("controls.pick"),
        )
        incidence = [_slider(name, t) for name in ("mid_age", "width", "total_incidence")]
        years = _slider("years", t)
        scenario = _pick("scenario", SCENARIOS, t)
        change_years = _DEFAULTS["change_years"] if scenario == "common" else _slider("change_years", t)
        with st.expander(t.md("simulator.deaths_and_model")):
            model = _pick("model", MODELS, t, help=t.md("simulator.model_help"))
            deaths = _mortality(t)
            recovery = _slider("recovery", t) if model == "consistent" else 0
            reference_age = _slider("reference_age", t)
    mid_age, width, total = incidence
    return Parameters(
        mid_age, width, total, *deaths, recovery, model, reference_age, years, scenario, change_years
    )
