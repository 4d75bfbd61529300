"""Small files made for a test, and ways to read them."""

import csv
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd

from mai.readers.dispatch import read_file
from mai.readers.formats.input_file import InputFile
from mai.text import Translator
from tests.conftest import ROOT

EN, JA = Translator("en"), Translator("ja")
AGES = ["40～44歳", "45～49歳", "50～54歳", "55～59歳", "60～64歳", "65～69歳", "70～74歳"]


def as_csv(rows, encoding="utf-8", separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(sheets):
    """From rows, or from rows by sheet name. Text that looks like a formula stays text."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def as_zip(members, encoding=None):
    """With an encoding, the names are written in it without the flag that says UTF-8."""

    class Member(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):  # noqa: N802
            return self.filename.encode(encoding), self.flag_bits

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(Member(name) if encoding else name, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def read(data, name="test", **options):
    return read_file(InputFile(name, data if isinstance(data, bytes) else as_csv(data)), **options)


def said(loaded):
    """Every problem, with its place, in English."""
    return "\n".join(map(EN.problem, loaded.problems))


def counts_of(loaded):
    """{(item, year, area code, sex, band): (examinees, cases)} for the counts that are there."""
    assert not loaded.failed, said(loaded)
    return {
        (table.item, table.year, table.areas.codes[area], table.sexes[sex], str(table.bands[band])): (
            table.examinees[area, sex, band],
            table.cases[area, sex, band],
        )
        for table in loaded.tables
        for area, sex, band in np.argwhere(~np.isnan(table.examinees + table.cases))
    }


def printed(output):
    return pd.read_csv(io.StringIO(output), dtype={"area_code": str, "group": str, "firm": str})


def with_subtotal(cells, subtotal=None):
    return [*cells, sum(cells) if subtotal is None else subtotal]


def ndb_rows(body, title="特定健診（γ-GT（γ-GTP）)：2021年度", medical=False):
    """An NDB sheet around rows of: area cells, value band, men's and women's cells with subtotals."""
    left = ["都道府県名", *(["二次医療圏\n番号", "二次医療圏名"] if medical else []), "検査値階層\n(U/l)"]
    blank = [None] * len(left)
    header = [
        [*left, "全体"],
        [*blank, "男", *[None] * 7, "女"],
        [*blank, *[*AGES, "中計"] * 2],
        [*blank, *["人数"] * 16],
    ]
    return [[title], *header, *body]


def ndb_body(areas, size=100):
    """For each area: 8 in 10 people under 51, and the rest in two higher bands."""
    rows = []
    for area in areas:
        for at, (label, share) in enumerate((("50以下", 8), ("51以上100以下", 1), ("101以上", 1))):
            cells = with_subtotal([size * share + age * at for age in range(7)])
            rows.append([*(area if at == 0 else [None] * len(area)), label, *cells, *cells])
    return rows


def medical_area_workbooks():
    """The 17 items of FY2021 that have a default cut-off."""
    folder = ROOT.parent / "shared" / "data" / "ndb"
    index = pd.read_csv(folder / "index.csv").query("fiscal_year == 2021 and geography == 'medical_area'")
    return [folder / row.file for row in index.itertuples() if row.item.isascii()]
