import pytest

from mai.domain.problems import Message
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiry
from mai.readers.layout import UnansweredError
from mai.readers.tables.missing_codes import codes_of_column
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


@pytest.mark.parametrize(
    ("note", "codes"),
    [
        ("注)99は未測定", {"99"}),
        ("※「8」と「9」は不明", {"8", "9"}),
        ("診断:99は未測定", {"99"}),
        ("なし:0、あり:1、不明:9", {"9"}),
        ("8, 9=無回答", {"8", "9"}),
        ("0:なし 1:あり 9:不詳", {"9"}),
        ("なし=0, あり=1, 不明=9", {"9"}),
        ("欠測は-1とした。", {"-1"}),
        ("Note: 99 means not measured", {"99"}),
        ("未測定は9人", set()),
        ("欠測は0とした", set()),
        ("※1:不詳を除く", set()),
        ("年齢の99は不詳", set()),
        ("年齢の99は不詳。診断の7は判定不能。", {"7"}),
    ],
)
def test_a_note_gives_a_column_its_codes_for_no_value(note, codes):
    assert codes_of_column("診断", ["年齢", "診断"], [note]) == codes
