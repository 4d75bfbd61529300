"""An analysis in plain sentences."""

import math

from mai.domain.problems import Message
from mai.methods.analysis import Analysis
from mai.methods.distribution import limits_reachable
from mai.methods.eligibility import hidden_share_of_all
from mai.methods.figures import by_key, limits_of
from mai.present.area_names import full_area_names, prefecture_name
from mai.present.names import finding_name, year_name
from mai.text import Translator

GROUPS = ("HL", "HU")
_MOST_NAMED = 5


def subject(analysis: Analysis, t: Translator) -> str:
    """What was analysed: γ-GT ≥ 51 · FY2021 · Both sexes."""
    counts, settings = analysis.counts, analysis.settings
    parts = [
        finding_name(counts, t),
        year_name(counts.year, t) if counts.year else "",
        t(f"common.{settings.sex}"),
    ]
    if settings.prefecture:
        parts.append(t("findings.within", prefecture=prefecture_name(settings.prefecture, t)))
    return t("findings.separator").join(filter(None, parts))


def some_names(names: list[str], t: Translator, most: int = _MOST_NAMED) -> str:
    listed = t("common.list_separator").join(names[:most])
    return t("findings.and_others", names=listed, count=len(names) - most) if names[most:] else listed


def headline(analysis: Analysis, t: Translator) -> str:
    assessed = int(analysis.assessed.sum())
    if not assessed:
        return t("findings.none_assessed", total=len(analysis.assessed))
    hl, hu = (len(analysis.members(group)) for group in GROUPS)
    return t("findings.headline", total=len(analysis.assessed), assessed=assessed, hl=hl, hu=hu)


def group_sentence(analysis: Analysis, group: str, t: Translator) -> str:
    """Which areas are in the group, how sure each is, and what that suggests; "" if there is none."""
    rows = analysis.members(group)
    if not rows:
        return ""
    names = dict(zip(rows, full_area_names(analysis.counts.areas.take(rows), t), strict=True))
    parts = []
    for certainty, is_firm in (("firm", True), ("chance", False)):
        if found := [name for row, name in names.items() if analysis.columns["firm"][row] == is_firm]:
            parts.append(
                t(f"findings.{certainty}", names=some_names(found, t, _MOST_NAMED if is_firm else 3))
            )
    deaths = "_deaths" if analysis.counts.source.kind == "deaths" else ""
    return t.sentences(t(f"findings.{group}_means{deaths}"), *parts)


def rule_comparison(analysis: Analysis, t: Translator) -> str:
    published, size_aware = (
        analysis.columns["published_group"] != "",
        analysis.columns["size_aware_group"] != "",
    )
    if (published == size_aware).all():
        return t("findings.rules_agree")
    changes = {"dropped": int((published & ~size_aware).sum()), "added": int((size_aware & ~published).sum())}
    return t.sentences(
        t("findings.rules_differ", published=int(published.sum()), size_aware=int(size_aware.sum())),
        *(t(f"findings.rules_{change}", count=count) for change, count in changes.items() if count),
    )


def cautions(analysis: Analysis) -> list[Message]:
    """What must be known before the result is quoted."""
    found = []
    youngest, assessed = analysis.counts.bands[0].start, int(analysis.assessed.sum())
    # Rounded as shown, so that a flat profile's 39.99 is not called "under 40".
    if assessed and round(analysis.pooled_mai, 1) < youngest:
        advice = Message("findings.each_sex") if analysis.settings.sex == "all" else ""
        found.append(
            Message("findings.below_ages", mai=analysis.pooled_mai, youngest=youngest, advice=advice)
        )
    elif (analysis.columns["mai"][analysis.members("HL")].round(1) < youngest).any():
        found.append(Message("findings.flags_below_ages", youngest=youngest))
    if assessed and analysis.settings.rule == "published" and not limits_reachable(analysis):
        found.append(Message("findings.too_few_areas", count=assessed))
    if 0 < assessed < len(analysis.assessed) / 2:
        found.append(Message("findings.mostly_unassessed"))
    if analysis.left_out:
        bands = tuple(band.label for band in analysis.left_out)
        found.append(Message("findings.bands_left_out", bands=bands, age=analysis.reference_age))
    return found


def hidden_note(analysis: Analysis) -> Message | None:
    if math.isnan(share := hidden_share_of_all(analysis.counts)):
        return None
    return Message("findings.hidden", share="<0.01%" if share < 1e-4 else f"{share:.2%}")


def area_sentence(analysis: Analysis, row: int, t: Translator) -> str:
    """One area's figures, or why it has none."""
    if reason := analysis.reasons.get(analysis.counts.areas.codes[row]):
        return t("findings.area_unassessed", reason=reason)
    if "concealed" in analysis.columns and analysis.columns["concealed"][row]:
        return t("findings.area_concealed")

    def against(key: str, overall: float) -> str:
        value, low, high = (by_key(analysis.columns)[each][row] for each in (key, *limits_of(key)))
        return t(f"findings.area_{key}", value=value, low=low, high=high, overall=overall)

    level = against("adjusted_prevalence", analysis.pooled_prevalence)
    return t.sentences(
        against("mai", analysis.pooled_mai), "" if analysis.counts.source.kind == "deaths" else level
    )
