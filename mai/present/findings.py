"""An analysis in plain sentences."""

import math
from collections.abc import Sequence

from mai.domain.items import describe
from mai.domain.problems import Message
from mai.domain.values import counts_the_favourable
from mai.methods.analysis import Analysis
from mai.methods.distribution import limits_reachable
from mai.methods.eligibility import hidden_share_of_all
from mai.methods.figures import by_key, limits_of
from mai.methods.trend import changed_flags
from mai.present.area_names import area_names, full_area_names, prefecture_name
from mai.present.doubts import verdict
from mai.present.names import finding_name, year_name
from mai.text import Translator

GROUPS = ("HL", "HU")
_MOST_NAMED = 3
_PREFECTURES = 47


def reference_name(analysis: Analysis, t: Translator) -> str:
    """What the areas are compared with. A file of some areas is neither the nation nor their prefecture."""
    if analysis.settings.prefecture:
        return prefecture_name(analysis.settings.prefecture, t)
    whole = len(set(analysis.counts.areas.prefectures) - {""}) == _PREFECTURES
    return t("findings.nation") if whole else t("findings.all_loaded", count=len(analysis.assessed))


def years_name(analysis: Analysis, t: Translator) -> str:
    first, last = analysis.observed[0].year, analysis.counts.year
    if first == last:
        return year_name(last, t)
    return t(
        "findings.pooled_years", first=year_name(first, t, short=True), last=year_name(last, t, short=True)
    )


def subject(analysis: Analysis, t: Translator) -> str:
    """What was analysed: γ-GT ≥ 51 U/L · FY2021 · Both sexes."""
    counts, settings = analysis.counts, analysis.settings
    parts = [
        finding_name(counts, t),
        years_name(analysis, t) if counts.year else "",
        t("findings.sex_standardised" if analysis.is_standardised else f"common.{settings.sex}"),
    ]
    if settings.prefecture:
        parts.append(t("findings.within", prefecture=prefecture_name(settings.prefecture, t)))
    return t("findings.separator").join(filter(None, parts))


def some_names(names: Sequence[str], t: Translator, most: int = 5) -> str:
    listed = t("common.list_separator").join(names[:most])
    return t("findings.and_others", names=listed, count=len(names) - most) if names[most:] else listed


def focus_of(analysis: Analysis, focus: str) -> str:
    """The focus, if the analysis has areas in it."""
    return focus if focus in analysis.counts.areas.prefectures else ""


def cannot_flag(analysis: Analysis) -> bool:
    return analysis.settings.rule == "published" and not limits_reachable(analysis)


def headline(analysis: Analysis, t: Translator, focus: str = "") -> str:
    focus, areas = focus_of(analysis, focus), analysis.counts.areas
    rows, reference = analysis.rows_in(focus), reference_name(analysis, t)
    total, assessed = int(rows.sum()), int((analysis.assessed & rows).sum())
    unit = t(f"findings.unit_{areas.level}", count=total)
    scope = (
        t("findings.in_prefecture", name=prefecture_name(focus, t), areas=unit)
        if focus
        else t("findings.in_all", areas=unit)
    )
    if not assessed:
        return t("findings.none_assessed", scope=scope)
    if cannot_flag(analysis):
        return t("findings.cannot_flag", scope=scope, reference=reference)
    if focus and areas.level == "prefecture":
        row = areas.prefectures.index(focus)
        group = analysis.columns["group"][row] or (
            "high_only" if analysis.columns["high"][row] else "not_high"
        )
        name = prefecture_name(focus, t)
        return t("findings.own_prefecture", name=name, group=Message(f"names.{group}"), reference=reference)
    hl, hu = (len(analysis.members(group, focus)) for group in GROUPS)
    rest = t("findings.unassessed", count=total - assessed) if assessed < total else ""
    return t("findings.headline", scope=scope, hl=hl, hu=hu, reference=reference, rest=rest)


def meaning(analysis: Analysis, group: str) -> Message:
    """Only for medication do the data show that HL means new cases; a habit is never a disease."""
    kind: str = describe(analysis.counts.item).kind
    if analysis.counts.source.kind == "deaths":
        kind = "deaths"
    return Message(f"findings.{group}_{kind if kind in ('medication', 'habit', 'deaths') else 'measured'}")


def group_sentence(analysis: Analysis, group: str, t: Translator, focus: str = "") -> str:
    """The group's areas, those that held first, and what it suggests; "" if there is none."""
    focus = focus_of(analysis, focus)
    rows = sorted(analysis.members(group, focus), key=lambda row: bool(analysis.columns["doubts"][row]))
    names = (area_names if focus else full_area_names)(analysis.counts.areas.take(rows), t)
    doubted = [bool(analysis.columns["doubts"][row]) for row in rows[:_MOST_NAMED]]
    # The last that held says so, or the next one's doubt would seem to be about both.
    first_noted = doubted.index(True) - 1 if any(doubted) else len(rows)
    named = [
        t("findings.with_doubt", name=name, doubt=verdict(analysis, row, t, short=True))
        if at >= first_noted
        else name
        for at, (row, name) in enumerate(zip(rows, names, strict=True))
    ]
    return (
        t("findings.group", names=some_names(named, t, _MOST_NAMED), meaning=meaning(analysis, group))
        if rows
        else ""
    )


