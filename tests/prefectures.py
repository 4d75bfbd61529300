"""Small workspaces of several items, for the priorities and the briefing."""

import csv
from functools import cache

import numpy as np

from mai.domain.areas import Areas
from mai.domain.counts import CountTable, Source
from mai.domain.problems import Message
from mai.geo.gazetteer import municipalities
from mai.readers.loaded_file import LoadedFile
from mai.workspace.loading import load_paths
from mai.workspace.store import Workspace
from tests.builders import FIVE_YEAR_BANDS

RATES = np.array([np.linspace(0.15, 0.33, 7), np.linspace(0.08, 0.2, 7)])  # [sex, band]


def towns(*counts, names=()):
    """The first towns of Kochi, then of Aomori."""
    found = [
        town
        for prefecture, count in zip(("39", "02"), counts, strict=False)
        for town in [each for each in municipalities() if each.parent == prefecture][:count]
    ]
    own = (*names, *(town.name for town in found[len(names) :]))
    return Areas("municipality", tuple(t.code for t in found), own, tuple(t.parent for t in found))


def by_sex(examinees, cases, areas, item="liver", year=2021, **extra):
    """From arrays indexed [area, sex, band]."""
    counts = np.array(examinees, dtype=float), np.array(cases, dtype=float)
    extra.setdefault("source", Source(f"{item}{year}.csv"))
    return CountTable(
        item, year, areas, ("male", "female"), FIVE_YEAR_BANDS[: counts[0].shape[2]], *counts, **extra
    )


def levelled(areas, levels, size=1000, **options):
    """Each area at its level times the usual rates, with no noise. Levels may go by area, sex and band."""
    levels = np.array(levels, dtype=float)
    examinees = np.full((len(areas), *RATES.shape), size)
    return by_sex(
        examinees,
        np.round(examinees * RATES * (levels[:, None, None] if levels.ndim == 1 else levels)),
        areas,
        **options,
    )


def workspace_of(*tables):
    return Workspace(
        tuple(LoadedFile(table.source.file, Message("common.other"), (table,)) for table in tables)
    )


def medical_area_files(shared):
    with (shared / "ndb" / "index.csv").open(encoding="utf-8") as index:
        rows = [row for row in csv.DictReader(index) if row["geography"] == "medical_area"]
    return [shared / "ndb" / row["file"] for row in rows if row["fiscal_year"] == "2021"]


@cache
def medical_areas(shared):
    """The 17 workbooks of FY2021."""
    return load_paths(medical_area_files(shared), lambda problems: None)[0]
