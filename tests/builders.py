"""Small tables made for a test."""

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.areas import Areas
from mai.domain.counts import CountTable, Source
from mai.readers.loaded_file import LoadedFile
from mai.workspace.saved import Saved, save
from mai.workspace.store import Workspace

FIVE_YEAR_BANDS = tuple(AgeBand(start, start + 5) for start in range(40, 75, 5))
STUDY_BANDS = (AgeBand(40, 50), AgeBand(50, 60), AgeBand(60, 65), AgeBand(65, 70), AgeBand(70, 75))


def numbered_areas(count):
    codes = tuple(f"A{number:04}" for number in range(count))
    return Areas("other", codes, tuple(f"Area {number}" for number in range(count)), ("",) * count)


def by_sex(examinees, cases, bands=STUDY_BANDS, areas=None, item="liver", year=2021, **extra):
    """From arrays indexed [area, sex, band]."""
    examinees, cases = np.array(examinees, dtype=float), np.array(cases, dtype=float)
    areas = areas or numbered_areas(len(cases))
    extra.setdefault("source", Source(f"{item}{year}.csv"))
    return CountTable(item, year, areas, ("male", "female"), bands, examinees, cases, **extra)


def workspace_of(*tables):
    return Workspace(tuple(LoadedFile(table.source.file, tables=(table,)) for table in tables))


def saved_at(path, *tables):
    """A file of these tables for the command line."""
    path.write_bytes(save(Saved(workspace_of(*tables).files)))
    return path


def count_table(examinees, cases, bands=STUDY_BANDS, areas=None, item="liver", year=2021, **extra):
    """A table for both sexes together, from arrays indexed [area, band]."""
    examinees, cases = np.array(examinees, dtype=float), np.array(cases, dtype=float)
    areas = areas or numbered_areas(len(cases))
    extra.setdefault("source", Source("test.csv"))
    return CountTable(item, year, areas, ("all",), bands, examinees[:, None], cases[:, None], **extra)
