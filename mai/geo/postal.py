"""The municipality of a postal code or an address. A ward counts as its city."""

import bisect
import csv
import re
import unicodedata
from functools import cache

from mai.geo.gazetteer import city_of, towns_named
from mai.resources import DATA_DIR

_POSTAL_CODE = re.compile(r"〒?\s*(\d{3})\D?(\d{4})(?!\d)\s*")
_ISLAND = re.compile("三宅島(?=三宅村)|八丈島(?=八丈町)")  # where others have a county
_LONGEST_TOWN = 20  # characters, with its prefecture and county


@cache
def _ranges() -> list[tuple[str, ...]]:
    with (DATA_DIR / "postal_codes.csv").open(encoding="utf-8", newline="") as file:
        return list(map(tuple, csv.reader(file)))[1:]


def town_of_postal_code(written: str) -> str:
    """Its code; "" if the postal code is unknown, or is shared by two municipalities."""
    text = unicodedata.normalize("NFKC", written).strip()
    # A spreadsheet drops the zeros that start a code in the north.
    match = _POSTAL_CODE.fullmatch(text.zfill(7) if text.isdecimal() and len(text) >= 5 else text)
    if not match:
        return ""
    code = match[1] + match[2]
    first, last, town = _ranges()[bisect.bisect_right(_ranges(), (code, "~")) - 1]
    return town if first <= code <= last else ""


def town_of_address(written: str) -> str:
    """The code of the municipality that the address starts with; "" if that is none, or has a namesake."""
    text = unicodedata.normalize("NFKC", written).strip()
    if postal_code := _POSTAL_CODE.match(text):
        return town_of_postal_code(postal_code[0]) or town_of_address(text[postal_code.end() :])
    text = _ISLAND.sub("", text)[:_LONGEST_TOWN]
    for ending in reversed(list(re.finditer("[市区町村]", text))):  # 東村山市 before 東村
        if towns := {city_of(place.code) for place in towns_named(text[: ending.end()])}:
            return towns.pop() if len(towns) == 1 else ""
    return ""
