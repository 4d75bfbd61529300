"""Titles, footnotes and stray words in headings: what they state, and a question about the rest."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mai.domain.problems import Message
from mai.readers import cells
from mai.readers.inquiry import YES_NO
from mai.readers.tables import captions, codings, missing_codes, words
from mai.readers.tables.amounts import Amount, take_amount
from mai.readers.tables.entries import EVERY_ITEM, Figure, Sheet
from mai.readers.tables.headings import COUNT_ROLES, Role, is_place, label_role
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

_MOST_QUOTED = 4
_LEFT_OVER = re.compile(r"[^\W\d_a-zA-Z]|[a-zA-Z]{3,}")
_PEOPLE_AMONG_UNITS = re.compile("人[、,・]|[、,・]人")  # 単位:人、%


class Statement(NamedTuple):
    amount: Amount
    about: set[Role]  # the measures that it speaks of
    text: str
    row: int | None
    rest: str  # of its clause, beside the amount


def clauses(sheet: Sheet) -> Iterator[tuple[str, str, int | None]]:
    """Each clause of the sheet's notes, with its note and row."""
    for note, row in sheet.notes.items():
        for clause in re.split(r"[。;]|、(?!20\d\d)|(?<![\d年])、|,(?!\d{3})", note):
            yield clause, note, row


def statements(sheet: Sheet, dialect: Dialect) -> Iterator[Statement]:
    """What each clause says of units and periods."""
    for clause, note, row in clauses(sheet):
        amount, rest = take_amount(clause, dialect is DEATHS)
        if amount != Amount():
            yield Statement(amount, captions.measures_in(clause, dialect), note, row, rest)


def _bare_words(text: str) -> str:
    """Without its place, amount and year."""
    return cells.split_year(take_amount(text.replace(captions.place_in([text]), ""))[1])[1]


def is_only_a_period(rest: str) -> bool:
    """Whether nothing that stood beside a period makes it that of something else, such as a census."""
    return not _LEFT_OVER.search(words.pattern("tables.note.of_period").sub(" ", _bare_words(rest)))


def unit_of_cases(sheet: Sheet, dialect: Dialect) -> float:
    """100 where a note says that the cases are per 100 people, and nothing else; otherwise 0."""
    other_rates = "unused" in sheet.left_aside or any(map(dialect.measures["rate"].search, sheet.headings))
    for each in statements(sheet, dialect):
        rest = words.pattern("tables.note.of_unit").sub(" ", dialect.measures["cases"].sub(" ", each.rest))
        is_plain = not (_LEFT_OVER.search(rest) or _PEOPLE_AMONG_UNITS.search(each.text))
        if each.amount.per and is_plain and ("cases" in each.about or not other_rates):
            return each.amount.per
    return 0


def note_on_means(sheet: Sheet) -> tuple[str, int | None] | None:
    for text, row in (*sheet.notes.items(), (sheet.name, None)):
        if words.says("tables.other.mean", take_amount(text)[1]):
            return text, row
    return None


def _has_signal(text: str, dialect: Dialect) -> bool:
    """Whether it holds a word that may change what a number means, and that was not acted on."""
    amount, rest = take_amount(text)
    pooled = dialect is HEALTH and (amount.summed or amount.yearly)
    other_figure = dialect is DEATHS and words.says("deaths.signal.any", rest)
    return bool(pooled) or other_figure or words.says("tables.signal.any", rest)


def is_understood(text: str, dialect: Dialect) -> bool:
    if not text or _has_signal(text, dialect):
        return not text
    explains = words.says("tables.note.source", text) or words.says("tables.note.mark", text)
    if explains or cells.INVENTED.search(text) or codings.sex_key([text]) or is_place(text):
        return True
    rest = _bare_words(text)
    for known in (dialect.subjects, *dialect.measures.values(), words.pattern("tables.plain.any")):
        rest = known.sub(" ", rest)
    return not _LEFT_OVER.search(rest) or bool(label_role(text))


def _not_acted_on(text: str, sheet: Sheet) -> str:
    for phrase in sheet.acted_on:
        text = text.replace(phrase, " ")
    return text


def _unread_in_headings(figures: Sequence[Figure], dialect: Dialect) -> Iterator[Figure]:
    """Words that were dropped, and asides or warning words that would pass for an item's name."""
    sole_cause = dialect is DEATHS and len({f.item for f in figures if f.measure != "examinees"}) == 1
    for figure in figures:
        name = "" if figure.heading.item == EVERY_ITEM else _not_acted_on(figure.heading.item, figure.sheet)
        doubtful = figure.unread or (name if figure.heading.aside or sole_cause else "")
        signal = _has_signal(name, dialect) or re.search(r"\d[年月]", name)
        texts = (doubtful, figure.heading.footnote)
        if not figure.answered and (signal or not all(is_understood(text, dialect) for text in texts)):
            yield figure


def _unread_in_notes(
    sheet: Sheet, figures: Sequence[Figure], dialect: Dialect
) -> Iterator[tuple[str, int | None]]:
    has_rates = any(figure.measure == "rate" for figure in figures) or "unused" in sheet.left_aside
    for note, row in sheet.notes.items():
        names_item = any(name and name in note for name in sheet.named)
        # Percentages, says the note; people, say the headings.
        contradicts = take_amount(note)[0].per and not has_rates and not _PEOPLE_AMONG_UNITS.search(note)
        rest = missing_codes.without_codes(_not_acted_on(note, sheet))
        if contradicts or (_has_signal(rest, dialect) if names_item else not is_understood(rest, dialect)):
            yield note, row
    yield from ((text, None) for text in sorted({sheet.name, *sheet.asides}) if _has_signal(text, dialect))


def _has_no_safe_reading(sheet: Sheet, figures: Sequence[Figure], dialect: Dialect) -> bool:
    """Several years of cases over one of examinees; or cases read as people, though said to be per 100."""
    unanswered = [figure for figure in figures if not figure.answered]
    pooled = {figure.measure for figure in unanswered if take_amount(figure.text)[0].summed}
    if dialect is HEALTH and len(pooled & COUNT_ROLES) == 1:
        return True
    measures = {figure.measure for figure in unanswered}
    return (
        "cases" in measures
        and "rate" not in measures
        and any(
            each.amount.per and each.about == {"cases"} and not re.search("[%率]", each.text)
            for each in statements(sheet, dialect)
        )
    )


def ask_about_the_rest(sheets: Iterable[Sheet], figures: Sequence[Figure], dialect: Dialect) -> None:
    """One question a file, quoting whatever stands near the numbers and was not understood."""
    unread: dict[str, dict[str, tuple[Sheet, int | None]]] = {}
    unsafe = set()
    for sheet in sheets:
        own = [figure for figure in figures if figure.sheet is sheet]
        found = unread.setdefault(sheet.inquiry.file, {})
        for figure in _unread_in_headings(own, dialect):
            found.setdefault(figure.text, (sheet, None))
        for text, row in _unread_in_notes(sheet, own, dialect):
            found.setdefault(text, (sheet, row))
        if _has_no_safe_reading(sheet, own, dialect):
            unsafe.add(sheet.inquiry.file)
    for file, found in unread.items():
        if found:
            (sheet, row), *_ = found.values()
            texts = tuple(Message("table.quoted", text=text[:60]) for text in list(found)[:_MOST_QUOTED])
            question = Message("table.ask_unread", texts=texts)
            default = None if file in unsafe else "yes"
            if sheet.ask("as-written", question, YES_NO, default, row, about=" ".join(found)) == "no":
                raise sheet.error(Message("table.not_as_written", texts=texts), row)
