"""Pieces of Office's drawing markup that python-pptx has no words for. Lengths are in points."""

from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Length, Pt

from mai.exports.document import ACCENT, INK, MUTED, PALE, printable

# These follow the theme, so that a change of theme recolours the slides.
THEME_COLOURS = {INK: "tx1", "#FFFFFF": "bg1", MUTED: "tx2", PALE: "bg2", ACCENT: "accent1"}
TAB = "<a:r><a:t>\t</a:t></a:r>"
_LANGUAGE_TAGS = {"ja": "ja-JP", "en": "en-GB"}


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def lengths(self) -> tuple[Length, Length, Length, Length]:
        return Pt(self.left), Pt(self.top), Pt(self.width), Pt(self.height)

    @property
    def xml(self) -> str:
        return '<a:off x="{}" y="{}"/><a:ext cx="{}" cy="{}"/>'.format(*self.lengths)


def element(xml: str) -> Any:
    """Markup whose prefixes are the usual ones."""
    return parse_xml(f"<p:any {nsdecls('a', 'c', 'p', 'r')}>{xml}</p:any>")[0]


def quoted(text: str) -> str:
    return quoteattr(printable(text))


def fill(colour: str) -> str:
    if not colour:
        return "<a:noFill/>"
    themed = THEME_COLOURS.get(colour)
    value = f'<a:schemeClr val="{themed}"/>' if themed else f'<a:srgbClr val="{colour[1:]}"/>'
    return f"<a:solidFill>{value}</a:solidFill>"


def line(colour: str, width: float = 0.5, tag: str = "a:ln", more: str = "") -> str:
    return f'<{tag} w="{Pt(width)}">{fill(colour)}{more}</{tag}>'


def _attributes(language: str, size: float, bold: bool | None) -> str:
    sized = f' sz="{round(100 * size)}"' if size else ""
    return f'lang="{_LANGUAGE_TAGS[language]}"{sized}' + ("" if bold is None else f' b="{bold:d}"')


def run(text: str, language: str, size: float = 0, colour: str = "", bold: bool | None = None) -> str:
    """What is not given comes from the layout. The language chooses Japanese glyphs and line breaks."""
    style = f"<a:rPr {_attributes(language, size, bold)}>{fill(colour) if colour else ''}</a:rPr>"
    return f"<a:r>{style}<a:t>{escape(printable(text))}</a:t></a:r>" if text else ""


def paragraph(runs: str, language: str, size: float = 0, align: str = "") -> str:
    """With a size, lines are 1.2 times that apart whatever the font, so that heights can be reckoned."""
    aligned = f' algn="{"ctr" if align == "c" else align}"' if align else ""
    spacing = f'<a:lnSpc><a:spcPts val="{round(120 * size)}"/></a:lnSpc>' if size else ""
    end = f"<a:endParaRPr {_attributes(language, size, None)}/>"
    return f"<a:p><a:pPr{aligned}>{spacing}</a:pPr>{runs}{end}</a:p>"


def set_paragraphs(holder: Any, paragraphs: list[str]) -> None:
    """Replace the text of a shape, a table cell or a chart's title."""
    body = holder.text_frame._txBody
    for old in body.p_lst:
        body.remove(old)
    body.extend(map(element, paragraphs))


def set_alt_text(shape: Any, name: str, description: str) -> None:
    shape.name = printable(name)
    shape.element.xpath(".//p:cNvPr")[0].set("descr", printable(description))
