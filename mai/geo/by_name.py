"""Official codes for areas that have only a name. The rest of the table tells namesakes apart."""

from collections import Counter
from collections.abc import Mapping, Sequence

from mai.domain.problems import InputError, Message
from mai.geo.gazetteer import city_of, places, prefecture_code, towns_named
from mai.geo.mergers import ended, formerly_named
from mai.geo.written import Label

# With this many towns, all in one prefecture, a table is taken to be of that prefecture alone.
_ONE_PREFECTURE = 5


def _former_towns(current: Mapping[Label, list[str]], known: Sequence[str]) -> dict[Label, list[str]]:
    """The labels that mean a town which has since merged. There must be others from its prefecture."""
    former = {label: formerly_named(label.name, prefecture_code(label.prefecture)) for label in current}
    unique = (set(current[label] + former[label]) for label in current)
    sure = [*known, *(codes.pop() for codes in unique if len(codes) == 1)]
    towns_in = Counter(code[:2] for code in sure)
    is_old = any(code in ended() and code not in places() and towns_in[code[:2]] > 1 for code in sure)
    is_local = len(towns_in) == 1 and len(sure) >= _ONE_PREFECTURE
    found = {}
    for label, codes in former.items():
        placed = bool(label.prefecture and prefecture_code(label.prefecture))
        near = [code for code in codes if placed or towns_in[code[:2]] > (code in sure and len(code) > 2)]
        if not near and len(codes) == 1 and places()[codes[0][:2]].name in label.name:
            near = codes
        elsewhere = not any(towns_in[code[:2]] for code in current[label])
        if near and (not current[label] or (elsewhere and not placed and (is_old or is_local))):
            found[label] = near
    return found


def _one_generation(codes: list[str], sure: Sequence[str]) -> list[str]:
    """浜松市天竜区 has had two codes. It has the new one only beside the other new wards."""
    old = [code for code in codes if code in ended()]
    new = {successor for code in old for successor in ended()[code].successors} & set(codes)
    if not new:
        return codes
    replacing = {
        successor for former in ended().values() if former.code in places() for successor in former.successors
    }
    return [code for code in codes if code not in (old if replacing.intersection(sure) else new)]


def _narrowed(label: Label, codes: list[str], sure: Sequence[str], city_above: str) -> list[str]:
    """A bare ward name belongs to the city above it, or to the table's one city; a namesake,
    to the table's one prefecture; and 港区, in a table of municipalities, to Tokyo.
    """
    prefectures, cities = {code[:2] for code in sure}, {city_of(code) for code in sure}
    beside = {town.code for town in towns_named(label.prefecture)}
    near = beside or {city_above} | (cities if len(cities) == 1 else set())
    codes = [code for code in codes if city_of(code) in near] or codes
    codes = [code for code in codes if {code[:2]} == prefectures] or codes
    codes = [code for code in codes if city_of(code) == code and sure] or codes
    if len(codes := _one_generation(codes, sure)) > 1:
        names = tuple(places()[code[:2]].name + places()[code].name for code in codes)
        raise InputError(Message("areas.namesakes", name=label.name, prefectures=names))
    return codes


def codes_by_name(labels: Sequence[Label], known: Mapping[Label, str]) -> dict[Label, str]:
    """`known` are the labels that have a code."""
    candidates = {
        label: [town.code for town in towns_named(label.name, prefecture_code(label.prefecture))]
        for label in labels
        if not label.code
    }
    for label, codes in _former_towns(candidates, list(known.values())).items():
        candidates[label] = codes if len(codes) == 1 else []
    sure = [*known.values(), *(codes[0] for codes in candidates.values() if len(codes) == 1)]
    found, city = {}, ""
    for label in labels:
        if len(codes := candidates.get(label, [])) > 1:
            codes = _narrowed(label, codes, sure, city)
        # 青森 and Aomori are the prefecture unless the word "city" is there.
        is_town = label.code or label.name.casefold().endswith("city")
        prefecture = "" if is_town else prefecture_code(label.name)
        among_towns = bool(codes and label.prefecture and label.prefecture != label.name)
        if code := (codes[0] if among_towns else prefecture or next(iter(codes), "")):
            found[label] = code
        city = city_of(found.get(label) or known.get(label, ""))
    return found
