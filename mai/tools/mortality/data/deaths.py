"""Deaths as read, and the series in them by year, cause, sex and area."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mai.domain.counts import CountTable, Sex, selectable_sexes
from mai.domain.problems import Problem
from mai.methods.hidden_cells import fill_withheld
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.readers.loaded_file import LoadedFile
from mai.readers.tables.count_table import read_deaths
from mai.readers.tables.headings import is_all_causes
from mai.tools.mortality.data.series import Series
from mai.workspace.current_areas import in_current_areas, merger_notes


@dataclass(frozen=True, eq=False)
class Deaths:
    tables: tuple[CountTable, ...]  # one per cause and year
    problems: tuple[Problem, ...]
    loaded: LoadedFile  # as it was read

    @classmethod
    def of(cls, loaded: LoadedFile, current_areas: bool = False) -> "Deaths":
        """With `current_areas`, former municipalities are added into today's. Rates cannot be."""
        tables = [_without_faults(fill_withheld(t)) for t in loaded.tables if isinstance(t, CountTable)]
        if not current_areas or tables[0].source.kind == "rates":
            return cls(tuple(tables), loaded.problems, loaded)
        notes = dict.fromkeys(note for table in tables for note in merger_notes(table))
        return cls(tuple(map(in_current_areas, tables)), (*loaded.problems, *notes), loaded)

    @classmethod
    def read(
        cls, files: Sequence[InputFile], inquiries: Inquiries | None = None, current_areas: bool = False
    ) -> "Deaths":
        return cls.of(read_deaths(files, inquiries), current_areas)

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
    one = table.take(None if area is None else [table.areas.positions[area]]).for_sex(sex)
    known = ~np.isnan(one.cases + one.examinees)[:, 0]
    deaths, people = (
        np.where(known.any(axis=0), np.sum(v[:, 0], axis=0, where=known), np.nan)
        for v in (one.cases, one.examinees)
    )
    return Series(table.bands, deaths, people, table.source.kind != "rates")
