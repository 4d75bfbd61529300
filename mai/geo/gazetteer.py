"""The official list of prefectures, municipalities and wards, and the spellings of their names."""

import csv
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from mai.resources import DATA_DIR

# Each usual character, followed by those written for it. Not 島嶋: 鹿島市 and 鹿嶋市 are two cities.
_SAME_CHARACTERS = (
    "ケヶヵが のノ之 ツッ 竜龍 桧檜 曽曾 崎﨑嵜 辺邉邊 恵惠 条條 騨驒 諌諫 梼檮 釜竈竃 館舘 高髙 徳德 "
    "浜濱 沢澤 鯵鰺 篭籠 祢禰 芦蘆 万萬 国國 広廣 桜櫻 滝瀧 真眞 淵渕 鴬鶯 砺礪 薮藪 頚頸 富冨 "
    "峰峯 岳嶽 栄榮 蛎蠣 青靑 吉𠮷 塩鹽 斎齋 与與 会會 寿壽 豊豐 満滿 横橫 黒黑 緑綠 清淸"
)
_VARIANTS = {ord(other): group[0] for group in _SAME_CHARACTERS.split() for other in group[1:]}
_ENGLISH_KIND = re.compile(r"[ -](prefecture|city|town|village|ken|shi|ku|cho|machi|mura)$")
_COUNTY = re.compile(r"(.{1,5}?郡)(.+[町村])")
_PREFIXED = re.compile(r"\(?(.{2,4})[)・/:_](.+)")
_ASIDE = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]|[,、・/](.+)$")
_TOWN = r"[^()旧]+?[市区町村]"
# A former town with the one that it is part of: 倉敷市(旧船穂町), 旧船穂町(倉敷市), 船穂町(現倉敷市).
_WITH_SUCCESSOR = (
    re.compile(rf"(?P<today>{_TOWN})[ (・/_]*旧[ :・]?(?P<former>{_TOWN})(?:地区|地域|域|区域|分)?\)?"),
    re.compile(rf"旧(?P<former>{_TOWN}) ?\((?:現在?の?[ :・]?)?(?P<today>{_TOWN})\)"),
    re.compile(rf"(?P<former>{_TOWN}) ?\(現在?の?[ :・]?(?P<today>{_TOWN})\)"),
)
_INCLUDING = re.compile(r"\([^()]*含む\)")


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


class Name(NamedTuple):
    """A town's name in its parts, folded."""

    prefecture: str  # its code
    county: str
    town: str
    is_former: bool
    today: tuple[str, ...] = ()  # the codes of the town that a former one is said to be part of


def split_name(name: str, prefecture: str = "") -> Name:
    """From 広島県府中市, 府中市(広島県), 広島・府中市, 安芸郡府中町, 旧豊科町 or 安曇野市(旧豊科町)."""
    text, county = _INCLUDING.sub("", unicodedata.normalize("NFKC", name)).strip(), ""
    for wording in _WITH_SUCCESSOR if "旧" in text or "現" in text else ():
        if (match := wording.fullmatch(text)) and (today := towns_named(match["today"], prefecture)):
            codes = tuple(city_of(town.code) for town in today)
            former = split_name(match["former"], prefecture if codes[1:] else codes[0][:2])
            return former._replace(is_former=True, today=codes)
    is_former = "旧" in text
    if (match := _PREFIXED.fullmatch(text)) and fold_name(match[1]) in _prefectures_by_name():
        prefecture, text = _prefectures_by_name()[fold_name(match[1])], match[2]
    for aside in _ASIDE.finditer(text):
        words, rest = fold_name(aside[1] or aside[2] or aside[3] or ""), text.replace(aside[0], "")
        if words in _prefectures_by_name() or words.endswith("郡") or words in ("旧", fold_name(rest)):
            prefecture = _prefectures_by_name().get(words, prefecture)
            county, text = words if words.endswith("郡") else county, rest
    folded = fold_name(text)
    for length in (3, 4):
        if folded[length - 1 : length] in tuple("都道府県") and folded[:length] in _prefectures_by_name():
            prefecture, folded = _prefectures_by_name()[folded[:length]], folded[length:]
    if folded not in _towns_by_name() and (match := _COUNTY.fullmatch(folded)):
        county, folded = match.groups()
    return Name(prefecture, county.removeprefix("旧"), folded.removeprefix("旧"), is_former)


def towns_named(name: str, prefecture: str = "") -> list[Place]:
    """Today's municipalities and wards of this name. 旧長野市 is not 長野市."""
    written = split_name(name, prefecture)
    found = [] if written.is_former else _towns_by_name().get(written.town, [])
    return [place for place in found if place.code.startswith(written.prefecture)]
