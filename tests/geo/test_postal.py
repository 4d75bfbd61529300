import csv

import pytest

from mai.geo.gazetteer import municipalities
from mai.geo.postal import town_of_address, town_of_postal_code
from mai.resources import DATA_DIR


@pytest.mark.parametrize(
    ("written", "town"),
    [
        ("060-0000", "01100"),  # a ward of Sapporo
        ("600000", "01100"),
        ("〒１００－０００１", "13101"),
        ("3800837", "20201"),
        ("907-1801", "47382"),
        ("498-0000", ""),  # both Yatomi and Kisosaki
        ("000-0000", ""),
        ("999-9999", ""),
        ("380", ""),
        ("", ""),
    ],
)
def test_postal_codes(written, town):
    assert town_of_postal_code(written) == town


@pytest.mark.parametrize(
    ("address", "town"),
    [
        ("北海道札幌市中央区北一条", "01100"),
        ("三重県　桑名郡木曽岬町大字", "24303"),
        ("四日市市諏訪町１", "24202"),
        ("北海道余市郡余市町", "01408"),
        ("奈良県大和郡山市北郡山町", "29203"),
        ("東村山市本町", "13213"),
        ("広島県府中市府川町", "34208"),
        ("静岡県浜松市浜名区", "22130"),
        ("〒498-0000 愛知県弥富市", "23235"),
        ("府中市宮西町", ""),
        ("本町1丁目", ""),
    ],
)
def test_addresses(address, town):
    assert town_of_address(address) == town


def test_the_ranges_are_in_order_and_reach_every_municipality():
    with (DATA_DIR / "postal_codes.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    ends = [end for row in rows for end in (row["first"], row["last"])]
    assert ends == sorted(ends)
    assert {row["municipality"] for row in rows} == {town.code for town in municipalities()}
