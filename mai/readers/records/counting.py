"""Counting one sheet or one set of XML files."""

import copy
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from mai.domain import items
from mai.domain.problems import InputError, Message, Problem
from mai.readers.inquiry import Inquiry
from mai.readers.loaded_file import Progress
from mai.readers.records.batches import Findings, Records
from mai.readers.records.criteria import QUESTIONS, Criteria, Rule, can_decide
from mai.readers.records.fields import Form
from mai.readers.records.nines import Nines
from mai.readers.records.people import read_people, read_results
from mai.readers.records.repeats import SeenPeople
from mai.readers.records.tally import Tally


@dataclass(frozen=True, eq=False)
class Counted:
    records: Records
    form: Form
    tally: Tally
    problems: list[Problem]
    seen: SeenPeople  # those counted here and before


def _rules_by_item(criteria: Criteria, tests: Collection[str]) -> tuple[dict[str, list[Rule]], list[str]]:
    """The items that these tests can decide, and the others that are worth a mention."""
    rules = defaultdict(list)
    for rule in criteria.rules:
        if rule.use:
            rules[rule.item].append(rule)
    usable = {item: its for item, its in rules.items() if can_decide(its, tests)}
    if not usable:
        raise InputError(Message("records.no_item", items=tuple(map(items.label, rules))))
    has_answers = any(question in tests for question in QUESTIONS)
    expected = [
        item for item, its in rules.items() if has_answers or all(r.test not in QUESTIONS for r in its)
    ]
    return usable, [item for item in expected if item not in usable]


def count(
    records: Records,
    form: Form,
    criteria: Criteria,
    earlier: SeenPeople,
    inquiry: Inquiry,
    progress: Progress,
) -> Counted:
    rules, undecided = _rules_by_item(criteria, form.results)
    tests = [
        test for test in form.results if any(rule.column == test for its in rules.values() for rule in its)
    ]

    def read(missing: Mapping[str, Collection[float]]) -> tuple[Counted, dict[str, Nines]]:
        tally, findings, seen = Tally(rules), Findings(), copy.copy(earlier)
        nines = {test: Nines() for test in tests}
        for batch in records.batches(lambda: form.positions(with_person=not seen.is_full)):
            people = read_people(batch, form, criteria.age_at, findings)
            kept = people.kept
            if form.person and not seen.is_full:
                repeated = seen.repeats(batch, form.person, people)
                findings.note(Message("records.repeated"), repeated, batch)
                kept = kept & ~repeated
            if kept.any():
                results = {
                    test: read_results(batch, form, test, kept, missing.get(test, ()), nines[test], findings)
                    for test in tests
                }
                tally.add(people, kept, results, batch.start)
            progress(batch.done)
        problems = [records.problem(kind, *where) for kind, where in findings.found.items()]
        return Counted(records, form, tally, problems + records.unread(), seen), nines

    counted, nines = read({})
    if form.may_have_nines:
        # A pile-up shows only once everybody has been seen, and nobody was kept: so read them again.
        missing = {test: its.missing(test, inquiry, records.sheet) for test, its in nines.items()}
        if any(missing.values()):
            counted, _ = read(missing)
    notes = (
        [Message("records.items_undecided", items=tuple(map(items.label, undecided)))] if undecided else []
    )
    if "birth_date" in form.dates and not form.trusts_age(criteria.age_at):
        at_exam = criteria.age_at == "exam" and "exam_date" in form.dates
        notes.append(Message("records.age_at_exam" if at_exam else "records.age_in_year"))
    elif form.age_is in {"fiscal-year", "exam"} - {criteria.age_at}:
        notes.append(Message("records.age_as_written"))
    counted.problems.extend(Problem(note, "info", records.file, records.sheet) for note in notes)
    return counted
