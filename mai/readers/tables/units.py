"""The scale of counts: thousands of people, several years of deaths, and what a dash stands for."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from mai.domain.problems import Message
from mai.readers import cells
from mai.readers.cells import Mark
from mai.readers.layout import Choices
from mai.readers.tables import notes, words
from mai.readers.tables.amounts import SEVERAL, Amount
from mai.readers.tables.entries import Entry, Figure, Sheet
from mai.readers.tables.headings import Role
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

Dash = Literal["zero", "hidden", "missing"]
DASHES: tuple[Dash, ...] = ("zero", "hidden", "missing")
_DASH_VALUES: dict[str, float | Mark] = {"zero": 0.0, "hidden": Mark.HIDDEN, "missing": Mark.BLANK}
_COUNTS: set[Role] = {"cases", "examinees"}
_MOST_YEARS = 10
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
        choices: Choices = {dash: Message(f"table.dash_is_{dash}") for dash in DASHES}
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
        meant[Mark.DASH] = _DASH_VALUES[dash]
    if stars and dialect is DEATHS and all(cells.text(entry.cell) == "***" for entry in stars):
        meant[Mark.HIDDEN] = Mark.BLANK  # e-Stat's "not available"
    elif stars:
        stars[0].sheet.report("warning", Message("table.marks_hidden", count=len(stars)), stars[0].row)
    for sheet in sheets:
        sheet.marks = meant


def settle_nines(entries: Sequence[Entry], sheets: Sequence[Sheet]) -> None:
    """A pile-up at 999 or 9999 is some system's code for a missing count."""
    tally = Counter(entry.cell for entry in entries)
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
                for sheet in sheets:
                    sheet.missing.add(cell)


def settle_multiples(sheet: Sheet, figures: Sequence[Figure], dialect: Dialect) -> None:
    """Counts in thousands, as the headings or else the notes say."""
    counts = [figure for figure in figures if figure.measure in _COUNTS]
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
            sheet.inquiry.stated(f"unit-{figure.measure}", topic, f"{figure.scale:,.0f}", sheet=sheet.name)


def _spans_series(amount: Amount, years: set[int]) -> bool:
    """Over a table of 2020, 2021 and 2022, the title 2020~2022年 says only which years it lists."""
    last = amount.last_year
    return last is not None and sum(last - amount.years < year <= last for year in years) > 1


def _period(figure: Figure, shared_with: set[Role], years: set[int]) -> tuple[Amount, bool]:
    """The years that it covers, and whether that was said of it alone."""
    own, common = figure.heading.amount, figure.period or Amount()
    for amount, about, text, *_ in notes.statements(figure.sheet, DEATHS):
        about = about & _COUNTS
        if _spans_series(amount, years) or (not about and words.says("deaths.source.plan", text)):
            continue
        if about == {figure.measure}:
            own |= amount
        elif not about or figure.measure in about:
            common |= amount
    alone = bool(own.years) or len(shared_with & _COUNTS) == 1
    return replace(own | common, multiple=0, per=0), alone


def settle_periods(figures: Sequence[Figure], entries: Sequence[Entry]) -> None:
    """Several years of deaths need as many years of population."""
    measures: dict[Sheet, set[Role]] = {}
    for figure in figures:
        measures.setdefault(figure.sheet, set()).add(figure.measure)
    years: dict[Sheet, set[int]] = {sheet: set() for sheet in measures}
    for sheet, year in {(entry.sheet, entry.year) for entry in entries}:
        years[sheet] |= {year} if year else set()
    known: dict[object, tuple[Amount, bool]] = {}

    def period(figure: Figure) -> tuple[Amount, bool]:
        key = (figure.sheet, figure.measure, figure.heading.amount, figure.period)
        if key not in known:
            known[key] = _period(figure, measures[figure.sheet], years[figure.sheet])
        return known[key]

    people = [figure for figure in figures if figure.measure == "examinees"]
    lived = words.pattern("deaths.denominator.person_years")
    spans = [period(figure) for figure in people]
    person_years = any(lived.search(" ".join((f.text, f.sheet.name, *f.sheet.notes))) for f in people) or any(
        span.summed and alone for span, alone in spans
    )
    one_year = all(
        span.yearly or (not span.years and figure.heading.year and figure.heading.year != span.last_year)
        for figure, (span, _) in zip(people, spans, strict=True)
    )
    for figure in figures:
        span, alone = period(figure)
        if figure.measure != "cases" or not people:
            continue
        figure.period = span
        figure.fractional |= span.yearly
        if span.years and not span.yearly and not person_years:
            # A period that both share is more often of person-years; a sum, of deaths alone.
            likely = span.summed or (alone and not any(each.years for each, _ in spans))
            figure.years = _years_over_one(figure.sheet, span, one_year, likely)


def _years_over_one(sheet: Sheet, span: Amount, stated: bool, likely: bool) -> int:
    years = span.years
    if years == SEVERAL:
        lengths = {str(n): Message("table.so_many_years", years=n) for n in range(1, _MOST_YEARS + 1)}
        years = int(sheet.ask("years", Message("table.ask_years"), lengths))
    choices: Choices = {
        "one-year": Message("table.population_one_year", years=years),
        "person-years": Message("table.population_person_years", years=years),
    }
    if stated or years == 1:
        answer = sheet.inquiry.stated(
            "population", Message("table.topic_population"), "one-year", choices, sheet.name
        )
    else:
        question = Message("table.ask_pooled", years=years)
        answer = sheet.ask("population", question, choices, "one-year" if likely else "person-years")
    return years if answer == "one-year" else 1
