"""What counts as a case in individual records: rules that the user can read and edit."""

import csv
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from mai.domain import items
from mai.domain.arrays import Flags, Floats
from mai.domain.counts import Sex
from mai.domain.problems import InputError, Message
from mai.domain.values import COMPARISONS, LIMIT, rule_for
from mai.readers import cells
from mai.resources import DATA_DIR

CRITERIA_SETS = ("current", "guidance", "referral", "2007")
Scale = Literal["ngsp", "jds"]
SCALES: tuple[Scale, ...] = ("ngsp", "jds")
NGSP_ABOVE_JDS = 0.4
AgeAt = Literal["fiscal-year", "exam"]
AGES_AT: tuple[AgeAt, ...] = ("fiscal-year", "exam")
# A value outside these is a typing error or a code for "not measured".
POSSIBLE = {
    "ast": (1, 5000),
    "alt": (1, 5000),
    "ggt": (1, 5000),
    "sbp": (50, 300),
    "dbp": (20, 200),
    "total_cholesterol": (30, 990),
    "ldl": (5, 990),
    "hdl": (5, 300),
    "tg": (5, 9000),
    "casual_tg": (5, 9000),
    "glucose": (20, 990),
    "casual_glucose": (20, 990),
    "hba1c": (2, 25),
    "bmi": (8, 90),
    "waist": (30, 250),
    "hemoglobin": (2, 25),
    "creatinine": (0.1, 30),
    "egfr": (1, 400),
}
# Numbered as in the standard questionnaire. An answer is 1 for yes (drinking: every day), else 0.
QUESTIONS = ("q1", "q2", "q3", "q8", "q18")
TESTS = (*(test for test in POSSIBLE if test != "hba1c"), "hba1c_ngsp", "hba1c_jds", *QUESTIONS)
# Over the limit or on medication: the question, the tests, and whether a person needs all of those or any.
_OR_MEDICATION = {
    "bp_or_medication": ("q1", ("sbp", "dbp"), "all"),
    "glucose_or_medication": ("q2", ("glucose", "casual_glucose", "hba1c"), "any"),
    "lipids_or_medication": ("q3", ("ldl", "hdl", "tg", "casual_tg"), "any"),
}


@dataclass(frozen=True)
class Rule:
    """A person who meets any rule of an item is a case. `needs` says who is in its denominator:
    those with "all" of the item's tests, or with "any" of them. Its questions must be answered either way.
    """

    use: bool
    item: str
    test: str
    comparison: str
    limit: float
    sex: Sex = "all"
    from_age: float | None = None
    to_age: float | None = None
    needs: str = "all"

    @property
    def column(self) -> str:
        return "hba1c" if self.test.startswith("hba1c") else self.test

    def __str__(self) -> str:
        if self.test in QUESTIONS and (self.comparison, self.limit, self.sex) == (">=", 1, "all"):
            return f"{self.test} = {'daily' if self.test == 'q18' else 'yes'}"
        ages = (
            "" if self.from_age is self.to_age is None else f"{self.from_age or 0:g}-{self.to_age or 120:g}"
        )
        who = " ".join(filter(None, ("" if self.sex == "all" else self.sex, ages)))
        return f"{self.test} {self.comparison} {self.limit:g}" + (f" ({who})" if who else "")

    def is_met(self, values: Floats) -> Flags:
        """By values whose HbA1c is on the NGSP scale."""
        limit = round(self.limit + NGSP_ABOVE_JDS, 6) if self.test == "hba1c_jds" else self.limit
        return np.asarray(COMPARISONS[self.comparison](values, limit))


@dataclass(frozen=True)
class Criteria:
    name: str  # one of CRITERIA_SETS, or "edited"
    rules: tuple[Rule, ...]
    hba1c_scale: Scale = "ngsp"  # of the records, unless their heading says
    age_at: AgeAt = "fiscal-year"


