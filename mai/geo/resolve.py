"""From the codes and names written in a file to areas. Codes are judged for the column as a whole."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mai.domain.areas import Level
from mai.domain.problems import InputError, Message
from mai.geo.gazetteer import city_of, fold_name, places, prefecture_code, towns_named

_CODE_THEN_NAME = re.compile(r"(\d{2}|\d{4,6})[\s_:.]*(\D+)")
_DISTRICT = re.compile(r".+(郡|振興局|支庁|保健所|医療圏|圏域|管内|区部)\)?")
_TOKYO_WARDS = "13100"
# Fewer municipalities than this share are taken for chance namesakes in a list of something else.
_LEAST_MATCHED = 0.3
_NATIONWIDE = 10  # prefectures


class Label(NamedTuple):
    """An area as written."""

    code: str = ""
    name: str = ""
    prefecture: str = ""


class Area(NamedTuple):
    code: str
    name: str
    prefecture: str


@dataclass(frozen=True)
class Resolution:
    level: Level
    areas: Mapping[Label, Area]  # a label that is absent would count people twice
    warnings: Mapping[Label, Message]  # why it is absent, or what is doubtful about it


def check_digit(code: str) -> str:
    """The sixth digit of a local-government code (JIS X 0402)."""
    total = sum(int(digit) * weight for digit, weight in zip(code, (6, 5, 4, 3, 2), strict=True))
    return str((11 - total % 11) % 10)


def _five_digits(text: str) -> str:
    code = text.zfill(5) if len(text) in (4, 5) else ""
    return code[:2] if code.endswith("000") else code


def _six_digits(text: str) -> str:
    code = text.zfill(6)
    return _five_digits(code[:5]) if len(text) in (5, 6) and check_digit(code[:5]) == code[5] else ""


def _two_digits(text: str) -> str:
    return text.zfill(2) if len(text) <= 2 else ""


Scheme = Callable[[str], str]
_SCHEMES: tuple[Scheme, ...] = (_five_digits, _six_digits, _two_digits)


def _decode(label: Label, scheme: Scheme) -> str:
    return scheme(label.code) if label.code.isdecimal() else ""


def _name_agrees(label: Label, code: str) -> bool:
    return prefecture_code(label.name) == code or any(town.code == code for town in towns_named(label.name))


def _evidence(label: Label, scheme: Scheme) -> int:
    """2 if code and name point to one official place, 1 if the code alone does."""
    code = _decode(label, scheme)
    if code not in places():
        return 0
    if label.name and _name_agrees(label, code):
        return 2
    # A short number under another name is somebody's own numbering, or a medical area.
    return 0 if label.name and len(label.code) < 5 else 1


def _choose_scheme(labels: Sequence[Label]) -> Scheme | None:
    coded = [label for label in labels if label.code]
    scores = {scheme: sum(_evidence(label, scheme) for label in coded) for scheme in _SCHEMES}
    best = max(scores, key=scores.__getitem__)
    if not coded or scores[best] < len(coded) / 2:
        return None
    if scores[_five_digits] == scores[_six_digits] == scores[best]:
        for label in coded:
            files = [places().get(_decode(label, scheme)) for scheme in (_five_digits, _six_digits)]
            if all(files):
                names = tuple(place.name for place in files if place)
                raise InputError(Message("areas.code_ambiguous", code=label.code, names=names))
    return best


def _medical_code(label: Label) -> str:
    code = label.code.zfill(4)
    fits = code.isdecimal() and len(code) == 4 and code[:2] in places() and 0 < int(code[2:]) < 40
    return code if fits else ""


def _look_medical(labels: Sequence[Label]) -> bool:
    coded = [label for label in labels if label.code]
    codes = [code for label in coded if (code := _medical_code(label))]
    spread = len({code[:2] for code in codes}) >= _NATIONWIDE
    placed = any(
        label.code[0] == "0" or prefecture_code(label.prefecture) == label.code.zfill(4)[:2]
        for label in coded
    )
    return len(codes) > 0.9 * len(coded) and (spread or placed)


def _by_code(label: Label, scheme: Scheme) -> str:
    """The official code: by the column's scheme, or by another where the name vouches for it."""
    for each in (scheme, *_SCHEMES):
        if _evidence(label, each) == 2:
            return _decode(label, each)
    if len(label.code) == 6 and (code := _decode(label, _six_digits)):
        return code
    return _decode(label, scheme)


