"""A population pyramid."""

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, axis, plain
from mai.present.tables import Sheet
from mai.text import Translator


def pyramid_chart(sheet: Sheet, count: str, t: Translator) -> Figure:
    """The column `count` by age, men (or the first sex listed) to the left."""
    frame = sheet.frame
    sexes = sorted(dict.fromkeys(frame["sex"]), key=lambda sex: sex != t("common.male"))
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": plain(sex),
            "y": [plain(age) for age in frame["age_band"][frame["sex"] == sex]],
            "x": (values := frame[count][frame["sex"] == sex].to_numpy()) * (1 if at else -1),
            "customdata": values,
            "hovertemplate": "%{y}: %{customdata:,}<extra></extra>",
            "marker": {"color": base.SERIES[at % len(base.SERIES)]},
        }
        for at, sex in enumerate(sexes)
    ]
    most = max(float(frame[count].fillna(0).max()), 1)
    step = 10 ** np.floor(np.log10(most))
    ticks = np.arange(-10, 11) * max(step * (2 if most > 4 * step else 1 if most > 2 * step else 0.5), 1)
    x = axis(
        t(f"survey.{count}"),
        tickvals=ticks,
        ticktext=[f"{abs(tick):,.0f}" for tick in ticks],
        range=[-1.1 * most, 1.1 * most],
    )
    y = axis(
        "",
        type="category",
        categoryorder="array",
        categoryarray=list(map(plain, dict.fromkeys(frame["age_band"]))),
    )
    return base.figure(traces, t, invented=sheet.invented, xaxis=x, yaxis=y, barmode="relative", bargap=0.1)
