"""What counts as a case in individual records: rules that the user can read and edit."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mai.domain.arrays import Flags, Floats
from mai.domain.counts import Sex
from mai.domain.problems import InputError, Message
from mai.domain.values import COMPARISONS
from mai.readers import cells
from mai.resources import DATA_DIR

CRITERIA_SETS = ("current", "2007")
Scale = Literal["ngsp", "jds"]
SCALES: tuple[Scale, ...] = ("ngsp", "jds")
_NGSP_ABOVE_JDS = 0.4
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
    "glucose": (20, 990),
    "casual_glucose": (20, 990),
    "hba1c": (2, 25),
    "hemoglobin": (2, 25),
    "creatinine": (0.1, 30),
    "egfr": (1, 400),
    "bmi": (8, 90),
    "waist": (30, 250),
}
TESTS = (*(test for test in POSSIBLE if test != "hba1c"), "hba1c_ngsp", "hba1c_jds")


@dataclass(frozen=True)
class Rule:
    """A person who meets any rule of an item is a case. `needs` says who is in its denominator:
    those with "all" of the item's tests, or with "any" of them.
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
        ages = (
            "" if self.from_age is self.to_age is None else f"{self.from_age or 0:g}-{self.to_age or 120:g}"
        )
        who = " ".join(filter(None, ("" if self.sex == "all" else self.sex, ages)))
        return f"{self.test} {self.comparison} {self.limit:g}" + (f" ({who})" if who else "")

    def limit_on(self, scale: Scale) -> float:
        """The limit on the scale of the records' HbA1c."""
        shift = {("hba1c_jds", "ngsp"): _NGSP_ABOVE_JDS, ("hba1c_ngsp", "jds"): -_NGSP_ABOVE_JDS}
        return round(self.limit + shift.get((self.test, scale), 0), 6)


@dataclass(frozen=True)
class Criteria:
    name: str  # one of CRITERIA_SETS, or "edited"
    rules: tuple[Rule, ...]
    hba1c_scale: Scale = "ngsp"  # of the records, unless their heading says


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


def built_in(name: str = "current", hba1c_scale: Scale = "ngsp") -> Criteria:
    with (DATA_DIR / "criteria.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["criteria"] == name]
    return Criteria(name, parse_rules(enumerate(rows)), hba1c_scale)


def classify(
    rules: Sequence[Rule], values: Mapping[str, Floats], sex: Mapping[Sex, Flags], age: Floats, scale: Scale
) -> tuple[Flags, Flags]:
    """For one item's rules: who is in the denominator, and who of them is a case."""
    some, lacking, case = (np.zeros(len(age), dtype=bool) for _ in range(3))
    for rule in rules:
        applies = sex[rule.sex]
        if rule.from_age is not None:
            applies = applies & (age >= rule.from_age)
        if rule.to_age is not None:
            applies = applies & (age <= rule.to_age)
        if rule.column in values:
            absent = np.isnan(values[rule.column])
            some |= applies & ~absent
            lacking |= applies & absent
            case |= applies & COMPARISONS[rule.comparison](values[rule.column], rule.limit_on(scale))
    examined = some if rules[0].needs == "any" else some & ~lacking
    return examined, case & examined
