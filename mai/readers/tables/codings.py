"""Codes that stand for a sex, an age band or a year: read by the file's own key, or asked about."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import pairwise

from mai.domain.ages import AgeBand
from mai.domain.counts import Sex
from mai.domain.problems import Message
from mai.readers import cells
from mai.readers.layout import Choices
from mai.readers.tables import bands as table_bands
from mai.readers.tables.entries import Sheet

_SEX_WORD = (
    r"男女合?計|総数|合?計|男[性子]?|女[性子]?"
    r"|(?<![a-z])(?:(?:fe)?males?|(?:wo)?men|both|total|[mf])(?![a-z])"
)
_JOINT = r" ?[」\"']? ?(?:[:=.は→がを…-]|\.\.\.)? ?[「(\"']?"
_CODE = r"(?<![\d.表図第注])(?P<code>\d{1,3})(?![\d年歳])"
_CODE_FIRST = re.compile(rf"{_CODE}{_JOINT}(?P<word>{_SEX_WORD})", re.IGNORECASE)
_WORD_FIRST = re.compile(rf"(?P<word>{_SEX_WORD}){_JOINT}{_CODE}", re.IGNORECASE)
_AGE_KEY = re.compile(
    r"(?<![\d~〜-])(\d{1,3}) ?[:=.は→ ] ?(\d{1,3}歳?[-~〜]\d{1,3}歳?|\d{1,3}歳?(?:以上|代|\+))"
)
_STANDARD_SEXES = ("1", "2")  # JIS X 0303, in which 9 is "not applicable"
# Consecutive numbers no higher than this may be class numbers rather than ages.
_MOST_CLASSES = 25
_FIRST_CLASSES = ((40, 45), (0, 5), (20, 25), (30, 35), (65, 70), (40, 50), (20, 30), (0, 10))
_ERAS = {"reiwa": "令和", "heisei": "平成"}


def sex_key(texts: Iterable[str], codes: Collection[str] = ()) -> dict[str, Sex]:
    """The first key to both sexes in these texts, such as 性別(1:女 2:男) or 女=1、男=2.

    With `codes`, it must explain one of them: 男性85 女性90 is about something else.
    """
    for text in texts:
        readings = [list(each.finditer(cells.text(text))) for each in (_CODE_FIRST, _WORD_FIRST)]
        # "1:女 2:男" also holds "女 2": the reading with more pairs is the one meant.
        pairs = max(readings, key=lambda found: (len(found), -found[0].start() if found else 0))
        key = {str(int(pair["code"])): sex for pair in pairs if (sex := cells.sex(pair["word"]))}
        if {"male", "female"} <= set(key.values()) and (not codes or key.keys() & set(codes)):
            return key
    return {}


def _plain(code: str) -> str:
    return str(int(number)) if (number := cells.code(code)).isdecimal() else code


def _total_code(sums: Mapping[str, float]) -> str | None:
    """The code whose numbers add up to those of the others."""
    whole = sum(sums.values())
    return next(
        (code for code, own in sums.items() if len(sums) > 2 and abs(2 * own - whole) < own / 50), None
    )


def _guess_sexes(sums: Mapping[str, float], heading: str, sheet: Sheet) -> dict[str, Sex]:
    total = _total_code(sums)
    codes = sorted(set(sums) - {total, "9"}, key=lambda code: (len(code), code))
    standard = set(codes) <= set(_STANDARD_SEXES)
    pair = _STANDARD_SEXES if standard or set(_STANDARD_SEXES) < set(codes) else codes
    if len(pair) != 2:
        return {}
    choices: Choices = {
        "first-male": Message("table.sex_codes_are", male=pair[0], female=pair[1]),
        "first-female": Message("table.sex_codes_are", male=pair[1], female=pair[0]),
    }
    if standard:
        answer = sheet.inquiry.assume(
            "sex-codes", Message("table.topic_sex"), "first-male", choices, sheet.name
        )
    else:
        question = Message("table.ask_sex_codes", column=heading, codes=tuple(sorted(sums)))
        answer = sheet.ask("sex-codes", question, choices, "first-male" if pair is _STANDARD_SEXES else None)
    male, female = pair if answer == "first-male" else reversed(pair)
    key: dict[str, Sex] = {male: "male", female: "female"}
    return key | ({total: "all"} if total else {})


def sexes_meant(
    written: Collection[str],
    heading: str,
    legends: Iterable[str],
    sums: Callable[[], Mapping[str, float]],
    sheet: Sheet,
) -> dict[str, Sex | None]:
    """The sex of each label in a column. `sums` adds up some column of the table by those labels."""
    meant = {text: cells.sex(text) for text in written}
    codes = {text: _plain(text) for text in written if _plain(text).isdecimal()}
    if not codes:
        return meant
    if key := sex_key([heading, *legends], codes.values()):
        male, female = (next(code for code in key if key[code] == sex) for sex in ("male", "female"))
        stated: Choices = {"key": Message("table.sex_codes_are", male=male, female=female)}
        sheet.stated("sex-key", Message("table.topic_sex"), "key", stated)
    else:
        found = sums()
        key = _guess_sexes({code: found.get(text, 0) for text, code in codes.items()}, heading, sheet)
    return meant | {text: key.get(code) for text, code in codes.items()}


def _numbered_classes(numbers: Mapping[str, int], heading: str, sheet: Sheet) -> dict[str, AgeBand]:
    """Bands for numbers that cannot be, or are unlikely to be, the ages of adults."""
    ranks = sorted(set(numbers.values()))
    low, high = ranks[0], ranks[-1]
    consecutive = high - low + 1 == len(ranks)
    if len(ranks) < 2 or not (low >= 100 or (high <= _MOST_CLASSES and consecutive) or high < 15):
        return {}
    firsts = {str(band): band for band in (AgeBand(*edges) for edges in _FIRST_CLASSES)}
    choices = {key: Message("table.first_class", code=low, band=band.label) for key, band in firsts.items()}
    question = Message("table.ask_age_codes", column=heading, low=low, high=high)
    school_ages = (
        low > 5 and high <= _MOST_CLASSES and not re.search("階|区分|コード|番号|代|class|code", heading)
    )
    choices |= {"ages": Message("table.codes_are_ages")} if high <= cells.OLDEST_AGE else {}
    answer = sheet.ask("age-codes", question, choices, "ages" if school_ages else None)
    if answer == "ages":
        return {text: AgeBand(age, age + 1) for text, age in numbers.items()}
    first = firsts[answer]
    step = min(later - earlier for earlier, later in pairwise(ranks))
    starts = {text: first.start + first.width * ((number - low) // step) for text, number in numbers.items()}
    return {text: AgeBand(start, start + first.width) for text, start in starts.items()}


def _first_ages(
    meant: dict[str, AgeBand | None], heading: str, open_ended: bool, sheet: Sheet
) -> dict[str, AgeBand | None]:
    """40, 45, 50 start bands, unless only people of those ages were examined."""
    bands = set(filter(None, meant.values()))
    if not (wider := table_bands.from_first_ages(bands, open_ended)):
        return meant
    labels = tuple(band.label for band in wider.values())
    if sum(band.stop is None for band in bands) > 1 or re.search("start|開始|下限", heading, re.IGNORECASE):
        sheet.report("info", Message("table.first_ages", bands=labels))
    else:
        choices = {
            "bands": Message("table.ages_start_bands", bands=labels[:3]),
            "single": Message("table.ages_single"),
        }
        question = Message("table.ask_first_ages", ages=tuple(band.start for band in wider)[:3])
        if sheet.ask("first-ages", question, choices, "bands") == "single":
            return meant
    return {text: band and wider[band] for text, band in meant.items()}


def bands_meant(
    written: Collection[str], heading: str, legends: Iterable[str], open_ended: bool, sheet: Sheet
) -> dict[str, AgeBand | None]:
    """The band of each age label in a sheet."""
    meant = {text: cells.age_band(re.sub(r"^(\d{1,3}) ?年$", r"\1", text)) for text in written}
    numbers = {text: int(_plain(text)) for text in written if _plain(text).isdecimal()}
    if spans := table_bands.run_together(map(str, numbers.values())):
        return meant | {text: spans.get(str(number)) for text, number in numbers.items()}
    if numbers and not any(band for text, band in meant.items() if text not in numbers):
        key = {
            int(code): cells.age_band(band)
            for text in (heading, *legends)
            for code, band in _AGE_KEY.findall(text)
        }
        if len(key.keys() & numbers.values()) > 1:
            return meant | {text: key.get(number) for text, number in numbers.items()}
        if classes := _numbered_classes(numbers, heading, sheet):
            return meant | classes
    return _first_ages(meant, heading, open_ended, sheet)


def years_meant(written: Collection[str], heading: str, sheet: Sheet) -> dict[str, int | None]:
    """Also 2020年10月1日現在, e-Stat's 2020000000, and an era's year without the era."""
    meant = {
        text: cells.year(re.sub(r"\d+月\d+日(現在|時点)?|(?<=^\d{4})[01]00000$", "", text))
        for text in written
    }
    short = {text: found[1] for text in written if (found := re.fullmatch(r"(\d\d?|元)(年度?)?", text))}
    if short and not any(meant.values()):
        named = [era for era in _ERAS.values() if era in heading]
        choices = {key: Message(f"table.era_{key}") for key in _ERAS}
        question = Message("table.ask_era", column=heading, year=next(iter(short)))
        era = named[0] if len(named) == 1 else _ERAS[sheet.ask("era", question, choices)]
        meant |= {text: cells.year(era + number) for text, number in short.items()}
    return meant
