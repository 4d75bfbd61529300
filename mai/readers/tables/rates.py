"""Rates: their unit, a life table's probabilities, and whether they agree with the counts beside them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mai.domain.problems import Message
from mai.readers import cells
from mai.readers.cells import Mark
from mai.readers.inquiry import YES_NO
from mai.readers.tables import notes, words
from mai.readers.tables.amounts import Amount
from mai.readers.tables.entries import EVERY_ITEM, Entry, Figure, Sheet, by_figure
from mai.readers.tables.figures import in_percent
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

_UNITS = (100, 1, 1000, 100_000)
_TOLERANCE = 0.02
_DECIMAL_COMMA = re.compile(r"(\d+,(\d\d?|\d{4,})|0,\d+) ?%?")


def _agrees(rate: Entry, share: float, per: int) -> bool:
    written = cells.text(rate.cell).rstrip("%")
    rounding = 0.51 * 10.0 ** -len(written.partition(".")[2])
    return (
        not isinstance(value := rate.value, float)
        or abs(value - share * per) <= rounding + _TOLERANCE * value
    )


def _check(rates: Sequence[tuple[Entry, Entry, Entry]]) -> None:
    """A table's own rates show whether the right cases were put over the right denominator."""
    shares: dict[tuple[Sheet, str], list[tuple[Entry, float]]] = defaultdict(list)
    for rate, cases, people in rates:
        if (
            isinstance(top := cases.value, float)
            and isinstance(bottom := people.value, float)
            and top * bottom
        ):
            shares[rate.sheet, rate.figure.item].append((rate, top / bottom / cases.figure.years))
    for (sheet, _), pairs in shares.items():
        if max(sum(_agrees(*pair, per) for pair in pairs) for per in _UNITS) < len(pairs) / 2:
            rate = pairs[0][0]
            finding = Message("table.rates_disagree", column=rate.figure.text or sheet.name)
            question = Message("table.ask_counts_anyway", finding=finding)
            if sheet.ask("rates-differ", question, YES_NO, "yes", rate.row) == "no":
                raise sheet.error(finding, rate.row)
            return


def counts_before_rates(entries: list[Entry]) -> list[Entry]:
    """Where a slot has both, keep its count; but deaths without a population say less than their rates."""
    measures = {entry.figure.measure for entry in entries}
    if not {"cases", "rate"} <= measures:
        return entries
    if "examinees" not in measures:
        next(e for e in entries if e.figure.measure == "cases").sheet.report(
            "info", Message("table.rates_alone")
        )
        return [entry for entry in entries if entry.figure.measure != "cases"]
    found = {(entry.figure.measure, entry.figure.item, *entry.slot): entry for entry in entries}
    kept, beside = [], []
    for entry in entries:
        item, slot = entry.figure.item, entry.slot
        if entry.figure.measure != "rate" or not (cases := found.get(("cases", item, *slot))):
            kept.append(entry)
        elif people := found.get(("examinees", item, *slot)) or found.get(("examinees", EVERY_ITEM, *slot)):
            beside.append((entry, cases, people))
    _check(beside)
    return kept


def _stated_unit(figure: Figure, entries: Sequence[Entry], noted: float, dialect: Dialect) -> float:
    if in_percent(entries):
        return 100
    database = dialect is DEATHS and figure.sheet.mention(words.pattern("deaths.source.database"))
    per_person = database or (dialect is DEATHS and words.says("deaths.source.per_person", figure.text))
    return figure.heading.amount.per or noted or (1 if per_person else 0)


def _unit(stated: float, entries: Sequence[Entry], dialect: Dialect) -> str:
    """What rates are divided by to give proportions, or "dying" for a life table's probabilities."""
    first = entries[0]
    sheet, figure = first.sheet, first.figure
    values = [v for entry in entries if isinstance(v := cells.number(entry.cell, sheet.decimal_comma), float)]
    # Only at the very oldest ages does a death rate pass 1.
    small = sum(value > 1 for value in values) <= len(values) * (0.1 if dialect is DEATHS else 0)
    units = sorted({1, 100, 1000, int(stated or 1), *((100_000,) if dialect is DEATHS else ())})
    choices = {
        str(per): Message(f"table.per_{per}" if per in (1, 100) else "table.per", per=per) for per in units
    }
    if figure.measure == "dying" and small and not stated:
        return "1"
    # A workbook stores 15% as 0.15, whatever its heading says.
    stored_as_fraction = stated == 100 and small and bool(sheet.name) and not in_percent(entries)
    if stated and not stored_as_fraction:
        key = "rate-unit" if stated in (100, 100_000) else f"rate-unit-{stated:.0f}"
        return sheet.stated(key, Message("table.topic_rate"), f"{stated:.0f}", choices)
    if dialect is DEATHS and small:
        choices["dying"] = Message("table.role_dying")
    example = next((value for value in values if value), 0)
    question = Message("table.ask_rate_unit", column=figure.text or sheet.name, example=example)
    default = "1" if small else "100" if dialect is HEALTH else "100000"
    return sheet.ask("rate-unit", question, choices, default, first.row) if values else default


def _as_rates(entries: Sequence[Entry]) -> Iterator[Entry]:
    """The constant rate that gives probability q of dying within a band: −ln(1 − q) / width."""
    figures = {figure: replace(figure, measure="rate", scale=1) for figure in by_figure(entries)}
    entries[0].sheet.report("info", Message("table.from_life_table"), entries[0].row)
    for entry in entries:
        value = entry.value
        if value is Mark.UNREADABLE:
            yield entry._replace(figure=figures[entry.figure])
        elif isinstance(value, float) and value < 1 and entry.band.stop is not None:
            yield entry._replace(figure=figures[entry.figure], cell=-math.log1p(-value) / entry.band.width)


def with_points(entries: list[Entry]) -> list[Entry]:
    """Where one rate is written 15,2, another written 76,125 is not in thousands."""
    written = [e for e in entries if e.figure.measure in ("rate", "dying") and "," in str(e.cell)]
    sheets = {entry.sheet for entry in written if _DECIMAL_COMMA.fullmatch(cells.text(entry.cell))}
    changed = {e: e._replace(cell=cells.text(e.cell).replace(",", ".")) for e in written if e.sheet in sheets}
    return [changed.get(entry, entry) for entry in entries] if changed else entries


def settle_rates(entries: list[Entry], dialect: Dialect) -> list[Entry]:
    alike: dict[tuple[Sheet, str, float], list[Entry]] = defaultdict(list)
    noted: dict[Sheet, Amount] = {}
    for figure, own in by_figure(e for e in entries if e.figure.measure in ("rate", "dying")).items():
        if (sheet := figure.sheet) not in noted:
            said = (each.amount for each in notes.statements(sheet, dialect) if each.amount.per)
            noted[sheet] = next(said, Amount())
        alike[sheet, figure.measure, _stated_unit(figure, own, noted[sheet].per, dialect)] += own
    for (_, _, stated), own in alike.items():
        unit = _unit(stated, own, dialect)
        for figure in by_figure(own):
            figure.measure = "dying" if unit == "dying" else figure.measure
            figure.scale = 1 if unit == "dying" else 1 / int(unit)
    dying = [entry for entry in entries if entry.figure.measure == "dying"]
    return [*(e for e in entries if e.figure.measure != "dying"), *_as_rates(dying)] if dying else entries
