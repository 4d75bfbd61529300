"""What was read from each file, and every problem found."""

from collections.abc import Sequence

import pandas as pd

from mai.domain.ages import AgeBand
from mai.domain.problems import SEVERITIES, Problem
from mai.present.names import item_name, year_name
from mai.present.tables import Sheet, named
from mai.readers.loaded_file import LoadedFile
from mai.text import Translator
from mai.text.folding import some_of

_MOST_ITEMS = 3


def describe_reading(loaded: LoadedFile, t: Translator) -> dict[str, str]:
    tables = loaded.tables

    def listed(*values: str) -> str:
        return t("common.list_separator").join(dict.fromkeys(values))

    spans = [
        t("sheet.span", ages=AgeBand(e.bands[0].start, e.bands[-1].stop).label, count=len(e.bands))
        for e in tables
    ]
    return {
        "file": loaded.file,
        "item": t(
            "ask.holds_values",
            values=some_of((item_name(table.item, t, short=True) for table in tables), _MOST_ITEMS),
        ),
        "year": listed(
            *(year_name(year, t, short=True) for year in sorted(e.year for e in tables if e.year))
        ),
        "level": listed(*(t(f"common.{table.areas.level}") for table in tables)),
        "areas": f"{max(len(table.areas) for table in tables):,}" if tables else "",
        "sex": listed(*(t(f"common.{sex}") for table in tables for sex in table.sexes)),
        "age_band": listed(*spans),
        "layout": t(loaded.layout or "sheet.unread"),
    }


def files_sheet(files: Sequence[LoadedFile], t: Translator) -> Sheet:
    frame = pd.DataFrame([describe_reading(loaded, t) for loaded in files])
    return Sheet(t("sheet.files"), frame, [named(t, key) for key in frame.columns])


def problems_sheet(problems: Sequence[Problem], t: Translator) -> Sheet:
    ordered = sorted(problems, key=lambda problem: SEVERITIES.index(problem.severity))
    rows = [(t(f"common.{p.severity}"), p.file, p.sheet, p.row, t(p.message)) for p in ordered]
    columns = [
        *(named(t, key) for key in ("severity", "file", "sheet")),
        named(t, "row", "count"),
        named(t, "cause"),
    ]
    return Sheet.of_rows(t("sheet.problems"), rows, columns)
