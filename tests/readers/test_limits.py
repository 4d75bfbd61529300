import io
import re
import struct
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mai.readers import limits
from mai.readers.formats.input_file import InputFile
from mai.readers.formats.xls_records import xls_without_strays
from tests.conftest import ROOT
from tests.files import as_csv, as_xlsx, counts_of, read, said

ROWS = [
    ["area_code", "age_band", "examinees", "cases"],
    ["01100", "40-59", 200, 30],
    ["01100", "60-74", 150, 27],
]
SHEET = "xl/worksheets/sheet1.xml"


def undated(workbook):
    """The same bytes whenever it was made, so that damage at one place always does the same."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        for name in old.namelist():
            part = re.sub(rb"[-\d]{10}T[:\d]{8}Z", b"2021-04-01T00:00:00Z", old.read(name))
            new.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


WORKBOOK = undated(as_xlsx(ROWS))


def with_sheet(*chunks):
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(WORKBOOK)) as old,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in set(old.namelist()) - {SHEET}:
            new.writestr(name, old.read(name))
        with new.open(SHEET, "w", force_zip64=True) as sheet:
            sheet.writelines(chunks)
    return buffer.getvalue()


def far_cells(column, rows, content=b"><v>1</v></c>"):
    xml = zipfile.ZipFile(io.BytesIO(WORKBOOK)).read(SHEET)
    added = b"".join(b'<row r="%d"><c r="%s%d"%s</row>' % (row, column, row, content) for row in rows)
    return with_sheet(xml.replace(b"</sheetData>", added + b"</sheetData>"))


def ods_with_far_cell():
    def row(cells, before=""):
        text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{before}{''.join(map(text.format, cells))}</table:table-row>"

    gap = '<table:table-row table:number-rows-repeated="1048572"><table:table-cell/></table:table-row>'
    far = row(["memo"], '<table:table-cell table:number-columns-repeated="16383"/>')
    table = f'<table:table table:name="Sheet1">{"".join(map(row, ROWS))}{gap}{far}</table:table>'
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{table}</office:spreadsheet>")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n", "empty"),
        (as_xlsx([]), "empty"),
        (WORKBOOK[:-400], "truncated"),
        (with_sheet(b"<worksheet><sheetData><row"), "truncated"),
        (as_csv(ROWS) + b'"01', "row 4: A quotation mark"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "HTML"),
        (b"PAR1 cut short", "truncated"),
        (bytes(range(256)) * 4, "not a table"),
        (b'{"type": "Topology"}', "TopoJSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_files_get_their_cause(data, cause):
    loaded = read(data, "data.xlsx")
    assert loaded.failed and said(loaded).startswith("data.xlsx") and cause in said(loaded)


def test_the_content_decides_not_the_name():
    assert read(WORKBOOK, "table.csv").tables and read(as_csv(ROWS), "table.xlsx").tables


def test_far_formatting_is_not_a_far_value():
    loaded = read(far_cells(b"XFD", [1_048_576], b' s="0"/>'))
    assert loaded.tables and "stray" not in said(loaded)


@pytest.mark.parametrize(
    ("make", "place"),
    [
        (
            lambda: far_cells(b"XFD", [1_048_576]),
            "“Sheet1”: Far from the table there is a stray value (XFD1048576)",
        ),
        (lambda: far_cells(b"R", [500_000, 1_048_576]), "(R500000, R1048576)"),
        (lambda: far_cells(b"XFD", [5]), "(XFD5)"),
        (ods_with_far_cell, "“Sheet1”: Far from the table there is a stray value (XFD1048576)"),
        (lambda: as_csv(ROWS) + b",,,,,\r\n" * 50_000 + b",,,,,memo\r\n", "(F50004)"),
    ],
)
def test_a_stray_cell_is_reported_and_takes_no_room(make, place):
    loaded = read(data := make())
    assert counts_of(loaded) == counts_of(read(WORKBOOK)) and place in said(loaded)
    (grid,) = InputFile("test", data).grids
    assert (len(grid.rows), len(grid.rows[0])) == (3, 4)


def test_columns_lined_up_with_spaces():
    lines = ["Japan, check-ups", "", *("   ".join(map(str, row)) for row in ROWS + ROWS[1:] * 3)]
    (grid,) = InputFile("test", "\n".join(lines).encode()).grids
    assert [grid.rows[0][0], grid.rows[3]] == [lines[0], ["01100", "40-59", "200", "30"]]
    assert "row 12: The columns" in said(read("\n".join([*lines, "01202  40-59  30"]).encode()))


@given(st.sampled_from([WORKBOOK, as_csv(ROWS)]), st.integers(0, 10**6), st.binary(max_size=3))
def test_a_damaged_file_is_read_or_refused_but_never_raises(data, at, junk):
    at %= len(data)
    loaded = read(data[:at] + junk + data[at + 2 :])
    assert loaded.failed != bool(loaded.tables)


OVERSIZED = {
    "a far block": (lambda: far_cells(b"ZZ", range(999_900, 1_000_000)), "cells"),
    "a far column": (lambda: far_cells(b"XFD", range(5, 105)), "columns"),
    "unpacked": (lambda: with_sheet(*[b" " * limits.MEGABYTE] * 2001), "Unpacked"),
    "rows": (lambda: as_csv(ROWS) + b"1,2,3,4\n" * limits.TABLE_ROWS, "rows"),
    "columns": (lambda: b"a," * 5_000_000, "columns"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
@pytest.mark.parametrize("name", [*OVERSIZED, "bytes"])
def test_oversized_files_are_refused_under_a_cap_on_memory_and_time(name, tmp_path):
    make, cause = OVERSIZED.get(name, (lambda: WORKBOOK, "size limit"))
    with (path := tmp_path / "big").open("wb") as file:
        file.write(make())
        if name == "bytes":
            file.truncate(limits.FILE_BYTES + 1)
    capped = ["sh", "-c", 'ulimit -d 1500000; ulimit -t 60; exec "$@"', "sh", sys.executable, "-m", "mai"]
    done = subprocess.run(
        [*capped, "analyze", "--lang=en", path], capture_output=True, encoding="utf-8", cwd=ROOT
    )
    assert done.returncode == 2 and "limit" in done.stderr and cause in done.stderr


def test_a_stray_record_of_an_old_excel_file_is_blanked():
    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def workbook(far_kind):
        start, end = record(0x0809, b"\x00\x06\x05\x00" + bytes(12)), record(0x000A)
        name = record(0x0085, struct.pack("<I2xBB", 38, 1, 1) + "表".encode("utf-16-le"))
        cells = [
            record(kind, struct.pack("<HH2xd", *place, 1)) for kind, place in [(0x0203, (0, 0)), far_kind]
        ]
        return b"".join([bytes(512), start, name, end, start, *cells, end])

    corner = (65535, 255)
    assert xls_without_strays(workbook((0x0203, corner))) == (workbook((0x0201, corner)), {"表": ["IV65536"]})
    cut = workbook((0x0203, corner))[:-4]
    assert xls_without_strays(cut) == (cut, {})
