"""Reading the three kinds of file back, with other libraries' eyes where there are any."""

import datetime
import io
import zipfile

import openpyxl
import pptx
from lxml import html

from mai.exports import briefing
from mai.exports.document import Byline
from mai.exports.files import render
from mai.present.priorities import build_priorities
from tests.files import EN

KINDS = ("pptx", "xlsx", "html")
BYLINE = Byline(datetime.date(2025, 6, 2), "健康づくり課")


def briefing_files(workspace, choice, t=EN, hide_below=0, byline=BYLINE):
    document = briefing.describe(build_priorities(workspace, choice, hide_below), byline, t)
    return {kind: render(document, kind, t) for kind in KINDS}


def deck_of(data):
    return pptx.Presentation(io.BytesIO(data))


def book_of(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def page_of(data):
    return html.document_fromstring(data.decode())


def slide_tables(deck):
    return [
        [[cell.text for cell in row.cells] for row in shape.table.rows]
        for slide in deck.slides
        for shape in slide.shapes
        if getattr(shape, "has_table", False)
    ]


def page_tables(page):
    return [
        [[cell.text_content() for cell in row] for row in table.iter("tr")] for table in page.iter("table")
    ]


def charts_of(slide):
    return [shape.chart for shape in slide.shapes if getattr(shape, "has_chart", False)]


def embedded_sheet(chart):
    return book_of(chart.part.chart_workbook.xlsx_part.blob).active


def unpacked(data):
    """Every part of an Office file and of the workbooks inside it, but for their dates of making."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if name != "docProps/core.xml"}
    return {name: unpacked(part) if name.endswith(".xlsx") else part for name, part in parts.items()}
