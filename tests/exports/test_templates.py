import io

import openpyxl
import pytest

from mai.exports.spreadsheets import to_xlsx
from mai.exports.templates import grouping_template
from mai.geo.atlas import atlas
from tests.files import EN, JA, read
from tests.flagged import official


@pytest.mark.parametrize("t", [JA, EN], ids=["ja", "en"])
def test_the_grouping_template_lists_her_municipalities_and_once_filled_gives_true_shapes(t):
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx([grouping_template(t, "31")], (), t)))
    rows = list(book.worksheets[0].iter_rows(min_row=2))
    assert len(rows) == 19 and [cell.value or "" for cell in rows[0]] == ["鳥取県", "31201", "鳥取市", ""]
    for at, row in enumerate(rows):
        row[3].value = ("東部", "中部", "西部")[at % 3]
    book.save(filled := io.BytesIO())
    shapes = atlas(official("medical_area"), None, read(filled.getvalue()).grouping, "31")
    assert not shapes.at_towns and set(shapes.layout.shapes) == {"3101", "3102", "3103"}
