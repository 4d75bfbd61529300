"""One cell of a test or a question, as a number."""

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from mai.readers import cells, vocabulary
from mai.readers.records.criteria import NGSP_ABOVE_JDS, POSSIBLE, Rule

# Beside a value and NaN, which is a blank:
UNREADABLE = -math.inf
UNDECIDED = math.inf  # "<60" says too little for a limit of 40

_FIGURE = r"(\d[\d,]*(?:\.\d+)?|\.\d+)"
_BELOW = re.compile(rf"(<|<=|=<|≦|≤){_FIGURE}|{_FIGURE}(未満|以下|>)")
_ABOVE = re.compile(rf"(>|>=|=>|≧|≥){_FIGURE}|{_FIGURE}(超|以上|<|\+)")
_EXCLUSIVE = ("<", ">", "未満", "超")
_HAIR = 1e-6
# What a laboratory prints beside a result that is outside its reference range.
_MARK = r"[(\[]?(?:hh?|ll?|high|low|[高低]値?|[↑↓⬆⬇▲▼△▽*※#!★☆●]+)[)\]]?"
_MARKS = re.compile(rf"^(?:{_MARK}){{1,2}}:?(?=[\d.<>≦≧≤≥])|(?<=[\d満下上超])(?:{_MARK}){{1,2}}$")
_UNIT = re.compile(r"(?<=\d)(mmhg|m?g/dl|i?u/l|kg/m2|cm|%|ml/min(/1\.73m2)?)")
_NOT_DONE = re.compile("未測定|未検査?|未受診|実施せず|検査なし|未回答|無回答")


def _figure(text: str, most: float) -> float | cells.Mark:
    value = cells.number(text)
    if "," in text and not (isinstance(value, float) and value <= most):
        return cells.number(text.replace(",", "."))  # 5,6 can only be a decimal
    return value


def _beyond(text: str, least: float, most: float) -> tuple[float, float] | None:
    """For "<10" or "1000以上": the farthest and the nearest value that it may stand for."""
    for pattern, far in ((_BELOW, least), (_ABOVE, most)):
        if match := pattern.fullmatch(text):
            near = _figure(match[2] or match[3], most)
            if isinstance(near, float):
                near = (
                    near + math.copysign(_HAIR, far - near) if (match[1] or match[4]) in _EXCLUSIVE else near
                )
                return far, min(max(near, least), most)
    side = vocabulary.meaning("checkups.beyond", text)
    return {"below": (least, least), "above": (most, most)}[side] if side else None


def measurement(cell: cells.Cell, test: str, rules: Sequence[Rule] = (), is_jds: bool = False) -> float:
    """A result beyond what could be measured stands at its far end, if `rules` agree on all of its range."""
    least, most = POSSIBLE[test]
    shift = NGSP_ABOVE_JDS if is_jds else 0
    text = cells.text(cell)
    value = _figure(text, most)
    if not (isinstance(value, float) and value >= 0):
        text = _MARKS.sub("", _UNIT.sub("", cells.fold(text)))
        if ends := _beyond(text, least, most):
            met = [rule.is_met(np.array(ends) + shift) for rule in rules]
            return ends[0] if all(far == near for far, near in met) else UNDECIDED
        value = _figure(text, most)
    if isinstance(value, cells.Mark):
        return UNREADABLE if value is cells.Mark.UNREADABLE and not _NOT_DONE.fullmatch(text) else math.nan
    return (round(value + shift, 6) if shift else value) if least <= value <= most else UNREADABLE


def out_of_range(cell: cells.Cell, test: str) -> float:
    """H or L in place of a result that is beyond what the standard lets one enter."""
    least, most = POSSIBLE[test]
    return {"h": most, "l": least}.get(cells.fold(cell), math.nan)


def pressure(cell: cells.Cell, test: str, rules: Sequence[Rule]) -> float:
    """One side of 137/93."""
    sides = re.split(r"(?<=\S) ?[/~-] ?(?=\d)", cells.text(cell))
    if len(sides) != 2:
        return math.nan if math.isnan(measurement(cell, test)) else UNREADABLE
    return measurement(sides[test == "dbp"], test, rules)


def answer_words(question: str) -> str:
    return "checkups.drinking" if question == "q18" else "checkups.answer"


def answer(cell: cells.Cell, question: str, codes: Mapping[str, float]) -> float:
    """1 for yes (drinking: every day) and 0 for any other answer, in words or by `codes`."""
    text = cells.code(cell)
    if text in codes:
        return codes[text]
    if meaning := vocabulary.meaning(answer_words(question), re.sub(r"^\d[.:_ ]?(?=\D)", "", text)):
        return float(meaning == "yes")
    is_blank = cells.number(text) in (cells.Mark.BLANK, cells.Mark.DASH) or _NOT_DONE.fullmatch(text)
    return math.nan if is_blank else UNREADABLE
