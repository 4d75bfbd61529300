"""A column that was not recognised, but that tells apart rows which are otherwise the same."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from mai.domain import items
from mai.domain.problems import Message
from mai.geo.resolve import Label
from mai.readers import cells
from mai.readers.formats.grid import column_letter
from mai.readers.tables import words
from mai.readers.tables.columns import Columns
from mai.readers.tables.entries import WHOLE, Entry, Figure, Sheet, added
from mai.readers.tables.words import DEATHS, Dialect

_MOST_CODES = 12  # a column of numbers with more values than this is taken for figures
_MOST_OFFERED = 12
_LEAST_REPEATED = 0.2


def _values(columns: Columns, at: int) -> list[str]:
    """By row number, filled down."""
    return ["", *cells.filled_down(row[at] for row in columns.grid.rows)]


def _slot(entry: Entry) -> tuple[object, ...]:
    return entry[:5]


def _splitting_column(entries: Sequence[Entry], columns: Columns, done: set[int]) -> int | None:
    candidates = [
        at
        for at, column in enumerate(columns.columns)
        if column.role == "ignore"
        and at not in done
        and 1 < column.distinct <= (_MOST_CODES if column.is_numbers else len(columns.grid.rows) / 2)
    ]
    slots = len(set(map(_slot, entries))) if candidates else 0
    if not slots or slots > (1 - _LEAST_REPEATED) * len(entries):
        return None

    def merit(at: int) -> tuple[bool, bool, int]:
        values, column = _values(columns, at), columns.columns[at]
        parts: dict[object, set[str]] = defaultdict(set)
        for entry in entries:
            parts[_slot(entry)].add(values[entry.row])
        gain = sum(map(len, parts.values())) / slots
        # Figures differ from slot to slot; the values of a label come again.
        regular = not column.is_numbers or gain > column.distinct / 2
        return gain > 1 + _LEAST_REPEATED and regular, not column.is_numbers, round(gain)

    best = max(candidates, key=merit)
    return best if merit(best)[0] else None


def _ask(names: Sequence[str], heading: str, at: int, sheet: Sheet, dialect: Dialect) -> str:
    offered = {str(number): name for number, name in enumerate(names[:_MOST_OFFERED], start=1)}
    choices: dict[str, Message | str] = {
        key: Message("table.only", value=name) for key, name in offered.items()
    }
    choices |= {
        "add": Message("table.split_add"),
        "item": Message("table.split_causes" if dialect is DEATHS else "table.split_items"),
        "area": Message("table.split_areas"),
    }
    preferred = words.pattern(f"{dialect.words}.denominator.preferred")
    official = next((key for key, name in offered.items() if preferred.search(name)), None)
    wanted = (
        key
        for key, name in offered.items()
        if cells.sex(name) == "all" or name.endswith("総数") or words.is_just("tables.when.now", name)
    )
    question = Message("table.ask_split", column=heading or column_letter(at), values=tuple(names[:4]))
    key = f"rows-{column_letter(at)}"
    answer = sheet.ask(
        key, question, choices, official or next(wanted, None), about=" ".join(names[:_MOST_OFFERED])
    )
    return f"={offered[answer]}" if answer in offered else answer


def _as_items(entries: Sequence[Entry], values: Sequence[str]) -> list[Entry]:
    @cache
    def renamed(figure: Figure, value: str) -> Figure:
        named = figure.item.isprintable() and figure.item != items.UNNAMED_ITEM
        return replace(figure, item=items.item_key(f"{figure.item} {value}" if named else value))

    return [entry._replace(figure=renamed(entry.figure, values[entry.row])) for entry in entries]


def _as_areas(entries: Sequence[Entry], values: Sequence[str]) -> list[Entry]:
    def within(label: Label, value: str) -> Label:
        if label.code == WHOLE or (cells.is_total(value) and not any(label)):
            return Label(WHOLE, label.name or value)
        return Label("", f"{label.name or label.code} {value}".strip(), label.prefecture)

    labels = ((entry, within(entry.label, values[entry.row])) for entry in entries)
    return [
        entry._replace(label=label)
        for entry, label in labels
        if label.code == WHOLE or not cells.is_total(values[entry.row])
    ]


def settle_splits(entries: list[Entry], columns: Columns, sheet: Sheet, dialect: Dialect) -> list[Entry]:
    done: set[int] = set()
    while (at := _splitting_column(entries, columns, done)) is not None:
        done.add(at)
        values = _values(columns, at)
        names = list(dict.fromkeys(values[entry.row] for entry in entries))
        answer = _ask(names, columns.columns[at].text, at, sheet, dialect)
        sheet.asides -= set(names)
        if answer == "item":
            entries = _as_items(entries, values)
        elif answer == "area":
            entries = _as_areas(entries, values)
        elif answer == "add":
            entries = added(
                (entry, values[entry.row]) for entry in entries if not cells.is_total(values[entry.row])
            )
        else:
            entries = [entry for entry in entries if values[entry.row] == answer[1:]]
    return entries
