"""What a heading or note says of the size of its numbers: their unit, and the years that they cover."""

import re
from dataclasses import dataclass
from functools import cache

from mai.readers import cells
from mai.readers.tables import words

SEVERAL = -1  # years, where the text does not say how many
_MULTIPLES = {"十": 10, "百": 100, "千": 1000, "万": 10_000}
_KANJI_DIGITS = "一二三四五六七八九十"
_PER = re.compile(
    r"(?:人口|受診者)? ?(?P<digits>\d[\d,]*)?(?P<words>[十百千万]*)[人名]?"
    r"(?:対(?!象)|[当あ]たり|につき|(?<=(?<![\d,])100[人名])中|(?<=[百千][人名])中)"
    r"|(?:per|/|対) ?(?:人口)?(?P<digits2>1[0, ]*0)?(?P<words2>[十百千万]*)人?(?<![/対r ])(?![\d年月/])",
    re.IGNORECASE,
)
_PERCENT = re.compile(
    r"(?<![\d.])(?<!\d )(?:%|パーセント|(?<![a-z])in percent)(?!\)? ?[\d<>≧≦])", re.IGNORECASE
)
_MULTIPLE = re.compile(
    r"(?:(?<![\d,.一-龥])|(?<=単位|人口)|(?<=数))(?P<digits>1(?:0|,0)*)?(?P<words>[十百千万]*)"
    r"(?<=[0百千万])(?:[人名件](?:単位)?|単位|(?=[)\]】]))(?!以[上下]|未満|対|[当あ]た)"
    r"|(?:in )?thousands?|'000s?|\(000s?\)|(?<![\d,])[x×] ?1,?000(?![\d,])|(?<![\d,])1,?000s",
    re.IGNORECASE,
)
_RANGE = re.compile(
    r"(?<![a-z\d])(?P<first>(?:令和|平成|昭和|[rhs]) ?(?:\d\d?|元)|(?:19|20)\d\d)"
    r" ?(?:年度?)? ?(?:[-~〜–]|から|to) ?"
    r"(?P<last>(?:令和|平成|[rh]) ?(?:\d\d?|元)|\d{4}|\d\d?)(?![\d/.月歳-])(?:年度?)?(?:まで)?",
    re.IGNORECASE,
)
_ERA = "令和|平成|[rh]"
_LIST = re.compile(
    rf"(?<![a-z\d])(?:(?:{_ERA}) ?(?:\d\d?|元)|20\d\d)(?:年度?)?"
    rf"(?: ?(?:[・,、+と]|及び|および|and) ?(?:{_ERA})? ?"
    r"(?:20\d\d|\d\d?|元)(?![\d月歳万千かカヵヶケ]|年[間分])(?:年度?)?)+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Amount:
    """Zero, or None, is whatever the text leaves unsaid."""

    multiple: float = 0  # 1,000 for 千人
    per: float = 0  # 100 for %
    years: int = 0
    last_year: int | None = None  # of a period
    summed: bool = False  # over its years, in so many words
    yearly: bool = False  # a mean over its years

    def __or__(self, other: "Amount") -> "Amount":
        """This, completed by a less specific statement."""
        period = self if self.years > 0 or not other.years else other
        return Amount(
            self.multiple or other.multiple,
            self.per or other.per,
            period.years,
            period.last_year,
            self.summed or other.summed,
            self.yearly or other.yearly,
        )


def _size(digits: str | None, multiples: str | None) -> float:
    size = float(re.sub("[, ]", "", digits or "1"))
    for word in multiples or "":
        size *= _MULTIPLES[word]
    return size


def _take_unit(text: str) -> tuple[Amount, str]:
    for match in _PER.finditer(text):
        if (per := _size(match["digits"] or match["digits2"], match["words"] or match["words2"])) >= 100:
            return Amount(per=per), text.replace(match[0], " ")
    if "‰" in text:
        return Amount(per=1000), text.replace("‰", " ")
    for match in _MULTIPLE.finditer(text):
        size = _size(match["digits"], match["words"]) if match["digits"] or match["words"] else 1000
        if size >= 100 and (
            match["words"] or not match["digits"] or "単位" in text or f"({match[0]})" in text
        ):
            return Amount(multiple=size), text.replace(match[0], " ")
    return (Amount(per=100), _PERCENT.sub(" ", text)) if _PERCENT.search(text) else (Amount(), text)


def _take_range(text: str) -> tuple[Amount, str]:
    """2016-2020, 2016~20年, 平成28年~令和2年, H25-29."""
    if not (match := _RANGE.search(text)) or not (first := cells.year(match["first"])):
        return Amount(), text
    last = cells.year(match["last"])
    if last is None and match["last"].isdecimal():
        stem = match["first"][:2] if match["first"].isdecimal() else re.sub(r"\d+|元", "", match["first"])
        last = cells.year(stem + match["last"])
    if last is None or not 0 < last - first < 100:
        return Amount(), text
    return _period(last - first + 1, last, text, match)


def _period(years: int, last: int, text: str, match: re.Match[str]) -> tuple[Amount, str]:
    after, yearly = words.pattern("tables.period.average").subn(" ", text[match.end() :])
    after, summed = words.pattern("tables.period.sum").subn(" ", after)
    amount = Amount(years=years, last_year=last, summed=bool(summed), yearly=bool(yearly))
    return amount, f"{text[: match.start()]} {after}"


@cache
def _so_many_years(meaning: str) -> re.Pattern[str]:
    # In 令和4年合計 and 平成25~29年合計 the number is a year.
    not_a_year = r"(?<![\d.rhs])(?<!令和|平成|昭和|から)(?<![\d年度元][-~〜–])(?<![\d元]・)"
    number = rf"(?:過去|直近)?{not_a_year}(?P<n>\d\d?|[{_KANJI_DIGITS}]) ?"
    return re.compile(number + words.pattern(f"tables.period.{meaning}").pattern, re.IGNORECASE)


def _take_length(text: str) -> tuple[Amount, str]:
    """5年計, 3か年平均, 5-year total, 累計."""
    for meaning in ("yearly", "summed"):
        if match := _so_many_years(meaning).search(text):
            years = int(match["n"]) if match["n"].isdecimal() else _KANJI_DIGITS.index(match["n"]) + 1
            amount = Amount(years=years, summed=meaning == "summed", yearly=meaning == "yearly")
            return amount if years > 1 else Amount(), text.replace(match[0], " ")
    if match := re.search(r"年数[ :]*(\d\d?)", text):
        return Amount(years=int(match[1]), summed=True), text.replace(match[0], " ")
    if match := words.pattern("tables.period.yearly_alone").search(text):
        return Amount(yearly=True), text.replace(match[0], " ")
    if match := words.pattern("tables.period.summed_alone").search(text):
        return Amount(years=SEVERAL, summed=True), text.replace(match[0], " ")
    return Amount(), text


def _take_list(text: str) -> tuple[Amount, str]:
    """2018・2019・2020年, 令和2・3・4年, H30+R1+R2."""
    if not (match := _LIST.search(text)):
        return Amount(), text
    years, stem = [], ""
    for era, number in re.findall(rf"({_ERA})? ?(\d+|元)", match[0], re.IGNORECASE):
        stem = era or (number[:2] if len(number) == 4 else stem)
        years.append(cells.year(number if len(number) == 4 else stem + number) or 0)
    if not all(years) or years != sorted(set(years)):
        return Amount(), text
    return _period(len(years), years[-1], text, match)


def take_amount(text: str, with_period: bool = True) -> tuple[Amount, str]:
    """What the text says, and the rest of it."""
    amount, text = _take_unit(text)
    if with_period:
        listed, text = _take_list(text)
        length, text = _take_length(text)
        period, text = _take_range(text)
        amount = amount | period | listed | length
    return amount, text
