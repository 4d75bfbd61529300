"""Risk measures as sentences and tables."""

import math
from collections.abc import Mapping

import pandas as pd

from mai.domain.counts import Source
from mai.methods.significance import ALPHA
from mai.present.names import p_text
from mai.present.notes import source_notes
from mai.present.tables import Notes, Sheet, headed, named, with_limits
from mai.text import Translator
from mai.tools.risk.methods import (
    Measures,
    added,
    is_confounded,
    is_informative,
    mantel_haenszel,
    steady_prevalence,
    two_by_two,
)
from mai.tools.risk.reading.tables import Strata

_PERCENTS = ("risk_exposed", "risk_unexposed", "difference", "attributable", "population_attributable")
_PER_THOUSAND = ("rate_exposed", "rate_unexposed", "rate_difference")


def all_measures(strata: Strata, cohort: bool, t: Translator) -> dict[str, Measures]:
    """By the name shown: the answer first (adjusted, if there are strata), then crude, then each stratum."""
    together = two_by_two(added(strata.tables), cohort)
    if len(strata.names) == 1:
        return {t("risk.overall"): together}
    found = {t("risk.adjusted"): mantel_haenszel(strata.tables, cohort), t("risk.crude"): together}
    for number, (name, table) in enumerate(zip(strata.names, strata.tables, strict=True), start=1):
        if is_informative(table):
            found[f"{number}. {name}".strip()] = two_by_two(table, cohort)
    return found


def _ratio_sentence(key: str, measures: Measures, t: Translator) -> str:
    value, low, high = measures.values[key]
    verdict = t("risk.higher" if low > 1 else "risk.lower" if high < 1 else "risk.unclear")
    if math.isinf(value):
        return t.sentences(t("risk.unbounded", low=low), verdict)
    return t.sentences(t(f"risk.{key}_reading", value=value, low=low, high=high), verdict)


def table_sentences(
    strata: Strata, measures: Mapping[str, Measures], cohort: bool, t: Translator
) -> list[str]:
    key = "risk_ratio" if cohort else "odds_ratio"
    answer, *rest = measures.values()
    sentences = [(t("risk.after_adjusting") if rest else "") + _ratio_sentence(key, answer, t)]
    if answer.values[key][1] > 1:
        sentences.append(t("risk.attributable_reading", share=answer.values["attributable"][0]))
    if rest and is_confounded(rest[0].values[key][0], answer.values[key][0]):
        sentences.append(t("risk.confounded", crude=rest[0].values[key][0]))
    if not math.isnan(p := answer.p_homogeneity):
        sentences.append(t("risk.heterogeneous" if p < ALPHA else "risk.homogeneous", p=p_text(p)))
    tables = zip(strata.names, strata.tables, strict=True)
    if empty := tuple(
        name or str(at + 1) for at, (name, table) in enumerate(tables) if not is_informative(table)
    ):
        sentences.append(t("risk.uninformative", strata=empty))
    if corrected := tuple(name for name, each in measures.items() if each.corrected):
        sentences.append(t("risk.zero_cell", tables=corrected))
    return [*sentences, (t("risk.no_risk_ratio") if not cohort else "")]


def counts_read(strata: Strata, t: Translator) -> str:
    """So that a table read the wrong way round is seen to be."""
    return t("risk.counts_read", **dict(zip("abcd", added(strata.tables).ravel().tolist(), strict=True)))


def rate_sentences(measures: Measures, duration: float, t: Translator) -> list[str]:
    rates = [measures.values[key][0] for key in ("rate_exposed", "rate_unexposed")]
    exposed, unexposed = (steady_prevalence(rate, duration) for rate in rates)
    return [
        _ratio_sentence("rate_ratio", measures, t),
        (t("risk.zero_cases") if 0 in rates else ""),
        t("risk.prevalence_reading", years=duration, exposed=exposed, unexposed=unexposed),
    ]


def measure_sheet(measures: Mapping[str, Measures], invented: bool, t: Translator) -> Sheet:
    rows = [
        (
            name,
            t(f"risk.{key}"),
            *((100 if key in _PERCENTS else 1000 if key in _PER_THOUSAND else 1) * value for value in values),
            each.p_association if key == "odds_ratio" else math.nan,
            (t("risk.corrected") if each.corrected and key not in _PERCENTS[:3] else ""),
        )
        for name, each in measures.items()
        for key, values in each.values.items()
    ]
    columns = headed(t, "risk.table", "statistic") + with_limits(named(t, "value", "number", 2), "", t)
    columns += [named(t, "p_value", "p"), named(t, "note")]
    frame = pd.DataFrame(rows, columns=[column.key for column in columns])
    frame.loc[frame["high"] == math.inf, "note"] = t("risk.no_upper_limit")
    return Sheet(t("nav.risk"), frame.replace(math.inf, math.nan), columns, invented)


def risk_notes(design: str, counts: str, source: Source | None, t: Translator) -> Notes:
    sources = source_notes([source] if source else [], t)
    return [
        (t("risk.design"), t(f"risk.{design}")),
        (t("risk.counts"), counts),
        *sources,
        (t("tools.method"), t("risk.method")),
    ]
