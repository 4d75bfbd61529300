"""Death rates by age with their exponential fits, and life expectancy by age."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd

from mai.charts import base
from mai.charts.base import Figure, axis, line_trace
from mai.domain.ages import mid_ages
from mai.text import Translator
from mai.tools.mortality.data.series import Series
from mai.tools.mortality.methods.gompertz import FIT_FROM, Curve
from mai.tools.mortality.wording.by_age import Fits

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "star", "triangle-down")


def fit_chart(observed: Mapping[str, Series], fits: Fits, invented: bool, t: Translator) -> Figure:
    """The same points and curves on a linear axis and on a logarithmic one."""
    traces = []
    for (name, one), colour, symbol in zip(observed.items(), cycle(base.SERIES), cycle(_SYMBOLS)):
        ages, fit = mid_ages(one.bands), fits[name]
        ages, rates = ages[ages > FIT_FROM], one.rates[ages > FIT_FROM]
        for panel in ("", "2"):
            where = {"xaxis": f"x{panel}", "yaxis": f"y{panel}", "legendgroup": base.plain(name)}
            marker = {"color": colour, "symbol": symbol, "size": 7}
            traces.append(
                line_trace(
                    ages, rates, colour, (name if not panel else ""), mode="markers", marker=marker, **where
                )
            )
            if isinstance(fit, Curve):
                smooth = np.linspace(ages[0], ages[-1], 50)
                traces.append(line_trace(smooth, fit.rate(smooth), colour, **where))
    return base.figure(
        traces,
        t,
        invented=invented,
        height=380,
        xaxis=axis(t("common.age"), domain=[0, 0.48]),
        yaxis=axis(t("mortality.rate"), rangemode="tozero", tickformat=",~r"),
        xaxis2=axis(t("common.age"), domain=[0.52, 1], anchor="y2"),
        yaxis2=axis(
            t("mortality.log_axis"), type="log", anchor="x2", side="right", dtick=1, tickformat=",~r"
        ),
    )


def life_chart(one: Series, table: pd.DataFrame, invented: bool, t: Translator) -> Figure:
    ages = [band.start for band in one.bands]
    traces = [line_trace(ages, table["expectancy"].to_numpy(), base.GREEN, mode="lines+markers")]
    if one.counted:
        traces.append(base.band(ages, table["low"].to_numpy(), table["high"].to_numpy(), base.GREEN))
    y = axis(t("mortality.expectancy"), rangemode="tozero")
    return base.figure(traces, t, invented=invented, height=280, xaxis=axis(t("common.age")), yaxis=y)
