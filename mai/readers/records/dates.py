"""Dates of birth and of examination, however an office's system prints them."""

import datetime as dt
import math
import re
from collections.abc import Collection
from typing import Literal

from mai.domain.problems import Message
from mai.readers import cells
from mai.readers.inquiry import Inquiry
from mai.readers.layout import Choices
from mai.readers.records.roles import Column

# Five or six digits are a spreadsheet's count of days, or yymmdd without its era or its century.
Short = Literal["serial", "era", "western"]
_SHORT = re.compile(r"(\d{1,2})(\d\d)(\d\d)|(\d{1,2})[-/.](\d{1,2})[-/.](\d{1,2})")
_ERAS = {"2": "t", "大": "t", "3": "s", "昭": "s", "4": "h", "平": "h", "5": "r", "令": "r"}
_BEFORE_REIWA = 2018
_PROGRAMME_BEGAN = dt.date(2008, 4, 1)


def _parts(text: str) -> tuple[int, ...] | None:
    match = _SHORT.fullmatch(text)
    return tuple(int(part) for part in match.groups() if part) if match else None


def _tidy(cell: cells.Cell) -> str:
    """S53. 9.28, 昭53 9 28 and 3530928 all become s53.9.28 or its like."""
    text = re.sub(r"(?<=\d) ?[ t]\d{1,2}:\d\d.*|\(.\)$|生$", "", cells.code(cell).casefold())
    text = re.sub(r"^[a-z] (?=\d)|^[a-z]\.", lambda match: match[0][0], text)
    text = re.sub(r"(?<=\d) (?=\d)", ".", text).replace(" ", "")
    if re.fullmatch(r"[2-5](\d{6}|\d\d[-/.]\d\d[-/.]\d\d)|[大昭平令][\d元].*", text):
        return _ERAS[text[0]] + text[1:]
    return re.sub(r"^(大正|昭和|平成|令和)(?=\d{6}$)", lambda match: _ERAS[match[0][0]], text)


def read_date(cell: cells.Cell, short: Short, is_birth: bool, era: cells.Cell = None) -> dt.date | None:
    """`era` is the cell of a column for it: 3, S or 昭和."""
    if isinstance(cell, dt.date):
        return cells.date(cell)
    text, letter = _tidy(cell), cells.fold(era)[:1]
    parts = _parts(text)
    if not parts or (short == "serial" and not letter):
        return cells.date(text)
    year, month, day = parts
    if letter:
        start = f"{_ERAS.get(letter, letter)}{year}"
    elif short == "western":
        start = str(year + (1900 if is_birth else 2000))
    else:
        start = f"{'s' if is_birth else 'r' if year <= dt.date.today().year - _BEFORE_REIWA else 'h'}{year}"
    return cells.date(f"{start}.{month}.{day}")


def day_number(day: dt.date | None) -> float:
    """yyyymmdd, so that an age is a difference divided by 10,000."""
    return day.year * 10_000 + day.month * 100 + day.day if day else math.nan


def lack_century(texts: Collection[str]) -> bool:
    return any(len(text) > 5 and _parts(text) for text in map(_tidy, texts))


def _fits(texts: Collection[str], short: Short, is_birth: bool) -> bool:
    """Whether nearly all of them are then days on which an examinee could be born, or examined."""
    today = dt.date.today()
    first = today.replace(today.year - 110, 1, 1) if is_birth else _PROGRAMME_BEGAN
    days = [read_date(text, short, is_birth) for text in texts]
    return sum(bool(day and first <= day <= today) for day in days) >= 0.9 * len(days)


def short_dates(column: Column, sample: Collection[cells.Cell], inquiry: Inquiry, sheet: str) -> Short:
    """What the column's dates of five or six digits are. Asks if more than one reading makes sense."""
    is_birth = column.heading.role == "birth_date"
    texts = {text for cell in sample if not isinstance(cell, dt.date) and _parts(text := _tidy(cell))}
    if not texts:
        return "serial"
    forms: tuple[Short, ...] = ("serial", "era", "western")
    fitting = [form for form in forms if _fits(texts, form, is_birth)]
    if fitting[:1] in ([], ["serial"]) and (is_birth or "era" not in fitting):
        return "serial"
    what = "birth" if is_birth else "exam"
    key = f"{what}-dates"
    labels: Choices = {form: Message(f"records.{what}_dates_{form}") for form in forms}
    if len(fitting) == 1:
        answer = inquiry.assume(
            key, Message("records.dates_topic", column=column.label), fitting[0], labels, sheet
        )
    else:
        # Few counts of days look like a month and a day, so several that all do are no coincidence.
        default = None if "serial" not in fitting else "era" if len(texts) > 2 else "serial"
        question = Message("records.which_dates", column=column.label)
        answer = inquiry.ask(key, question, {form: labels[form] for form in fitting}, default, sheet)
    return next(form for form in forms if form == answer)