def high_sentence(analysis: Analysis, t: Translator, focus: str) -> str:
    """The focus's areas that are high but not flagged, highest first: "no HL or HU" is no all-clear."""
    columns, areas = analysis.columns, analysis.counts.areas
    unflagged = analysis.rows_in(focus) & columns["high"] & (columns["group"] == "")
    rows = sorted(unflagged.nonzero()[0].tolist(), key=lambda row: -columns["standardised_ratio"][row])
    if not (rows and focus) or areas.level == "prefecture":
        return ""
    names = some_names(area_names(areas.take(rows), t), t, _MOST_NAMED)
    return t("findings.group", names=names, meaning=Message("findings.high_only"))


def method_comparison(
    pairs: Sequence[tuple[Analysis, Analysis]], name: str, t: Translator, focus: str = ""
) -> str:
    """How many flags the method `name` would change, and how many more it could assess. A pair per item."""
    dropped, added, rescued = changed_flags(pairs, focus)
    change = "changes" if dropped and added else "drops" if dropped else "adds" if added else "agrees"
    return t.sentences(
        t(f"findings.method_{change}", method=name, dropped=dropped, added=added, count=dropped + added),
        t("findings.method_rescues", count=rescued) if rescued else "",
    )


def rule_comparison(analysis: Analysis, t: Translator) -> str:
    published, size_aware = analysis.columns["published_group"], analysis.columns["size_aware_group"]
    if (published == size_aware).all():
        return t("findings.rules_agree")
    return t(
        "findings.rules_differ",
        published=int((published != "").sum()),
        size_aware=int((size_aware != "").sum()),
    )


def cautions(analysis: Analysis) -> list[Message]:
    """What must be known before the result is quoted."""
    found, counts, settings = [], analysis.counts, analysis.settings
    youngest, assessed = counts.bands[0].start, int(analysis.assessed.sum())
    # Rounded as shown, so that a flat profile's 39.99 is not called "under 40".
    if assessed and round(analysis.pooled_mai, 1) < youngest:
        advice = Message("findings.each_sex") if settings.sex == "all" else ""
        found.append(Message("findings.below_ages", mai=analysis.pooled_mai, advice=advice))
    elif (analysis.columns["mai"][analysis.members("HL")].round(1) < youngest).any():
        found.append(Message("findings.flags_below_ages", youngest=youngest))
    excluded = tuple(
        name
        for code, name in zip(counts.areas.codes, counts.areas.names, strict=True)
        if code in settings.exclude
    )
    too_few = "findings.too_few_within" if settings.prefecture else "findings.too_few_areas"
    too_few = "findings.alone" if len(counts.areas) == 1 and counts.source.kind != "deaths" else too_few
    bands = tuple(band.label for band in analysis.left_out)
    is_deaths = counts.source.kind == "deaths"
    return found + [
        message
        for applies, message in (
            (assessed and cannot_flag(analysis), Message(too_few, count=assessed)),
            (0 < assessed < len(analysis.assessed) / 2, Message("findings.mostly_unassessed")),
            (bands, Message("findings.bands_left_out", bands=bands, age=analysis.reference_age)),
            (excluded, Message("findings.excluded", names=excluded)),
            (not is_deaths and describe(counts.item).treatment_hides_cases, Message("findings.treatment")),
            (
                counts.cutoff and counts_the_favourable(counts.item, counts.cutoff),
                Message("findings.favourable"),
            ),
        )
        if applies
    ]


def unmet_settings(analysis: Analysis) -> list[Message]:
    """Adjustments that were asked for and that the loaded files do not allow."""
    settings, found = analysis.settings, []
    if settings.standardise_sex and settings.sex == "all" and not analysis.is_standardised:
        found.append(Message("findings.no_sexes"))
    if len(analysis.observed) < settings.pool_years:
        found.append(Message("findings.fewer_years", count=len(analysis.observed), asked=settings.pool_years))
    return found


def hidden_note(analysis: Analysis) -> Message | None:
    share = hidden_share_of_all(analysis.counts)
    if math.isnan(share) or analysis.hide_below:
        return None if math.isnan(share) else Message("findings.some_hidden")
    return Message("findings.hidden", share="<0.01%" if share < 1e-4 else f"{share:.2%}")


def area_sentence(analysis: Analysis, row: int, t: Translator) -> str:
    """One area's figures, or why it has none."""
    if reason := analysis.reasons.get(analysis.counts.areas.codes[row]):
        return t("findings.area_unassessed", reason=reason)
    if analysis.hide_below and analysis.columns["concealed"][row]:
        return t("findings.area_concealed", count=analysis.hide_below)

    def against(key: str, overall: float) -> str:
        value, low, high = (by_key(analysis.columns)[each][row] for each in (key, *limits_of(key)))
        reference = reference_name(analysis, t)
        return t(
            f"findings.area_{key}", value=value, low=low, high=high, overall=overall, reference=reference
        )

    level = (
        ""
        if analysis.counts.source.kind == "deaths"
        else against("adjusted_prevalence", analysis.pooled_prevalence)
    )
    return t.sentences(against("mai", analysis.pooled_mai), level)
