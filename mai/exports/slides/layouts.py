"""The slide master, its theme and its layouts: 16:9, with a placeholder for everything that is written."""

import re
from typing import Any, NamedTuple

import pptx
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.util import Pt

from mai.exports.document import ACCENT, INK, MUTED, PALE, RULE, WARNING
from mai.exports.slides.drawingml import Box, element, fill, paragraph, quoted, run
from mai.text import Translator

FONT = "Meiryo UI"  # part of every Japanese Windows since 7
WIDTH, HEIGHT, MARGIN = 960, 540, 36
ROOM = WIDTH - 2 * MARGIN
HANGING, NOTE_GAP = 180, 10  # a note's text stands beside its subject
_ACCENTS = (ACCENT, "#B35806", "#542788", "#F1A340", "#998EC3", "#8A9099")


class Slot(NamedTuple):
    kind: str  # the placeholder's type
    number: int
    box: Box
    size: float = 12
    colour: str = INK
    anchor: str = "t"
    align: str = "l"
    bold: bool = False


TITLE = Slot("title", 0, Box(MARGIN, 20, ROOM, 48), 24, INK, "ctr", bold=True)
LEAD = Slot("body", 1, Box(MARGIN, 70, ROOM, 36), 13, MUTED)
TEXT = Slot("body", 1, Box(MARGIN, 80, ROOM, 424), 14)
FOOT = Slot("body", 2, Box(MARGIN, 480, ROOM, 28), 10, MUTED, "b")
LABEL = Slot("body", 3, Box(MARGIN, 4, ROOM, 16), 11, WARNING, "ctr", "r", True)
TABLE = Slot("tbl", 4, Box(MARGIN, 110, ROOM, 366), 14)
GRID = Slot("tbl", 4, Box(MARGIN, 96, ROOM, 384), 14)
SIDE_TABLE = Slot("tbl", 4, Box(610, 110, WIDTH - MARGIN - 610, 396), 14)
LOW_TABLE = Slot("tbl", 4, Box(MARGIN, 378, ROOM, 102), 11)
CHARTS = tuple(Slot("chart", 5 + at, Box(MARGIN + at * ROOM / 4, 70, ROOM / 4, 304)) for at in range(4))
MAP_BOX = Box(MARGIN, 106, 560, 404)
FOOTER = Slot("ftr", 11, Box(MARGIN, 515, 530, 18), 9, MUTED, "ctr")
DATE = Slot("dt", 10, Box(570, 515, 320, 18), 9, MUTED, "ctr", "r")
NUMBER = Slot("sldNum", 12, Box(894, 515, 30, 18), 9, MUTED, "ctr", "r")
COVER_TITLE = Slot("ctrTitle", 0, Box(72, 110, 816, 120), 36, "#FFFFFF", "b", bold=True)
COVER_SUBJECT = Slot("subTitle", 1, Box(72, 244, 816, 56), 18, "#FFFFFF")
COVER_FINDING = Slot("body", 2, Box(72, 350, 816, 70), 22, INK, "ctr", bold=True)
COVER_BYLINE = Slot("body", 4, Box(72, 440, 816, 56), 16, MUTED, "b")
COVER_LABEL = Slot("body", 3, Box(72, 40, 816, 28), 18, "#FFE3B8", bold=True)

_FOOTERS = (FOOTER, DATE, NUMBER)
LAYOUTS = {
    "cover": (COVER_TITLE, COVER_SUBJECT, COVER_FINDING, COVER_BYLINE, COVER_LABEL),
    "table": (TITLE, LEAD, TABLE, FOOT, LABEL, *_FOOTERS),
    "map": (TITLE, LEAD, SIDE_TABLE, LABEL, *_FOOTERS),
    "grid": (TITLE, GRID, FOOT, LABEL, *_FOOTERS),
    "area": (TITLE, *CHARTS, LOW_TABLE, FOOT, LABEL, *_FOOTERS),
    "text": (TITLE, TEXT, LABEL, *_FOOTERS),
}
PAGE_NUMBER = (
    '<a:fld id="{C1FF6DA9-008F-8B48-92A6-B652298478BF}" type="slidenum"><a:rPr/><a:t>%s</a:t></a:fld>'
)


def placeholder(slot: Slot, shape_id: int, properties: str, body: str) -> Any:
    names = f'<p:cNvPr id="{shape_id}" name={quoted(f"{slot.kind} {slot.number}")}/>'
    kind = f'<p:ph type="{slot.kind}" idx="{slot.number}"/>'
    role = f'<p:cNvSpPr><a:spLocks noGrp="1"/></p:cNvSpPr><p:nvPr>{kind}</p:nvPr>'
    return element(
        f"<p:sp><p:nvSpPr>{names}{role}</p:nvSpPr><p:spPr>{properties}</p:spPr><p:txBody>{body}</p:txBody></p:sp>"
    )


