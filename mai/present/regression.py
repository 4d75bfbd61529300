"""The regression in words. Only a link that survives the correction for multiple tests is asserted."""

from mai.domain.counts import Source
from mai.methods.analysis import Analysis
from mai.methods.regression import Link, Regression, Results
from mai.present.area_names import prefecture_name
from mai.present.names import finding_name, item_name, p_text, year_name
from mai.present.notes import source_notes
from mai.text import Translator


def sources_of(results: Results) -> list[Source]:
    return [each.counts.source for each in results.values() if isinstance(each, Analysis)]


def is_invented(results: Results) -> bool:
    return any(source.invented for source in sources_of(results))


def source_text(results: Results, t: Translator) -> str:
    """For a picture, which has no room for every item's file."""
    sources = sources_of(results)
    first = " ".join(text for _, text in source_notes(sources[:1], t))
    others = len({source.file for source in sources}) - 1
    return f"{first} {t('common.and_more', count=others)}" if others > 0 else first


def ratio_text(ratio: float) -> str:
    """Never rounded to 0.00, nor written with an exponent."""
    if ratio < 0.01:
        return "<0.01"
    if ratio >= 1000:
        return ">999"
    return f"{ratio:.3f}" if ratio < 0.1 else f"{ratio:.2f}"


def regression_subject(analysis: Analysis, results: Results, t: Translator) -> str:
    counts, settings = analysis.counts, analysis.settings
    parts = [
        t("regression.subject", count=sum(isinstance(each, Analysis) for each in results.values())),
        year_name(counts.year, t) if counts.year else "",
        t(f"common.{counts.areas.level}"),
        t(f"common.{settings.sex}"),
        settings.prefecture and t("regression.within", prefecture=prefecture_name(settings.prefecture, t)),
    ]
    return t("findings.separator").join(filter(None, parts))


def summary_sentences(regression: Regression, analysis: Analysis, t: Translator) -> list[str]:
    tested, count = len(regression.fitted), len(regression.survivors)
    if count:
        return [t("regression.some_survive", tested=tested, count=count), t("regression.areas_not_people")]
    return [
        t("regression.none_survive", tested=tested) if tested else t("regression.none_fitted"),
        t("regression.try_smaller_areas") if analysis.counts.areas.level == "prefecture" else "",
        t("regression.areas_not_people") if tested else "",
    ]


def link_name(link: Link, t: Translator) -> str:
    return f"{item_name(link.item, t, short=True)} → {item_name(link.outcome, t, short=True)}"


def _finding(item: str, results: Results, t: Translator) -> str:
    """With its cut-off: an area "high in HDL" has many people whose HDL is low."""
    result = results[item]
    return finding_name(result.counts, t, short=True) if isinstance(result, Analysis) else item_name(item, t)


def link_sentences(link: Link, results: Results, t: Translator) -> list[str]:
    names = {"item": _finding(link.item, results, t), "outcome": _finding(link.outcome, results, t)}
    if link.fit is None:
        return [t("regression.no_fit", reason=link.reason or "", **names)]
    if not link.survives:
        return [t("regression.unclear", count=len(link.rows), q=p_text(link.q_value), **names)]
    ratio, low, high = map(ratio_text, link.odds_ratio)
    return [
        t(
            "regression.older" if link.coefficient > 0 else "regression.younger",
            count=len(link.rows),
            **names,
        ),
        t("regression.figures", ratio=ratio, low=low, high=high, q=p_text(link.q_value)),
        t("regression.firth_used") if link.fit.method == "firth" else "",
    ]


def in_focus(link: Link, analysis: Analysis, focus: str) -> list[bool]:
    """For each of the link's areas."""
    return [bool(focus) and analysis.counts.areas.prefectures[row] == focus for row in link.rows]


def focus_note(link: Link, analysis: Analysis, focus: str, t: Translator) -> str:
    if not focus or any(in_focus(link, analysis, focus)):
        return ""
    item = item_name(link.item, t, short=True)
    return t("regression.focus_absent", prefecture=prefecture_name(focus, t), item=item)
