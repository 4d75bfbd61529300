"""The distribution as SVG, which a browser shows in a tenth of the time that Plotly takes to draw it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from mai.charts import base
from mai.charts.distribution import BAR_COLOURS, TYPE, Distribution, Line
from mai.charts.marks import flag_mark
from mai.charts.svg import Mark, code_of, framed, mark_svg, text_svg
from mai.charts.ticks import round_ticks
from mai.geo.labels import text_width
from mai.present.status import FLAGGED, STATUSES, Status, status_name
from mai.text import Translator

_WIDTH, _HEIGHT = 450, 410
_TOP, _RIGHT = 38, _WIDTH - 12
_FEWEST_LINES, _TALLEST = 4, 7.5  # the tallest bar is as high as this many lines
_SMALL, _KEY_ROW, _NOTE_ROW = 11, 16, 13
_MIDDLE, _END = 'text-anchor="middle"', 'text-anchor="end"'


@dataclass(frozen=True)
class _Frame:
    span: tuple[float, float]
    left: float
    ground: float  # of the bars
    step: float  # from one line to the next
    bottom: float

    def x(self, mai: float) -> float:
        share = (mai - self.span[0]) / (self.span[1] - self.span[0])
        return self.left + min(max(share, 0), 1) * (_RIGHT - self.left)


def _rule(x: float, y: float, to_x: float, to_y: float, more: str = "") -> str:
    return f'<path d="M{x:.1f} {y:.1f}L{to_x:.1f} {to_y:.1f}" stroke="{base.GREY}" {more}/>'


def _mark(code: str, x: float, y: float, status: Status) -> str:
    dot = Mark(code, x, y, "circle", 8, base.STATUS_COLOURS[status], base.OUTLINE)
    return mark_svg(flag_mark(code, (x, y), status, 11) if status in FLAGGED else dot)


def _bars(chart: Distribution, frame: _Frame, t: Translator) -> Iterator[str]:
    tallest = max((bar.below + bar.areas for bar in chart.bars), default=1)
    unit = (frame.ground - _TOP - 4) / tallest
    for count in round_ticks([0, max(tallest, 4)], 4)[1:]:
        if count <= tallest:
            words = t("chart.count_of_areas", count=int(count))
            yield text_svg(words, frame.left - 6, frame.ground - count * unit, _SMALL, _END)
    for bar in chart.bars:
        left, right = frame.x(bar.left), frame.x(bar.right)
        top, gap = frame.ground - (bar.below + bar.areas) * unit, (right - left) / 20
        height = max(bar.areas * unit, 1.5)  # one area among 1,741 must still show
        place = f'x="{left + gap:.1f}" y="{top:.1f}" width="{18 * gap:.1f}" height="{height:.1f}"'
        tip = f"<title>{t(f'names.{bar.group}')}: {bar.areas}</title>"
        yield f'<rect {place} fill="{BAR_COLOURS[bar.group]}">{tip}</rect>'


def _limits(chart: Distribution, frame: _Frame, t: Translator) -> Iterator[str]:
    if math.isnan(chart.limits[0]):
        return
    names = t("chart.lower_limit"), t("chart.upper_limit")
    places, widths = list(map(frame.x, chart.limits)), [text_width(name, _SMALL) + 6 for name in names]
    apart = max(sum(widths) / 2 - (places[1] - places[0]), 0) / 2
    upper = min(places[1] + apart, _WIDTH - widths[1] / 2)
    middles = min(places[0] - apart, upper - sum(widths) / 2), upper
    for name, limit, x, middle in zip(names, chart.limits, places, middles, strict=True):
        yield _rule(x, _TOP, x, frame.bottom, 'stroke-dasharray="6 5"')
        yield text_svg(name, middle, _TOP - 24, _SMALL, _MIDDLE)
        yield text_svg(f"{limit:.1f}", middle, _TOP - 10, _SMALL, _MIDDLE)


def _line(line: Line, y: float, frame: _Frame) -> Iterator[str]:
    own = line.points[0] if line.is_one_area else None
    if line.is_chosen:
        place = f'y="{y - frame.step / 2:.1f}" width="{_WIDTH}" height="{frame.step:.1f}"'
        yield f'<rect class="chosen-line" {place} fill="{base.CHOSEN_TINT}"/>'
    yield text_svg(line.name, frame.left - 6, y, TYPE, _END + code_of(own.code if own else ""))
    if own and not math.isnan(own.low + own.high):
        yield _rule(frame.x(own.low), y, frame.x(own.high), y, 'stroke-width="1.4"')
    for point in sorted(line.points, key=lambda point: -STATUSES.index(point.status)):
        yield _mark(point.code, frame.x(point.mai), y, point.status)


def _axis(chart: Distribution, frame: _Frame, t: Translator) -> Iterator[str]:
    yield _rule(frame.left, frame.bottom, _RIGHT, frame.bottom, 'opacity=".4"')
    for tick in round_ticks(chart.span, 7):
        if chart.span[0] <= tick <= chart.span[1]:
            yield text_svg(f"{tick:g}", frame.x(tick), frame.bottom + 11, TYPE, _MIDDLE)
    yield text_svg(t("chart.distribution_axis"), (frame.left + _RIGHT) / 2, frame.bottom + 31, TYPE, _MIDDLE)
    for at, note in enumerate(reversed(chart.notes)):
        yield text_svg(note, _RIGHT, _HEIGHT - (at + 0.5) * _NOTE_ROW, 10, _END, base.GREY)


def _key(chart: Distribution, t: Translator) -> list[str]:
    """In two columns under the chart. A bar's colour is a strip, since a square means HU."""
    marked = {point.status for line in chart.lines for point in line.points}
    entries = [(_mark("", 0, 0, flag), status_name(flag, t)) for flag in FLAGGED if flag in marked]
    entries += [
        (f'<rect x="-8" y="-2.5" width="16" height="5" fill="{colour}"/>', t(f"names.{group}"))
        for group, colour in BAR_COLOURS.items()
        if any(bar.group == group for bar in chart.bars)
    ]
    places = ((10 + at % 2 * _WIDTH / 2, _HEIGHT + (at // 2 + 0.7) * _KEY_ROW) for at in range(len(entries)))
    return [
        f'<g transform="translate({x:.1f} {y:.1f})">{sample}{text_svg(name, 13, 0, _SMALL)}</g>'
        for (sample, name), (x, y) in zip(entries, places, strict=True)
    ]


def distribution_svg(chart: Distribution, t: Translator, saved: bool = False) -> str:
    """A `saved` picture has a key, which on the page the map gives, and no heading or chosen line."""
    left = max([70, *(text_width(line.name, TYPE) for line in chart.lines)]) + 14
    bottom, lines = _HEIGHT - 42 - len(chart.notes) * _NOTE_ROW, max(len(chart.lines), _FEWEST_LINES)
    step = (bottom - _TOP) / (_TALLEST + lines + 0.4)
    frame = _Frame(chart.span, left, _TOP + _TALLEST * step, step, bottom)
    title, key = t("chart.distribution"), _key(chart, t) if saved else []
    parts = [
        "" if saved else text_svg(title, 0, _TOP - 24, _SMALL, 'font-weight="bold"'),
        text_svg(chart.whose, 0, _TOP - 10, _SMALL),
        *_bars(chart, frame, t),
        *_limits(chart, frame, t),
        *_axis(chart, frame, t),
        *key,
    ]
    for at, line in enumerate(chart.lines):
        parts += _line(
            line._replace(is_chosen=False) if saved else line, frame.ground + (at + 0.8) * step, frame
        )
    return framed((_WIDTH, _HEIGHT + math.ceil(len(key) / 2) * _KEY_ROW + 4 * saved), title, "".join(parts))
