"""Read and analyse the FY2021 medical-area workbooks, against pandas merely opening them."""

import csv

import pandas as pd

from mai.readers.formats.input_file import InputFile
from mai.workspace.loading import open_files
from mai.workspace.store import Choice, Workspace
from tests.benchmarks.timing import median_seconds, report
from tests.browser.driver import ROOT

NDB = ROOT.parent / "shared" / "data" / "ndb"


def medical_area_workbooks():
    with (NDB / "index.csv").open(encoding="utf-8") as index:
        rows = [row for row in csv.DictReader(index) if row["geography"] == "medical_area"]
    return [NDB / row["file"] for row in rows if row["fiscal_year"] == "2021"]


def run():
    paths = medical_area_workbooks()

    def ours():
        workspace = Workspace().adding(open_files([InputFile.at(path) for path in paths]).files)
        assert len(
            [workspace.analysis(Choice(item, 2021, "medical_area")) for item in workspace.items()]
        ) == len(paths)

    def baseline():
        for path in paths:
            pd.read_excel(path, header=None, engine="openpyxl")

    report(
        f"Read and analyse {len(paths)} medical-area workbooks",
        *median_seconds(ours, baseline),
        0.5,
    )
