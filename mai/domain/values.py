"""Counts by value band, as the ministry publishes them, and the cut-offs that turn them into cases.

A cut-off is text: a limit (`>=51`, `<40`), answers (`毎日|時々`), or one of those for each sex
(`male:>=85;female:>=90`).
"""

from __future__ import annotations

import math
import operator
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from mai.domain import items
from mai.domain.ages import AgeBand
from mai.domain.areas import Areas
from mai.domain.arrays import Floats
from mai.domain.counts import CountTable, Fault, Sex, Source
from mai.domain.problems import InputError, Message

_NUMBER = r"(\d+(?:\.\d+)?)"
_BAND = re.compile(rf"(?:{_NUMBER}(以上|超))?~?(?:{_NUMBER}(以下|未満))?")
LIMIT = re.compile(rf"(>=|<=|>|<){_NUMBER}")
_PER_SEX = re.compile(r"male:(.+);female:(.+)")
COMPARISONS = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt}


@dataclass(frozen=True, eq=False)
class ValueTable:
    """People by value band or answer, for one item and year. NaN is a hidden cell.

    `people[sex]` is indexed [area, value band, age band] and `subtotals[sex]` [area, value band].
    Each sex has its own `labels`.
    """

    item: str
    year: int | None
    areas: Areas
    bands: tuple[AgeBand, ...]
    labels: Mapping[Sex, tuple[str, ...]]
    people: Mapping[Sex, Floats]
    subtotals: Mapping[Sex, Floats]
    source: Source
    faults: tuple[Fault, ...] = ()
    unit: str = ""

    @property
    def sexes(self) -> tuple[Sex, ...]:
        return tuple(self.labels)


Table = CountTable | ValueTable
# The cut-off with nothing chosen: unlike "", it does not fall back to the default.
NO_CUTOFF = "?"
# "usual" counts はい or 毎日 whatever was asked; the others count the unfavourable answer.
# "guidance" and "referral" also take the programme's official limits.
CutoffSet = Literal["usual", "unfavourable", "guidance", "referral"]
CUTOFF_SETS: tuple[CutoffSet, ...] = ("usual", "unfavourable", "guidance", "referral")
_USUAL_ANSWERS = ("はい", "毎日")


def _fold(text: str) -> str:
    text = re.sub(r"\s", "", unicodedata.normalize("NFKC", text))
    return re.sub("[≤≦]", "<=", re.sub("[≥≧]", ">=", text)).replace("〜", "~")


def value_range(label: str) -> tuple[float, float] | None:
    """The least and greatest value of a band such as 110以上126未満; None for an answer or a grade."""
    match = _BAND.fullmatch(_fold(label))
    if not match or not (match[1] or match[3]):
        return None
    low = float(match[1]) if match[1] else -math.inf
    high = float(match[3]) if match[3] else math.inf
    return (
        math.nextafter(low, math.inf) if match[2] == "超" else low,
        math.nextafter(high, -math.inf) if match[4] == "未満" else high,
    )


def limits(labels: Sequence[str]) -> tuple[str, ...]:
    """Every limit that falls between two bands, the upward ones first; none for answers."""
    ranges = [value_range(label) for label in labels]
    if None in ranges:
        return ()
    ordered = sorted(labels, key=lambda label: value_range(label) or ())
    matches = [match for label in ordered if (match := _BAND.fullmatch(_fold(label)))]
    upward = [f"{'>=' if match[2] == '以上' else '>'}{match[1]}" for match in matches[1:] if match[1]]
    downward = [f"{'<=' if match[4] == '以下' else '<'}{match[3]}" for match in matches[:-1] if match[3]]
    return (*upward, *downward)


def rule_for(cutoff: str, sex: Sex) -> str:
    match = _PER_SEX.fullmatch(cutoff.strip())
    return (match[1] if sex == "male" else match[2]).strip() if match else cutoff.strip()


def join_rules(male: str, female: str) -> str:
    return male if male == female else f"male:{male};female:{female}"


def case_bands(labels: Sequence[str], rule: str) -> list[bool] | None:
    """Which bands count as a case; None if the rule cuts through a band or takes all or none."""
    if match := LIMIT.fullmatch(_fold(rule)):
        compare, limit = COMPARISONS[match[1]], float(match[2])
        sides = [{compare(end, limit) for end in value_range(label) or ()} for label in labels]
        if any(len(side) != 1 for side in sides):
            return None
        chosen = [True in side for side in sides]
    else:
        answers = set(_fold(rule).split("|"))
        if not answers <= {_fold(label) for label in labels}:
            return None
        chosen = [_fold(label) in answers for label in labels]
    return chosen if any(chosen) and not all(chosen) else None


def _fits(table: ValueTable, cutoff: str) -> bool:
    return all(case_bands(table.labels[sex], rule_for(cutoff, sex)) for sex in table.sexes)


def _official(item: str, cutoff_set: CutoffSet) -> str:
    known = items.describe(item)
    return {"guidance": known.guidance, "referral": known.referral}.get(cutoff_set, "")


def default_cutoff(table: ValueTable, cutoff_set: CutoffSet = "usual") -> str | None:
    """The set's cut-off if the table's bands allow it, else the usual one if they allow that."""
    known = items.describe(table.item)
    worse = ""
    if cutoff_set != "usual" and known.worse_answers:
        answers = table.labels[table.sexes[0]]
        worse = "|".join(each for each in answers if re.fullmatch(known.worse_answers, _fold(each)))
    wanted = (_official(table.item, cutoff_set), worse, known.usual, *_USUAL_ANSWERS)
    return next((cutoff for cutoff in wanted if cutoff and _fits(table, cutoff)), None)


def cutoff_note(table: ValueTable, cutoff_set: CutoffSet) -> Message | None:
    """Why a measured item is not cut at the official set's limit, where it is not."""
    if cutoff_set not in ("guidance", "referral") or items.describe(table.item).kind != "measured":
        return None
    official = _official(table.item, cutoff_set)
    if official and _fits(table, official):
        return None
    key = "names.limit_unfit" if official else "names.no_limit"
    return Message(key, item=items.label(table.item), set=Message(f"names.set_{cutoff_set}"))


def counts_the_favourable(item: str, cutoff: str) -> bool:
    """Whether the cases are the better-off people (those who exercise, say), so that high is good."""
    known = items.describe(item)
    rule = _fold(rule_for(cutoff, "male"))
    if match := LIMIT.fullmatch(rule):
        return known.worse == ("low" if match[1].startswith(">") else "high")
    # A middle answer such as 時々 is neither.
    return (
        bool(known.worse_answers)
        and rule in {"はい", "いいえ"}
        and not re.fullmatch(known.worse_answers, rule)
    )


def required_case_bands(table: ValueTable, cutoff: str, sex: Sex) -> list[bool]:
    """Like `case_bands`, but a cut-off that does not fit is refused with the ones that would."""
    labels = table.labels[sex]
    chosen = case_bands(labels, rule_for(cutoff, sex))
    if chosen is None:
        key = (
            "analysis.cutoff_unfit"
            if rule_for(cutoff, sex) not in ("", NO_CUTOFF)
            else "analysis.cutoff_needed"
        )
        choices = limits(labels) or labels
        raise InputError(
            Message(key, cutoff=cutoff, sex=Message(f"common.{sex}"), choices=choices), table.source.file
        )
    return chosen
