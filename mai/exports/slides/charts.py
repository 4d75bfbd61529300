"""A document's chart as a native one, with a workbook that holds just what is drawn."""

import io
import math
from typing import Any

import xlsxwriter
from pptx.chart.data import CategoryChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.util import Pt
from xlsxwriter.utility import xl_range_abs

from mai.exports.document import INK, MUTED, RULE, Chart, Series, printable
from mai.exports.scales import value_axis
from mai.exports.slides.drawingml import Box, element, line, paragraph, run, set_alt_text, set_paragraphs
from mai.text import Translator


def _errors(series: Series) -> dict[str, list[float]]:
    pairs = list(zip(series.values, series.limits, strict=False))
    return {
        "plus": [round(high - value, 1) for value, (_, high) in pairs],
        "minus": [round(value - low, 1) for value, (low, _) in pairs],
    }


class _ChartData(CategoryChartData):
    """python-pptx's own workbook would turn a name that starts with = into a formula."""

    def __init__(self, chart: Chart, t: Translator) -> None:
        super().__init__("0.0")  # type: ignore[no-untyped-call]
        self.categories = [printable(category) for category in chart.categories]
        for series in chart.series:
            values = [None if math.isnan(value) else value for value in series.values]
            self.add_series(printable(series.name), values)  # type: ignore[no-untyped-call]
        errors = [(t(f"briefing.error_{side}"), its) for side, its in _errors(chart.series[0]).items()]
        self._columns = [*((series.name, series.values) for series in chart.series), *errors]
        self._chart = chart

    @property
    def xlsx_blob(self) -> bytes:
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
            page = book.add_worksheet()
            page.set_column(0, len(self._columns), 20)
            for row, text in enumerate(
                [*self._chart.categories, "", self._chart.title, self._chart.subtitle, self._chart.source], 1
            ):
                page.write_string(row, 0, printable(text))
            for column, (name, values) in enumerate(self._columns, 1):
                page.write_string(0, column, printable(name))
                for row, value in enumerate(values, 1):
                    if not math.isnan(value):
                        page.write_number(row, column, value)
        return buffer.getvalue()


def _add_error_bars(written: Any, chart: Chart) -> None:
    """On the first series, from the workbook's last two columns."""
    sides, count = "", len(chart.categories)
    for column, (side, values) in enumerate(_errors(chart.series[0]).items(), len(chart.series) + 1):
        points = "".join(f'<c:pt idx="{at}"><c:v>{v}</c:v></c:pt>' for at, v in enumerate(values) if v == v)
        cache = (
            f'<c:numCache><c:formatCode>General</c:formatCode><c:ptCount val="{count}"/>{points}</c:numCache>'
        )
        cells = f"<c:f>Sheet1!{xl_range_abs(1, column, count, column)}</c:f>"
        sides += f"<c:{side}><c:numRef>{cells}{cache}</c:numRef></c:{side}>"
    direction = "" if chart.fills else '<c:errDir val="y"/>'
    kind = f'{direction}<c:errBarType val="both"/><c:errValType val="cust"/><c:noEndCap val="1"/>'
    paint = line(INK if chart.fills else chart.series[0].colour, 0.75)
    written._element.xpath("c:cat")[0].addprevious(
        element(f"<c:errBars>{kind}{sides}<c:spPr>{paint}</c:spPr></c:errBars>")
    )


def _rgb(colour: str) -> Any:
    return RGBColor(*bytes.fromhex(colour[1:]))  # type: ignore[no-untyped-call]


def _paint(thing: Any, colour: str) -> None:
    thing.format.fill.solid()
    thing.format.fill.fore_color.rgb = _rgb(colour)


def _style_bars(drawn: Any, chart: Chart) -> None:
    drawn.has_legend = False
    drawn.category_axis.reverse_order = True
    # With the categories from the top down, this keeps the scale at the bottom.
    drawn.value_axis._element.xpath("c:crosses")[0].set("val", "max")
    drawn.value_axis.crosses_at = 100
    plot = drawn.plots[0]
    plot.gap_width, plot.vary_by_categories = 45 if len(chart.fills) > 4 else 250, False
    plot.series[0].invert_if_negative = False
    for point, colour in zip(plot.series[0].points, chart.fills, strict=True):
        _paint(point, colour)
    # PowerPoint would leave a bar under 100 white.
    for index in plot.series[0]._element.xpath("c:dPt/c:idx"):
        index.addnext(element('<c:invertIfNegative val="0"/>'))


def _style_lines(drawn: Any, chart: Chart) -> None:
    drawn.has_legend = True
    drawn.legend.position, drawn.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    for written, series in zip(drawn.plots[0].series, chart.series, strict=True):
        written.smooth = False
        written.format.line.color.rgb = _rgb(series.colour)
        written.format.line.width = Pt(2.25 if series.style == "line" else 1.5)
        if series.style == "line":
            written.marker.style, written.marker.size = XL_MARKER_STYLE.CIRCLE, 6
            _paint(written.marker, series.colour)
        else:
            written.marker.style, written.format.line.dash_style = XL_MARKER_STYLE.NONE, MSO_LINE.DASH


def _caption(text: str, size: float, colour: str, t: Translator) -> str:
    return paragraph(run(text, t.language, size, colour, bold=colour == INK), t.language)


def add_chart(holder: Any, chart: Chart, box: Box, t: Translator) -> None:
    kind = XL_CHART_TYPE.BAR_CLUSTERED if chart.fills else XL_CHART_TYPE.LINE_MARKERS
    frame = holder.insert_chart(kind, _ChartData(chart, t))
    frame.left, frame.top, frame.width, frame.height = box.lengths
    set_alt_text(frame, chart.title, chart.description)
    drawn = frame.chart
    drawn.font.size = Pt(9 if len(chart.categories) > 12 or box.width < 240 else 10)
    drawn.font.color.rgb = _rgb(INK)
    across, values = drawn.category_axis, drawn.value_axis
    ticks = value_axis(chart)
    values.minimum_scale, values.maximum_scale, values.major_unit = ticks[0], ticks[-1], ticks[1] - ticks[0]
    values.tick_labels.number_format, values.tick_labels.number_format_is_linked = "General", False
    values.major_gridlines.format.line.color.rgb = _rgb("#E8EAED")
    values.format.line.fill.background()
    across.format.line.color.rgb = _rgb(MUTED if chart.fills else RULE)
    across.major_tick_mark = values.major_tick_mark = XL_TICK_MARK.NONE
    across.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    (_style_bars if chart.fills else _style_lines)(drawn, chart)
    if chart.series[0].limits:
        _add_error_bars(drawn.plots[0].series[0], chart)
    titles = [(chart.title, 12, INK), (chart.subtitle, 10, MUTED)]
    set_paragraphs(drawn.chart_title, [_caption(*title, t) for title in titles if title[0]])
    set_paragraphs((values if chart.fills else across).axis_title, [_caption(chart.source, 8, MUTED, t)])
