"""From a CSV file to the table of all areas, and to the priorities, with ten times the usual areas."""

import tracemalloc
from functools import partial

import numpy as np

from mai.methods.analysis import analyse
from mai.present.area_tables import area_sheet
from mai.present.priorities import build_priorities
from mai.present.priority_tables import priority_columns
from mai.readers.dispatch import read_file
from mai.readers.formats.input_file import InputFile
from mai.text import Translator
from mai.workspace.store import Choice
from tests.benchmarks.timing import median_seconds, report
from tests.builders import STUDY_BANDS, by_sex, numbered_areas, workspace_of

USUAL = 1741


def _csv(areas):
    random = np.random.default_rng(0)
    lines = ["area_code,area_name,sex,age_band,examinees,cases"]
    for area in range(areas):
        for sex in ("male", "female"):
            for band, size in zip(STUDY_BANDS, random.integers(100, 3000, 5), strict=True):
                lines.append(f"D{area},District {area},{sex},{band},{size},{random.binomial(size, 0.15)}")
    return "\n".join(lines).encode()


def _work(areas, data):
    table = read_file(InputFile("areas.csv", data)).tables[0]
    assert len(area_sheet(analyse(table), "all", Translator("en")).frame) == areas


def _tables(count):
    """Seven items in three years."""
    random, areas = np.random.default_rng(0), numbered_areas(count)
    people = random.integers(100, 3000, (count, 2, 5))
    return [
        by_sex(people, random.binomial(people, level), areas=areas, item=f"item {number}", year=year)
        for number, level in enumerate(random.uniform(0.1, 0.2, (7, count, 1, 1)))
        for year in (2019, 2020, 2021)
    ]


def _priorities(tables):
    found = build_priorities(workspace_of(*tables), Choice("item 0", 2021, "other"))
    frame = priority_columns(found, Translator("en"))
    assert len(frame["rank"]) == 7 * len(tables[0].areas) and any(frame["doubts"]) and found.findings


def _peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def run():
    works = [partial(_work, areas, _csv(areas)) for areas in (10 * USUAL, USUAL)]
    report(f"{10 * USUAL:,} areas from CSV to table: time", *median_seconds(*works, repeats=3), 12)
    report(f"{10 * USUAL:,} areas: peak memory", *map(_peak_megabytes, works), 12, "MB")
    works = [partial(_priorities, _tables(areas)) for areas in (10 * USUAL, USUAL)]
    report(f"Priorities and doubts, {10 * USUAL:,} areas: time", *median_seconds(*works, repeats=3), 12)
    report("The same: peak memory", *map(_peak_megabytes, works), 12, "MB")
