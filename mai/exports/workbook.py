"""A document as an Excel workbook: pages that print on A4, then the full figures and the notes."""

import io
import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import xlsxwriter

from mai.exports.document import (
    ACCENT,
    MUTED,
    RULE,
    WARNING,
    Cell,
    Document,
    Page,
    Table,
    column_widths,
    printable,
)
from mai.exports.measure import line_count, longest_word
from mai.exports.spreadsheets import FONT, add_page, write_sheets
from mai.text import Translator

_SIZE = 10
_PAGE_WIDTH = 790  # points between the margins of A4 on its side
_ALIGNS = {"l": "left", "c": "center", "r": "right"}
_FIGURE = re.compile(r"([+-]?)[\d,]+(.*)")
_MOST_ON_ONE_PAGE = 14
_GRID_COLUMNS = 20  # to a printed page


def _number_format(text: str) -> str:
    """Shows a number as `text` has it, signs and unit included, so that it can still be sorted and summed."""
    match = _FIGURE.fullmatch(text)
    sign, after = (match[1], f'"{match[2]}"' * bool(match[2])) if match else ("", "")
    return f"+#,##0{after};-#,##0{after}" if sign else f"#,##0{after}"


class _Writer:
    """Writes one page downwards. Excel does not fit the height of merged cells, so all heights are set."""

    def __init__(self, book: Any, sheet: Any, widths: Sequence[float]) -> None:
        self.sheet, self.widths, self.row = sheet, widths, 0
        usual = {"font_size": _SIZE, "valign": "vcenter", "text_wrap": True}
        self.style = cache(lambda **options: book.add_format(usual | options))
        for column, width in enumerate(widths):
            sheet.set_column_pixels(column, column, round(width * 4 / 3))

    def next_row(self, lines: int, size: float = _SIZE, spare: float = 4) -> None:
        self.sheet.set_row(self.row, 1.35 * size * lines + spare)
        self.row += 1

    def sentence(self, text: str, size: float = _SIZE, **options: Any) -> None:
        if text:
            style, span = self.style(font_size=size, **options), self.widths[: _GRID_COLUMNS + 1]
            self.sheet.merge_range(self.row, 0, self.row, len(span) - 1, "", style)
            self.sheet.write_string(self.row, 0, printable(text), style)
            self.next_row(line_count(text, 0.93 * sum(span) / size), size)

    def cells(self, cells: Sequence[Cell], aligns: str, rules: dict[str, Any]) -> None:
        for column, (cell, align) in enumerate(zip(cells, aligns, strict=True)):
            look = {"font_color": cell.ink, "bold": cell.bold, "align": _ALIGNS[align], **rules}
            look |= {"bg_color": cell.fill} if cell.fill else {}
            if cell.number is None:
                self.sheet.write_string(self.row, column, printable(cell.text), self.style(**look))
            else:
                style = self.style(num_format=_number_format(cell.text), **look)
                self.sheet.write_number(self.row, column, cell.number, style)
        self.next_row(max(c.lines(w / _SIZE - 0.6) for c, w in zip(cells, self.widths, strict=True)), spare=7)


def _widths(table: Table) -> list[float]:
    """In points. A page of many columns is wider than the paper, and is printed somewhat reduced."""
    if table.is_grid:
        first = max(6, *(min(row[0].ems + 1.5, 22) for row in table.rows))
        count = len(table.headings) - 1
        return [_SIZE * first, *[max((_PAGE_WIDTH - _SIZE * first) / count, 47)] * count]
    return [_SIZE * width for width in column_widths(table, 0.96 * _PAGE_WIDTH / _SIZE)]


def _write_page(book: Any, page: Page, document: Document, t: Translator) -> None:
    (table,) = (part for part in page.parts if isinstance(part, Table))
    sheet = add_page(book, page.name, document.invented, t)
    sheet.hide_gridlines(2)
    writer = _Writer(book, sheet, _widths(table))
    if not table.is_grid:
        writer.sentence(document.byline.text(t), align="right", font_color=MUTED)
        writer.sentence(document.title, 16, bold=True, font_color=ACCENT)
    writer.sentence(document.subject, font_color=MUTED)
    writer.sentence(t("common.invented") * document.invented, bold=True, font_color=WARNING)
    writer.sentence(page.title, 13, bold=True)
    for sentence in page.lead:
        writer.sentence(sentence)
    if table.is_grid:
        writer.sentence(
            t.sentences("　".join(cell.text for cell in page.legend) + "　", page.foot), 9, font_color=MUTED
        )
    rules: dict[str, Any] = (
        {"border": 1, "border_color": "#FFFFFF"} if table.is_grid else {"bottom": 1, "border_color": RULE}
    )
    sheet.repeat_rows(writer.row)
    writer.cells([Cell(heading, ACCENT, "#FFFFFF") for heading in table.headings], table.aligns, rules)
    word = _SIZE * longest_word(table.headings[1:])
    if table.is_grid and word > writer.widths[-1] - 4:
        turned = writer.style(rotation=90, align="center", bg_color=ACCENT, font_color="#FFFFFF", **rules)
        for column, heading in enumerate(table.headings[1:], 1):
            sheet.write_string(writer.row - 1, column, printable(heading), turned)
        sheet.set_row(writer.row - 1, word + 8)
    if table.is_grid:
        sheet.freeze_panes(writer.row, 1)
        sheet.repeat_columns(0)
        sheet.fit_to_pages(-(-(len(table.headings) - 1) // _GRID_COLUMNS), 0)
    elif len(table.rows) <= _MOST_ON_ONE_PAGE:
        sheet.fit_to_pages(1, 1)
    for row in table.rows:
        writer.cells(row, table.aligns, rules)
    if not table.is_grid:
        writer.sentence(page.foot, 9, font_color=MUTED)


def to_workbook(document: Document, t: Translator) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_format_properties": FONT}) as book:
        book.set_properties({"title": printable(document.title), "author": printable(document.byline.office)})
        for page in document.worksheets:
            _write_page(book, page, document, t)
        write_sheets(book, document.sheets(), [note for page in document.pages for note in page.notes], t)
    return buffer.getvalue()
