"""The scale of counts: thousands of people, and what a dash or a run of nines stands for."""

import re
from collections import Counter
from collections.abc import Sequence

from mai.domain.problems import Message
from mai.readers import cells
from mai.readers.cells import Mark
from mai.readers.layout import Choices
from mai.readers.tables import missing_codes, notes, words
from mai.readers.tables.entries import Entry, Figure, Sheet, by_figure
from mai.readers.tables.headings import COUNT_ROLES, Role
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

_PILE = 4


def settle_marks(entries: Sequence[Entry], sheets: Sequence[Sheet], dialect: Dialect) -> None:
    """For the sheets of one file."""
    marks = {cell: cells.number(cell) for cell in {entry.cell for entry in entries} if isinstance(cell, str)}
    dashes, stars = (
        [entry for entry in entries if entry.cell in written] if written else []
        for written in ({cell for cell in marks if marks[cell] is mark} for mark in (Mark.DASH, Mark.HIDDEN))
    )
    meant: dict[Mark, float | Mark] = {}
    if dashes:
        first = dashes[0]
        choices: Choices = {dash: Message(f"table.dash_is_{dash}") for dash in cells.DASH_MEANINGS}
        said = words.section("tables.dash")
        stated = next((d for d in ("zero", "hidden") if any(s.mention(said[d]) for s in sheets)), None)
        topic, inquiry = Message("table.topic_dash"), first.sheet.inquiry
        if stated:
            dash = inquiry.stated("dash", topic, stated, choices, first.sheet.name)
        elif dialect is DEATHS:  # the convention of vital statistics
            dash = inquiry.assume("dash", topic, "zero", choices, first.sheet.name)
        else:
            dash = first.sheet.ask(
                "dash", Message("table.ask_dash", count=len(dashes)), choices, "zero", first.row
            )
        first.sheet.report("info", Message(f"table.dash_{dash}", count=len(dashes)), first.row)
        meant[Mark.DASH] = cells.DASH_MEANINGS[dash]
    if stars and dialect is DEATHS and all(cells.text(entry.cell) == "***" for entry in stars):
        meant[Mark.HIDDEN] = Mark.BLANK  # e-Stat's "not available"
    elif stars:
        stars[0].sheet.report("warning", Message("table.marks_hidden", count=len(stars)), stars[0].row)
    for sheet in sheets:
        sheet.marks = meant


def settle_noted_codes(entries: Sequence[Entry], sheet: Sheet) -> None:
    """Such as 99 under the note 99は未測定."""
    if not any(map(missing_codes.codes_in, sheet.notes)):
        return
    for figure, own in by_figure(entries).items():
        codes = missing_codes.codes_of_column(figure.text, sheet.headings, sheet.notes)
        coded = [entry for entry in own if cells.code(entry.cell) in codes]
        if coded and missing_codes.is_followed(codes, sheet.inquiry, sheet.name):
            figure.missing = {entry.cell for entry in coded}


def settle_nines(entries: Sequence[Entry]) -> None:
    """A pile-up at 999 or 9999 is some system's code for a missing count."""
    tally = Counter(entry.cell for entry in entries if entry.cell not in entry.figure.missing)
    nines = [
        cell for cell, times in tally.items() if times >= _PILE and re.fullmatch("9{3,}", cells.code(cell))
    ]
    for cell in nines:
        below = (int(cells.code(cell)) - step for step in range(1, 6))
        nearby = sum(tally[number] + tally[str(number)] for number in below)
        if tally[cell] > 3 * nearby:
            first = next(entry for entry in entries if entry.cell == cell)
            choices: Choices = {
                "missing": Message("table.dash_is_missing"),
                "count": Message("table.a_count"),
            }
            question = Message("table.ask_nines", value=cells.code(cell), count=tally[cell])
            if first.sheet.ask("nines", question, choices, None, first.row) == "missing":
                for figure in by_figure(entries):
                    figure.missing = figure.missing | {cell}


def settle_multiples(sheet: Sheet, figures: Sequence[Figure], dialect: Dialect) -> None:
    """Counts in thousands, as the headings or else the notes say."""
    counts = [figure for figure in figures if figure.measure in COUNT_ROLES]
    present = {figure.measure for figure in counts}
    noted: dict[Role, float] = {}
    for amount, about, text, row, _ in notes.statements(sheet, dialect):
        if not amount.multiple or any(figure.heading.amount.multiple for figure in counts):
            continue
        if dialect is HEALTH:
            raise sheet.error(Message("table.in_thousands"), row)
        meant = about & present or present
        if len(meant) > 1:
            choices: Choices = {key: Message(f"table.multiple_{key}") for key in ("population", "both")}
            question = Message("table.ask_multiple", text=text[:60])
            both = sheet.ask("thousands", question, choices, "population", row, about=text) == "both"
            meant = present if both else {"examinees"}
        noted |= dict.fromkeys(meant, amount.multiple)
    from_database = sheet.mention(words.pattern("deaths.source.database"))
    for figure in counts:
        figure.scale = figure.heading.amount.multiple or noted.get(figure.measure, 1)
        figure.fractional = dialect is DEATHS and (figure.measure == "examinees" or from_database)
        if figure.scale > 1:
            measure = Message(f"{'table.role_' if dialect is DEATHS else 'role.'}{figure.measure}")
            topic = Message("table.topic_unit", measure=measure)
            sheet.stated(f"unit-{figure.measure}", topic, f"{figure.scale:,.0f}")
