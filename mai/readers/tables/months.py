"""How many months of deaths a title, note or heading speaks of."""

import re

from mai.readers import cells

UNSTATED = -1  # a part of a year, but the text does not say how long
_YEAR = r"(?:(?:令和|平成|[rh]) ?(?:\d\d?|元)|(?:19|20)\d\d)"
_RANGE = re.compile(
    rf"(?:(?P<year>{_YEAR})年度? ?)?(?<!\d)(?P<month>\d\d?)(?:月(?:(?P<day>\d\d?)日)?)? ?(?:[-~〜–]|から) ?"
    rf"(?:(?P<last_year>{_YEAR})年|翌年|同年)? ?(?P<last_month>\d\d?)月(?:(?P<last_day>\d\d?)日|末日?)?",
    re.IGNORECASE,
)
_NAME = rf"\b({'|'.join(cells.MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\b\.?"
_NAMED_RANGE = re.compile(rf"{_NAME} ?(\d{{4}})? ?(?:[-–]|to|through) ?{_NAME} ?(\d{{4}})?", re.IGNORECASE)
_SO_MANY = re.compile(r"(?<![\d後])(\d\d?) ?(?:[かカヵヶケ箇]月(?:[間分]|(?=[の)]|$))|-? ?months?)")
_LENGTHS = {
    re.compile(r"(第[1-4一二三四])?四半期|(first|second|third|fourth) quarter", re.IGNORECASE): 3,
    re.compile(r"(?<!以)[上下]半?期|半[年期][間分]?|(first|second) half|half[- ]year", re.IGNORECASE): 6,
    re.compile(r"(?<!\d)\d\d?月[分中]"): 1,
    # One month may be the period, or the date of the report.
    re.compile(r"\d\d?月末?日?まで|(?<=年) ?\d\d?月(?![\d末]|\)?(現在|時点|作成|公表|発行))"): UNSTATED,
}
# 四半期別, 4~5月に集計: not the period of the numbers.
_NOT_THE_PERIOD = re.compile("ごと|毎|別|に(?!死亡|おけ)")


def _between(year: int | None, month: int, last_year: int | None, last_month: int) -> int:
    if year and last_year and last_year > year:
        return 12 * (last_year - year) + last_month - month + 1
    return (last_month - month) % 12 + 1


def _first_period(text: str) -> tuple[int, str]:
    if match := _RANGE.search(text):
        if int(match["day"] or 1) > 1 or int(match["last_day"] or 31) < 28:
            return UNSTATED, match[0]
        first, last = (cells.year(match[year]) for year in ("year", "last_year"))
        return _between(first, int(match["month"]), last, int(match["last_month"])), match[0]
    if match := _NAMED_RANGE.search(text):
        month, last_month = (cells.MONTHS.index(match[at].lower()) + 1 for at in (1, 3))
        return _between(cells.year(match[2]), month, cells.year(match[4]), last_month), match[0]
    if match := _SO_MANY.search(text):
        return int(match[1]), match[0]
    return next(((n, match[0]) for words, n in _LENGTHS.items() if (match := words.search(text))), (0, ""))


def months_in(text: str) -> tuple[int, str]:
    """The number of months, or 0, and the words that say so: 1~6月, 上半期, 9か月間, January to June."""
    months, phrase = _first_period(text)
    return (0, "") if phrase and _NOT_THE_PERIOD.match(text.partition(phrase)[2]) else (months, phrase)
