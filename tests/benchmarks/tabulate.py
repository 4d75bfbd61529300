"""`mai tabulate` on invented records, against merely loading them. Needs POSIX and 3 GB of disk."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from mai.geo.gazetteer import municipalities
from tests.benchmarks.timing import report
from tests.browser.driver import ROOT
from tests.readers.records.invented import as_xml, as_zip, invent

MILLION = 1_000_000
# Mean, SD and decimals.
TESTS = {
    **{"ast": (24, 8, 0), "alt": (24, 12, 0), "ggt": (40, 25, 0), "sbp": (126, 17, 0), "dbp": (77, 11, 0)},
    **{"total_cholesterol": (208, 35, 0), "ldl": (125, 31, 0), "hdl": (64, 16, 0), "tg": (115, 60, 0)},
    **{
        "glucose": (98, 17, 0),
        "hba1c": (5.7, 0.6, 1),
        "hemoglobin": (14, 1.5, 1),
        "creatinine": (0.8, 0.2, 2),
    },
    **{"egfr": (73, 14, 1), "bmi": (23.5, 3.7, 1), "waist": (84, 10, 1)},
}
# A child inherits its parent's peak memory, so a small process of its own does the measuring.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
_PARSE_XML = """
import sys, zipfile
from lxml import etree
with zipfile.ZipFile(sys.argv[1]) as archive:
    for member in archive.infolist():
        etree.fromstring(archive.read(member))
"""


def million_records():
    """In random order over all municipalities, 5% of each test missing."""
    random = np.random.default_rng(0)
    columns = {
        "area_code": random.choice([town.code for town in municipalities()], MILLION),
        "sex": random.integers(1, 3, MILLION),
        "age": random.integers(40, 75, MILLION),
    }
    for test, (mean, sd, decimals) in TESTS.items():
        values = pd.Series(np.maximum(random.normal(mean, sd, MILLION), mean / 3).round(decimals))
        columns[test] = values.mask(random.random(MILLION) < 0.05).astype(float if decimals else "Int64")
    return pd.DataFrame(columns).to_csv(index=False).encode().partition(b"\n")


def _process(*arguments):
    """Seconds and peak megabytes."""
    command = [sys.executable, "-c", _MEASURE, sys.executable, *arguments]
    seconds, peak = map(
        float, subprocess.run(command, capture_output=True, check=True, cwd=ROOT).stdout.split()
    )
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def _csv():
    heading, newline, rows = million_records()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "records.csv"
        with path.open("wb", buffering=0) as file:
            file.writelines([heading + newline, *[rows] * 10])
            os.fsync(file)
            commands = ("-m", "mai", "tabulate"), ("-c", "import sys, pandas; pandas.read_csv(sys.argv[1])")
            ten, baseline = np.median(
                [[_process(*each, path) for each in commands] for _ in range(5)], axis=0
            )
            file.writelines([rows] * 20)
            os.fsync(file)
            thirty = np.median([_process("-m", "mai", "tabulate", path) for _ in range(3)], axis=0)
    report("`mai tabulate`, 10 million records: time", ten[0], baseline[0], 1.1)
    report("The same: peak memory, against the limit", ten[1], 500, 1, "MB")
    report("30 million records: peak memory, against 10 million", thirty[1], ten[1], 1.05, "MB")


def _xml():
    with tempfile.TemporaryDirectory() as folder:
        path = as_zip(map(as_xml, invent(100_000)), Path(folder) / "checkups.zip")
        commands = ("-m", "mai", "tabulate"), ("-c", _PARSE_XML)
        ours, baseline = np.median([[_process(*each, path) for each in commands] for _ in range(3)], axis=0)
    report("`mai tabulate`, 100,000 XML check-ups in a zip: time", ours[0], baseline[0], 2)
    report("The same: peak memory, against the limit", ours[1], 500, 1, "MB")


def run():
    _csv()
    _xml()
