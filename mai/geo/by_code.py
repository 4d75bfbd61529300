"""What a column of codes means. It is judged as a whole, by check digit, code list and names."""

from collections.abc import Callable, Sequence

from mai.domain.problems import InputError, Message
from mai.geo.gazetteer import places, prefecture_code, towns_named
from mai.geo.mergers import ended, formerly_named, successor
from mai.geo.written import Label

_NATIONWIDE = 10  # prefectures


def check_digit(code: str) -> str:
    """The sixth digit of a local-government code (JIS X 0402)."""
    total = sum(int(digit) * weight for digit, weight in zip(code, (6, 5, 4, 3, 2), strict=True))
    return str((11 - total % 11) % 10)


def five_digits(text: str) -> str:
    code = text.zfill(5) if len(text) in (4, 5) else ""
    return code[:2] if code.endswith("000") else code


def six_digits(text: str) -> str:
    code = text.zfill(6)
    return five_digits(code[:5]) if len(text) in (5, 6) and check_digit(code[:5]) == code[5] else ""


def _two_digits(text: str) -> str:
    return text.zfill(2) if len(text) <= 2 else ""


Scheme = Callable[[str], str]
_SCHEMES: tuple[Scheme, ...] = (five_digits, six_digits, _two_digits)


def _decode(label: Label, scheme: Scheme) -> str:
    return scheme(label.code) if label.code.isdecimal() else ""


def name_agrees(label: Label, code: str) -> bool:
    if prefecture_code(label.name) == code or any(town.code == code for town in towns_named(label.name)):
        return True
    formers = formerly_named(label.name, code[:2])
    return code in formers or (code in ended() and successor(code) in map(successor, formers))


def _evidence(label: Label, scheme: Scheme) -> float:
    """2 if code and name point to one official place, 1 if the code alone does, and less if it did once."""
    code = _decode(label, scheme)
    if code not in places() and code not in ended():
        return 0
    if label.name and name_agrees(label, code):
        return 2
    # A short number under another name is somebody's own numbering, or a medical area.
    if len(label.code) < 5 and label.name:
        return 0
    return 1 if code in places() else 0.75


def choose_scheme(labels: Sequence[Label]) -> Scheme | None:
    coded = [label for label in labels if label.code]
    least = 1 if look_medical(labels) else 0  # many a medical area's code is also a former town's
    scores = {
        scheme: sum(score for label in coded if (score := _evidence(label, scheme)) >= least)
        for scheme in _SCHEMES
    }
    best = max(scores, key=scores.__getitem__)
    if not coded or scores[best] < len(coded) / 2:
        return None
    if scores[five_digits] == scores[six_digits] == scores[best]:
        for label in coded:
            files = [places().get(_decode(label, scheme)) for scheme in (five_digits, six_digits)]
            if all(files):
                names = tuple(place.name for place in files if place)
                raise InputError(Message("areas.code_ambiguous", code=label.code, names=names))
    return best


def medical_code(label: Label) -> str:
    code = label.code.zfill(4)
    fits = code.isdecimal() and len(code) == 4 and code[:2] in places() and 0 < int(code[2:]) < 40
    return code if fits else ""


def look_medical(labels: Sequence[Label]) -> bool:
    coded = [label for label in labels if label.code]
    codes = [code for label in coded if (code := medical_code(label))]
    spread = len({code[:2] for code in codes}) >= _NATIONWIDE
    placed = any(
        label.code[0] == "0" or prefecture_code(label.prefecture) == label.code.zfill(4)[:2]
        for label in coded
    )
    return len(codes) > 0.9 * len(coded) and (spread or placed)


def official_code(label: Label, scheme: Scheme) -> str:
    """The official code: by the column's scheme, or by another where the name vouches for it."""
    for each in (scheme, *_SCHEMES):
        if _evidence(label, each) == 2:
            return _decode(label, each)
    if len(label.code) == 6 and (code := _decode(label, six_digits)):
        return code
    return _decode(label, scheme)
