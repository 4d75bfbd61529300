"""What areas are called in the user's language."""

import re

from mai.domain.areas import Areas
from mai.geo import gazetteer
from mai.geo.main_towns import known_medical_areas
from mai.text import Translator

_KIND = re.compile(" (City|Town|Village)$")


def prefecture_name(code: str, t: Translator) -> str:
    place = gazetteer.places().get(code)
    if place is None:
        return ""
    return place.name if t.language == "ja" else place.name_en


def area_names(areas: Areas, t: Translator) -> list[str]:
    """Names as in the file, or romanised in English where the area is an official one."""
    if areas.level == "prefecture" and areas.names == areas.codes:  # pooled from smaller areas
        return [prefecture_name(code, t) or code for code in areas.codes]
    if t.language == "ja" or areas.level in ("group", "other"):
        return list(areas.names)
    places = known_medical_areas(areas) if areas.level == "medical_area" else gazetteer.places()
    return [
        (places[code].name_en if code in places else "") or name
        for code, name in zip(areas.codes, areas.names, strict=True)
    ]


def short_area_names(areas: Areas, t: Translator) -> list[str]:
    """For a map, where "City" after every name would only take room."""
    names = area_names(areas, t)
    return [_KIND.sub("", name) for name in names] if areas.level == "municipality" else names


def full_area_names(areas: Areas, t: Translator) -> list[str]:
    """Names with their prefecture, since 南部 or 府中市 alone is ambiguous."""
    names = area_names(areas, t)
    if areas.level == "prefecture":
        return names
    suffixes = {
        code: t("common.in_prefecture", name="", prefecture=prefecture)
        for code in set(areas.prefectures)
        if (prefecture := prefecture_name(code, t))
    }
    return [name + suffixes.get(code, "") for name, code in zip(names, areas.prefectures, strict=True)]
