"""What the digits in a column of sexes or answers stand for."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from mai.domain.problems import Message
from mai.readers import vocabulary
from mai.readers.inquiry import Inquiry
from mai.readers.records.results import answer_words
from mai.readers.records.roles import Column
from mai.readers.records.sheets import says

MALE, FEMALE = 0.0, 1.0
# In the standard questionnaire 1 is yes, or every day, before 2024 and since. This is its last code.
LAST_CODE = {"q1": 2, "q2": 2, "q3": 2, "q8": 3, "q18": 8}
_BETWEEN = r"[ :=→はをが(]{0,2}"


def stated_key(text: str, section: str) -> dict[str, str]:
    """The meaning of each digit in "1:女 2:男", "女=1、男=2" or "1=yes, 0=no"."""
    folded = vocabulary.fold(text)
    words = {
        meaning: pattern.pattern.replace(".*", r"[^\d:=,、/()]*")
        for meaning, pattern in vocabulary.patterns(section).items()
    }
    readings = []
    for form in (r"(?<!\d)(?P<code>\d){between}{words}", r"{words}{between}(?P<code>\d)(?!\d)"):
        pairs = sorted(
            (match.start(), match["code"], meaning)
            for meaning, its in words.items()
            for match in re.finditer(form.format(between=_BETWEEN, words=its), folded)
        )
        readings.append(pairs)
    # Read the wrong way round, a key loses a pair or starts later.
    best = max(readings, key=lambda pairs: (len(pairs), -pairs[0][0] if pairs else 0))
    return {code: meaning for _, code, meaning in best}


def _sex_key(column: Column, notes: Iterable[str], digits: set[str]) -> dict[str, str]:
    """A note must give both sexes, by the codes in use: a title may have 男性 beside a number by chance."""
    keys = (key for note in notes if digits & (key := stated_key(note, "checkups.sex")).keys() or not digits)
    return stated_key(column.text, "checkups.sex") or next((k for k in keys if len(set(k.values())) == 2), {})


def _pair(key: Collection[str], digits: set[str]) -> list[str]:
    """The two codes that are sexes."""
    if len(key) == 2:
        return sorted(key)
    return ["0", "1"] if "0" in {*digits, *key} and "2" not in digits else ["1", "2"]


def sex_codes(
    column: Column,
    found: Collection[str],
    notes: Sequence[str],
    look_swapped: bool,
    inquiry: Inquiry,
    sheet: str,
) -> dict[str, float]:
    """`found` are the column's cells. 1 is male and 2 female (JIS X 0303) unless the file says otherwise."""
    digits = {text for text in found if len(text) == 1 and text.isdecimal()}
    key = _sex_key(column, [*notes, *sorted(found)], digits)  # it may stand beneath the heading
    if not digits and not key:
        return {"1": MALE, "2": FEMALE}
    first, second = _pair(key, digits)
    readings = {f"{first}-male": (first, second), f"{second}-male": (second, first)}
    choices = {name: Message("records.sex_codes", male=m, female=f) for name, (m, f) in readings.items()}
    keyed = [name for name, (m, f) in readings.items() if key.get(m) == "male" or key.get(f) == "female"]
    topic, question = Message("records.sex_topic"), Message("records.which_sex_codes", column=column.label)
    if len(keyed) == 1:
        answer = inquiry.stated("sex-codes", topic, keyed[0], choices, sheet)
    elif first != "1" or says("sex_key", [column.text, *notes]):
        answer = inquiry.ask("sex-codes", question, choices, None, sheet)
    elif look_swapped:
        answer = inquiry.ask("sex-codes", Message("records.sexes_swapped"), choices, None, sheet)
    else:
        answer = inquiry.assume("sex-codes", topic, "1-male", choices, sheet)
    return dict(zip(readings[answer], (MALE, FEMALE), strict=True))


def standard_answers(question: str) -> dict[str, float]:
    return {str(code): float(code == 1) for code in range(1, LAST_CODE[question] + 1)}


def _noted_key(question: str, notes: Iterable[str]) -> dict[str, str]:
    """From what a note says after naming this question; or from one that names none."""
    tests = vocabulary.patterns("checkups.test")
    others = [words for test, words in tests.items() if test != question]
    keys = []
    for note in map(vocabulary.fold, notes):
        named = tests[question].search(note)
        rest = note[named.start() :] if named else note
        ends = [match.start() for words in others if (match := words.search(rest))]
        if named or not ends:
            key = stated_key(rest[: min(ends, default=None)], answer_words(question))
            keys.append((not named, key))
    keys.sort(key=lambda pair: pair[0])
    return next((key for _, key in keys if len(set(key.values())) == 2), {})


def hba1c_scale(usual: str, notes: Iterable[str], inquiry: Inquiry, sheet: str) -> str:
    """For a heading that names no scale. A note may name the other one only to say what was converted."""
    scales = vocabulary.patterns("checkups.scale")
    other = next(scale for scale in scales if scale != usual)
    naming = [note for note in notes if scales[other].search(vocabulary.fold(note))]
    if not naming:
        return usual
    is_plain = not says("converted", naming) and not any(
        scales[usual].search(vocabulary.fold(note)) for note in naming
    )
    choices = {scale: scale.upper() for scale in scales}
    question = Message("records.which_scale", scale=other.upper())
    return inquiry.ask("hba1c-scale", question, choices, other if is_plain else usual, sheet, about=other)


def answer_codes(
    column: Column, found: Collection[str], notes: Sequence[str], inquiry: Inquiry, sheet: str
) -> Mapping[str, float]:
    """1 for the code that means yes, 0 for the others. None at all if the column is not to be used."""
    question = column.heading.role
    digits = sorted(text for text in found if len(text) == 1 and text.isdecimal() and text != "9")
    key = stated_key(column.text, answer_words(question)) or _noted_key(question, notes)
    if "yes" in key.values():
        return {code: float(key.get(code) == "yes") for code in (*digits, *key)}
    if not digits:
        return standard_answers(question)
    name, item = f"{question}-yes", Message(f"item.{question}")
    codes = sorted({*digits, "1"})
    choices: dict[str, Message | str] = {code: code for code in codes} | {"none": Message("role.ignore")}
    is_standard = set(digits) <= set(standard_answers(question))
    if not key and (is_standard or (set(digits) <= {"0", "1"} and question != "q18")):
        yes = inquiry.assume(name, Message("records.yes_topic", item=item), "1", choices, sheet)
    else:
        wording = "records.which_daily_code" if question == "q18" else "records.which_yes_code"
        yes = inquiry.ask(name, Message(wording, column=column.label), choices, "none", sheet)
    known = (*codes, *(standard_answers(question) if is_standard else ()))
    return {} if yes == "none" else {code: float(code == yes) for code in known}
