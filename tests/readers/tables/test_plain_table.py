import pytest

from mai.domain.problems import Message
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiry
from mai.readers.layout import UnansweredError
from mai.readers.tables.plain_table import confirm_heading, plain_table
from tests.files import as_csv


def confirm(title):
    rows = [[title], ["性別", "回答者数", "該当者"], ["男", 150, 24], ["女", 180, 18]]
    table = plain_table(InputFile("test", as_csv(rows)).grids[0], "test", (1, 1))
    confirm_heading(table, 2, Message("role.cases"), Inquiry())


@pytest.mark.parametrize("title", ["該当者の割合（％）", "該当者は回答者千人当たり"])
def test_counts_under_a_title_of_rates_are_asked_about(title):
    confirm("有病率調査")
    with pytest.raises(UnansweredError) as raised:
        confirm(title)
    assert "plain.in_percent" in repr(raised.value.problem)
