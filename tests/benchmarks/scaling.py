"""From a CSV file to the table of all areas, with ten times the usual number of areas."""

import tracemalloc
from functools import partial

import numpy as np

from mai.methods.analysis import analyse
from mai.present.area_tables import area_sheet
from mai.readers.dispatch import read_file
from mai.readers.formats.input_file import InputFile
from mai.text import Translator
from tests.benchmarks.timing import median_seconds, report
from tests.builders import STUDY_BANDS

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
