"""One area: its age curve, its place among all areas for each item, and its years."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mai.charts import base
from mai.charts.base import Figure, Trace, axis, plain
from mai.charts.marks import status_marker
from mai.domain.ages import mid_ages
from mai.domain.arrays import Floats
from mai.methods.analysis import Analysis
from mai.methods.curves import AgeCurve
from mai.methods.figures import FIGURES, by_key, limits_of
from mai.methods.standardise import Estimate
from mai.present.findings import reference_name
from mai.present.names import finding_name, year_name
from mai.present.onset import PER
from mai.present.profile import Profile, reference_label
from mai.present.status import FLAGGED, statuses
from mai.text import Translator

_OWN = {"color": base.GREEN, "width": 2.5}
_PREFECTURE = {"color": base.PURPLE, "width": 1.8, "dash": "dot"}
_REFERENCE = {"color": base.GREY, "width": 1.8, "dash": "dash"}
_TITLES = {"mai": "column.mai", "adjusted_prevalence": "chart.adjusted"}


def _series(name: str, x: Any, values: Floats, line: dict[str, Any]) -> Trace:
    """`values` holds the estimate, the lower limit and the upper limit."""
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": plain(name),
        "x": x,
        "y": values[0],
        "error_y": base.error_bars(*values),
        "line": line,
        "marker": {"size": 7 if line is _OWN else 4},
        "hovertemplate": "%{y:.1f}<extra></extra>",
    }


def curve_chart(
    curves: Mapping[str, AgeCurve],
    invented: bool,
    t: Translator,
    height: int = 320,
    scale: float = 100,
    title: str = "",
) -> Figure:
    """The first curve is the area's and the last the reference."""
    bands = next(iter(curves.values())).bands
    lines = [_OWN, _PREFECTURE, _REFERENCE] if len(curves) > 2 else [_OWN, _REFERENCE]
    traces = [
        _series(name, mid_ages(bands), scale * np.array([curve.prevalence, curve.low, curve.high]), line)
        for (name, curve), line in zip(curves.items(), lines, strict=False)
    ]
    edges = [*(band.start for band in bands), bands[-1].start + bands[-1].width]
    return base.figure(
        traces,
        t,
        invented=invented,
        height=height,
        steady=len(curves) < 3,
        xaxis=axis(t("common.age"), tickvals=edges[:: len(edges) // 12 + 1], range=[edges[0], edges[-1]]),
        yaxis=axis(title or t("chart.prevalence"), rangemode="tozero"),
    )


def onset_chart(ages: Sequence[int], series: Mapping[str, Estimate], invented: bool, t: Translator) -> Figure:
    """The last series is the reference."""
    traces = []
    for (name, its), line in zip(series.items(), [_OWN, _REFERENCE][-len(series) :], strict=True):
        traces.append(base.band(ages, PER * its.low, PER * its.high, str(line["color"])))
        traces.append(base.line_trace(ages, PER * its.value, "", name, line=line, mode="lines+markers"))
    vertical = axis(t("onset.axis"), rangemode="tozero") | {"zeroline": True}
    return base.figure(
        traces, t, invented=invented, height=300, xaxis=axis(t("common.age"), tickvals=ages), yaxis=vertical
    )


def _with_limits(analysis: Analysis, code: str, figure: str) -> Floats:
    row, factor = analysis.counts.areas.positions.get(code), 100 if FIGURES[figure].style == "percent" else 1
    columns = (by_key(analysis.columns)[key] for key in (figure, *limits_of(figure)))
    return np.array([np.nan if row is None else factor * values[row] for values in columns])


def year_chart(profile: Profile, figure: str, t: Translator) -> Figure:
    """The "mai" or the "adjusted_prevalence" over the years, against all areas."""
    years = list(profile.years)
    traces = [
        _series(
            name, years, np.array([_with_limits(each, code, figure) for each in analyses.values()]).T, line
        )
        for name, code, analyses, line in (
            (profile.name, profile.code, profile.years, _OWN),
            (reference_label(profile.analysis, t), "all", profile.overall_years, _REFERENCE),
        )
    ]
    return base.figure(
        traces,
        t,
        invented=profile.invented,
        height=280,
        xaxis=axis(
            t("column.year"), tickvals=years, ticktext=[year_name(year, t, short=True) for year in years]
        ),
        yaxis=axis(t(_TITLES[figure])),
    )


def _spine(analysis: Analysis, code: str, figure: str, y: int, axes: dict[str, str]) -> list[Trace]:
    """One row, scaled so that the reference is at 0 and the furthest area at ±1."""
    values, own = by_key(analysis.columns)[figure][analysis.assessed], _with_limits(analysis, code, figure)
    if np.isnan(values).all():
        return []
    centre = analysis.pooled_mai if figure == "mai" else 100
    reach = max(float(np.nanmax(np.abs(np.append(values, own[0]) - centre))), 1e-9)
    least, lower, upper, most = (np.nanquantile(values, [0, 0.25, 0.75, 1]) - centre) / reach
    common = {"type": "scatter", "hoverinfo": "skip", "showlegend": False, **axes}
    traces = [
        {
            "mode": "lines",
            "x": ends,
            "y": [y, y],
            "line": {"width": width, "color": base.translucent(base.GREY, 0.4)},
        }
        | common
        for ends, width in (([least, most], 4), ([lower, upper], 14))
    ]
    if not np.isnan(own[0]):
        status = statuses(analysis)[analysis.counts.areas.positions[code]]
        marker = status_marker(status, 12) if status in FLAGGED else {"size": 9, "color": base.GREEN}
        at = np.clip((own[:, None] - centre) / reach, -1.05, 1.05)
        bars = base.error_bars(*at) | {"color": base.GREEN}
        traces.append({"mode": "markers", "x": at[0], "y": [y], "error_x": bars, "marker": marker} | common)
        text = f"{own[0]:.1f} ({centre:.1f})" if figure == "mai" else f"{own[0]:.0f}"
        traces.append(
            {"mode": "text", "x": [1.1], "y": [y], "text": [text], "textposition": "middle right"} | common
        )
    return traces


def spine_chart(profile: Profile, t: Translator) -> Figure:
    analyses = [each for each in profile.items.values() if isinstance(each, Analysis)]
    traces = []
    panels: dict[str, Any] = {}
    for figure, suffix, domain, ends, room in (
        ("standardised_ratio", "", [0, 0.45], ("spine_low", "spine_high"), 1.45),
        ("mai", "2", [0.48, 1], ("spine_young", "spine_old"), 1.9),
    ):
        for y, analysis in enumerate(analyses):
            traces += _spine(analysis, profile.code, figure, y, {"xaxis": f"x{suffix}", "yaxis": "y"})
        title = t(
            "profile.spine_mai" if figure == "mai" else "profile.spine_ratio",
            reference=reference_name(profile.analysis, t),
        )
        ticks = {"tickvals": [-0.8, 0.8], "ticktext": [t(f"chart.{end}") for end in ends], "showgrid": False}
        line = {"zeroline": True, "zerolinecolor": base.GREY, "zerolinewidth": 1.5}
        panels[f"xaxis{suffix}"] = (
            axis(title, domain=domain, range=[-1.1, room], side="top", fixedrange=True, **ticks) | line
        )
    names = [plain(finding_name(analysis.counts, t, short=True)) for analysis in analyses]
    rows = {"tickvals": list(range(len(names))), "ticktext": names, "range": [len(names) - 0.3, -0.6]}
    return base.figure(
        traces,
        t,
        invented=profile.invented,
        height=110 + 28 * len(names),
        yaxis=axis("", showgrid=False, fixedrange=True, **rows),
        **panels,
    )
