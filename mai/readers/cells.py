"""One cell's meaning: text, a number, an age band, a year, a sex or a date."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable
from enum import Enum

from mai.domain.ages import AgeBand
from mai.domain.counts import Sex

Cell = str | float | int | bool | dt.date | dt.time | dt.timedelta | None
OLDEST_AGE = 130
# A file that says this of itself has its results labelled as invented.
INVENTED = re.compile("架空|invented", re.IGNORECASE)

_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\x00-\x08\x0e-\x1f]")
_DASHES = "-‐‑‒–—―−ー─"
_RANGE_SIGNS = re.compile(f"[{_DASHES}~〜]|から|to")
_NUMBER = re.compile(r"[+-]?(?:\d{1,3}(?:,\d{3})+|\d{1,3}(?: \d{3})+|\d+)?(?:\.\d*)?(?:e[+-]?\d+)?")
_COUNT_AND_SHARE = re.compile(r"([\d,]+)[人名]? ?\( ?(?:\d+\.\d+ ?%?|\d+ ?%) ?\)")  # 54 (11.5%)
_ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988, "昭和": 1925, "s": 1925, "大正": 1911, "t": 1911}
_ERA = "|".join(_ERAS)
_YEAR = re.compile(
    rf"(?<![a-z\d])(?:({_ERA})\.?\s?(\d{{1,2}}|元)|(?:fy\s?)?((?:19|20)\d\d))(?![a-z\d])(?:年度?)?"
)
_DATE = re.compile(rf"({_ERA})?(\d{{1,4}}|元)[-/.年](\d{{1,2}})[-/.月](\d{{1,2}})日?(?:[ t][\d:.+z]+)?")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NUMBERED_BAND = re.compile(
    r"\d{1,3}(?:[_:] ?|[. ]+(?=\d+歳?(?:[-~〜]|以[上下]|未満|代)))(\d.*[歳代].*)"
)  # 09_40~44歳
_BANDS_LIKE_DATES = ((1, 4), (5, 9), (10, 14), (1, 9), (10, 19), (5, 14))
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_SEXES: dict[Sex, str] = {
    "male": "男 男性 男子 male males men man m 1",
    "female": "女 女性 女子 female females women woman f 2",
    "all": "男女計 男女 男女合計 両性 総数 合計 計 総計 全体 all both bothsexes total persons",
}
_SEX_OF = {word: sex for sex, words in _SEXES.items() for word in words.split()}
_TOTAL = re.compile(
    r".*(総数|合計|小計|総計|平均|再掲|判別不可).*|.*計|全(国|体|県|市|域|年齢|市区?町村)|.{0,4}全体|[市郡]部|同規模.*|"
    r"(grand|sub)?total|all(ages|areas)?|japan|overall|sum"
)
_UNKNOWN = re.compile(r".{0,4}(不詳|不明)|unknown")


class Mark(Enum):
    """What stands in a cell in place of a number."""

    BLANK = "blank"
    DASH = "dash"  # zero in vital statistics, hidden in NDB
    HIDDEN = "hidden"
    UNREADABLE = "unreadable"


DITTO = ("", "〃", "同上", "々", '"')
DASH_MEANINGS: dict[str, float | Mark] = {"zero": 0.0, "hidden": Mark.HIDDEN, "missing": Mark.BLANK}


def text(cell: Cell) -> str:
    """The cell as trimmed, half-width text; a whole number has no decimal point."""
    if cell is None:
        return ""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else "" if math.isnan(cell) else repr(cell)
    value = str(cell)
    if not (value.isascii() and value.isprintable()):
        value = " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFKC", value)).split())
    value = value.strip()
    # ="01" and '01 are how a code keeps its zero in a CSV file.
    return value[2:-1] if value.startswith('="') and value.endswith('"') else value.removeprefix("'")


def fold(cell: Cell) -> str:
    """Text for comparison: no case and no spaces."""
    return text(cell).casefold().replace(" ", "")


def code(cell: Cell) -> str:
    """Text, but with digits that a spreadsheet formatted as a number (1,100 or 1100.0) made plain again."""
    value = text(cell)
    if not value or value.isalnum():
        return value
    if re.fullmatch(r"\d\.\d+E\+\d{1,2}", value):
        return text(float(value))
    return re.sub(r"^(\d{1,3})[, ](\d{3})$", r"\1\2", re.sub(r"^([\d,]+)\.0{1,2}$", r"\1", value))


def filled_down(column: Iterable[Cell]) -> list[str]:
    """As codes, with a blank or a ditto mark repeating the cell above."""
    values = [""]
    for value in map(code, column):
        values.append(values[-1] if value in DITTO else value)
    return values[1:]


def is_unit_row(texts: Iterable[str]) -> bool:
    """Whether the filled cells of a row are only units or rules, as under some headings."""
    return all(
        re.fullmatch(rf"[{_DASHES}=]+|[(\[]?(人数?|名|歳|%|persons?|n)[)\]]?", each) for each in texts if each
    )


def is_total(cell: Cell) -> bool:
    """Whether a label stands for a total, a repeat of other rows, or people of unknown place or age."""
    label = fold(cell)
    return bool(_TOTAL.fullmatch(label) or _UNKNOWN.fullmatch(label))


def number(cell: Cell, decimal_comma: bool = False) -> float | Mark:
    """A finite number, without its unit (人, %), or the mark that stands in its place."""
    if type(cell) in (float, int):
        return float(cell) if math.isfinite(cell) else Mark.BLANK  # type: ignore[arg-type]
    value = text(cell).casefold()
    if value.isascii() and value.isdecimal() and len(value) < 16:
        return float(value)
    if not value or re.fullmatch(r"[.・]+|n\.?/?a\.?|#n/a|nan|null|none|不明|不詳|欠測|未実施", value):
        return Mark.BLANK
    if not value.strip(_DASHES):
        return Mark.DASH
    if re.fullmatch(r"[x×*※]+|秘匿?|< ?(10|5)|(10|5)人?未満", value):
        return Mark.HIDDEN
    if shown := _COUNT_AND_SHARE.fullmatch(value):
        value = shown[1]
    value = re.sub(r" ?[人名件%]$", "", re.sub("^[△▲−]", "-", value))
    if decimal_comma and re.fullmatch(r"-?\d+,(\d{1,2}|\d{4,})|0,\d+", value):
        value = value.replace(",", ".")
    if not (_NUMBER.fullmatch(value) and re.match(r"[+-]?\.?\d", value)):
        return Mark.UNREADABLE
    parsed = float(value.replace(",", "").replace(" ", ""))
    return parsed if math.isfinite(parsed) else Mark.UNREADABLE


def count(cell: Cell, fractional: bool = False) -> float | Mark:
    """A number of people, whole unless `fractional`. 23% is none, and 2.000 may be two or two thousand."""
    value = number(cell)
    if isinstance(value, Mark):
        return value
    ambiguous = isinstance(cell, str) and value > 0 and re.fullmatch(r"\d{1,3}\.\d{3}|.*%", text(cell))
    if ambiguous or not 0 <= value < 1e10:
        return Mark.UNREADABLE
    return (
        float(round(value)) if abs(value - round(value)) < 1e-6 else value if fractional else Mark.UNREADABLE
    )


def _band_from_date(cell: Cell) -> AgeBand | None:
    """Excel turns 5-9 into the 9th of May, and 10-14 into October 2014."""
    label = fold(cell)
    if day := date(cell):
        pairs = [(day.month, day.day), (day.day, day.month), (day.month, day.year % 100 * (day.day == 1))]
    elif match := re.fullmatch(r"(\d+)月(\d+)日", label):
        pairs = [(int(match[1]), int(match[2]))]
    elif (match := re.fullmatch(r"(\d*)-?([a-z]{3})-?(\d*)", label)) and match[2] in MONTHS:
        month, other = MONTHS.index(match[2]) + 1, int(match[1] or match[3] or 0)
        pairs = [(month, other), (other, month)]
    else:
        return None
    return next(
        (AgeBand(first, last + 1) for first, last in pairs if (first, last) in _BANDS_LIKE_DATES), None
    )


def age_band(cell: Cell) -> AgeBand | None:
    """40-44, 40～44歳, 40歳以上45歳未満, 40代, 75歳以上, 39歳以下, 42; None if it is not an age."""
    if numbered := _NUMBERED_BAND.fullmatch(text(cell)):
        cell = numbered[1]
    label = _RANGE_SIGNS.sub("-", re.sub(r"[歳才]|years?(old)?|yrs?|^aged?s?", "", fold(cell)))
    if match := re.fullmatch(r"(\d{1,3})(?:-|以上-?)(\d{1,3})(未満|以下)?", label):
        band = AgeBand(int(match[1]), int(match[2]) + (match[3] != "未満"))
    elif match := re.fullmatch(r"(\d{1,3})(?:\+|-|以上|(?:and|or)(?:over|older))|(?:>=|≧|≥)(\d{1,3})", label):
        band = AgeBand(int(match[1] or match[2]))
    elif match := re.fullmatch(r"(?:<|under)(\d{1,3})|-?(\d{1,3})未満", label):
        band = AgeBand(0, int(match[1] or match[2]))
    elif match := re.fullmatch(r"-(\d{1,3})|(\d{1,3})以下", label):
        band = AgeBand(0, int(match[1] or match[2]) + 1)
    elif match := re.fullmatch(r"(\d0)(?:代|台|s)", label):
        band = AgeBand(int(match[1]), int(match[1]) + 10)
    elif match := re.fullmatch(r"(\d{1,3})(?:\.0+)?", label):
        band = AgeBand(int(match[1]), int(match[1]) + 1)
    else:
        return _band_from_date(cell)
    return band if band.width > 0 and band.start <= OLDEST_AGE else None


def _era_year(era: str, year: str) -> int:
    return _ERAS[era] + (1 if year == "元" else int(year))


def split_year(label: str) -> tuple[int | None, str]:
    """The one year named in a label, and the rest of it."""
    matches = list(_YEAR.finditer(label.lower()))
    years = {_era_year(match[1], match[2]) if match[1] else int(match[3]) for match in matches}
    if len(years) != 1:
        return None, label
    for match in reversed(matches):
        label = f"{label[: match.start()]} {label[match.end() :]}"
    return years.pop(), label


def year(cell: Cell) -> int | None:
    """2021, 2021年度, FY2021, 令和3年度, R3, 平成25年, 令和元年."""
    found, rest = split_year(code(cell))
    return found if not rest.strip(" ()年度") else None


def sex(cell: Cell) -> Sex | None:
    label = fold(cell)
    return _SEX_OF.get(label) or _SEX_OF.get(
        re.sub(r"^\d{1,3}[.:_](?=\D)|^\d{1,3}(?=[男女総])|\.0$|(?<=[男女性])計$", "", label)
    )


def date(cell: Cell) -> dt.date | None:
    """A date cell, or year-first text (2021-04-01, 20210401, S40.5.1, 昭和40年5月1日), or Excel's serial."""
    if isinstance(cell, dt.date):
        return dt.date(cell.year, cell.month, cell.day)
    label = code(cell).casefold()
    if re.fullmatch(r"\d{5}", label):
        return _EXCEL_EPOCH + dt.timedelta(days=int(label))
    match = _DATE.fullmatch(label) or re.fullmatch(r"([rhst])?(\d{2}|\d{4})(\d\d)(\d\d)", label)
    if not match or not (match[1] or len(match[2]) == 4):
        return None
    try:
        return dt.date(
            _era_year(match[1], match[2]) if match[1] else int(match[2]), *map(int, match.groups()[2:])
        )
    except ValueError:
        return None
