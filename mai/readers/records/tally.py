"""Running counts of people by item, year, area, sex and age band. No record outlives its batch."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Generic, TypeVar

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Flags, Floats
from mai.domain.counts import Sex
from mai.geo.resolve import Label
from mai.readers import limits
from mai.readers.records.batches import Coded, Integers
from mai.readers.records.codings import FEMALE, MALE
from mai.readers.records.criteria import Rule, classify
from mai.readers.records.fields import Insurer
from mai.readers.records.people import BAND_WIDTH, FIRST_AGE, People

BANDS = (*(AgeBand(start, start + BAND_WIDTH) for start in range(FIRST_AGE, 90, BAND_WIDTH)), AgeBand(90))
RECORD_SEXES: tuple[Sex, ...] = ("male", "female")
# What a person is for one item.
NOT_EXAMINED, NO_CASE, CASE = OUTCOMES = range(3)
Key = TypeVar("Key", bound=Hashable)


class _Axis(Generic[Key]):
    """Gives each key a position, as it first appears."""

    def __init__(self) -> None:
        self.positions: dict[Key, int] = {}
        self.first_records: dict[Key, int] = {}

    def place(self, column: Coded, records: Integers) -> Integers:
        """`records` numbers the records of `column`."""
        placed = column.map(lambda key: self.positions.get(key, -1)).expand(np.intp)
        if not len(new := np.flatnonzero(placed < 0)):
            return placed
        for first in new[np.sort(np.unique(column.index[new], return_index=True)[1])]:
            key = column.distinct[column.index[first]]
            self.positions.setdefault(key, len(self.positions))
            self.first_records.setdefault(key, int(records[first]))
        return self.place(column, records)


class Tally:
    """`counts` is indexed [item, year, area, sex, band, outcome]."""

    def __init__(self, rules: Mapping[str, Sequence[Rule]]) -> None:
        self.rules = rules
        self.years = _Axis[int]()  # 0 where the records give none
        self.areas = _Axis[Label | Insurer]()
        self.counts = np.zeros(
            (len(rules), 0, 0, len(RECORD_SEXES), len(BANDS), len(OUTCOMES)), dtype=np.int32
        )
        self.wide_bands: set[AgeBand] = set()

    def _make_room(self) -> None:
        items, years, areas, *_ = self.counts.shape
        more_years, more_areas = len(self.years.positions) - years, len(self.areas.positions) - areas
        if more_years or more_areas:
            limits.check("areas", areas + more_areas, limits.AREAS)
            size = items * (years + more_years) * (areas + more_areas) * len(RECORD_SEXES) * len(BANDS)
            limits.check("counts", size, limits.COUNTS)
            self.counts = np.pad(
                self.counts, [(0, 0), (0, more_years), (0, more_areas), (0, 0), (0, 0), (0, 0)]
            )

    def add(self, people: People, kept: Flags, results: Mapping[str, Floats], start: int) -> None:
        """Count those who are `kept`. `start` is the number of the batch's first record."""
        rows = slice(None) if kept.all() else kept
        records = np.arange(start, start + len(kept))[rows]
        year = self.years.place(Coded.of_integers(np.nan_to_num(people.year[rows])), records)
        area = self.areas.place(Coded(people.area.distinct, people.area.index[rows]), records)
        sex = people.sex[rows].astype(np.intp)
        band = np.minimum((people.age[rows].astype(np.intp) - FIRST_AGE) // BAND_WIDTH, len(BANDS) - 1)
        self._make_room()
        self.wide_bands |= people.wide_bands

        # Found once for all items: each person's first outcome, in an item's counts laid out flat.
        areas = len(self.areas.positions)
        cell = (((year * areas + area) * len(RECORD_SEXES) + sex) * len(BANDS) + band) * len(OUTCOMES)
        sexes: dict[Sex, Flags] = {"all": kept, "male": people.sex == MALE, "female": people.sex == FEMALE}
        for counts, rules in zip(self.counts, self.rules.values(), strict=True):
            examined, case = classify(rules, results, sexes, people.age)
            outcome = np.add(examined, case, dtype=np.int8)
            np.add.at(counts.reshape(-1), cell + outcome[rows], np.int32(1))

    def people_by_area(self) -> dict[Label | Insurer, int]:
        return dict(zip(self.areas.positions, self.counts[0].sum(axis=(0, 2, 3, 4)).tolist(), strict=True))

    def examinees_and_cases(self, item: str, year: int) -> Floats:
        """Indexed [examinees or cases, area, sex, band]."""
        counts = self.counts[list(self.rules).index(item), self.years.positions[year]]
        return np.array([counts[..., NO_CASE] + counts[..., CASE], counts[..., CASE]], dtype=float)

    def is_same_as(self, other: "Tally") -> bool:
        axes = (self.years.positions, self.areas.positions) == (other.years.positions, other.areas.positions)
        return axes and np.array_equal(self.counts, other.counts)
