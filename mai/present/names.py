"""What items, years and cut-offs are called in the user's language."""

import re

from mai.domain.counts import CountTable
from mai.domain.values import LIMIT, rule_for
from mai.text import Translator, catalogue

_LIMIT_KEYS = {">=": "at_least", ">": "above", "<=": "at_most", "<": "below"}


def item_name(item: str, t: Translator) -> str:
    if item in catalogue("item"):
        return t(f"item.{item}")
    if re.fullmatch(r"q\d+", item):
        return t("names.question", number=item[1:])
    return item


def p_text(p_value: float) -> str:
    """What follows "p" or "q" in a sentence."""
    return "<0.001" if p_value < 0.001 else f"={p_value:.3f}"


def year_name(year: int | None, t: Translator) -> str:
    return t("common.no_year") if year is None else t("common.fiscal_year", year=year)


def cutoff_name(cutoff: str, t: Translator) -> str:
    male, female = rule_for(cutoff, "male"), rule_for(cutoff, "female")
    if male != female:
        return t("names.per_sex", male=cutoff_name(male, t), female=cutoff_name(female, t))
    if match := LIMIT.fullmatch(male):
        return t(f"names.{_LIMIT_KEYS[match[1]]}", limit=match[2])
    return t("names.answers", answers=tuple(male.split("|")))


def finding_name(counts: CountTable, t: Translator) -> str:
    """The item with its cut-off: γ-GT ≥ 51."""
    cutoff = counts.cutoff
    if cutoff and counts.sexes in (("male",), ("female",)):
        cutoff = rule_for(cutoff, counts.sexes[0])
    name = item_name(counts.item, t)
    return f"{name} {cutoff_name(cutoff, t)}" if cutoff else name
