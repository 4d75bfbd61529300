"""A map as one group of native shapes: each area can be recoloured, and each name moved."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from pptx.util import Pt

from mai.charts.base import OUTLINE
from mai.charts.map_drawing import KEY_SIZE, SMALL_PRINT, MapDrawing, Ring
from mai.charts.svg import Mark
from mai.exports.document import INK, MUTED, RULE, Cell, Map
from mai.exports.measure import ems
from mai.exports.slides.drawingml import Box, element, fill, line, paragraph, quoted, run

_PRESETS = {"circle": "ellipse", "triangle-down": "flowChartMerge", "square": "rect"}
_STEPS = 20  # of a path, to the point


def _preset(name: str) -> str:
    return f'<a:prstGeom prst="{name}"><a:avLst/></a:prstGeom>'


class _Group:
    """Written as markup: python-pptx's shape builder takes quadratic time, and Japan has 1,741 towns."""

    def __init__(self, slide: Any, language: str) -> None:
        self._slide, self._language = slide, language
        self._ids: Iterator[int] = count(1 + max(map(int, slide.element.xpath("//p:cNvPr/@id"))))
        self._shapes: list[str] = []

    def shape(self, name: str, box: Box, look: str, body: str = "") -> None:
        names = (
            f'<p:nvSpPr><p:cNvPr id="{next(self._ids)}" name={quoted(name)}/><p:cNvSpPr/><p:nvPr/></p:nvSpPr>'
        )
        self._shapes.append(f"<p:sp>{names}<p:spPr><a:xfrm>{box.xml}</a:xfrm>{look}</p:spPr>{body}</p:sp>")

    def path(self, name: str, rings: Sequence[Ring], colour: str, outline: str, closed: bool = True) -> None:
        xs, ys = zip(*(point for ring in rings for point in ring), strict=True)
        box = Box(min(xs), min(ys), max(max(xs) - min(xs), 0.1), max(max(ys) - min(ys), 0.1))
        steps = []
        for ring in rings:
            first, *rest = (
                f'<a:pt x="{_STEPS * (x - box.left):.0f}" y="{_STEPS * (y - box.top):.0f}"/>' for x, y in ring
            )
            steps += [
                f"<a:moveTo>{first}</a:moveTo>",
                *(f"<a:lnTo>{each}</a:lnTo>" for each in rest),
                "<a:close/>" * closed,
            ]
        path = f'<a:path w="{_STEPS * box.width:.0f}" h="{_STEPS * box.height:.0f}">{"".join(steps)}</a:path>'
        geometry = (
            f"<a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/><a:pathLst>{path}</a:pathLst></a:custGeom>"
        )
        self.shape(name, box, geometry + fill(colour) + outline)

    def mark(self, name: str, mark: Mark) -> None:
        height = mark.size * (0.82 if mark.symbol == "triangle-down" else 1)
        box = Box(mark.x - mark.size / 2, mark.y + mark.size / 2 - height, mark.size, height)
        outline = line(mark.outline, 0.7 if mark.symbol == "circle" else 1.4)
        self.shape(name, box, _preset(_PRESETS[mark.symbol]) + fill(mark.fill) + outline)

    def text(self, cell: Cell, box: Box, size: float, align: str) -> None:
        written = paragraph(
            run(cell.text, self._language, size, cell.ink, cell.bold), self._language, size, align
        )
        frame = '<a:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"/>'
        self.shape(
            cell.text, box, _preset("rect") + fill(cell.fill), f"<p:txBody>{frame}{written}</p:txBody>"
        )

    def text_from(self, cell: Cell, x: float, y: float, size: float, align: str = "l") -> None:
        """One line whose middle is at `y`, and whose left end, centre or right end is at `x`."""
        width = size * (1.1 * ems(cell.text) + 0.5)
        left = x - width * {"l": 0, "c": 0.5, "r": 1}[align]
        self.text(cell, Box(left, y - 0.6 * size, width, 1.2 * size), size, align)

    def place(self, name: str, description: str, box: Box) -> None:
        names = f'<p:cNvPr id="{next(self._ids)}" name={quoted(name)} descr={quoted(description)}/>'
        inside = f'<a:chOff x="0" y="0"/><a:chExt cx="{Pt(box.width)}" cy="{Pt(box.height)}"/>'
        head = f"<p:nvGrpSpPr>{names}<p:cNvGrpSpPr/><p:nvPr/></p:nvGrpSpPr>"
        head += f"<p:grpSpPr><a:xfrm>{box.xml}{inside}</a:xfrm></p:grpSpPr>"
        self._slide.shapes.element.append(element(f"<p:grpSp>{head}{''.join(self._shapes)}</p:grpSp>"))


def _land(group: _Group, drawing: MapDrawing, names: dict[str, str]) -> None:
    borders, coast = drawing.borders(), RULE if drawing.atlas.at_towns else OUTLINE
    outline = line("#FFFFFF", 0.1) if borders else line(coast, 0.35, more="<a:round/>")
    for code, colour, rings in drawing.polygons():
        group.path(names.get(code, code or "land"), rings, colour, outline)
    if borders:
        group.path("borders", borders, "", line(OUTLINE, 0.4, more="<a:round/>"))
    for name, left, top, right, bottom in drawing.frames:
        group.shape(
            name, Box(left, top, right - left, bottom - top), _preset("rect") + fill("") + line(OUTLINE)
        )
        narrow = SMALL_PRINT * ems(name) + 4 > right - left
        group.text_from(
            Cell(name, ink=MUTED), left + 3 * (not narrow), top + (-7 if narrow else 8), SMALL_PRINT
        )


def add_map(slide: Any, part: Map, box: Box, language: str) -> None:
    drawing, group = part.draw((box.width, box.height)), _Group(slide, language)
    names = {label.code: label.text for label in drawing.labels}
    _land(group, drawing, names)
    for label in drawing.labels:
        if label.leader:
            group.path(label.text, [list(label.leader)], "", line(INK, 0.9), closed=False)
    for mark in drawing.marks:
        group.mark(names.get(mark.code, mark.code), mark)
    for label in drawing.labels:
        group.text_from(Cell(label.text, bold=label.bold), label.x, label.y, label.size, "c")
    for item in drawing.legend:
        group.text_from(Cell(item.text, bold=not item.mark), item.x, item.y, KEY_SIZE)
        if item.mark:
            group.mark(item.text, item.mark)
    if drawing.credit:
        group.text(Cell(drawing.credit, ink=MUTED), Box(0, box.height - 11, box.width, 11), 8, "r")
    group.place(part.title, part.description, box)


def add_legend(slide: Any, cells: Sequence[Cell], box: Box, name: str, language: str) -> None:
    group, left = _Group(slide, language), 0.0
    for cell in cells:
        width = 10 * ems(cell.text) + 24
        group.text(cell, Box(left, 0, width, box.height), 10, "c")
        left += width + 4
    group.place(name, ", ".join(cell.text for cell in cells), box._replace(width=left))
