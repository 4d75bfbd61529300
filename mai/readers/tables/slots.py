"""Put each entry of one item and year in its slot, and find those that are given twice."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import islice

from mai.domain.ages import AgeBand
from mai.domain.counts import Sex
from mai.domain.problems import Message
from mai.geo.resolve import Area, Label
from mai.readers.formats.grid import column_letter
from mai.readers.tables.entries import EVERY_ITEM, Entry
from mai.readers.tables.headings import COUNT_ROLES, Role

AreaSlot = tuple[str, Sex, AgeBand]  # area code, sex, band
_SAMPLE = 500
_MOSTLY = 0.6


def gather(
    entries: Sequence[Entry], areas: Mapping[Label, Area]
) -> tuple[dict[AreaSlot, dict[Role, Entry]], dict[AreaSlot, Message]]:
    """Each slot's entry per measure, and the slots that were given two different values."""
    slots: dict[AreaSlot, dict[Role, Entry]] = defaultdict(dict)
    conflicts: dict[AreaSlot, Message] = {}
    reported = set()
    for entry in entries:
        area = areas[entry.label]
        slot = (area.code, entry.sex, entry.band)
        if entry.figure.item == EVERY_ITEM and slot not in slots:
            continue
        first = slots[slot].setdefault(entry.figure.measure, entry)
        if first is entry or first.figure.item != entry.figure.item:
            continue
        if (first.sheet, first.row) == (entry.sheet, entry.row):
            columns = (column_letter(first.column), column_letter(entry.column))
            raise entry.sheet.error(Message("table.columns_alike", columns=columns))
        name = area.name or Message("table.unnamed_area")
        message = Message("table.repeated", name=name, row=first.row)
        if first.value != entry.value:
            if not conflicts:
                sheet, rows = entry.sheet, (first.row, entry.row)
            conflicts[slot] = Message("table.conflict", band=entry.band.label, rows=(first.row, entry.row))
            message = Message("table.area_fault", name=name, reason=conflicts[slot])
        if (key := (entry.sheet, entry.row, message)) not in reported:
            reported.add(key)
            entry.sheet.report("warning", message, entry.row)
    if len(conflicts) > max(_MOSTLY * len(slots), 2):
        raise sheet.error(Message("table.mostly_repeated", rows=rows), rows[1])
    _refuse_if_mostly_over(slots)
    return slots, conflicts


def _refuse_if_mostly_over(slots: Mapping[AreaSlot, Mapping[Role, Entry]]) -> None:
    """More cases than people in most places is one fault of the columns, not one of each area."""
    sample = islice(slots.values(), _SAMPLE)
    pairs = [(found["cases"], found["examinees"]) for found in sample if found.keys() >= COUNT_ROLES]
    over = [
        (cases, people)
        for cases, people in pairs
        if isinstance(top := cases.value, float)
        and isinstance(bottom := people.value, float)
        and top > bottom * cases.figure.years
    ]
    if len(over) > max(_MOSTLY * len(pairs), 2):
        cases, people = over[0]
        names = {
            "cases": cases.figure.text or cases.sheet.name,
            "people": people.figure.text or people.sheet.name,
        }
        raise cases.sheet.error(Message("table.mostly_over", **names), cases.row)