def _outline(box: Box) -> str:
    return f'<a:xfrm>{box.xml}</a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'


def _styled(slot: Slot, shape_id: int, t: Translator) -> Any:
    frame = (
        f'<a:bodyPr lIns="0" tIns="0" rIns="0" bIns="0" anchor="{slot.anchor}"><a:normAutofit/></a:bodyPr>'
    )
    gap = f'<a:spcBef><a:spcPts val="{100 * NOTE_GAP if slot == TEXT else 0}"/></a:spcBef>'
    font = f'<a:defRPr sz="{round(100 * slot.size)}" b="{slot.bold:d}">{fill(slot.colour)}</a:defRPr>'
    hanging = Pt(HANGING if slot == TEXT else 0)
    indents = f'marL="{hanging}" indent="{-hanging}" algn="{slot.align}"'
    style = f"<a:lvl1pPr {indents}>{gap}<a:buNone/>{font}</a:lvl1pPr>"
    prompt = (
        PAGE_NUMBER % "‹#›"
        if slot == NUMBER
        else run(t("briefing.prompt") * (slot not in _FOOTERS), t.language)
    )
    body = f"{frame}<a:lstStyle>{style}</a:lstStyle>{paragraph(prompt, t.language)}"
    return placeholder(slot, shape_id, _outline(slot.box), body)


def _block(box: Box, colour: str, shape_id: int) -> Any:
    names = f'<p:cNvPr id="{shape_id}" name="Rule {shape_id}"/><p:cNvSpPr/><p:nvPr userDrawn="1"/>'
    paint = f"{_outline(box)}{fill(colour)}<a:ln><a:noFill/></a:ln>"
    return element(f"<p:sp><p:nvSpPr>{names}</p:nvSpPr><p:spPr>{paint}</p:spPr></p:sp>")


def _refill(sheet: Any, blocks: list[tuple[Box, str]], slots: tuple[Slot, ...], t: Translator) -> None:
    tree = sheet.shapes.element
    for shape in list(sheet.shapes):
        tree.remove(shape.element)
    shapes = [_block(*block, 2 + at) for at, block in enumerate(blocks)]
    tree[2:2] = shapes + [_styled(slot, 10 + at, t) for at, slot in enumerate(slots)]


def _retheme(master: Any) -> None:
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    xml = theme.blob.decode()
    named = {"dk1": INK, "dk2": MUTED, "lt2": PALE} | {f"accent{at}": c for at, c in enumerate(_ACCENTS, 1)}
    for name, colour in named.items():
        xml = re.sub(
            f"<a:{name}>.*?</a:{name}>",
            f'<a:{name}><a:srgbClr val="{colour[1:]}"/></a:{name}>',
            xml,
            flags=re.S,
        )
    xml = re.sub(r'(<a:latin|<a:ea|<a:font script="Jpan") typeface="[^"]*"', rf'\1 typeface="{FONT}"', xml)
    # The library's theme gives every new shape a gradient and a shadow.
    theme.blob = re.sub(
        "<a:objectDefaults>.*</a:objectDefaults>", "<a:objectDefaults/>", xml, flags=re.S
    ).encode()


def blank_deck(t: Translator) -> Any:
    """No slides yet; its layouts are in the order of `LAYOUTS`."""
    deck: Any = pptx.Presentation()
    deck.slide_width, deck.slide_height = Pt(WIDTH), Pt(HEIGHT)
    deck.element.sldSz.attrib.pop("type")
    for owner, kind in (
        (deck.part.package, RELATIONSHIP_TYPE.THUMBNAIL),
        (deck.part, RELATIONSHIP_TYPE.PRINTER_SETTINGS),
    ):
        owner._rels.pop(owner.relate_to(owner.part_related_by(kind), kind))
    _retheme(deck.slide_master)
    rules = [(Box(18, 28, 6, 32), ACCENT), (Box(MARGIN, 512, ROOM, 0.6), RULE)]
    _refill(deck.slide_master, rules, (TITLE, TEXT, *_FOOTERS), t)
    for layout in list(deck.slide_layouts)[len(LAYOUTS) :]:
        deck.slide_layouts.remove(layout)
    for layout, (name, slots) in zip(deck.slide_layouts, LAYOUTS.items(), strict=True):
        layout.name = t(f"briefing.layout_{name}")
        layout.element.attrib.pop("type")
        if name == "cover":
            layout.element.attrib.update({"type": "title", "showMasterSp": "0"})
        _refill(layout, [(Box(0, 0, WIDTH, 320), ACCENT)] if name == "cover" else [], slots, t)
    return deck
