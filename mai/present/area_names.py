"""What areas are called in the user's language."""

from mai.domain.areas import Areas
from mai.geo import gazetteer
from mai.text import Translator


def prefecture_name(code: str, t: Translator) -> str:
    place = gazetteer.places().get(code)
    if place is None:
        return ""
    return place.name if t.language == "ja" else place.name_en


def area_names(areas: Areas, t: Translator) -> list[str]:
    """Names as in the file, or romanised in English where the area is an official one."""
    if t.language == "ja" or areas.level not in ("prefecture", "municipality"):
        return list(areas.names)
    places = gazetteer.places()
    return [
        (places[code].name_en if code in places else "") or name
        for code, name in zip(areas.codes, areas.names, strict=True)
    ]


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
