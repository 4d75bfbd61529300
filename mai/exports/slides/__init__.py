"""A document as PowerPoint slides. Everything on them is native, and so can be edited or pasted into Word."""

import datetime
import io
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from mai.exports.document import ACCENT, BOLDER, Chart, Document, Map, Page, Table, printable
from mai.exports.measure import line_count
from mai.exports.slides import layouts
from mai.exports.slides.charts import add_chart
from mai.exports.slides.drawingml import TAB, Box, paragraph, run, set_paragraphs
from mai.exports.slides.layouts import Slot
from mai.exports.slides.map_shapes import add_legend, add_map
from mai.exports.slides.tables import add_table
from mai.present.tables import Notes
from mai.text import Translator

_NOTE_SIZES = (14, 13, 12)


class _Slide:
    def __init__(self, deck: Any, layout: str, t: Translator) -> None:
        self.slide = deck.slides.add_slide(deck.slide_layouts[list(layouts.LAYOUTS).index(layout)])
        self.unused = {holder.placeholder_format.idx: holder for holder in self.slide.placeholders}
        self.language = t.language

    def take(self, slot: Slot) -> Any:
        return self.unused.pop(slot.number)

    def _paragraphs(self, slot: Slot, texts: Sequence[str]) -> list[str]:
        """In smaller type if they would not fit."""
        size, (_, _, width, height) = slot.size, slot.box
        room = width / (BOLDER if slot.bold else 1)
        while size > 5 and 1.2 * size * sum(line_count(text, room / size) for text in texts) > height:
            size -= 0.5
        own = 0 if size == slot.size else size
        return [paragraph(run(text, self.language, own), self.language, size) for text in texts]

    def write(self, slot: Slot, *texts: str) -> None:
        if any(texts):
            set_paragraphs(self.take(slot), self._paragraphs(slot, texts))

    def add_footers(self, subject: str, byline: str, number: int) -> None:
        """python-pptx does not copy these placeholders from the layout."""
        for slot, body in (
            (layouts.FOOTER, self._paragraphs(layouts.FOOTER, [subject])[0]),
            (layouts.DATE, self._paragraphs(layouts.DATE, [byline])[0]),
            (layouts.NUMBER, paragraph(layouts.PAGE_NUMBER % number, self.language)),
        ):
            self.slide.shapes.element.append(
                layouts.placeholder(slot, 40 + slot.number, "", f"<a:bodyPr/>{body}")
            )

    def finish(self) -> None:
        for holder in self.unused.values():
            self.slide.shapes.element.remove(holder.element)


def _note_height(note: tuple[str, str], size: float) -> float:
    width = 0.97 * (layouts.TEXT.box.width - layouts.HANGING)
    return 1.2 * size * line_count(note[1], width / size) + layouts.NOTE_GAP


def _note_size(notes: Notes) -> float:
    """The largest type in which they fit one slide, if there is any that can be read."""
    fitting = (
        size
        for size in _NOTE_SIZES
        if sum(_note_height(note, size) for note in notes) <= layouts.TEXT.box.height
    )
    return next(fitting, _NOTE_SIZES[-1])


def _split_notes(page: Page, t: Translator) -> Iterator[Page]:
    """As many pages as its notes need, about equally full."""
    shares: list[list[tuple[str, str]]] = [[]]
    used, size = 0.0, _note_size(page.notes)
    room, needed = layouts.TEXT.box.height, sum(_note_height(note, size) for note in page.notes)
    for note in page.notes:
        if used and (used + _note_height(note, size) > room or used >= needed / math.ceil(needed / room)):
            shares.append([])
            used = 0
        shares[-1].append(note)
        used += _note_height(note, size)
    for number, notes in enumerate(shares, 1):
        title = (
            t("briefing.part", title=page.title, number=number, total=len(shares))
            if shares[1:]
            else page.title
        )
        yield replace(page, title=title, notes=notes)


def _chart_boxes(charts: Sequence[Chart]) -> Iterator[Box]:
    """Side by side. Bars need room for their names."""
    left, top, _, height = layouts.CHARTS[0].box
    weights = [1.5 if chart.fills else 1 for chart in charts]
    for weight in weights:
        width = layouts.ROOM * weight / max(sum(weights), 2)
        yield Box(left, top, width - 4, height)
        left += width


def _layout_of(page: Page) -> str:
    kinds = {type(part) for part in page.parts}
    if page.notes:
        return "text"
    return "map" if Map in kinds else "area" if Chart in kinds else "grid" if page.legend else "table"


def _add_page(deck: Any, page: Page, document: Document, t: Translator) -> None:
    layout, language = _layout_of(page), t.language
    slide = _Slide(deck, layout, t)
    slide.write(layouts.TITLE, page.title)
    slide.write(layouts.LEAD, *page.lead)
    slide.write(layouts.FOOT, page.foot)
    slide.write(layouts.LABEL, t("common.invented") * document.invented)
    slide.add_footers(document.subject, document.byline.text(t), len(deck.slides))
    if page.notes:
        size = _note_size(page.notes)
        runs = [
            run(name, language, size, ACCENT, True) + TAB + run(text, language, size)
            for name, text in page.notes
        ]
        set_paragraphs(slide.take(layouts.TEXT), [paragraph(each, language, size) for each in runs])
    if page.legend:
        add_legend(slide.slide, page.legend, Box(layouts.MARGIN, 72, 0, 18), t("briefing.legend"), language)
    charts = [part for part in page.parts if isinstance(part, Chart)]
    for chart, slot, box in zip(charts, layouts.CHARTS, _chart_boxes(charts), strict=False):
        add_chart(slide.take(slot), chart, box, t)
    for part in page.parts:
        if isinstance(part, Table):
            slot = next(slot for slot in layouts.LAYOUTS[layout] if slot.kind == "tbl")
            add_table(slide.take(slot), part, slot, f"{part.title}: {page.title}", language)
        elif isinstance(part, Map):
            add_map(slide.slide, part, layouts.MAP_BOX, language)
    slide.finish()


def _add_cover(deck: Any, document: Document, t: Translator) -> None:
    cover = _Slide(deck, "cover", t)
    cover.write(layouts.COVER_TITLE, document.title)
    cover.write(layouts.COVER_SUBJECT, document.subject)
    cover.write(layouts.COVER_FINDING, document.pages[0].title)
    cover.write(layouts.COVER_BYLINE, document.byline.text(t))
    cover.write(layouts.COVER_LABEL, t("common.invented") * document.invented)
    cover.finish()


def to_pptx(document: Document, t: Translator, progress: Callable[[int, int], object] | None = None) -> bytes:
    """`progress` is told how many slides are done, and of how many."""
    deck = layouts.blank_deck(t)
    about = deck.core_properties
    about.title, about.comments = printable(document.title)[:255], ""
    about.author = about.last_modified_by = printable(document.byline.office)[:255]
    about.created = about.modified = datetime.datetime.combine(document.byline.date, datetime.time())
    _add_cover(deck, document, t)
    pages = [each for page in document.pages for each in _split_notes(page, t)]
    for page in pages:
        _add_page(deck, page, document, t)
        if progress:
            progress(len(deck.slides), len(pages) + 1)
    buffer = io.BytesIO()
    deck.save(buffer)
    return buffer.getvalue()
