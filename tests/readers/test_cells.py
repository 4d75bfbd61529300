import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mai.domain.ages import AgeBand
from mai.readers import cells
from mai.readers.cells import Mark

WIDE = str.maketrans("0123456789,.-", "０１２３４５６７８９，．－")


@given(
    st.integers(0, 95),
    st.integers(2, 20),
    st.sampled_from(
        [
            "{a}-{b}",
            "{a}～{b}歳",
            "{a}歳〜{b}歳",
            "{a}歳以上{c}歳未満",
            " {a} – {b} years",
            "{a}ー{b}才",
            "{a} to {b}",
        ]
    ),
    st.booleans(),
)
def test_age_bands_in_any_spelling(start, width, form, wide):
    label = form.format(a=start, b=start + width - 1, c=start + width)
    assert cells.age_band(label.translate(WIDE) if wide else label) == AgeBand(start, start + width)


@pytest.mark.parametrize(
    ("cell", "band"),
    [
        *((label, AgeBand(75)) for label in ("75歳以上", "75+", "75歳-", "75～", ">=75", "75 and over")),
        *(
            (label, AgeBand(5, 10))
            for label in (dt.datetime(2024, 5, 9), dt.date(2024, 9, 5), "5月9日", "9-May")
        ),
        *((label, AgeBand(10, 15)) for label in (dt.date(2014, 10, 1), "Oct-14", "2024/10/14")),
        ("40代", AgeBand(40, 50)),
        (42.0, AgeBand(42, 43)),
        ("39歳以下", AgeBand(0, 40)),
        *((label, None) for label in ("44-40", "総数", "", None, 42.5, "400", dt.date(2024, 3, 7))),
    ],
)
def test_other_age_bands(cell, band):
    assert cells.age_band(cell) == band


@given(
    st.integers(0, 10**9),
    st.sampled_from(["{}", "{:,}", " {} ", "{:,}人", "{}.0", "\u00a0{}\u200b"]),
    st.booleans(),
)
def test_counts_in_any_spelling(value, form, wide):
    text = form.format(value)
    assert cells.count(text.translate(WIDE) if wide else text) == value


@pytest.mark.parametrize(
    ("mark", "written"),
    [
        (Mark.BLANK, ["", None, "…", "...", "NA", "・", float("nan")]),
        (Mark.DASH, ["-", "－", "―", "ー", "‐"]),
        (Mark.HIDDEN, ["x", "Ｘ", "*", "＊", "<10", "10未満"]),
        (
            Mark.UNREADABLE,
            [
                "1,23",
                "12,34,567",
                "2.000",
                "1.5",
                "-3",
                "約10",
                "inf",
                "1e999",
                True,
                dt.date(2020, 1, 1),
                "1_0",
            ],
        ),
    ],
)
def test_what_is_not_a_count(mark, written):
    assert [cells.count(cell) for cell in written] == [mark] * len(written)


@given(st.one_of(st.text(max_size=12), st.text("0123456789-,.歳年R～+e ", max_size=10), st.floats()))
def test_no_parser_ever_raises(cell):
    assert isinstance(cells.count(cell), float | Mark)
    assert isinstance(cells.age_band(cell), AgeBand | None)
    assert isinstance(cells.year(cell), int | None)
    assert isinstance(cells.date(cell), dt.date | None)


def test_years_and_dates():
    assert {
        cells.year(c)
        for c in (
            "2019",
            2019.0,
            "2019年度",
            "令和元年度",
            "Ｒ１",
            "平成31年",
            "FY2019",
            "2,019",
            "2.019E+03",
        )
    } == {2019}
    assert cells.year("3") is None
    assert {
        cells.date(c) for c in ("1965-05-01", "1965/5/1", 19650501, "S40.5.1", "昭和40年5月1日", 23863)
    } == {dt.date(1965, 5, 1)}
    assert cells.date("01/05/1965") is None  # day first or month first
