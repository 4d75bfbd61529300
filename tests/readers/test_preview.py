import pytest

from mai.readers.formats.grid import Grid
from mai.readers.inquiry import Inquiry
from mai.readers.preview import may_be_people, sample_columns, summary
from tests.files import EN

BANDS = ("40-49", "50-59", "60-69")


def sheet_of(rows):
    grid, inquiry = Grid("", lambda: iter(rows)), Inquiry()
    inquiry.columns(grid, (0, 1), list(map(str, rows[0])), ["ignore"] * len(rows[0]), {})
    return grid, inquiry.layout.sheets[0]


@pytest.mark.parametrize(
    ("rows", "people"),
    [
        ([list("abcd"), *([town, band, 900, 12] for town in "XY" for band in BANDS)], False),
        ([list("abcd"), *([code, band, 900, 12] for code in (1, 2) for band in BANDS)], False),
        ([["a", *BANDS], ["X", 1, 2, 3], ["Y", 4, 5, 6]], False),
        ([list("abc"), *(["X", 40 + n, 120 + n] for n in range(30))], True),
        ([list("abc"), *(["X", BANDS[n % 3], 120 + n] for n in range(30))], True),
        ([list("abc"), *([f"name {n}", band, 120] for n, band in enumerate(BANDS))], True),
        ([list("abc"), *(["1960/1/2", band, 120] for band in BANDS)], True),
    ],
)
def test_an_unread_sheet_is_shown_only_if_it_is_plainly_a_table(rows, people):
    assert may_be_people(*sheet_of(rows)) is people


def test_a_summary_gives_nothing_of_one_person():
    rows = [
        [f"山田{n}", 7000001 + n, f"1960-01-{n % 28 + 1:02}", "男女"[n % 2], 100 + n, None] for n in range(60)
    ]
    rows[0][3:5] = "珍", 299
    assert [EN(summary(each)) for each in sample_columns(*sheet_of([list("abcdef"), *rows]))] == [
        "text",
        "numbers",
        "dates",
        "女, 男 and others",
        "numbers, mostly 120 to 150",
        "empty",
    ]
    assert [EN(summary(each)) for each in sample_columns(*sheet_of([list("abcdef"), *rows[:3]]))][3:5] == [
        "text",
        "numbers",
    ]
