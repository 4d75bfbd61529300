"""The ministry's NDB open-data health-check workbooks (特定健診), as downloaded.

Cell A1 names the item and year. Each sex has a run of age columns and a subtotal (中計). To the
left of the runs stand the area and the value band: once, or once for each sex (haemoglobin).
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import cast

import numpy as np

from mai.domain import items
from mai.domain.ages import AgeBand
from mai.domain.areas import Areas
from mai.domain.arrays import Floats
from mai.domain.counts import Fault, Sex, Source
from mai.domain.problems import InputError, Message, Problem
from mai.domain.values import ValueTable, value_range
from mai.geo.gazetteer import prefecture_code
from mai.geo.resolve import Area
from mai.readers import cells
from mai.readers.formats.grid import Grid, Row, column_letter

_TITLE = re.compile(r"特定健診\s*(.*?)\s*:\s*(\S+?年度)")
_AREA_HEADINGS = {
    "都道府県名": "prefecture",
    "都道府県": "prefecture",
    "二次医療圏番号": "code",
    "二次医療圏名": "name",
}
_HEADER_ROWS = 8
# The same few labels fill thousands of rows.
_code, _is_total = lru_cache(2**12, typed=True)(cells.code), lru_cache(2**12)(cells.is_total)


@dataclass(frozen=True)
class _Block:
    """One sex's columns."""

    sex: Sex
    bands: tuple[AgeBand, ...]
    first: int
    label: int
    area_columns: dict[str, int]


@dataclass
class _Findings:
    file: str
    sheet: str
    problems: list[Problem] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)

    def fault(self, area: Area, sex: Sex, reason: Message, row: int | None = None) -> None:
        self.faults.append(Fault(area.code, sex, None, reason))
        message = Message("table.area_fault", name=area.name, reason=reason)
        self.problems.append(Problem(message, "warning", self.file, self.sheet, row))


def _title_row(grid: Grid) -> tuple[int, str] | None:
    for at, row in enumerate(grid.head[:_HEADER_ROWS]):
        title = next(filter(None, map(cells.text, row)), "")
        if _TITLE.match(title):
            return at, title
    return None


def is_ndb(grid: Grid) -> bool:
    headings = (cells.fold(cell) for row in grid.head[:_HEADER_ROWS] for cell in row)
    return bool(_title_row(grid)) and any(
        re.match("検査値階層|回答$|検査項目$|中計$", text) for text in headings
    )


def _item_and_year(title: str) -> tuple[str, int | None]:
    match = _TITLE.match(title)
    assert match
    subject = match[1]
    if "平均値" in subject:
        raise InputError(Message("ndb.means"))
    if "CGA" in subject:
        raise InputError(Message("ndb.cga"))
    if question := re.search(r"質問項目\s*([\d-]+)", subject):
        return f"q{question[1]}", cells.year(match[2])
    return items.item_key(re.sub(r"^\((.*)\)$", r"\1", subject)), cells.year(match[2])


def _blocks(header: Sequence[Row]) -> list[_Block]:
    """The last row of `header` holds the ages."""
    ages = [cells.age_band(cell) if "歳" in cells.text(cell) else None for cell in header[-1]]
    blocks, label, area_columns = [], None, {}
    for column in range(len(ages)):
        headings = [cells.fold(row[column]) for row in header]
        for heading in headings:
            if heading in _AREA_HEADINGS:
                area_columns[_AREA_HEADINGS[heading]] = column
            elif re.match("検査値階層|回答", heading):
                label = column
        if ages[column] and not (column and ages[column - 1]):
            end = next((at for at in range(column, len(ages)) if not ages[at]), len(ages))
            sex = next((each for each in map(cells.sex, headings) if each in ("male", "female")), None)
            has_subtotal = end < len(ages) and cells.is_total(header[-1][end])
            if not sex or label is None or "prefecture" not in area_columns or not has_subtotal:
                raise InputError(Message("ndb.layout"))
            blocks.append(
                _Block(sex, tuple(filter(None, ages[column:end])), column, label, dict(area_columns))
            )
    if sorted(block.sex for block in blocks) != ["female", "male"] or blocks[0].bands != blocks[1].bands:
        raise InputError(Message("ndb.layout"))
    return blocks


def _area(written: dict[str, str], row: int) -> Area | None:
    """None for people of unknown area, and for totals."""
    if _is_total(written["prefecture"]) or _is_total(written.get("name", "")):
        return None
    prefecture = prefecture_code(written["prefecture"])
    if not prefecture:
        raise InputError(Message("ndb.unknown_prefecture", name=written["prefecture"]), row=row)
    if "code" not in written:
        return Area(prefecture, written["prefecture"], prefecture)
    if not re.fullmatch(r"\d{3,4}", written["code"]):
        raise InputError(Message("ndb.bad_code", code=written["code"]), row=row)
    return Area(written["code"].zfill(4), written.get("name", ""), prefecture)


