"""The rows under an NDB workbook's headings, as arrays. A faulty row spoils only its own area and sex."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Floats
from mai.domain.counts import Fault, Sex
from mai.domain.problems import InputError, Message, Problem
from mai.domain.values import value_range
from mai.geo.gazetteer import prefecture_code
from mai.geo.resolve import Area
from mai.readers import cells
from mai.readers.formats.grid import Row, column_letter

# The same few labels fill thousands of rows, and every workbook of an edition.
_code, _is_total = lru_cache(2**12, typed=True)(cells.code), lru_cache(2**12)(cells.is_total)
_NO_COUNT = -1.0
_MOST_PEOPLE = 1e10


@dataclass(frozen=True)
class Side:
    """The columns that say whose row it is. Haemoglobin has one for each sex."""

    label: int
    prefecture: int
    code: int | None = None
    name: int | None = None


@dataclass(frozen=True)
class Block:
    """One sex's columns: a count for each age band from `first`, then their subtotal."""

    sex: Sex
    bands: tuple[AgeBand, ...]
    first: int
    side: Side


@dataclass
class RowIndex:
    """The row, from 0, of each area's each value band."""

    rows: dict[Area, dict[str, int]] = field(default_factory=dict)
    mislabelled: list[tuple[Area, str, int]] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)


@dataclass
class Findings:
    file: str
    sheet: str
    problems: list[Problem] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def fault(self, area: Area, sex: Sex, reason: Message, at: int | None = None) -> None:
        self.faults.append(Fault(area.code, sex, None, reason))
        message = Message("table.area_fault", name=area.name, reason=reason)
        self.problems.append(
            Problem(message, "warning", self.file, self.sheet, None if at is None else at + 1)
        )


@lru_cache(2**10)
def _area(written: str, code: str | None, name: str | None) -> Area | Message | None:
    """None for people of unknown area, and for totals."""
    if _is_total(written) or _is_total(name or ""):
        return None
    if not (prefecture := prefecture_code(written)):
        return Message("ndb.unknown_prefecture", name=written)
    if code is None:
        return Area(prefecture, written, prefecture)
    if not re.fullmatch(r"\d{3,4}", code):
        return Message("ndb.bad_code", code=code)
    return Area(code.zfill(4), name or "", prefecture)


def index_rows(rows: Sequence[Row], start: int, block: Block) -> RowIndex:
    index, side = RowIndex(), block.side
    columns = (side.prefecture, side.code, side.name)
    written = [None if column is None else "" for column in columns]
    present = [(part, column) for part, column in enumerate(columns) if column is not None]
    area: Area | None = None
    its: dict[str, int] | None = None
    for at in range(start, len(rows)):
        row = rows[at]
        label = _code(row[side.label])
        if not label and not any(map(cells.text, row[block.first : block.first + len(block.bands)])):
            continue
        is_new = not written[0]
        for part, column in present:  # an area is written once, in a merged cell
            if row[column] and (text := _code(row[column])):
                written[part], is_new = text, True
        if is_new:
            if isinstance(found := _area(*written), Message):
                raise InputError(found, row=at + 1)
            area, its = found, None
        if area is None or _is_total(label):
            index.skipped["ndb.unknown_area_rows" if area is None else "ndb.repeated_rows"] += 1
        elif label in (its := its or index.rows.setdefault(area, {})) or not label:
            index.mislabelled.append((area, label, at))
        else:
            its[label] = at
    return index


@lru_cache(maxsize=2**15, typed=True)
def _count(cell: cells.Cell) -> float:
    """NaN for a hidden cell."""
    value = cells.count(cell)
    if isinstance(value, float):
        return value
    return np.nan if value in (cells.Mark.DASH, cells.Mark.HIDDEN) else _NO_COUNT


def _numbers(rows: Sequence[Row], block: Block) -> Floats:
    """[row, age band and subtotal]."""
    first, width = block.first, len(block.bands) + 1
    values = np.array(
        [cell if type(cell) is float else _count(cell) for row in rows for cell in row[first : first + width]]
    ).reshape(len(rows), width)
    odd = (values < 0) | (values >= _MOST_PEOPLE) | (values > np.floor(values))
    values[odd] = [_count(rows[row][first + column]) for row, column in np.argwhere(odd)]
    return values


def _row_faults(rows: Sequence[Row], values: Floats, block: Block) -> dict[int, Message]:
    counts, subtotals = values[:, :-1], values[:, -1]
    shown = np.nansum(counts, axis=1)
    differs = (shown > subtotals) | (counts.sum(axis=1) < subtotals)
    faults = {
        row: Message("ndb.subtotal_differs", subtotal=float(subtotals[row]), total=float(shown[row]))
        for row in np.flatnonzero(differs).tolist()
    }
    for row, column in np.argwhere(values == _NO_COUNT)[::-1].tolist():
        cell = cells.text(rows[row][block.first + column])
        faults[row] = Message("table.bad_count", column=column_letter(block.first + column), value=cell)
    return dict(sorted(faults.items()))


def read_block(
    rows: Sequence[Row], index: RowIndex, areas: Sequence[Area], block: Block, findings: Findings
) -> tuple[tuple[str, ...], Floats]:
    """The value bands, and [area, value band, age band and subtotal]. What is faulty is left at zero."""
    labels = tuple(dict.fromkeys(label for its in index.rows.values() for label in its))
    ranges = sorted(filter(None, map(value_range, labels)))
    if any(lower[1] >= upper[0] for lower, upper in pairwise(ranges)):
        raise InputError(Message("ndb.bands_overlap", labels=labels))
    for area, label, at in index.mislabelled:
        findings.fault(area, block.sex, Message("ndb.label_repeated", label=label), at)
    whole: list[int] = []
    used: list[int] = []
    for position, area in enumerate(areas):
        its = index.rows.get(area, {})
        if len(its) < len(labels):
            missing = tuple(label for label in labels if label not in its)
            findings.fault(area, block.sex, Message("ndb.rows_missing", labels=missing))
        else:
            whole.append(position)
            used += map(its.__getitem__, labels)
    used_rows = [rows[at] for at in used]
    numbers = _numbers(used_rows, block)
    for row, reason in _row_faults(used_rows, numbers, block).items():
        findings.fault(areas[whole[row // len(labels)]], block.sex, reason, used[row])
        numbers[row] = 0
    values = np.zeros((len(areas), len(labels), len(block.bands) + 1))
    values[whole] = numbers.reshape(len(whole), *values.shape[1:])
    return labels, values
