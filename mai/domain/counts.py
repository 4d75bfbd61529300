"""The count table: what every reader ends in and every method starts from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.areas import Areas
from mai.domain.arrays import Flags, Floats
from mai.domain.problems import InputError, Message

Sex = Literal["all", "male", "female"]
SEXES: tuple[Sex, ...] = ("all", "male", "female")
# In "deaths", examinees are the population and cases the deaths; "rates" has a nominal population.
Kind = Literal["ndb", "table", "records", "demo", "deaths", "rates"]
# Publishers hide counts below this.
SMALL_COUNT = 10


@dataclass(frozen=True)
class Source:
    """Where a table came from. `invented` data is labelled wherever it shows."""

    file: str
    title: str = ""
    kind: Kind = "table"
    invented: bool = False


@dataclass(frozen=True)
class Fault:
    """Why an area's counts cannot be used, for one sex, in one band or (None) in all."""

    code: str
    sex: Sex
    band: AgeBand | None
    reason: Message


@dataclass(frozen=True, eq=False)
class Hidden:
    """How much of a count table is estimated, because the publisher hid the cell."""

    cases: Floats  # [area, sex, band]: the estimated part of the cases
    examinees: Floats  # likewise of the examinees
    covariance: Floats  # [area, sex, band, band]: of the error in prevalence × examinees
    unfixed: Floats  # [area, sex, band]: the estimated cases whose sum over the bands no subtotal gives

    def mapped(self, change: Callable[[Floats], Floats]) -> Hidden:
        """With the same change made to each array."""
        return Hidden(*map(change, vars(self).values()))


@dataclass(frozen=True, eq=False)
class CountTable:
    """Examinees and cases of one item and year, as arrays indexed [area, sex, band].

    NaN is a missing count, never zero. Bands are in rising order and do not overlap. A layer for
    "all" is used as it stands; without one, the sexes are added. A reader marks the cases that were
    hidden as `withheld`; once they are estimated, `hidden` takes its place.
    """

    item: str
    year: int | None
    areas: Areas
    sexes: tuple[Sex, ...]
    bands: tuple[AgeBand, ...]
    examinees: Floats
    cases: Floats
    source: Source
    faults: tuple[Fault, ...] = ()
    withheld: Flags | None = None
    hidden: Hidden | None = None
    cutoff: str = ""

    def for_sex(self, sex: Sex) -> CountTable:
        """The table with a single layer, for that sex."""
        if sex not in selectable_sexes(self.sexes):
            raise InputError(Message("analysis.no_such_sex", sex=Message(f"common.{sex}")), self.source.file)
        used = (sex,) if sex in self.sexes else self.sexes
        layers = [self.sexes.index(each) for each in used]

        def add(values: Floats) -> Floats:
            return np.asarray(values[:, layers].sum(axis=1, keepdims=True))

        faults = tuple(replace(fault, sex=sex) for fault in self.faults if fault.sex in used)
        return replace(
            self,
            sexes=(sex,),
            examinees=add(self.examinees),
            cases=add(self.cases),
            faults=faults,
            hidden=self.hidden and self.hidden.mapped(add),
        )

    def take(self, areas: Sequence[int] | None = None, bands: slice = slice(None)) -> CountTable:
        """The table cut down to some areas (by position) and a run of bands."""
        rows = slice(None) if areas is None else list(areas)
        hidden = self.hidden and Hidden(
            self.hidden.cases[rows][..., bands],
            self.hidden.examinees[rows][..., bands],
            self.hidden.covariance[rows][..., bands, bands],
            (self.hidden.unfixed if self.bands[bands] == self.bands else self.hidden.cases)[rows][..., bands],
        )
        return replace(
            self,
            areas=self.areas if areas is None else self.areas.take(areas),
            bands=self.bands[bands],
            examinees=self.examinees[rows][..., bands],
            cases=self.cases[rows][..., bands],
            faults=tuple(fault for fault in self.faults if fault.band in (None, *self.bands[bands])),
            hidden=hidden,
        )


def selectable_sexes(sexes: Sequence[Sex]) -> tuple[Sex, ...]:
    """What a table with these layers can be analysed for. One sex alone is not "all"."""
    both = "male" in sexes and "female" in sexes
    return tuple(sex for sex in SEXES if sex in sexes or (sex == "all" and both))
