"""Numbers that a heading or note says are no values: 99は未測定, 8,9=不明, 欠測は-1とした."""

import re
from collections.abc import Iterable, Sequence
from functools import cache

from mai.domain.problems import Message
from mai.readers.inquiry import Inquiry
from mai.readers.tables import words

_CODE = r"(?<![\d.~〜-])(?<![=注表図第])[「\"“]?-?\d+[」\"”]?"
_CODES = rf"(?P<codes>{_CODE}(?:(?:[,、・/と]|及び|および|または| and | or ) ?{_CODE})*)"


@cache
def _wordings() -> list[re.Pattern[str]]:
    missing = words.pattern("common.code.missing").pattern
    ending = r"(?=$|[ 」\"”、。;/)とで]|[,.](?!\d)|を(?:表|示|意味|入力))"
    code_first = rf"{_CODES} ?(?:[:=.は→(]|is|are|means?)[ 、]?{missing}[者値]?{ending}"
    # 欠測は0とした tells how they were counted, and 0 remains a value.
    code_last = (
        rf"{missing}(?:値|の場合|の者|者| values?)? ?(?:[:=はを→]|is|are)(?: coded)?(?: as)?[ 、]?"
        rf"[「\"“]?(?P<codes>-\d+|[89]+){ending}"
    )
    return [re.compile(each, re.IGNORECASE) for each in (code_first, code_last)]


def codes_in(text: str) -> set[str]:
    found = next(filter(None, (list(each.finditer(text)) for each in _wordings())), [])
    return {code for match in found for code in re.findall(r"-?\d+", match["codes"])}


def without_codes(text: str) -> str:
    return _wordings()[1].sub(" ", _wordings()[0].sub(" ", text))


def codes_of_column(heading: str, headings: Sequence[str], notes: Iterable[str]) -> set[str]:
    """A sentence that names some columns is about those alone."""
    own, *names = (each.partition("(")[0].strip() for each in (heading, *headings))
    codes = codes_in(heading)
    for sentence in (each for note in notes for each in note.split("。")):
        sentence = words.pattern("tables.note.start").sub("", sentence)  # 備考 may head a column too
        named = {name for name in names if len(name) > 1 and name in sentence and not codes_in(name)}
        if own in named or not named:
            codes |= codes_in(sentence)
    return codes


def is_followed(codes: Iterable[str], inquiry: Inquiry, sheet: str) -> bool:
    """For codes that stand among counts, where one could also be a true count: the user can overrule it."""
    choices = {"missing": Message("table.dash_is_missing"), "count": Message("table.a_count")}
    topic = Message("table.topic_code", codes=tuple(sorted(codes)))
    return inquiry.stated("missing-code", topic, "missing", choices, sheet) == "missing"
