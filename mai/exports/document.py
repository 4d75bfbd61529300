"""What a briefing or a report says, apart from its medium. Slides, workbook and HTML are drawn from this."""

import datetime
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from mai.exports.measure import ems, line_count
from mai.present.tables import Notes, Sheet
from mai.text import Translator

if TYPE_CHECKING:
    from mai.charts.map_drawing import MapDrawing

INK, MUTED, RULE, ACCENT, PALE, WARNING = "#1C1F23", "#50565E", "#C9CED4", "#0B6E75", "#E3EEEF", "#8A4700"
BOLDER = 1.12  # than the same text in regular type
_PADDING = 1.2  # of a column, in ems
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_REIWA = datetime.date(2019, 5, 1)


@dataclass(frozen=True)
class Cell:
    text: str
    fill: str = ""
    ink: str = INK
    bold: bool = False
    number: float | None = None  # for a spreadsheet: the whole number that `text` shows, unrounded

    @property
    def ems(self) -> float:
        return ems(self.text) * (BOLDER if self.bold else 1)

    def lines(self, width: float) -> int:
        return line_count(self.text, width / (BOLDER if self.bold else 1))


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    aligns: str  # a letter per column: l, c or r
    rows: Sequence[Sequence[Cell]]
    is_grid: bool = False  # equal columns after the first


@dataclass(frozen=True)
class Series:
    """NaN is a gap. Without `x`, the values stand at the chart's categories."""

    name: str
    values: Sequence[float]
    colour: str
    style: Literal["line", "dashed", "curve", "columns", "circle", "triangle-down", "square"] = "line"
    x: Sequence[float] = ()
    limits: Sequence[tuple[float, float]] = ()


@dataclass(frozen=True)
class Chart:
    """A chart says by itself what it shows and where that is from, as it may be pasted elsewhere."""

    title: str
    series: Sequence[Series]
    categories: Sequence[str] = ()
    subtitle: str = ""
    x_title: str = ""
    source: str = ""
    in_view: Sequence[float] = ()  # the value axis takes these in too
    fills: Sequence[str] = ()  # with these, it is one series of ratios: a bar from 100 for each category

    @property
    def description(self) -> str:
        """For those who cannot see it."""
        told = [
            f"{series.name}: "
            + ", ".join(f"{at} {y:g}" for at, y in zip(self.categories, series.values, strict=True) if y == y)
            for series in self.series
            if self.categories
        ]
        return "; ".join(
            [f"{self.title} {self.subtitle}".strip(), *(self.categories if self.fills else told)]
        )


@dataclass(frozen=True)
class Map:
    title: str
    description: str
    draw: Callable[[tuple[float, float]], "MapDrawing"]  # to a width and height


Part = Table | Chart | Map


@dataclass(frozen=True)
class Page:
    """Its title is its finding; `name` is what a tab or a contents list calls it."""

    name: str
    title: str
    lead: Sequence[str] = ()
    parts: Sequence[Part] = ()
    notes: Notes = ()
    legend: Sequence[Cell] = ()
    foot: str = ""


@dataclass(frozen=True)
class Byline:
    date: datetime.date
    office: str = ""

    def text(self, t: Translator) -> str:
        day = self.date
        dated = day.isoformat()
        if t.language == "ja":
            year = f"令和{day.year - 2018 if day.year > 2019 else '元'}" if day >= _REIWA else day.year
            dated = f"{year}年{day.month}月{day.day}日"
        return "　".join(filter(None, (dated, self.office.strip())))


@dataclass(frozen=True)
class Document:
    title: str
    subject: str
    byline: Byline
    invented: bool
    pages: Sequence[Page]
    # A workbook has these pages, whose tables need not fit a slide; then the sheets, then the pages' notes.
    worksheets: Sequence[Page] = ()
    sheets: Callable[[], Sequence[Sheet]] = tuple


def rounded(values: Iterable[float], scale: float = 1) -> list[float]:
    """For a chart, whose data can be read back: further digits would give its counts."""
    return [round(float(scale * value), 1) for value in values]


def printable(text: str) -> str:
    """Without control characters, which Office files cannot hold."""
    return _NOT_IN_XML.sub(" ", text)


def column_widths(table: Table, room: float) -> list[float]:
    """Shares of `room` (in ems). Headings wrap first; then the widest columns give way."""
    wanted = [
        max(*(row[at].ems for row in table.rows), min(ems(heading), 5), 1) + _PADDING
        for at, heading in enumerate(table.headings)
    ]
    if table.is_grid:
        first = min(wanted[0], room / 4)
        return [first, *[min((room - first) / (len(wanted) - 1), 14)] * (len(wanted) - 1)]
    whole = [
        max(width, ems(heading) + _PADDING) for width, heading in zip(wanted, table.headings, strict=True)
    ]
    wanted = whole if sum(whole) <= room else wanted
    most = max(wanted)
    while sum(min(width, most) for width in wanted) > room and most > 1:
        most *= 0.97
    kept = [min(width, most) for width in wanted]
    return [width * room / sum(kept) for width in kept]
