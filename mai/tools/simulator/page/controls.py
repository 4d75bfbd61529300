"""The simulator's sliders."""

from typing import Any

import streamlit as st

from mai.tools.simulator.methods import presets
from mai.tools.simulator.methods.model import END_AGE, FIRST_AGE, MODELS, SCENARIOS, Parameters, Rates
from mai.tools.simulator.wording import preset_name
from mai.ui.state import session
from mai.ui.text import PageText
from mai.ui.widgets import choose, resend_if_renamed

RESULTS = "simulator_results"  # the fragment that a slider redraws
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
_MAIN = ("mid_age", "width", "total_incidence", "years")


def _redraw_results() -> None:
    if st.session_state.get("sim_preset") is None:  # else its box must be emptied too
        st.rerun(RESULTS)


def _slider(name: str, t: PageText) -> None:
    least, greatest, step, digits = _SLIDERS[name]
    label = t.md(f"simulator.{name}")
    if name not in _MAIN:  # else a slider that appears late starts at its minimum
        st.session_state[f"sim_{name}"] = _value(name)
    st.slider(
        label,
        least,
        greatest,
        step=step,
        format=digits,
        key=f"sim_{name}",
        on_change=_redraw_results,
        persist_state="session",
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
    values = _DEFAULTS | {name: getattr(preset, name) for name in ("mid_age", "width", "total_incidence")}
    if preset.mortality == "polynomial":
        values["shape"] = "polynomial"
    else:
        rates = map(presets.per_thousand_at_79, presets.named_mortality(preset.mortality))
        values["disease_at_79"], values["all_at_79"] = rates
    st.session_state.update({f"sim_{name}": value for name, value in values.items()})


def _preset_box(t: PageText) -> None:
    """It names a published run for as long as the controls stand at that run's values."""
    number = st.session_state.get("sim_preset")
    if number is not None and presets.matching_preset(chosen_parameters()) is not presets.PRESETS[number]:
        st.session_state["sim_preset"] = None
    names = [preset_name(preset, t) for preset in presets.PRESETS]
    resend_if_renamed("sim_preset", names)
    st.selectbox(
        t.md("simulator.preset"),
        range(len(names)),
        None,
        names.__getitem__,
        "sim_preset",
        on_change=_apply_preset,
        placeholder=t("simulator.pick_preset"),
        persist_state="session",
    )


def _shapes() -> tuple[str, ...]:
    return ("linear", "polynomial", *(["fitted"] if session().fitted_mortality else []))


def _value(name: str) -> Any:
    return st.session_state[f"sim_{name}"]


def _rare_controls(t: PageText) -> None:
    model = _pick("model", MODELS, t, help=t.md("simulator.model_help"))
    linear = _pick("shape", _shapes(), t) == "linear"
    for name in ("disease_at_79", "all_at_79") if linear else ("disease_times", "all_times"):
        _slider(name, t)
    if model == "consistent":
        _slider("recovery", t)
    _slider("reference_age", t)


def uses_fitted_mortality() -> bool:
    return _value("shape") == "fitted" and "fitted" in _shapes()


def _mortality() -> tuple[Rates, Rates]:
    if uses_fitted_mortality():
        disease, total = (rates[FIRST_AGE:END_AGE] for rates in session().fitted_mortality)
    elif _value("shape") == "polynomial":
        disease, total = presets.named_mortality("polynomial")
    else:
        linear = presets.linear_from_per_thousand
        return linear(_value("disease_at_79")), linear(_value("all_at_79"))
    return presets.multiplied(disease, _value("disease_times")), presets.multiplied(
        total, _value("all_times")
    )


def simulator_controls(t: PageText) -> None:
    for name, value in _DEFAULTS.items():
        st.session_state.setdefault(f"sim_{name}", value)
    with st.sidebar:
        for name in _MAIN:
            _slider(name, t)
        if _pick("scenario", SCENARIOS, t) != "common":
            _slider("change_years", t)
        _preset_box(t)
        more = st.expander(t.md("simulator.deaths_and_model"), key="sim_more", on_change="rerun")
        if more.open:  # folded sliders would cost a redraw too
            with more:
                _rare_controls(t)


def chosen_parameters() -> Parameters:
    plain = (
        "mid_age",
        "width",
        "total_incidence",
        "model",
        "reference_age",
        "years",
        "scenario",
        "change_years",
    )
    disease, total = _mortality()
    return Parameters(
        disease_deaths=disease,
        all_deaths=total,
        recovery=_value("recovery") if _value("model") == "consistent" else 0,
        **{name: _value(name) for name in plain},
    )
