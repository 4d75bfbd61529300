"""Recognising a sheet of individual records, and what each of its columns holds."""

import re
from collections.abc import Sequence

from mai.domain import items
from mai.domain.problems import InputError, Message
from mai.readers import cells
from mai.readers.formats.grid import Grid
from mai.readers.records.criteria import POSSIBLE, SCALES, Scale
from mai.readers.tables.headings import HEALTH, bare, label_role, parse_heading

_OTHERS = {
    "birth_date": "birthdate|dateofbirth|dob|birthday|生年月日",
    "exam_date": "examdate|checkupdate|(特定)?(健診|検査)?(受診|実施|健診|検査)(年月)?日",
    "age": "(受診時|年度末|健診時)年齢",
    # Not the insurance card's number, which a household shares.
    "person": "(person|patient|record)?id|(個人|宛名|受診者|対象者)(番号|id|コード)",
}
_PERSONAL = re.compile(
    "氏名|フリガナ|(個人|被保険者証?|宛名|整理|受診券整理)番号|個人id|(person|patient)(id|name)"
)
_QUALIFIER = re.compile(r"[(\[][^()]*[)\]]|[_ ]?(?:ngsp|jds)値?$|値$|_?\d回目$", re.IGNORECASE)
_ANOTHER_THING = re.compile("mol|判定|区分|コメント|自己申告|随時|食後|尿", re.IGNORECASE)
# Of several readings, the national rule takes その他 (their mean), then the second, then the first.
_PREFERRED = ("その他", "平均", "2回目")


def _column_key(heading: cells.Cell) -> str | None:
    name, text = bare(heading), cells.text(heading)
    test = items.item_key(_QUALIFIER.sub("", text))
    if test in POSSIBLE:
        return None if _ANOTHER_THING.search(text.replace("随時血糖", "")) else test
    if key := next((key for key, words in _OTHERS.items() if re.fullmatch(words, name)), None):
        return key
    role = label_role(heading)
    # In records, a bare "name" is the person's.
    return None if role in ("item", "measure") or name in ("name", "名称") else role


def heading_row(grid: Grid) -> int | None:
    """The heading row, if this sheet lists people rather than counts."""
    for top, row in enumerate(grid.head):
        keys = [_column_key(cell) if isinstance(cell, str) else None for cell in row]
        personal = "birth_date" in keys or any(_PERSONAL.fullmatch(bare(cell)) for cell in row)
        if personal or ("age" in keys and POSSIBLE.keys() & set(keys)):
            below = grid.head[top + 1 : top + 4]
            counted = any(
                parse_heading([cells.text(c)], HEALTH).measure in ("examinees", "cases")
                for r in (row, *below[:1])
                for c in r
            )
            bands = [cells.age_band(each[keys.index("age")]) for each in below if "age" in keys]
            if personal or not (counted or any(band and band.width > 1 for band in bands)):
                return top
    return None


def holds_records(grid: Grid) -> bool:
    return heading_row(grid) is not None


def stated_scale(heading: str) -> Scale | None:
    return next((scale for scale in SCALES if scale in heading.lower()), None)


def record_columns(headings: Sequence[str], top: int) -> dict[str, int]:
    """By key. A test's further columns, which fill its blanks, are keyed "sbp+", "sbp++"."""
    columns: dict[str, int] = {}
    ranks = [
        next((at for at, word in enumerate(_PREFERRED) if word in each), len(_PREFERRED)) for each in headings
    ]
    for at in sorted(range(len(headings)), key=ranks.__getitem__):
        key = _column_key(headings[at])
        if key in POSSIBLE and key in columns:
            if headings[at] == headings[columns[key]] or (
                key == "hba1c" and stated_scale(headings[at]) != stated_scale(headings[columns[key]])
            ):
                raise InputError(Message("records.test_twice", test=Message(f"item.{key}")), row=top + 1)
            while key in columns:
                key += "+"
        if key:
            columns.setdefault(key, at)
    present = {
        "area": columns.keys() & {"area_code", "area_name", "prefecture"},
        "sex": "sex" in columns,
        "age": "age" in columns or ("birth_date" in columns and columns.keys() & {"exam_date", "year"}),
        "tests": columns.keys() & POSSIBLE.keys(),
    }
    if needs := tuple(Message(f"records.needs_{name}") for name, found in present.items() if not found):
        raise InputError(Message("table.columns_missing", needs=needs), row=top + 1)
    return columns
