"""2×2 tables: a row of four counts per stratum, or an exposed and an unexposed row for each."""

import re
from dataclasses import dataclass

import numpy as np

from mai.domain.arrays import Floats
from mai.domain.problems import Message, Problem
from mai.readers import cells
from mai.readers.formats.input_file import InputFile, located
from mai.readers.tables.headings import bare
from mai.readers.tables.plain_table import PlainTable, heading_row, plain_table

_EXPOSED, _UNEXPOSED = (
    "exposed|yes|1|([曝暴]露|要因)(あり|有|群)?|あり",
    "(un|non|not)exposed|no|0|非[曝暴]露群?|([曝暴]露|要因)(なし|無)|なし",
)
_ILL = "yes|cases?|ill|diseased?|events?|発症(者数|あり)?|症例|(疾病|疾患)あり|患者"
_WELL = "no|noncases?|well|healthy|controls?|非発症(者数)?|対照|(発症|疾病|疾患)なし|健常"


@dataclass(frozen=True, eq=False)
class Strata:
    file: str
    names: tuple[str, ...]
    tables: Floats  # [stratum, exposed or not, ill or well]
    invented: bool = False
    problems: tuple[Problem, ...] = ()


def _rows_of_four(table: PlainTable, headings: list[str]) -> dict[int, tuple[str, list[float]]]:
    label = next((name for name in table.headings if name and name not in headings), None)
    names = {row: cells.code(cell) for row, cell in table.column(label).items()} if label else {}
    return {row: (names.get(row, ""), [table.count(name, row) for name in headings]) for row in table.rows}


def _pairs_of_rows(table: PlainTable, headings: list[str]) -> dict[int, tuple[str, list[float]]]:
    others = [at for at, name in enumerate(table.headings) if name not in headings]
    first = next(iter(table.rows.values()))
    kinds = [at for at in others if re.fullmatch(f"{_EXPOSED}|{_UNEXPOSED}", bare(first[at]))]
    if not kinds:
        raise table.error(Message("risk.columns_missing"))
    named = [table.headings[at] for at in others if at < kinds[-1] and table.headings[at]]
    names = table.labels(named[0]) if named else {}
    found: dict[str, dict[bool, tuple[int, list[float]]]] = {}
    for row, values in table.rows.items():
        kind, name = bare(values[kinds[-1]]), names.get(row, "")
        if cells.is_total(kind):
            continue
        exposed = bool(re.fullmatch(_EXPOSED, kind))
        if not (exposed or re.fullmatch(_UNEXPOSED, kind)) or exposed in found.setdefault(name, {}):
            raise table.error(Message("risk.bad_pair"), row)
        found[name][exposed] = row, [table.count(heading, row) for heading in headings]
    for pair in found.values():
        if len(pair) < 2:
            raise table.error(Message("risk.bad_pair"), next(iter(pair.values()))[0])
    return {pair[True][0]: (name, pair[True][1] + pair[False][1]) for name, pair in found.items()}


def read_strata(file: InputFile) -> Strata:
    """From the first sheet that has the columns."""
    with located(file.name):
        named = (
            grid
            for grid in file.grids
            if any(re.search(_ILL, bare(c)) for c in grid.head[heading_row(grid)][1:])
        )
        table = plain_table(next(named, file.grids[0]), file.name)
    four = [table.find(f"({group})({state})") for group in (_EXPOSED, _UNEXPOSED) for state in (_ILL, _WELL)]
    four = four if all(four) else [table.find(letter) for letter in "abcd"]
    two = [table.find(state) for state in (_ILL, _WELL)]
    if not (all(four) or all(two)):
        raise table.error(Message("risk.columns_missing"))
    counted = list(map(str, four if all(four) else two))
    rows = (_rows_of_four if all(four) else _pairs_of_rows)(table, counted)
    totals = {row: name for row, (name, _) in rows.items() if cells.is_total(name) and len(rows) > 1}
    skipped = [
        Problem(Message("table.total_row", label=name), "info", file.name, table.sheet, row)
        for row, name in totals.items()
    ]
    kept = [entry for row, entry in rows.items() if row not in totals]
    if not kept:
        raise table.error(Message("table.no_rows"))
    tables = np.array([counts for _, counts in kept]).reshape(-1, 2, 2)
    return Strata(
        file.name,
        tuple(name for name, _ in kept),
        tables,
        table.invented,
        (*table.skipped, *skipped, *table.dashes(counted)),
    )