def _by_name(labels: Sequence[Label], known: Mapping[Label, str]) -> dict[Label, str]:
    """Official codes for the labels that have only a name."""
    candidates = {
        label: [town.code for town in towns_named(label.name, prefecture_code(label.prefecture))]
        for label in labels
        if not label.code
    }
    sure = [*known.values(), *(codes[0] for codes in candidates.values() if len(codes) == 1)]
    prefectures, cities = {code[:2] for code in sure}, {city_of(code) for code in sure}
    found, city = {}, ""
    for label in labels:
        codes = candidates.get(label, [])
        # A bare ward name belongs to the city above it, or to the table's one city; a namesake,
        # to the table's one prefecture; and 港区, in a table of municipalities, to Tokyo.
        codes = [
            code for code in codes if city_of(code) in ({city} | cities if len(cities) == 1 else {city})
        ] or codes
        codes = [code for code in codes if {code[:2]} == prefectures] or codes
        codes = [code for code in codes if city_of(code) == code and sure] or codes
        if len(codes) > 1:
            names = tuple(places()[code[:2]].name + places()[code].name for code in codes)
            raise InputError(Message("areas.namesakes", name=label.name, prefectures=names))
        # 青森 and Aomori are the prefecture unless the word "city" is there.
        prefecture = (
            "" if label.code or label.name.casefold().endswith("city") else prefecture_code(label.name)
        )
        among_towns = bool(codes and label.prefecture and label.prefecture != label.name)
        if code := (codes[0] if among_towns else prefecture or next(iter(codes), "")):
            found[label] = code
        city = city_of(found.get(label) or known.get(label, ""))
    return found


def _level(official: Mapping[Label, str], total: int) -> Level:
    kinds = Counter(len(code) == 2 for code in official.values())
    if kinds[True] > kinds[False] and kinds[True] >= (total - kinds[False]) / 2:
        return "prefecture"
    enough = kinds[False] and kinds[False] >= _LEAST_MATCHED * (total - kinds[True])
    return "municipality" if enough else "other"


def _unofficial(label: Label, code: str = "") -> Area:
    prefecture = code[:2] if code[:2] in places() else prefecture_code(label.prefecture)
    stand_in = (places()[prefecture].name if prefecture else "") + label.name
    return Area(code or label.code or stand_in, label.name or label.code, prefecture)


def _double_count(label: Label, code: str, level: Level, codes: set[str]) -> Message | None:
    name = label.name or label.code
    if level == "prefecture":
        return Message("areas.inside_prefecture", name=name) if len(code) > 2 else None
    if len(code) == 2:
        return Message("areas.prefecture_total", name=name)
    if city_of(code) != code and city_of(code) in codes:
        return Message("areas.ward_of_city", name=name, city=places()[city_of(code)].name)
    is_district = code == _TOKYO_WARDS or _DISTRICT.fullmatch(fold_name(label.name))
    return Message("areas.district_total", name=name) if is_district and code not in places() else None


def _official_areas(labels: Sequence[Label], official: Mapping[Label, str], level: Level) -> Resolution:
    areas, warnings = {}, {}
    codes = set(official.values())
    for label in labels:
        code = official.get(label, "")
        if reason := _double_count(label, code, level, codes):
            warnings[label] = reason
        elif code in places():
            areas[label] = Area(code, places()[code].name, code[:2])
            if label.name and not _name_agrees(label, code):
                warnings[label] = Message(
                    "areas.name_differs", code=label.code, name=label.name, official=places()[code].name
                )
        else:
            areas[label] = _unofficial(label, code)
            warnings[label] = Message("areas.unmatched", name=f"{label.code} {label.name}".strip())
    return Resolution(level, areas, warnings)


def _tidy(labels: Sequence[Label]) -> dict[Label, Label]:
    """Split "01100 札幌市" into its parts, and give a name the code that it has in other rows."""
    split = {}
    for label in labels:
        match = _CODE_THEN_NAME.fullmatch(label.name) if not label.code else None
        split[label] = Label(match[1], match[2].strip(), label.prefecture) if match else label
    codes = {(label.name, label.prefecture): label.code for label in set(split.values()) if label.code}
    uses = Counter((label.name, label.prefecture) for label in set(split.values()) if label.code)
    return {
        written: label._replace(code=codes[label[1:]]) if not label.code and uses[label[1:]] == 1 else label
        for written, label in split.items()
    }


def _resolve(labels: Sequence[Label], medical: bool) -> Resolution:
    scheme = None if medical else _choose_scheme(labels)
    if medical or (scheme is None and _look_medical(labels)):
        return Resolution(
            "medical_area", {each: _unofficial(each, _medical_code(each)) for each in labels}, {}
        )
    if scheme:
        official = {label: code for label in labels if (code := _by_code(label, scheme))}
        official |= _by_name(labels, official)
    else:  # the codes, if any, are the office's own numbering
        nameless = {label: label._replace(code="") for label in labels}
        by_name = _by_name(list(nameless.values()), {})
        official = {label: by_name[bare] for label, bare in nameless.items() if bare in by_name}
    level = _level(official, len(labels))
    if level == "other":
        return Resolution(level, {label: _unofficial(label) for label in labels}, {})
    return _official_areas(labels, official, level)


def resolve(labels: Sequence[Label], medical: bool = False) -> Resolution:
    """Resolve distinct labels, given in file order. `medical` says that the heading names medical areas."""
    tidy = _tidy(labels)
    found = _resolve(list(dict.fromkeys(tidy.values())), medical)
    return Resolution(
        found.level,
        {written: found.areas[label] for written, label in tidy.items() if label in found.areas},
        {written: found.warnings[label] for written, label in tidy.items() if label in found.warnings},
    )
