"""Analyse 1,741 areas × 7 items, against the same formulas under groupby.apply."""

from mai.demo.checkups import YEARS, survey
from mai.methods.analysis import analyse
from tests.benchmarks.timing import median_seconds, report
from tests.per_area import analyse_per_area, long_frame


def run():
    tables = [table for table in survey().tables if table.year == YEARS[-1]]
    frames = [long_frame(table) for table in tables]
    ours, baseline = median_seconds(
        lambda: [analyse(table).table for table in tables],
        lambda: [analyse_per_area(each) for each in frames],
        repeats=3,
    )
    report(
        f"Analyse {len(tables[0].areas):,} areas × {len(tables)} items",
        1000 * ours,
        1000 * baseline,
        1 / 20,
        "ms",
    )
