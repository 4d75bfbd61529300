"""The official list of prefectures, municipalities and wards, and the spellings of their names."""

import csv
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from mai.resources import DATA_DIR

_VARIANTS = str.maketrans(
    "ヶヵがケ龍檜曾﨑嵜邉邊惠條驒諫檮竈竃舘髙德濱澤ノ之", "ケケケケ竜桧曽崎崎辺辺恵条騨諌梼釜釜館高徳浜沢のの"
)
_ENGLISH_KIND = re.compile(r"[ -](prefecture|city|town|village|ken|shi|ku|cho|machi|mura)$")
_COUNTY = re.compile(r"^.{1,5}?郡(?=.+[町村]$)")


@dataclass(frozen=True)
class Place:
    code: str
    kind: str  # prefecture, municipality or ward
    parent: str
    name: str
    name_en: str


@cache
def places() -> dict[str, Place]:
    with (DATA_DIR / "areas.csv").open(encoding="utf-8", newline="") as file:
        return {row["code"]: Place(**row) for row in csv.DictReader(file)}


def municipalities() -> list[Place]:
    return [place for place in places().values() if place.kind == "municipality"]


@cache
def _designated_cities() -> list[str]:
    return sorted({place.parent for place in places().values() if place.kind == "ward"})


def city_of(code: str) -> str:
    """The designated city of a ward, else the code itself. A new ward is placed by its code's range."""
    if code in places() and places()[code].kind != "ward":
        return code
    below = [city for city in _designated_cities() if city[:3] == code[:3] and city < code]
    return below[-1] if below and len(code) == len(below[-1]) else code


def fold_name(name: str) -> str:
    """A name without the differences that do not make it another place."""
    name = _ENGLISH_KIND.sub("", unicodedata.normalize("NFKC", name).casefold().strip())
    return re.sub("[\\s\ufe00-\ufe0f\U000e0100-\U000e01ef-]", "", name).translate(_VARIANTS)


@cache
def _prefectures_by_name() -> dict[str, str]:
    return {
        fold_name(spelling): place.code
        for place in places().values()
        if place.kind == "prefecture"
        for spelling in (place.name, re.sub("[都府県]$", "", place.name), place.name_en)
    }


@cache
def _towns_by_name() -> dict[str, list[Place]]:
    found = defaultdict(list)
    for place in places().values():
        if place.kind != "prefecture":
            short = place.name.removeprefix(places()[place.parent].name) if place.kind == "ward" else ""
            for spelling in {place.name, place.name_en, short} - {""}:
                found[fold_name(spelling)].append(place)
    return dict(found)


def prefecture_code(label: str) -> str:
    """The two-digit code for 東京都, 東京, Tokyo, 13 or 13東京都; "" for anything else."""
    folded = fold_name(label)
    if folded.isdecimal():
        return folded.zfill(2) if len(folded) <= 2 and folded.zfill(2) in places() else ""
    return _prefectures_by_name().get(re.sub(r"^\d{1,2}[._:]?", "", folded), "")


def towns_named(name: str, prefecture: str = "") -> list[Place]:
    """The municipalities and wards of this name, which may start with its prefecture and county."""
    folded = fold_name(name)
    for length in (3, 4):
        if folded[length - 1 : length] in tuple("都道府県") and folded[:length] in _prefectures_by_name():
            prefecture, folded = _prefectures_by_name()[folded[:length]], folded[length:]
    by_name = _towns_by_name()
    found = by_name.get(folded) or by_name.get(_COUNTY.sub("", folded), [])
    return [place for place in found if place.code.startswith(prefecture)]
