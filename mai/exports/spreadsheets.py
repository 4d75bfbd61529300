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

_LONGEST_SHEET_NAME = 31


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
    """One formatted worksheet per table, then one of settings, sources and method if there are notes."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for sheet in sheets:
            _write_sheet(book, sheet, t)
        if notes:
            page = _add_page(book, t("common.notes_sheet"), any(sheet.invented for sheet in sheets), t)
            subject = book.add_format({"bold": True, "valign": "top", "text_wrap": True})
            statement = book.add_format({"valign": "top", "text_wrap": True})
            page.set_column(0, 0, 26)
            page.set_column(1, 1, 110)
            for row, note in enumerate(notes):
                page.write_string(row, 0, note[0], subject)
                page.write_string(row, 1, note[1], statement)
    return buffer.getvalue()


def _add_page(book: Any, title: str, invented: bool, t: Translator) -> Any:
    name = re.sub(r"[\[\]:*?/\\']", " ", title)[:_LONGEST_SHEET_NAME].strip() or "Sheet"
    if name.casefold() in {taken.casefold() for taken in book.sheetnames}:
        name = f"{name[: _LONGEST_SHEET_NAME - 4]} {len(book.sheetnames) + 1}"
    page = book.add_worksheet(name)
    page.set_paper(9)  # A4
    page.set_landscape()
    page.fit_to_pages(1, 0)
    if invented:
        page.set_header(f"&C{t('common.invented')}")
    return page


def _display_width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WFA" else 1 for character in text)


def _write_sheet(book: Any, sheet: Sheet, t: Translator) -> None:
    page = _add_page(book, sheet.title, sheet.invented, t)
    frame, columns = sheet.shown(), list(sheet.columns)
    if sheet.invented:
        frame["invented"] = t("common.invented")
        columns.append(Column("invented", t("common.invented_heading")))
    heading = book.add_format(
        {"bold": True, "bg_color": "#E3EEEF", "border": 1, "text_wrap": True, "valign": "vcenter"}
    )
    for at, column in enumerate(columns):
        page.write_string(0, at, column.full_heading(t), heading)
        values = frame[column.key].tolist()
        digits = "#,##0" if column.style == "count" else ("0." + "0" * column.places).rstrip(".")
        style = book.add_format({"num_format": "@" if column.is_text else digits})
        widest = max(map(_display_width, set(values)), default=0) if column.is_text else 0
        page.set_column(at, at, min(max(widest + 2, 14), 60))
        for row, value in enumerate(values, start=1):
            if column.is_text and value:
                page.write_string(row, at, value, style)
            elif not column.is_text and math.isfinite(value):
                page.write_number(row, at, value, style)
    page.set_row(0, 48)
    page.freeze_panes(1, 0)
    page.repeat_rows(0)
    page.autofilter(0, 0, len(frame), len(columns) - 1)
