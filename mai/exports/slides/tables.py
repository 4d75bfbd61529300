"""A document's table as a native one, in the largest type that fits."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.util import Pt

from mai.exports.document import ACCENT, RULE, Cell, Table, column_widths
from mai.exports.measure import ems, longest_word
from mai.exports.slides.drawingml import Box, element, fill, line, paragraph, run, set_alt_text
from mai.exports.slides.layouts import Slot

_SIZES = (14, 13, 12, 11, 10.5, 10, 9, 8.5, 8, 7, 6)
_PLAIN_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
_SMALLEST_UNWRAPPED = 10
_GRID_HEADING = 9
_LONGEST_TURNED = 10  # in ems; a longer heading wraps


class _Plan(NamedTuple):
    size: float
    heading_size: float
    side: float  # a cell's margin to the left and right
    widths: list[float]
    heights: list[float]
    turned: bool  # the headings of a grid's items
    wraps: bool


def _plan(table: Table, box: Box, size: float) -> _Plan:
    side, heading_size = (1, min(size, _GRID_HEADING)) if table.is_grid else (0.4 * size, size)
    widths = [size * width for width in column_widths(table, box.width / size)]

    def lines(cells: Sequence[Cell], size: float) -> int:
        return max(cell.lines((width - 2 * side) / size) for cell, width in zip(cells, widths, strict=True))

    counts = [lines(row, size) for row in table.rows]
    word = heading_size * longest_word(table.headings[1:])
    turned = table.is_grid and word > widths[-1] - 2 * side
    turned_height = 8 + max(word, heading_size * min(max(map(ems, table.headings)), _LONGEST_TURNED))
    heading = (
        turned_height
        if turned
        else 1.2 * heading_size * lines(list(map(Cell, table.headings)), heading_size) + 5
    )
    heights = [heading, *(1.2 * size * count + 4 for count in counts)]
    return _Plan(size, heading_size, side, widths, heights, turned, max(counts) > 1)


def _best_plan(table: Table, box: Box, largest: float) -> _Plan:
    """A cell wraps only once the type is small. Few rows are given air."""
    for size in (size for size in _SIZES if size <= largest):
        plan = _plan(table, box, size)
        if sum(plan.heights) <= box.height and (size <= _SMALLEST_UNWRAPPED or not plan.wraps):
            break
    spare = max(0, min((box.height - sum(plan.heights)) / len(plan.heights), 46 if table.is_grid else 28))
    heading, *rows = plan.heights
    return plan._replace(heights=[heading + min(spare, 12), *(height + spare for height in rows)])


def _cell(cell: Cell, align: str, size: float, layout: str, is_grid: bool, language: str) -> Any:
    text = paragraph(run(cell.text, language, size, cell.ink, cell.bold), language, size, align)
    colours = ("#FFFFFF",) * 4 if is_grid else ("", "", RULE, RULE)
    rules = "".join(line(colour, 0.75, f"a:ln{side}") for side, colour in zip("LRTB", colours, strict=True))
    return element(
        f"<a:tc><a:txBody><a:bodyPr/><a:lstStyle/>{text}</a:txBody>"
        f"<a:tcPr {layout}>{rules}{fill(cell.fill)}</a:tcPr></a:tc>"
    )


def add_table(holder: Any, table: Table, slot: Slot, description: str, language: str) -> None:
    plan = _best_plan(table, slot.box, slot.size)
    frame = holder.insert_table(len(plan.heights), len(plan.widths))
    frame.left, frame.top = slot.box.lengths[:2]
    frame.table.horz_banding = False
    frame.element.xpath(".//a:tableStyleId")[0].text = _PLAIN_STYLE
    for column, width in zip(frame.table.columns, plan.widths, strict=True):
        column.width = Pt(width)
    usual = f'marL="{Pt(plan.side)}" marR="{Pt(plan.side)}" marT="{Pt(1.5)}" marB="{Pt(1.5)}" anchor="ctr"'
    rows = [[Cell(heading, ACCENT, "#FFFFFF") for heading in table.headings], *table.rows]
    for at, written in enumerate(frame.element.xpath(".//a:tr")):
        written.h = Pt(plan.heights[at])
        size = plan.size if at else plan.heading_size
        written[:] = [
            _cell(
                cell,
                align,
                size,
                usual + ' vert="vert270"' * (plan.turned and column > at == 0),
                table.is_grid,
                language,
            )
            for column, (cell, align) in enumerate(zip(rows[at], table.aligns, strict=True))
        ]
    frame.height = Pt(sum(plan.heights))
    set_alt_text(frame, table.title, description)
