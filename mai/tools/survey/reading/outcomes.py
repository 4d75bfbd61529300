"""Each row's participants and diagnoses, from a list of people or from a table of counts."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from mai.domain.problems import Message
from mai.readers import cells, vocabulary
from mai.tools.survey.reading.counts import MOST_GROUPS
from mai.tools.survey.reading.sheets import SurveySheet, tells_people_apart
from mai.tools.survey.reading.strata import Key

_CODE_FIRST = re.compile(r"(?<![\d.])(\d) ?[:=.は→] ?([^\s\d,、。;/()]+)")
_CODE_LAST = re.compile(r"([^\s\d,、。;:/()]+) ?[:=は→] ?(\d)(?!\d)")
_NINES = {"9", "99", "999", "-9", "-99", "-1", "-"}
_MOST_CODES = 6
_UNKNOWN = "不明"


@dataclass(frozen=True, eq=False)
class Outcomes:
    participants: list[float]
    table: pd.DataFrame  # a column for each diagnosis
    cases: tuple[str, ...]


def _answer(value: str) -> str | None:
    return vocabulary.meaning("survey.answer", value) if value not in _NINES else None


def _key(sheet: SurveySheet, heading: str, values: set[str]) -> dict[str, str]:
    """What the codes stand for, where the heading or a note on this column says: 認知症(0:あり 1:なし)."""
    name = heading.partition("(")[0].strip()
    others = [each for each in sheet.table.headings if each != heading and len(each) > 1]
    notes = [note[note.index(name) :] for note in sheet.table.notes if name and name in note]
    notes += [note for note in sheet.table.notes if not any(each in note for each in others)]
    for text in (heading, *notes):
        for pairs in (_CODE_FIRST.findall(text), [pair[::-1] for pair in _CODE_LAST.findall(text)]):
            key = dict(reversed(pairs))
            if len(key) > 1 and values & set(key):
                said = ", ".join(f"{code}={label}" for code, label in sorted(key.items()))
                sheet.inquiry.stated("outcome-codes", Message("survey.codes"), said)
                return key
    return {}


def _without_outcome(sheet: SurveySheet, heading: str, values: set[str], cases: Sequence[str]) -> set[str]:
    """The values that say somebody was not examined. 未実施 or a 9 among codes may, and is asked."""
    blank = {value for value in values if _answer(value) == "blank"}
    nines = values & _NINES if len(values) <= _MOST_CODES and "8" not in values else set()
    if doubtful := sorted((nines | {value for value in values if _answer(value) == "absent"}) - set(cases)):
        choices = {each: Message(f"survey.outcome_{each}") for each in ("absent", "counted")}
        question = Message("survey.is_absent", column=heading, values=tuple(doubtful))
        if sheet.inquiry.ask("no-outcome", question, choices, "absent", about=" ".join(doubtful)) == "absent":
            return blank | set(doubtful)
    return blank


def of_people(sheet: SurveySheet, rows: Mapping[int, Key], heading: str, named: Sequence[str]) -> Outcomes:
    """Somebody without an outcome did not take part."""
    at = sheet.table.headings.index(heading)
    written = [cells.code(sheet.table.rows[row][at]) for row in rows]
    if not named and (len(set(written)) > MOST_GROUPS or tells_people_apart(written)):
        raise sheet.table.error(Message("survey.too_varied", column=heading))
    if missing := sheet.table.missing(at) - set(named):
        sheet.inquiry.stated("missing-code", Message("survey.outcome_absent"), ", ".join(sorted(missing)))
        written = [_UNKNOWN if value in missing else value for value in written]
    key = _key(sheet, heading, set(written))
    written, cases = [key.get(value, value) for value in written], tuple(key.get(v, v) for v in named)
    answers = {value: _answer(value) for value in set(written)}
    if "" in answers and set(answers.values()) == {"yes", "blank"}:
        choices = {each: Message(f"survey.outcome_{each}") for each in ("well", "absent")}
        question = Message("survey.only_cases", column=heading)
        if sheet.inquiry.ask("blank-outcome", question, choices, "well") == "well":
            written = [value or "×" for value in written]
    absent = _without_outcome(sheet, heading, set(written), cases)
    values = [value for value in dict.fromkeys(written) if value not in absent]
    if not set(cases) <= set(values):
        raise sheet.table.error(Message("survey.choose_cases", column=heading, values=tuple(values[:12])))
    if not cases and all(_answer(value) in ("yes", "no") for value in values):
        cases = tuple(value for value in values if _answer(value) == "yes") or ("○",)
    listed = dict.fromkeys((*values, *cases) if len(values) <= MOST_GROUPS else cases)
    table = pd.DataFrame({each: [float(value == each) for value in written] for each in listed})
    return Outcomes([float(value not in absent) for value in written], table, cases)


def _refuse_repeats(sheet: SurveySheet, rows: Mapping[int, Key], sizes: Mapping[int, float]) -> None:
    """Rows of counts may split a stratum (by household, say), but not repeat its participants."""
    table, rows_of = sheet.table, defaultdict(list)
    for row, key in rows.items():
        rows_of[key].append(row)
    split = [its for its in rows_of.values() if its[1:]]
    all_repeat = len(split) > 1 and all(len({sizes[row] for row in its}) == 1 for its in split)
    for its in split:
        if all_repeat or len({tuple(table.rows[row]) for row in its}) < len(its):
            raise table.error(Message("survey.repeated_stratum", stratum=" / ".join(rows[its[0]])), its[-1])


def of_counts(sheet: SurveySheet, rows: Mapping[int, Key], heading: str, participants: str) -> Outcomes:
    """Any other column of counts that stay within the participants is a further diagnosis."""
    table = sheet.table
    columns = [table.headings.index(name) for name in (participants, heading)]
    table.settle_marks(columns, sheet.inquiry)
    sizes, cases = ({row: table.count(at, row) for row in rows} for at in columns)
    _refuse_repeats(sheet, rows, sizes)
    for row in rows:
        if cases[row] > sizes[row]:
            raise table.error(Message("survey.more_cases", cases=cases[row], people=sizes[row]), row)
    found = {}
    for at, name in enumerate(table.headings):
        if sheet.roles[name] in ("count", "outcome") and (name == heading or not table.missing(at)):
            read = [cells.count(table.rows[row][at]) for row in rows]
            counts = [0.0 if count is cells.Mark.DASH else count for count in read]
            if all(isinstance(n, float) and n <= sizes[row] for row, n in zip(rows, counts, strict=True)):
                found[name] = counts
    return Outcomes(list(sizes.values()), pd.DataFrame(found), (heading,))
