"""Small tables of deaths."""

import numpy as np

from mai.domain.areas import Areas
from mai.domain.counts import CountTable, Source
from mai.readers.loaded_file import LoadedFile
from mai.tools.mortality.data.deaths import Deaths


def deaths_of(bands, people, causes, sexes=("male", "female")):
    """`people` and each cause's deaths are indexed [area, sex, band]."""
    codes = tuple("ABCDEFGHIJ"[: len(people)])
    areas, source = Areas("other", codes, codes, ("",) * len(codes)), Source("deaths.csv", kind="deaths")
    tables = (
        CountTable(
            cause, None, areas, sexes, tuple(bands), np.array(people, float), np.array(its, float), source
        )
        for cause, its in causes.items()
    )
    return Deaths.of(LoadedFile(source.file, tables=tuple(tables)))


def as_rows(deaths):
    """The same as a long table."""
    rows = [
        [
            table.areas.names[a],
            table.sexes[s],
            table.bands[b],
            table.item,
            int(table.examinees[a, s, b]),
            int(count),
        ]
        for table in deaths.tables
        for (a, s, b), count in np.ndenumerate(table.cases)
    ]
    return [["area_name", "sex", "age_band", "cause", "population", "deaths"], *rows]
