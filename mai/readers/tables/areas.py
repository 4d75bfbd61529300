"""From the area labels of a table's entries to areas, of which none lies within another."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from mai.domain.problems import InputError, Message
from mai.geo.resolve import Area, Label, Resolution
from mai.readers import limits
from mai.readers.areas import resolution
from mai.readers.layout import UnansweredError
from mai.readers.tables import stubs
from mai.readers.tables.entries import WHOLE, Entry, Sheet

_UNNAMED = Area("", "", "")
Rows = dict[Label, dict[tuple[Sheet, int], None]]


def rows_by_label(entries: Iterable[Entry]) -> Rows:
    rows: Rows = defaultdict(dict)
    for entry in entries:
        rows[entry.label][entry.figure.sheet, entry.row] = None
    return rows


def apart_from_totals(entries: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """The entries of areas, and those of rows that total them. A total that stands alone is the one area."""
    labels = {entry.label for entry in entries}
    if Label() in labels and len(labels) > 1:  # rows above the first area's caption
        whole = Label(WHOLE, stubs.TOTAL)
        entries = [entry if any(entry.label) else entry._replace(label=whole) for entry in entries]
    totals = [entry for entry in entries if entry.label.code == WHOLE]
    if len(totals) == len(entries) and len({entry.label for entry in totals}) == 1:
        return [entry._replace(label=Label()) for entry in entries], []
    for label, rows in rows_by_label(totals).items():
        for sheet, row in rows:
            sheet.report("info", Message("table.total_row", label=label.name), row)
    return [entry for entry in entries if entry.label.code != WHOLE], totals


def resolved(rows: Rows) -> Resolution:
    limits.check("areas", len(rows), limits.AREAS)
    if list(rows) == [Label()]:
        return Resolution("other", {Label(): _UNNAMED}, {})
    headings = {sheet.area_heading for at in rows.values() for sheet, _ in at}
    medical = all(re.search("医療圏|medical|sma", text, re.IGNORECASE) for text in headings)
    first, first_row = next(iter(next(iter(rows.values()))))
    try:
        return resolution.resolve_areas(list(rows), first.area_heading, first.inquiry, first.name, medical)
    except UnansweredError:
        raise
    except InputError as error:
        culprit = {value for _, value in error.problem.message.values}
        places = (next(iter(at)) for label, at in rows.items() if any(p and p in culprit for p in label))
        sheet, row = next(places, (first, first_row))
        raise sheet.error(error.problem.message, row) from error


def resolve_and_report(entries: Sequence[Entry]) -> Resolution:
    """Reports each area that is left out or in doubt."""
    rows = rows_by_label(entries)
    found = resolved(rows)
    for label, message in found.warnings.items():
        kept = label in found.areas
        for sheet, row in list(rows[label])[: 1 if kept else None]:
            sheet.report("warning" if kept else "info", message, row)
    return found
