"""From the codes and names written in a file to areas. Codes are judged for the column as a whole."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mai.domain.areas import Level
from mai.domain.problems import Message
from mai.geo.by_code import choose_scheme, look_medical, medical_code, name_agrees, official_code
from mai.geo.by_name import codes_by_name
from mai.geo.gazetteer import city_of, fold_name, places, prefecture_code, split_name
from mai.geo.mergers import ended, formerly_named, successor
from mai.geo.written import Area as Area
from mai.geo.written import Label as Label

_CODE_THEN_NAME = re.compile(r"(\d{2}|\d{4,6})[\s_:.]*(\D+)")
_DISTRICT = re.compile(r".+(郡|振興局|支庁|保健所|医療圏|圏域|管内|区部)\)?")
_TOKYO_SUBTOTALS = ("13100", "13360")  # the wards, and the islands
# Fewer municipalities than this share are taken for chance namesakes in a list of something else.
_LEAST_MATCHED = 0.3


@dataclass(frozen=True)
class Resolution:
    level: Level
    areas: Mapping[Label, Area]  # a label that is absent would count people twice
    warnings: Mapping[Label, Message]  # why it is absent, or what is doubtful about it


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
    is_district = code in _TOKYO_SUBTOTALS or _DISTRICT.fullmatch(fold_name(label.name))
    return Message("areas.district_total", name=name) if is_district and code not in places() else None


def _unmatched(label: Label, prefectures: set[str]) -> Message:
    formers = formerly_named(label.name, prefecture_code(label.prefecture))
    codes = [successor(code) for code in formers if code[:2] in prefectures]
    if len(codes) > 1 and not label.code:
        names = tuple(places()[code].name for code in codes if code in places())
        return Message("areas.former_namesakes", name=label.name, successors=names)
    return Message("areas.unmatched", name=f"{label.code} {label.name}".strip())


def _official_areas(labels: Sequence[Label], official: Mapping[Label, str], level: Level) -> Resolution:
    areas, warnings = {}, {}
    codes = set(official.values())
    prefectures = {code[:2] for code in codes}
    for label in labels:
        code = official.get(label, "")
        if reason := _double_count(label, code, level, codes):
            warnings[label] = reason
        elif place := places().get(code) or ended().get(code):
            # 旧 says that the table was made after the merger, which matters when areas are added.
            areas[label] = Area(
                code, label.name if "旧" in label.name and code not in places() else place.name, code[:2]
            )
            if label.name and not name_agrees(label, code):
                warnings[label] = Message(
                    "areas.name_differs", code=label.code, name=label.name, official=place.name
                )
        else:
            areas[label] = _unofficial(label, code)
            warnings[label] = _unmatched(label, prefectures)
    return Resolution(level, areas, warnings)


def _as_part(label: Label) -> Label:
    """倉敷市(旧船穂町) goes by its name, for its code may be that of all 倉敷市."""
    if not label.name:
        return label
    written = split_name(label.name, prefecture_code(label.prefecture))
    if written.today and written.prefecture:
        is_core = written.town == fold_name(places()[written.today[0]].name)  # 倉敷市(旧倉敷市)
        if is_core or formerly_named(label.name, written.prefecture):
            return Label("", label.name, places()[written.prefecture].name)
    return label


def _tidy(labels: Sequence[Label]) -> dict[Label, Label]:
    """Split "01100 札幌市" into its parts, and give a name the code that it has in other rows."""
    split = {}
    for label in labels:
        match = _CODE_THEN_NAME.fullmatch(label.name) if not label.code else None
        split[label] = _as_part(Label(match[1], match[2].strip(), label.prefecture) if match else label)
    codes = {(label.name, label.prefecture): label.code for label in set(split.values()) if label.code}
    uses = Counter((label.name, label.prefecture) for label in set(split.values()) if label.code)
    return {
        written: label._replace(code=codes[label[1:]]) if not label.code and uses[label[1:]] == 1 else label
        for written, label in split.items()
    }


def _resolve(labels: Sequence[Label], medical: bool, own_codes: bool) -> Resolution:
    scheme = None if medical or own_codes else choose_scheme(labels)
    if medical or (scheme is None and not own_codes and look_medical(labels)):
        return Resolution(
            "medical_area", {each: _unofficial(each, medical_code(each)) for each in labels}, {}
        )
    if scheme:
        official = {label: code for label in labels if (code := official_code(label, scheme))}
        official |= codes_by_name(labels, official)
    else:  # the codes, if any, are the office's own numbering
        nameless = {label: label._replace(code="") for label in labels}
        by_name = codes_by_name(list(nameless.values()), {})
        official = {label: by_name[bare] for label, bare in nameless.items() if bare in by_name}
    level = _level(official, len(labels))
    if level == "other":
        return Resolution(level, {label: _unofficial(label) for label in labels}, {})
    return _official_areas(labels, official, level)


def resolve(labels: Sequence[Label], medical: bool = False, own_codes: bool = False) -> Resolution:
    """Resolve distinct labels, given in file order.

    `medical` says that the heading names medical areas, and `own_codes` that the codes are not official ones.
    """
    tidy = _tidy(labels)
    found = _resolve(list(dict.fromkeys(tidy.values())), medical, own_codes)
    return Resolution(
        found.level,
        {written: found.areas[label] for written, label in tidy.items() if label in found.areas},
        {written: found.warnings[label] for written, label in tidy.items() if label in found.warnings},
    )
