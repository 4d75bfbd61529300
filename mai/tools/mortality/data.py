"""A file of deaths, and the series in it by year, cause, sex and area."""

from dataclasses import dataclass, replace

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Floats, ratio
from mai.domain.counts import CountTable, Sex, selectable_sexes
from mai.domain.problems import Message, Problem
from mai.methods.hidden_cells import fill_withheld
from mai.readers.formats.input_file import InputFile, located
from mai.readers.loaded_file import LoadedFile
from mai.readers.tables.deaths import read_deaths
from mai.readers.tables.headings import is_all_causes
from mai.tools.mortality.methods.gompertz import PER, Curve, fit_curve


@dataclass(frozen=True, eq=False)
class Series:
    bands: tuple[AgeBand, ...]
    deaths: Floats
    population: Floats
    counted: bool  # False if the file gave rates alone

    @property
    def rates(self) -> Floats:
        return PER * ratio(self.deaths, self.population)

    def fit(self) -> Curve | Message:
        return fit_curve(self.bands, self.deaths, self.population, self.counted)


@dataclass(frozen=True, eq=False)
class Deaths:
    tables: tuple[CountTable, ...]  # one per cause and year
    problems: tuple[Problem, ...]

    @classmethod
    def of(cls, loaded: LoadedFile) -> "Deaths":
        tables = (fill_withheld(table) for table in loaded.tables if isinstance(table, CountTable))
        return cls(tuple(map(_without_faults, tables)), loaded.problems)

    @classmethod
    def read(cls, file: InputFile) -> "Deaths":
        with located(file.name):
            return cls.of(read_deaths([file]))

    @property
    def years(self) -> list[int | None]:
        return sorted({table.year for table in self.tables}, key=lambda year: -(year or 0))

    @property
    def counted(self) -> bool:
        return self.tables[0].source.kind != "rates"

    @property
    def invented(self) -> bool:
        return self.tables[0].source.invented

    def causes(self, year: int | None) -> dict[str, CountTable]:
        """All causes first, where the file has them."""
        tables = sorted(
            (t for t in self.tables if t.year == year), key=lambda table: not is_all_causes(table.item)
        )
        return {table.item: table for table in tables}

    def all_causes(self, year: int | None) -> CountTable | None:
        return next((table for cause, table in self.causes(year).items() if is_all_causes(cause)), None)


def _without_faults(table: CountTable) -> CountTable:
    """More deaths than people has been reported; here it becomes a missing count."""
    return replace(table, cases=np.where(table.cases > table.examinees, np.nan, table.cases))


def sexes_of(table: CountTable) -> tuple[Sex, ...]:
    """Rates alone cannot be added, over sexes or over areas."""
    return table.sexes if table.source.kind == "rates" else selectable_sexes(table.sexes)


def series(table: CountTable, sex: Sex, area: str | None = None) -> Series | None:
    """One area, or (None) all together: in each band, those that have both of its counts."""
    if sex not in sexes_of(table) or (area is not None and area not in table.areas.positions):
        return None
    one = table.for_sex(sex).take(None if area is None else [table.areas.positions[area]])
    known = ~np.isnan(one.cases + one.examinees)[:, 0]
    deaths, people = (
        np.where(known.any(axis=0), np.sum(v[:, 0], axis=0, where=known), np.nan)
        for v in (one.cases, one.examinees)
    )
    return Series(table.bands, deaths, people, table.source.kind != "rates")