def _rule(row: Mapping[str, cells.Cell], number: int) -> Rule:
    def refuse(column: str) -> InputError:
        return InputError(
            Message("table.bad_value", column=column, value=cells.text(row.get(column))), row=number
        )

    def one_of(column: str, choices: Sequence[str], default: str = "") -> str:
        value = cells.fold(row.get(column)) or default
        if value not in choices:
            raise refuse(column)
        return value

    def figure(column: str) -> float | None:
        value = cells.number(row.get(column))
        if isinstance(value, cells.Mark) and value is not cells.Mark.BLANK:
            raise refuse(column)
        return value if isinstance(value, float) else None

    item, limit, sex = (
        cells.text(row.get("item")),
        figure("limit"),
        cells.sex(cells.text(row.get("sex")) or "all"),
    )
    if not item or limit is None or sex is None:
        raise refuse("item" if not item else "limit" if limit is None else "sex")
    use = one_of("use", ("true", "false"), "true") == "true"
    test, comparison = one_of("test", TESTS), one_of("comparison", tuple(COMPARISONS))
    needs = one_of("needs", ("all", "any"), "all")
    return Rule(use, item, test, comparison, limit, sex, figure("from_age"), figure("to_age"), needs)


def parse_rules(rows: Iterable[tuple[int, Mapping[str, cells.Cell]]]) -> tuple[Rule, ...]:
    """Rules from numbered rows, whose keys are the fields of Rule."""
    return tuple(_rule(row, number) for number, row in rows)


def _cutoff_rules(item: str, cutoff: str) -> list[Rule]:
    sexes: tuple[Sex, ...] = ("all",) if LIMIT.fullmatch(cutoff) else ("male", "female")
    test = "hba1c_ngsp" if item == "hba1c" else item
    limits = {sex: LIMIT.fullmatch(rule_for(cutoff, sex)) for sex in sexes}
    return [Rule(True, item, test, limit[1], float(limit[2]), sex) for sex, limit in limits.items() if limit]


def _programme_rules(name: str) -> tuple[Rule, ...]:
    """The limits are those of the NDB cut-offs of the same name, so that the two can be compared."""
    cutoffs = {
        test: getattr(items.describe(test), "usual" if name == "current" else name) for test in POSSIBLE
    }
    rules = [rule for test, cutoff in cutoffs.items() for rule in _cutoff_rules(test, cutoff)]
    rules += [Rule(True, question, question, ">=", 1) for question in QUESTIONS]
    for item, (question, tests, needs) in _OR_MEDICATION.items():
        rules += [replace(rule, item=item, needs=needs) for rule in rules if rule.item in (*tests, question)]
    return tuple(rules)


def built_in(name: str = "current", hba1c_scale: Scale = "ngsp", age_at: AgeAt = "fiscal-year") -> Criteria:
    if name != "2007":
        return Criteria(name, _programme_rules(name), hba1c_scale, age_at)
    with (DATA_DIR / "criteria.csv").open(encoding="utf-8", newline="") as file:
        return Criteria(name, parse_rules(enumerate(csv.DictReader(file))), hba1c_scale, age_at)


def from_saved(data: Mapping[str, Any]) -> Criteria:
    """From the `asdict` of any release's criteria. Raises ValueError or KeyError."""
    name, scale, age_at = data["name"], data["hba1c_scale"], data.get("age_at", "fiscal-year")
    if name not in (*CRITERIA_SETS, "edited") or scale not in SCALES or age_at not in AGES_AT:
        raise ValueError("not a set of criteria")
    return Criteria(name, parse_rules(enumerate(data["rules"], start=1)), scale, age_at)


def can_decide(rules: Sequence[Rule], columns: Collection[str]) -> bool:
    """Whether anybody with these tests and answers could be in the item's denominator."""
    tests = [rule.column in columns for rule in rules if rule.test not in QUESTIONS]
    answered = all(rule.column in columns for rule in rules if rule.test in QUESTIONS)
    return answered and (any(tests) if tests and rules[0].needs == "any" else all(tests))


def classify(
    rules: Sequence[Rule], values: Mapping[str, Floats], sex: Mapping[Sex, Flags], age: Floats
) -> tuple[Flags, Flags]:
    """For one item's rules: who is in the denominator, and who of them is a case."""
    only_questions = all(rule.test in QUESTIONS for rule in rules)
    some, lacking, case = (np.zeros(len(age), dtype=bool) for _ in range(3))
    for rule in (rule for rule in rules if rule.column in values):
        applies = sex[rule.sex]
        if rule.from_age is not None:
            applies = applies & (age >= rule.from_age)
        if rule.to_age is not None:
            applies = applies & (age <= rule.to_age)
        absent, is_question = np.isnan(values[rule.column]), rule.test in QUESTIONS
        if only_questions or not is_question:
            some |= applies & ~absent
        if is_question or rules[0].needs == "all":
            lacking |= applies & absent
        case |= applies & rule.is_met(values[rule.column])
    examined = some & ~lacking
    return examined, case & examined
