"""What items, years and cut-offs are called in the user's language."""

import re

from mai.domain.counts import CountTable
from mai.domain.items import describe
from mai.domain.values import LIMIT, rule_for
from mai.text import Translator, catalogue

_LIMIT_KEYS = {">=": "at_least", ">": "above", "<=": "at_most", "<": "below"}
_ERAS = ((2019, "令和"), (1989, "平成"), (1926, "昭和"))


def item_name(item: str, t: Translator, short: bool = False) -> str:
    """`short` fits a grid's heading."""
    if short and item in catalogue("item_short"):
        return t(f"item_short.{item}")
    if item in catalogue("item"):
        return t(f"item.{item}")
    if match := re.fullmatch(r"q(\d+)(?::(.+))?", item):
        if match[2] and not short:
            return t("names.question_worded", number=match[1], wording=match[2])
        return t("names.question", number=match[1])
    return item


def p_text(p_value: float) -> str:
    """What follows "p" or "q" in a sentence."""
    return "<0.001" if p_value < 0.001 else f"={p_value:.3f}"


def year_name(year: int | None, t: Translator, short: bool = False) -> str:
    """令和3年度（2021年度）, or 令和3年度 for short; FY2021 in English."""
    if year is None:
        return t("common.no_year")
    western = t("common.fiscal_year", year=year)
    first, era = next(((first, era) for first, era in _ERAS if year >= first), (0, ""))
    if t.language != "ja" or not era:
        return western
    japanese = f"{era}{'元' if year == first else year - first + 1}年度"
    return japanese if short else f"{japanese}（{western}）"


def answer_name(answer: str, t: Translator, item: str) -> str:
    key = next((key for key in (f"{item}_{answer}", answer) if key in catalogue("answer")), None)
    return t(f"answer.{key}") if key else answer


def cutoff_name(cutoff: str, t: Translator, item: str) -> str:
    """A limit has its unit and a numbered answer its words."""
    male, female = rule_for(cutoff, "male"), rule_for(cutoff, "female")
    if male != female:
        return t("names.per_sex", male=cutoff_name(male, t, item), female=cutoff_name(female, t, item))
    if match := LIMIT.fullmatch(male):
        unit = describe(item).unit
        gap = " " if t.language == "en" and unit not in ("", "%") else ""
        return t(f"names.{_LIMIT_KEYS[match[1]]}", limit=f"{match[2]}{gap}{unit}")
    return t("names.answers", answers=tuple(answer_name(each, t, item) for each in male.split("|")))


def finding_name(counts: CountTable, t: Translator, short: bool = False) -> str:
    """The item with its cut-off: HbA1c ≥ 6.5%."""
    cutoff = counts.cutoff
    if cutoff and counts.sexes in (("male",), ("female",)):
        cutoff = rule_for(cutoff, counts.sexes[0])
    name = item_name(counts.item, t, short)
    return f"{name} {cutoff_name(cutoff, t, counts.item)}" if cutoff else name