@lru_cache(maxsize=2**15, typed=True)
def _count(cell: cells.Cell) -> float | None:
    """NaN for a hidden cell, None for anything that is no count."""
    value = cells.count(cell)
    return (
        value
        if isinstance(value, float)
        else np.nan
        if value in (cells.Mark.DASH, cells.Mark.HIDDEN)
        else None
    )


def _values(row: Row, block: _Block) -> list[float] | Message:
    """The row's counts and then its subtotal, NaN where hidden; or what is wrong with them."""
    written = row[block.first : block.first + len(block.bands) + 1]
    parsed = list(map(_count, written))
    if None in parsed:
        at = parsed.index(None)
        return Message(
            "table.bad_count", column=column_letter(block.first + at), value=cells.text(written[at])
        )
    values = cast("list[float]", parsed)
    shown = [value for value in values[:-1] if value == value]
    if sum(shown) > values[-1] or (len(shown) == len(block.bands) and sum(shown) < values[-1]):
        return Message("ndb.subtotal_differs", subtotal=values[-1], total=sum(shown))
    return values


def _read_block(
    rows: Sequence[Row], start: int, block: _Block, findings: _Findings
) -> dict[Area, dict[str, list[float]]]:
    found: dict[Area, dict[str, list[float]]] = {}
    written = dict.fromkeys(block.area_columns, "")
    area = None
    for number, row in enumerate(rows[start:], start=start + 1):
        label = _code(row[block.label])
        if not label and not any(map(cells.text, row[block.first : block.first + len(block.bands)])):
            continue
        new = {part: _code(row[at]) for part, at in block.area_columns.items() if row[at] and _code(row[at])}
        if new or not written["prefecture"]:
            written |= new
            area = _area(written, number)
        if area is None or _is_total(label):
            findings.skipped["ndb.unknown_area_rows" if area is None else "ndb.repeated_rows"] += 1
            continue
        values = _values(row, block)
        if not label or label in found.setdefault(area, {}):
            values = Message("ndb.label_repeated", label=label)
        if isinstance(values, Message):
            findings.fault(area, block.sex, values, number)
            values = [0.0] * (len(block.bands) + 1)
        if label:
            found[area].setdefault(label, values)
    return found


def _as_array(
    found: dict[Area, dict[str, list[float]]], areas: Sequence[Area], block: _Block, findings: _Findings
) -> tuple[tuple[str, ...], Floats]:
    labels = tuple(dict.fromkeys(label for rows in found.values() for label in rows))
    ranges = sorted(filter(None, map(value_range, labels)))
    if any(lower[1] >= upper[0] for lower, upper in pairwise(ranges)):
        raise InputError(Message("ndb.bands_overlap", labels=labels))
    values = np.zeros((len(areas), len(labels), len(block.bands) + 1))
    for position, area in enumerate(areas):
        rows = found.get(area, {})
        if missing := tuple(label for label in labels if label not in rows):
            findings.fault(area, block.sex, Message("ndb.rows_missing", labels=missing))
        else:
            values[position] = [rows[label] for label in labels]
    return labels, values


def read_ndb(grid: Grid, file: str) -> tuple[ValueTable, list[Problem]]:
    title_at, title = _title_row(grid) or (0, "")
    item, year = _item_and_year(title)
    rows = grid.rows
    header = range(title_at + 1, min(title_at + _HEADER_ROWS, len(rows)))
    ages_at = next((at for at in header if any("歳" in cells.text(cell) for cell in rows[at][1:])), None)
    if ages_at is None:
        raise InputError(Message("ndb.layout"))
    blocks = _blocks(rows[title_at + 1 : ages_at + 1])
    # The row under the ages gives the unit (人数); data begins with the first value band.
    below = range(ages_at + 1, len(rows))
    start = next((at for at in below if cells.text(rows[at][blocks[0].label])), len(rows))

    findings = _Findings(file, grid.sheet)
    found = [_read_block(rows, start, block, findings) for block in blocks]
    areas = list(found[0] | found[1])
    if not areas:
        raise InputError(Message("table.no_rows"))
    if repeated := [code for code, uses in Counter(area.code for area in areas).items() if uses > 1]:
        raise InputError(Message("ndb.code_repeated", code=repeated[0]))
    arrays = {
        block.sex: _as_array(part, areas, block, findings) for block, part in zip(blocks, found, strict=True)
    }
    for key, total in findings.skipped.items():
        findings.problems.append(Problem(Message(key, count=total // len(blocks)), "info", file, grid.sheet))

    unit = re.search(r"\((.+?)\)", cells.text(rows[title_at + 1][blocks[0].label]))
    table = ValueTable(
        item=item,
        year=year,
        areas=Areas(
            "medical_area" if "code" in blocks[0].area_columns else "prefecture", *zip(*areas, strict=True)
        ),
        bands=blocks[0].bands,
        labels={sex: labels for sex, (labels, _) in arrays.items()},
        people={sex: values[..., :-1] for sex, (_, values) in arrays.items()},
        subtotals={sex: values[..., -1] for sex, (_, values) in arrays.items()},
        source=Source(file, title.partition("※")[0].strip(), "ndb"),
        faults=tuple(findings.faults),
        unit=unit[1] if unit else "",
    )
    return table, findings.problems
