"""A quotation mark that is left open, below the rows from which the layout is judged."""

import pytest

from mai.readers.records import stream
from tests.files import read

PEOPLE = 3000
HEADINGS = ["市町村名", "性別", "年齢", "収縮期血圧"]


def records(remarks, at=4, encoding="utf-8", newline="\r\n", people=PEOPLE):
    """`remarks` are written as they are, by row, in the column `at`."""
    rows = [HEADINGS.copy(), *(["長野市", "男", str(40 + n % 35), str(100 + n % 70)] for n in range(people))]
    for number, row in enumerate(rows, start=1):
        row.insert(at, (remarks | {1: "備考"}).get(number, "なし"))
    return newline.join(map(",".join, rows)).encode(encoding)


def refusal(data):
    loaded = read(data)
    return loaded.failed and [(problem.message.key, problem.row) for problem in loaded.problems]


def counted(data):
    return next(table.examinees.sum() for table in read(data).tables if table.item == "sbp")


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("cp932", "\r\n"), ("utf-16", "\r")])
@pytest.mark.parametrize("at", [0, 2, 4])
@pytest.mark.parametrize(
    "remarks",
    [{2500: '"要再検'}, {2500: '"要再検', 2600: '"要再検'}, {2500: '"', 2501: '"'}, {PEOPLE: '"要再検'}],
)
def test_people_are_not_lost_in_a_cell(remarks, at, encoding, newline):
    assert refusal(records(remarks, at, encoding, newline)) == [("file.open_quote", min(remarks))]


def test_shorter_rows_are_not_lost_either():
    data = records({PEOPLE + 1: '"要再検'}) + "\r\n長野市,男,50,120".encode() * 10
    assert refusal(data) == [("file.open_quote", PEOPLE + 1)]


def test_the_row_is_named_in_a_file_of_many_blocks():
    assert refusal(records({2500: '"要再検'}, people=100_000)) == [("file.open_quote", 2500)]


@pytest.mark.parametrize("at", [0, 2, 4])
@pytest.mark.parametrize("remark", ['"再検\r\n1,2\r\n済"', '"a\nb, c, d, e, f, g\nh"', '5"', '"要"再検'])
def test_other_quotation_marks_leave_everybody_counted(remark, at):
    assert counted(records({2500: remark, 2501: remark}, at)) == PEOPLE


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("cp932", "\r\n"), ("euc_jp", "\r")])
@pytest.mark.parametrize("ends_line", [False, True])
def test_a_file_with_a_line_to_each_row_is_not_read_again(encoding, newline, ends_line, monkeypatch):
    monkeypatch.setattr(stream, "refuse_open_quote", lambda *_: pytest.fail("read again"))
    text = records({2500: '"済"'}, newline=newline).decode() + newline * ends_line
    assert counted(text.encode(encoding)) == PEOPLE
