"""What was read from each file, and every problem found."""

from collections.abc import Sequence

import pandas as pd

from mai.ages import AgeBand
from mai.present.names import item_name
from mai.present.tables import Sheet, named
from mai.problems import Problem
from mai.reading import Reading
from mai.text import Translator

_SEVERITIES = ("error", "warning", "info")


def describe_reading(reading: Reading, t: Translator) -> dict[str, str]:
    tables = reading.tables

    def listed(*values: str) -> str:
        return t("common.list_separator").join(dict.fromkeys(values))

    spans = [
        t("sheet.span", ages=AgeBand(e.bands[0].start, e.bands[-1].stop).label, count=len(e.bands))
        for e in tables
    ]
    return {
        "file": reading.file,
        "layout": t(reading.layout or "sheet.unread"),
        "item": listed(*(item_name(table.item, t) for table in tables)),
        "year": listed(*sorted(str(table.year) for table in tables if table.year)),
        "level": listed(*(t(f"common.{table.areas.level}") for table in tables)),
        "areas": f"{max(len(table.areas) for table in tables):,}" if tables else "",
        "sex": listed(*(t(f"common.{sex}") for table in tables for sex in table.sexes)),
        "age_band": listed(*spans),
    }


def files_sheet(readings: Sequence[Reading], t: Translator) -> Sheet:
    frame = pd.DataFrame([describe_reading(reading, t) for reading in readings])
    return Sheet(t("sheet.files"), frame, [named(t, key) for key in frame.columns])


def problems_sheet(problems: Sequence[Problem], t: Translator) -> Sheet:
    ordered = sorted(problems, key=lambda problem: _SEVERITIES.index(problem.severity))
    rows = [(t(f"common.{p.severity}"), p.file, p.sheet, p.row, t(p.message)) for p in ordered]
    columns = [
        *(named(t, key) for key in ("severity", "file", "sheet")),
        named(t, "row", "count"),
        named(t, "cause"),
    ]
    return Sheet.of_rows(t("sheet.problems"), rows, columns)
