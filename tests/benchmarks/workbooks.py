"""A zip of every FY2021 workbook to `mai priorities`, against pandas merely opening them.

Both are whole processes, imports included.
"""

import csv
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from tests.benchmarks.timing import median_seconds, report
from tests.conftest import ROOT

DATA = ROOT.parent / "shared" / "data"
OPEN_EACH = """
import sys, pandas
for path in sys.argv[1:]:
    pandas.read_excel(path, header=None, engine="openpyxl")
"""


def workbooks_of_2021():
    for folder in (DATA / "ndb", DATA / "ndb_more"):
        with (folder / "index.csv").open(encoding="utf-8") as index:
            yield from (folder / row["file"] for row in csv.DictReader(index) if row["fiscal_year"] == "2021")


def python(*arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, check=True, encoding="utf-8").stdout


def run():
    paths = list(workbooks_of_2021())
    with tempfile.TemporaryDirectory() as folder:
        zipped = Path(folder, "ndb.zip")
        with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in paths:
                archive.write(path, path.name)

        def ours():
            printed = python("-m", "mai", "priorities", zipped, "--level", "medical_area")
            assert len({row["item"] for row in csv.DictReader(printed.splitlines())}) >= 20

        times = median_seconds(ours, lambda: python("-c", OPEN_EACH, *paths))
    report(f"A zip of {len(paths)} workbooks, to `mai priorities`", *times, 0.3)
