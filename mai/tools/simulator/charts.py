"""A simulated run: incidence, prevalence over the years, the MAI, and its scatter by chance."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, Trace, axis, line_trace
from mai.domain.ages import mid_ages
from mai.methods.curves import AgeCurve
from mai.text import Translator
from mai.tools.simulator.methods.model import AGES, END_AGE, FIRST_AGE, Run
from mai.tools.simulator.methods.town_sampling import Scatter

_MID_AGES = AGES + 0.5
_INCIDENCE, _PREVALENCE, _TIME = ({"xaxis": f"x{n}", "yaxis": f"y{n}"} for n in ("2", "", "3"))


def _run_traces(run: Run, name: str, colour: str, dash: str) -> list[Trace]:
    """Prevalence first: it is the trace that the animation moves."""
    years = np.arange(1, len(run.prevalence) + 1)
    return [
        line_trace(_MID_AGES, 100 * run.prevalence[-1], colour, name, dash, **_PREVALENCE),
        line_trace(_MID_AGES, 100 * run.incidence[-1], colour, "", dash, **_INCIDENCE),
        line_trace(years, run.mai_by_year, colour, "", dash, **_TIME),
    ]


def _age_marks(run: Run, t: Translator) -> list[dict[str, Any]]:
    """The true mid-age and the MAI, each named on the side away from the other."""
    marks = [(run.parameters.mid_age, t("simulator.true_mid_age"), base.GREY, "dash", run.bias >= 0)]
    if run.mai >= FIRST_AGE:
        marks.append((run.mai, "MAI", base.VERMILION, "solid", run.bias < 0))
    return [
        {
            "type": "line",
            **{"x0": age, "x1": age, "yref": "paper", "y0": 0, "y1": 0.84},
            "line": {"color": colour, "dash": dash, "width": 1.5},
            "label": {
                "text": f" {name} ",
                "textposition": "end",
                "textangle": 0,
                "xanchor": "right" if on_left else "left",
                "yanchor": "bottom",
                "font": {"color": colour},
            },
        }
        for age, name, colour, dash, on_left in marks
    ]


def _moved_mark(run: Run, year: int) -> dict[str, Any]:
    """The MAI's line in that year's frame, if the chart has one."""
    mai = float(run.mai_by_year[year - 1])
    place = {"visible": mai >= FIRST_AGE, "x0": round(mai, 2), "x1": round(mai, 2)}
    return {"shapes": [{}, place]} if run.mai >= FIRST_AGE else {}


def run_chart(
    run: Run, pinned: Run | None, real: Mapping[str, AgeCurve], invented: bool, t: Translator
) -> Figure:
    """Three panels in one figure, which redraws in about the time of one."""
    p, years = run.parameters, len(run.prevalence)
    highest = [run.prevalence.max(), *(curve.high.max() for curve in real.values())]
    top = 125 * max(*highest, pinned.max_prevalence if pinned else 0) or 1

    def caption(year: int) -> Trace:
        text, mai = t("simulator.after_years", count=year), float(run.mai_by_year[year - 1])
        text = text if np.isnan(mai) else t("simulator.after_years_mai", after=text, mai=mai)
        return {"type": "scatter", "text": [text]}

    prevalence, *others = _run_traces(run, t("simulator.this_run"), base.GREEN, "solid")
    corner = {"mode": "text", "x": [END_AGE], "y": [top * 0.97], "textposition": "middle left"}
    traces = [prevalence, caption(years) | corner | {"showlegend": False, "hoverinfo": "skip"}, *others]
    traces.append(line_trace([1, years], [p.mid_age] * 2, base.GREY, "", "dash", **_TIME))
    if p.scenario != "common":
        virtual = 100 * run.virtual_incidence
        traces.append(
            line_trace(
                _MID_AGES[: len(virtual)],
                virtual,
                base.ORANGE,
                t("simulator.column_virtual"),
                "dashdot",
                **_INCIDENCE,
            )
        )
    if pinned:
        traces += _run_traces(pinned, t("simulator.pinned_run"), base.PURPLE, "dot")
    for (name, curve), colour in zip(real.items(), (base.VERMILION, base.BLUE), strict=False):
        limits = base.error_bars(*(100 * each for each in (curve.prevalence, curve.low, curve.high)))
        traces.append(
            line_trace(
                mid_ages(curve.bands),
                100 * curve.prevalence,
                colour,
                name,
                mode="lines+markers",
                error_y=limits,
            )
        )

    ages = {"dtick": 10, "range": [FIRST_AGE, END_AGE], "fixedrange": True}
    frames = [
        {
            "traces": [0, 1],
            "data": [{"type": "scatter", "y": (100 * row).round(2).tolist()}, caption(year)],
            "layout": _moved_mark(run, year),
        }
        for year, row in enumerate(run.prevalence, start=1)
    ]
    return base.figure(
        traces,
        t,
        invented=invented,
        height=390,
        steady=True,
        frames=frames,
        xaxis=axis(t("common.age"), domain=[0, 0.53], **ages),
        yaxis=axis(t("simulator.axis_prevalence"), range=[0, top], fixedrange=True),
        xaxis2=axis(t("common.age"), domain=[0.67, 1], anchor="y2", **ages),
        yaxis2=axis(
            t("simulator.axis_incidence"), domain=[0.62, 1], anchor="x2", rangemode="tozero", fixedrange=True
        ),
        xaxis3=axis(t("simulator.years"), domain=[0.67, 1], anchor="y3", fixedrange=True),
        yaxis3=axis(t("column.mai"), domain=[0, 0.4], anchor="x3", fixedrange=True),
        showlegend=bool(pinned or real or p.scenario != "common"),  # measuring one is a fifth of a redraw
        shapes=_age_marks(run, t),
        meta={"play": t("simulator.play")},
    )


def scatter_chart(scatter: Scatter, t: Translator) -> Figure:
    heights, edges = np.histogram(scatter.draws, bins=40)
    bars = {
        "type": "bar",
        "x": (edges[:-1] + edges[1:]) / 2,
        "y": heights,
        "marker": {"color": base.GREEN},
        "showlegend": False,
    }
    top = [0, int(heights.max())]
    ends = [scatter.low, scatter.low, np.nan, scatter.high, scatter.high]
    lines = [
        line_trace([scatter.true_mai] * 2, top, base.VERMILION, t("simulator.without_chance")),
        line_trace(ends, [*top, np.nan, *top], base.GREY, t("simulator.middle_95"), "dash"),
    ]
    reach = max(5, 1.5 * (scatter.high - scatter.true_mai), 1.5 * (scatter.true_mai - scatter.low))
    x = axis(t("column.mai"), range=[scatter.true_mai - reach, scatter.true_mai + reach])
    return base.figure([bars, *lines], t, height=320, xaxis=x, yaxis=axis(t("simulator.towns")), bargap=0.05)
