"""From a CSV file to the table of all areas, with ten times the usual number of areas."""

import tracemalloc

import numpy as np

from mai.methods.analysis import analyse
from mai.present.area_tables import area_sheet
from mai.readers.dispatch import read_file
from mai.readers.source import InputFile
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


def _measure(areas):
    data = _csv(areas)

    def work():
        table = read_file(InputFile("areas.csv", data)).tables[0]
        assert len(area_sheet(analyse(table), "all", Translator("en")).frame) == areas

    seconds = median_seconds(work, 3)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def run():
    usual, large = _measure(USUAL), _measure(10 * USUAL)
    report(f"{10 * USUAL:,} areas from CSV to table: time", large[0], usual[0], 12)
    report(f"{10 * USUAL:,} areas: peak memory", large[1], usual[1], 12, "MB")
