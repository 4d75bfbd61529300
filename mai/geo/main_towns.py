"""The medical areas' main towns and English names. The list is model-labelled, not official."""

import csv
import re
from dataclasses import dataclass
from functools import cache

from mai.domain.areas import Areas
from mai.geo.gazetteer import fold_name
from mai.resources import DATA_DIR

_KIND = re.compile(r"(二次)?(保健)?(医療)?(圏域?|地域)$")


@dataclass(frozen=True)
class MedicalArea:
    prefecture: str
    code: str  # blank for Akita's three of 2024, which are known by name alone
    name: str
    name_en: str
    town: str
    town_name: str


def bare_name(name: str) -> str:
    """津軽地域 and 津軽保健医療圏 are both 津軽."""
    return _KIND.sub("", fold_name(name).replace("・", ""))


@cache
def medical_areas() -> tuple[MedicalArea, ...]:
    with (DATA_DIR / "main_towns.csv").open(encoding="utf-8", newline="") as file:
        return tuple(MedicalArea(**row) for row in csv.DictReader(file))


@cache
def _by_label() -> dict[tuple[str, str], MedicalArea]:
    return {
        (area.prefecture, bare_name(label)): area
        for area in medical_areas()
        for label in (area.name, area.name_en, area.code)
        if label
    }


def known_medical_areas(areas: Areas) -> dict[str, MedicalArea]:
    """By the table's own codes. The name decides, since a redrawn area may be given an old one's code."""
    if areas.level != "medical_area":
        return {}
    labelled = zip(areas.codes, areas.prefectures, areas.names, strict=True)
    found = {code: _by_label().get((prefecture, bare_name(name))) for code, prefecture, name in labelled}
    return {code: area for code, area in found.items() if area}
