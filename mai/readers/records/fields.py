"""How cells become a person's sex, age, area and results. A sheet and the standard XML each have a `Form`."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from mai.domain.ages import AgeBand
from mai.geo.gazetteer import city_of, places
from mai.geo.postal import town_of_address, town_of_postal_code
from mai.geo.resolve import Label
from mai.readers import cells
from mai.readers.records.batches import Batch, Coded
from mai.readers.records.codings import FEMALE, MALE
from mai.readers.records.criteria import AgeAt

_REMEMBERED = 2**16


class Insurer(NamedTuple):
    """In place of an area, for people whose town must be asked. The number may be blank."""

    number: str


class Field:
    """Some columns, and the function that reads one record's cells of them."""

    def __init__(self, positions: Sequence[int], parse: Callable[..., Any]) -> None:
        self.positions = positions
        self._parse = lru_cache(_REMEMBERED)(parse)

    def read(self, batch: Batch) -> Coded:
        if len(self.positions) == 1 and self.positions[0] in batch.columns:
            return batch.columns[self.positions[0]].map(self._parse)
        return batch.cells(self.positions).map(lambda cells: self._parse(*cells))


@dataclass(frozen=True)
class Form:
    area: Field  # gives a Label, an Insurer or None
    sex: Field  # MALE, FEMALE or NaN
    results: Mapping[str, Sequence[Field]]  # by test or question; later fields fill the first one's blanks
    age: Field | None = None  # an AgeBand or None
    age_is: str = "any"  # "fiscal-year" or "exam", where the heading says which
    dates: Mapping[str, Field] = field(default_factory=dict)  # "year", "birth_date", "exam_date"
    year: int | None = None  # for records that give none
    person: Sequence[int] = ()  # columns that together tell people apart; without the first, nothing does
    may_have_nines: bool = True
    code_heading: str = ""  # of the areas' codes

    def trusts_age(self, age_at: AgeAt) -> bool:
        """Whether the column of ages comes before the dates. A plain "age" is mostly that at the exam."""
        return bool(self.age) and (self.age_is == age_at or (self.age_is, age_at) == ("any", "exam"))

    def positions(self, with_person: bool) -> list[int]:
        fields = [self.area, self.sex, *self.dates.values(), *filter(None, [self.age])]
        fields += [each for its in self.results.values() for each in its]
        person = self.person if with_person else ()
        return sorted({*person, *(at for each in fields for at in each.positions)})


def sex_of(cell: cells.Cell, codes: Mapping[str, float]) -> float:
    text = cells.code(cell)
    if text.isdecimal():
        return codes.get(text.lstrip("0") or "0", math.nan)
    return {"male": MALE, "female": FEMALE}.get(cells.sex(cell) or "", math.nan)


def age_of(cell: cells.Cell, width: int = 1) -> AgeBand | None:
    """52, 52.7, 52歳3か月 or 50-54. A bare number starts a band of `width` years."""
    text = re.sub(r"^満|(?<=[歳才]) ?\d+[かカヶケヵ]?月$", "", cells.text(cell))
    years = cells.number(text.rstrip("歳才").replace(",", "."))
    if isinstance(years, float):
        return AgeBand(int(years), int(years) + width) if years >= 0 else None
    return cells.age_band(text.replace("歳代", "代"))


def label_of(code: cells.Cell = None, name: cells.Cell = None, prefecture: cells.Cell = None) -> Label | None:
    label = Label(cells.code(code), cells.code(name), cells.code(prefecture))
    return label if label.code or label.name else None


def home_of(
    postal_code: cells.Cell = None, address: cells.Cell = None, insurer: cells.Cell = None
) -> Label | Insurer:
    """The town of the postal code, else of the address, else of an insurer for the over-75s."""
    town = town_of_postal_code(cells.code(postal_code)) or town_of_address(cells.text(address))
    if town:
        return Label(town)
    number = cells.code(insurer)
    # Theirs is 39, the municipal code and a check digit. No other insurer's number holds one.
    if len(number) == 8 and number.startswith("39") and number[2:7] in places():
        return Label(city_of(number[2:7]))
    return Insurer(number.lstrip("0").zfill(6) if re.fullmatch(r"\d{4,8}", number) else "")
