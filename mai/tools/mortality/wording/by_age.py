"""Mortality results as sentences and tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from mai.domain.ages import mid_ages
from mai.domain.counts import Sex
from mai.domain.items import UNNAMED_ITEM
from mai.domain.problems import Message
from mai.methods.curves import AgeCurve
from mai.methods.standardise import Estimate, ModelYear
from mai.present.names import item_name, year_name
from mai.present.tables import Column, Sheet, headed, named, with_limits
from mai.text import Translator
from mai.tools.mortality.data.series import Series
from mai.tools.mortality.methods import death_rates
from mai.tools.mortality.methods.gompertz import FIT_FROM, PER, Curve, age_reached, age_shift, crossing_age

SHIFT_AGE = 60
# These keys name a finding in a health check, but a disease among causes of death.
_CAUSE_NAMES = {"liver": "mortality.liver", "kidney": "mortality.kidney", UNNAMED_ITEM: "mortality.unnamed"}
Fits = Mapping[str, Curve | Message]  # by the name shown


def cause_name(cause: str, t: Translator) -> str:
    return t(_CAUSE_NAMES[cause]) if cause in _CAUSE_NAMES else item_name(cause, t)


def calendar_year(year: int, t: Translator) -> str:
    """Deaths are counted by calendar year: 令和2年（2020年）."""
    return year_name(year, t).replace("年度", "年").removeprefix("FY")


def spread(name: str, values: Estimate | Sequence[float], factor: float = 1) -> dict[str, Any]:
    """An estimate and its limits, as three columns."""
    three = vars(values).values() if isinstance(values, Estimate) else values
    return {
        key: factor * value for key, value in zip((name, f"{name}_low", f"{name}_high"), three, strict=True)
    }


def limited(t: Translator, key: str, decimals: int = 1) -> list[Column]:
    column = named(t, f"mortality.{key}", "number", decimals)
    brief = t(f"mortality.{key}_brief") if key in ("crude", "adjusted", "ypll") else ""
    return with_limits(replace(column, brief=brief), f"{key}_", t)


def fit_figures(fit: Curve | Message, t: Translator) -> dict[str, Any]:
    """Under the command line's column names, which are public."""
    nothing = (math.nan,) * 3
    k, tau, doubling = (fit.k, fit.tau, fit.doubling_years) if isinstance(fit, Curve) else (nothing,) * 3
    figures = {"k": k[0], "tau": tau[0]} | spread("k", k) | spread("tau", tau) | spread("doubling", doubling)
    if isinstance(fit, Message):
        return figures | {"r_squared": math.nan, "life_expectancy": math.nan, "method": "", "note": t(fit)}
    note = t.sentences(*map(t, fit.warnings))
    return figures | {
        "r_squared": fit.r_squared,
        "life_expectancy": fit.life_expectancy,
        "method": fit.method,
        "note": note,
    }


def fit_sheet(fits: Fits, invented: bool, t: Translator) -> Sheet:
    frame = pd.DataFrame([{"series": name} | fit_figures(fit, t) for name, fit in fits.items()])
    frame["method"] = [method and t(f"mortality.{method}") for method in frame["method"]]
    columns = [named(t, "series"), *limited(t, "k", 4), *limited(t, "tau", 2), *limited(t, "doubling")]
    columns += [named(t, "mortality.r_squared", "number", 3), named(t, "mortality.life_expectancy", "number")]
    return Sheet(t("mortality.tab_curves"), frame, columns + headed(t, "regression.method", "note"), invented)


def fit_sentences(
    name: str, fit: Curve | Message, by_sex: Mapping[Sex, Curve | Message], t: Translator
) -> list[str]:
    if isinstance(fit, Message):
        return [t("mortality.about", name=name, reason=fit)]
    doubling, low, high = fit.doubling_years
    sentences = [t("mortality.not_rising", name=name)]
    if not math.isnan(low):
        sentences = [t("mortality.doubles", name=name, years=doubling, low=low, high=high)]
        sentences.append("" if fit.warnings else t("mortality.alone", years=fit.life_expectancy))
    men, women = by_sex.get("male"), by_sex.get("female")
    if isinstance(men, Curve) and isinstance(women, Curve) and (shift := age_shift(men, women, SHIFT_AGE)):
        (years, low, high), reached = shift, age_reached(men, women, SHIFT_AGE)
        sentences.append(
            t("mortality.shift", age=SHIFT_AGE, reached=reached, years=years, low=low, high=high)
        )
    return sentences


