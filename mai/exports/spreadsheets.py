"""Tables as CSV and xlsx files for Excel. Users' text stays text, and codes keep their zeros."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from mai.exports.csv_text import excel_code, inert
from mai.present.tables import Column, Notes, Sheet
from mai.text import Translator

FONT = {"font_name": "Meiryo UI", "font_size": 10}
_LONGEST_SHEET_NAME = 31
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


def add_page(book: Any, title: str, invented: bool, t: Translator) -> Any:
    name = re.sub(r"[\[\]:*?/\\']", " ", title)[:_LONGEST_SHEET_NAME].strip() or "Sheet"
    if name.casefold() in {taken.casefold() for taken in book.sheetnames}:
        name = f"{name[: _LONGEST_SHEET_NAME - 4]} {len(book.sheetnames) + 1}"
    page = book.add_worksheet(name)
    page.set_paper(9)  # A4
    page.set_landscape()
    page.set_margins(0.4, 0.4, 0.65, 0.6)
    page.fit_to_pages(1, 0)
    page.set_footer("&C&A  &P / &N")
    if invented:
        page.set_header(f"&C{t('common.invented')}")
    return page


def _display_width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WFA" else 1 for character in text)


def _spread_over_pages(page: Any, widths: Sequence[int], keys: Sequence[str]) -> None:
    """A wide table is printed across several pages, each with the columns that name its rows."""
    if sum(widths) > _PRINTED_WIDTH:
        naming = 1 + max((at for at, key in enumerate(keys[:5]) if key in ("area_name", "item")), default=0)
        room = max(_PRINTED_WIDTH - sum(widths[:naming]), _PRINTED_WIDTH // 2)
        page.repeat_columns(0, naming - 1)
        page.fit_to_pages(math.ceil(sum(widths[naming:]) / room), 0)


def _write_sheet(book: Any, sheet: Sheet, t: Translator) -> None:
    page = add_page(book, sheet.title, sheet.invented, t)
    frame, columns = sheet.shown(), list(sheet.columns)
    if sheet.invented:
        frame["invented"] = t("common.invented")
        columns.append(Column("invented", t("common.invented_heading")))
    heading = book.add_format(
        {"bold": True, "bg_color": "#E3EEEF", "border": 1, "text_wrap": True, "valign": "vcenter"}
    )
    widths = []
    for at, column in enumerate(columns):
        page.write_string(0, at, column.full_heading(t), heading)
        values = frame[column.key].tolist()
        digits = "#,##0" if column.style == "count" else ("0." + "0" * column.places).rstrip(".")
        widest = max(map(_display_width, set(values)), default=0) if column.is_text else 0
        style = book.add_format({"num_format": "@" if column.is_text else digits, "text_wrap": widest > 58})
        widths.append(min(max(widest + 2, 12), 60))
        page.set_column(at, at, widths[-1])
        for row, value in enumerate(values, start=1):
            if column.is_text and value:
                page.write_string(row, at, value, style)
            elif not column.is_text and math.isfinite(value):
                page.write_number(row, at, value, style)
    page.set_row(0, 48)
    page.freeze_panes(1, 0)
    page.repeat_rows(0)
    _spread_over_pages(page, widths, [column.key for column in columns])
    page.autofilter(0, 0, len(frame), len(columns) - 1)
