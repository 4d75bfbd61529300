"""Tables as CSV and xlsx files for Excel. Users' text stays text, and codes keep their zeros."""

import csv
import io
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from mai.exports.csv_text import excel_code, inert
from mai.exports.measure import ems, line_count
from mai.present.tables import Column, Notes, Sheet
from mai.text import Translator

FONT = {"font_name": "Meiryo UI", "font_size": 10}
_LONGEST_SHEET_NAME = 31
_DIGIT = 0.62  # in ems: the unit of a column's width
_NARROWEST, _TALLEST_ROW = 12, 409
_WRAP_AT = (44, 32, 24, 18)  # text wraps at the widest of these that costs no printed page
_PRINTED_WIDTH = 190  # characters across a page, at the smallest reduction that is still legible


def _csv_cell(value: Any, column: Column) -> str:
    if column.is_text:
        return excel_code(value) if column.style == "code" else inert(value)
    if math.isnan(value):
        return ""
    if column.style == "count":
        return f"{value:.0f}"
    return f"{value:.4g}" if column.style == "p" else f"{value:.{column.places + 2}f}"


def to_csv(sheet: Sheet, t: Translator) -> bytes:
    """UTF-8 with a byte-order mark, which Japanese Excel needs in order not to read it as cp932."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    heading, label = ([t("common.invented_heading")], [t("common.invented")]) if sheet.invented else ([], [])
    writer.writerow([inert(column.full_heading(t)) for column in sheet.columns] + heading)
    for row in sheet.shown().itertuples(index=False):
        writer.writerow([_csv_cell(*cell) for cell in zip(row, sheet.columns, strict=True)] + label)
    return buffer.getvalue().encode("utf-8-sig")


def to_xlsx(sheets: Sequence[Sheet], notes: Notes, t: Translator) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_format_properties": FONT}) as book:
        write_sheets(book, sheets, notes, t)
    return buffer.getvalue()


def write_sheets(book: Any, sheets: Sequence[Sheet], notes: Notes, t: Translator) -> None:
    """One formatted worksheet per table, then one of settings, sources and method if there are notes."""
    for sheet in sheets:
        _write_sheet(book, sheet, t)
    if notes:
        page = add_page(book, t("common.notes_sheet"), any(sheet.invented for sheet in sheets), t)
        subject = book.add_format({"bold": True, "valign": "top", "text_wrap": True})
        statement = book.add_format({"valign": "top", "text_wrap": True})
        page.set_column(0, 0, 26)
        page.set_column(1, 1, 110)
        for row, note in enumerate(notes):
            page.write_string(row, 0, note[0], subject)
            page.write_string(row, 1, note[1], statement)
            _fit_row(page, row, zip(note, (26, 110), strict=True))


def add_page(book: Any, title: str, invented: bool, t: Translator) -> Any:
    name = re.sub(r"[\[\]:*?/\\']", " ", title)[:_LONGEST_SHEET_NAME].strip() or "Sheet"
    if name.casefold() in {taken.casefold() for taken in book.sheetnames}:
        name = f"{name[: _LONGEST_SHEET_NAME - 4]} {len(book.sheetnames) + 1}"
    page = book.add_worksheet(name)
    page.set_paper(9)  # A4
    page.set_landscape()
    page.set_default_row(16)
    page.set_margins(0.4, 0.4, 0.65, 0.6)
    page.fit_to_pages(1, 0)
    page.set_footer("&C&A  &P / &N")
    if invented:
        page.set_header(f"&C{t('common.invented')}")
    return page


def _characters(text: str) -> int:
    """The width of a column that holds this on one line."""
    return math.ceil(ems(text) / _DIGIT) + 2


def _fit_row(page: Any, row: int, cells: Iterable[tuple[str, int]]) -> None:
    """From each text and its column's width."""
    lines = max(line_count(text, _DIGIT * (width - 2)) for text, width in cells)
    page.set_row(row, min(14 * lines + 4, _TALLEST_ROW))


def _pages_across(widths: Sequence[int], naming: int) -> int:
    """Each page repeats the first `naming` columns."""
    if sum(widths) <= _PRINTED_WIDTH:
        return 1
    room = max(_PRINTED_WIDTH - sum(widths[:naming]), _PRINTED_WIDTH // 2)
    return math.ceil(sum(widths[naming:]) / room)


def _fit_columns(page: Any, wanted: Sequence[int], keys: Sequence[str]) -> list[int]:
    """Their widths. A wide table is printed across several pages, each with the columns naming its rows."""
    naming = 1 + max((at for at, key in enumerate(keys[:5]) if key in ("area_name", "item")), default=0)
    options = ([min(max(width, _NARROWEST), most) for width in wanted] for most in _WRAP_AT)
    widths = min(options, key=lambda each: _pages_across(each, naming))
    for at, width in enumerate(widths):
        page.set_column(at, at, width)
    if (pages := _pages_across(widths, naming)) > 1:
        page.repeat_columns(0, naming - 1)
        page.fit_to_pages(pages, 0)
    return widths


def _write_sheet(book: Any, sheet: Sheet, t: Translator) -> None:
    page = add_page(book, sheet.title, sheet.invented, t)
    frame, columns = sheet.shown(), list(sheet.columns)
    if sheet.invented:
        frame["invented"] = t("common.invented")
        columns.append(Column("invented", t("common.invented_heading")))
    wrapping = {"text_wrap": True, "valign": "vcenter"}
    heading = book.add_format(
        {"bold": True, "bg_color": "#E3EEEF", "bottom": 1, "align": "center", **wrapping}
    )
    texts = [set(frame[column.key].tolist()) if column.is_text else set() for column in columns]
    needed = {text: _characters(text) for its in texts for text in its}
    wanted = [max(map(needed.__getitem__, its), default=0) for its in texts]
    widths = _fit_columns(page, wanted, [column.key for column in columns])
    long_texts = defaultdict(list)
    for at, column in enumerate(columns):
        page.write_string(0, at, column.full_heading(t), heading)
        digits = "#,##0" if column.style == "count" else ("0." + "0" * column.places).rstrip(".")
        style = book.add_format(
            ({"num_format": "@", "indent": 1} if column.is_text else {"num_format": digits}) | wrapping
        )
        for row, value in enumerate(frame[column.key].tolist(), start=1):
            if column.is_text and value:
                page.write_string(row, at, value, style)
                if needed[value] > widths[at]:
                    long_texts[row].append((value, widths[at]))
            elif not column.is_text and math.isfinite(value):
                page.write_number(row, at, value, style)
    headings = [(column.full_heading(t), width - 1) for column, width in zip(columns, widths, strict=True)]
    for row, cells in {0: headings, **long_texts}.items():
        _fit_row(page, row, cells)
    if frame.empty:  # a box and not a cell, which a program would read as a row
        page.insert_textbox(2, 0, t("report.no_rows"), {"width": 320, "height": 32, "line": {"none": True}})
    page.freeze_panes(1, 0)
    page.repeat_rows(0)
    page.autofilter(0, 0, len(frame), len(columns) - 1)
