"""Deaths over several years, or over part of one, need a population that lived as long."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from mai.domain.problems import Message
from mai.readers.layout import Choices
from mai.readers.tables import captions, notes, words
from mai.readers.tables.amounts import SEVERAL, Amount
from mai.readers.tables.entries import Entry, Figure, Sheet
from mai.readers.tables.headings import COUNT_ROLES, Role
from mai.readers.tables.months import UNSTATED, months_in
from mai.readers.tables.words import DEATHS

_MOST_YEARS = 10


def _counts_meant(about: set[Role], text: str) -> set[Role]:
    """2018~22年の死亡 names no measure, but is about the deaths."""
    return {"cases"} if not about and words.says("deaths.source.deaths", text) else about & COUNT_ROLES


def _spans_series(amount: Amount, years: set[int]) -> bool:
    """Over a table of 2020, 2021 and 2022, the title 2020~2022年 says only which years it lists."""
    last = amount.last_year
    return last is not None and sum(last - amount.years < year <= last for year in years) > 1


def _noted_years(sheet: Sheet, measure: Role, years: set[int]) -> tuple[Amount, Amount]:
    """What the notes say of this measure alone, and of it among others."""
    own = common = Amount()
    for each in notes.statements(sheet, DEATHS):
        is_plan = not each.about & COUNT_ROLES and words.says("deaths.source.plan", each.text)
        if is_plan or _spans_series(each.amount, years):
            continue
        about = _counts_meant(each.about, each.rest)
        if about == {measure}:
            own |= each.amount
        elif not about or measure in about:
            common |= each.amount
    return own, common


def _months(text: str, sheet: Sheet, row: int | None = None) -> int:
    """How many months of deaths the text gives them, or 0."""
    months, phrase = months_in(text)
    is_clear = months > 0 and notes.is_understood(text.replace(phrase, " "), DEATHS)
    if not months or (months == 12 and not is_clear):
        return 0
    sheet.acted_on.add(phrase)
    lengths = sorted({*range(1, 13), max(months, 1)})
    choices: Choices = {str(n): Message("table.so_many_months", months=n) for n in lengths}
    if not is_clear:
        return int(sheet.ask("months", Message("table.ask_months", text=text[:60]), choices, None, row, text))
    return int(sheet.stated("months", Message("table.topic_months"), str(months), choices))


def _noted_months(sheet: Sheet) -> int:
    for clause, note, row in notes.clauses(sheet):
        months, phrase = months_in(clause)
        about = _counts_meant(captions.measures_in(clause, DEATHS), clause)
        is_bare = months > 0 and not about and notes.is_only_a_period(clause.replace(phrase, " "))
        is_dated_source = months == UNSTATED and words.says("tables.note.source", note)
        if months and ("cases" in about or is_bare) and not is_dated_source:
            return _months(clause, sheet, row)
    return 0


def _years_over_one(sheet: Sheet, years: float, stated: bool, likely: bool) -> float:
    if years == SEVERAL:
        lengths = {str(n): Message("table.so_many_years", years=n) for n in range(1, _MOST_YEARS + 1)}
        years = int(sheet.ask("years", Message("table.ask_years"), lengths))
    shown = f"{years:.3g}"
    choices: Choices = {
        "one-year": Message("table.population_one_year", years=shown),
        "person-years": Message("table.population_person_years", years=shown),
    }
    if stated or years == 1:
        topic = Message("table.topic_population")
        answer = sheet.stated("population", topic, "one-year", choices)
    else:
        question = Message("table.ask_pooled", years=shown)
        answer = sheet.ask("population", question, choices, "one-year" if likely else "person-years")
    return years if answer == "one-year" else 1


def settle_periods(figures: Sequence[Figure], entries: Sequence[Entry]) -> None:
    if not (people := [figure for figure in figures if figure.measure == "examinees"]):
        return
    measures: dict[Sheet, set[Role]] = defaultdict(set)
    for figure in figures:
        measures[figure.sheet].add(figure.measure)
    listed: dict[Sheet, set[int]] = defaultdict(set)
    for sheet, year in {(entry.sheet, entry.year) for entry in entries}:
        listed[sheet] |= {year} if year else set()
    noted_years = cache(lambda sheet, measure: _noted_years(sheet, measure, listed[sheet]))
    noted_months = cache(_noted_months)

    def period(figure: Figure) -> tuple[Amount, bool]:
        """The years that it covers, and whether that was said of it alone."""
        own, common = noted_years(figure.sheet, figure.measure)
        own, common = figure.heading.amount | own, (figure.period or Amount()) | common
        alone = bool(own.years) or len(measures[figure.sheet] & COUNT_ROLES) == 1
        return replace(own | common, multiple=0, per=0), alone

    lived = words.pattern("deaths.denominator.person_years")
    spans = [period(figure) for figure in people]
    person_years = any(lived.search(" ".join((f.text, f.sheet.name, *f.sheet.notes))) for f in people) or any(
        span.summed and alone for span, alone in spans
    )
    one_year = all(
        span.yearly or (not span.years and figure.heading.year and figure.heading.year != span.last_year)
        for figure, (span, _) in zip(people, spans, strict=True)
    )
    for figure in (figure for figure in figures if figure.measure == "cases"):
        span, alone = period(figure)
        figure.period = span
        figure.fractional |= span.yearly
        months = _months(figure.text, figure.sheet) or noted_months(figure.sheet)
        if person_years:
            continue
        # A period that both share is more often of person-years; a sum, of deaths alone.
        likely = span.summed or (alone and not any(each.years for each, _ in spans))
        if months > 12:
            figure.years = _years_over_one(figure.sheet, months / 12, one_year, likely=True)
            continue
        is_running_total = months and span.years == SEVERAL  # 1~9月累計
        if span.years and not span.yearly and not is_running_total:
            figure.years = _years_over_one(figure.sheet, span.years, one_year, likely)
        figure.years *= (months or 12) / 12