def crossing_sheet(fits: Fits, invented: bool, t: Translator) -> Sheet:
    curves = {name: fit for name, fit in fits.items() if isinstance(fit, Curve)}
    rows = []
    for pair in combinations(curves, 2):
        younger, older = sorted(pair, key=lambda name: curves[name].terms[1])
        if age := crossing_age(curves[younger], curves[older]):
            rows.append({"higher_before": younger, "higher_after": older} | spread("crossing", age))
    columns = headed(t, "mortality.higher_before", "mortality.higher_after") + limited(t, "crossing")
    return Sheet.of_rows(t("mortality.crossings"), rows, columns, invented)


def points_sheet(observed: Mapping[str, Series], fits: Fits, invented: bool, t: Translator) -> Sheet:
    rows = []
    for name, one in observed.items():
        fit, ages = fits[name], mid_ages(one.bands)
        fitted = fit.rate(ages) if isinstance(fit, Curve) else np.full(len(ages), np.nan)
        notes = np.broadcast_to(np.where(one.hidden, t("mortality.hidden"), ""), len(ages))
        figures = zip(one.bands, one.rates, fitted, notes, strict=True)
        rows += [(name, t(band.label), *rates) for band, *rates in figures if band.start >= FIT_FROM]
    columns = headed(t, "series", "age_band") + [
        named(t, f"mortality.{key}", "number") for key in ("rate", "fitted")
    ]
    return Sheet.of_rows(t("mortality.rate"), rows, columns + headed(t, "note"), invented)


def curve_sheet(curves: Mapping[str, AgeCurve], invented: bool, t: Translator) -> Sheet:
    rows = [
        {"series": name, "age_band": t(band.label), "population": people, "deaths": deaths}
        | spread("rate", rates, PER)
        | {"note": t("mortality.hidden_or_missing") if math.isnan(deaths) else ""}
        for name, its in curves.items()
        for band, people, deaths, *rates in zip(
            its.bands, its.examinees, its.cases, its.prevalence, its.low, its.high, strict=True
        )
    ]
    counts = [named(t, f"mortality.{key}", "count") for key in ("population", "deaths")]
    columns = [*headed(t, "series", "age_band"), *counts, *limited(t, "rate"), *headed(t, "note")]
    return Sheet.of_rows(t("mortality.rate"), rows, columns, invented)


def hiding_note(total: float, t: Translator) -> str:
    """For the figures over all ages of a series that has hidden bands."""
    return t("mortality.hidden" if math.isnan(total) else "mortality.partly_hidden")


def rates_sheet(
    causes: Mapping[str, tuple[Series, Series | None]],
    model: ModelYear,
    target_age: int,
    invented: bool,
    t: Translator,
) -> Sheet:
    """Each series comes with the deaths of all causes in the same people, if they are known."""
    rows = []
    for name, (one, total) in causes.items():
        row: dict[str, Any] = {"series": name, "deaths": float(one.total), "note": ""}
        row |= spread("crude", one.crude(), PER)
        row |= spread("adjusted", one.adjusted(model), PER) | spread("ypll", one.ypll(model, target_age), PER)
        if total and total.bands == one.bands:
            row |= spread("share", death_rates.share_of_deaths(one.total, total.total))
        if not one.counted:
            row = {key: row[key] for key in ("series", "adjusted", "ypll")} | {
                "note": t("mortality.rates_only")
            }
        elif one.hidden.any():
            row["note"] = hiding_note(row["deaths"], t)
        elif np.isnan(row["adjusted_low"]):
            row["note"] = t(
                "mortality.bands_missing" if np.isnan(row["adjusted"]) else "mortality.few_deaths"
            )
        rows.append(row)
    columns = [named(t, "series"), named(t, "mortality.deaths", "count")]
    columns += limited(t, "crude") + limited(t, "adjusted")
    columns += (
        with_limits(named(t, "mortality.share", "percent"), "share_", t)
        if any("share" in row for row in rows)
        else []
    )
    columns += [*limited(t, "ypll", 0), named(t, "note")]
    return Sheet.of_rows(t("mortality.tab_rates"), rows, columns, invented)


def life_sheet(one: Series, invented: bool, t: Translator) -> Sheet:
    frame = one.life_table().assign(age_band=[t(band.label) for band in one.bands], rate=one.rates)
    frame["note"] = np.where(frame["hidden"], t("mortality.hidden"), "")
    expectancy = with_limits(named(t, "mortality.expectancy", "number", 2), "", t)
    columns = [
        *headed(t, "age_band"),
        named(t, "mortality.rate", "number"),
        named(t, "mortality.dying", "number", 5),
    ]
    columns += [named(t, "mortality.survivors", "count"), *expectancy[: 3 if one.counted else 1]]
    columns += headed(t, "note") if one.hidden.any() else []
    return Sheet(t("mortality.tab_life"), frame, columns, invented)


def hiding_notes(hide_below: int, t: Translator) -> list[tuple[str, str]]:
    return [(t("tools.hiding"), t("mortality.hiding_text", count=hide_below))] if hide_below else []
