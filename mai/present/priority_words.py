"""The priorities in words: the headline, and each finding as one line or as a table's cells."""

import math
from dataclasses import dataclass

from mai.domain.problems import Message
from mai.domain.values import ValueTable, cutoff_note
from mai.present import findings
from mai.present.area_names import area_names, full_area_names, prefecture_name
from mai.present.doubts import verdict
from mai.present.names import finding_name, item_name
from mai.present.priorities import Entry, Priorities
from mai.text import Translator


@dataclass(frozen=True)
class Finding:
    """A part that does not apply is ""."""

    entry: Entry
    area: str
    item: str
    level: str  # 全国の1.21倍
    limits: str  # of the ratio: 112～129
    place: str  # 26位/335
    excess: str  # +118人
    who: str  # 男性45～64歳
    verdict: str  # that it held, or what speaks against it
    note: str  # why the figure is blank, or at odds with the flag
    title: str  # the finding as a short sentence
    line: str  # all of it


def reference_name(priorities: Priorities, t: Translator) -> str:
    analyses = sorted((item.analysis for item in priorities.items), key=lambda each: len(each.assessed))
    return findings.reference_name(analyses[-1], t) if analyses else ""


def scope_name(priorities: Priorities, t: Translator) -> str:
    """Whose areas are shown."""
    if len(priorities.areas) == 1:
        return area_names(priorities.areas, t)[0]
    return prefecture_name(priorities.areas.only_prefecture, t) or reference_name(priorities, t)


def subject(priorities: Priorities, t: Translator) -> str:
    """高知県／二次医療圏／令和3年度（2021年度）／男女計／全国と比較"""
    choice = priorities.choice
    longest = sorted((item.analysis for item in priorities.items), key=lambda each: len(each.observed))
    parts = (
        prefecture_name(priorities.areas.only_prefecture, t),
        t(f"common.{choice.level}"),
        findings.years_name(longest[-1], t) if longest and choice.year else "",
        t(f"common.{choice.settings.sex}"),
        t("priorities.against", reference=reference_name(priorities, t)),
    )
    return t("findings.separator").join(filter(None, parts))


def _area_name(priorities: Priorities, entry: Entry, t: Translator) -> str:
    name = area_names if priorities.areas.only_prefecture else full_area_names
    return name(entry.item.analysis.counts.areas.take([entry.row]), t)[0]


def doubts_text(entry: Entry, t: Translator) -> str:
    return verdict(entry.item.analysis, entry.row, t, short=True) if entry.doubts else ""


def _verdict(priorities: Priorities, entry: Entry, t: Translator) -> str:
    """A flag has its own checks. A high ratio holds if it recurs in other years."""
    if entry.doubts or entry.group:
        return verdict(entry.item.analysis, entry.row, t, short=True)
    if not entry.standing:
        return ""
    years = [
        then for then in priorities.history(entry).values() if then.has_standing and not then.implausible
    ]
    if len(years) < 2:
        return t("priorities.beyond_chance")
    alike = sum(then.standing * entry.standing > 0 for then in years)
    return t(f"priorities.years_{'high' if entry.standing > 0 else 'low'}", count=alike, total=len(years))


def note(entry: Entry, t: Translator) -> str:
    """Why the figures are blank, or why the ratio and the published test of "high" disagree."""
    if entry.concealed:
        return t("priorities.withheld_why")
    if math.isnan(entry.ratio):
        reason = entry.item.analysis.reasons.get(entry.code)
        return t(reason or "priorities.none_expected")
    if entry.tests_disagree:
        return t("priorities.ratio_only" if entry.standing > 0 else "priorities.test_only")
    return t("priorities.cases_estimated") if math.isnan(entry.excess) else ""


def _figures(entry: Entry, reference: str, t: Translator) -> dict[str, str]:
    if math.isnan(entry.ratio):
        side = "above" if entry.standing > 0 or entry.group else "below" if entry.standing else "unknown"
        level = t(f"priorities.withheld_{side}", reference=reference) if entry.concealed else ""
        return {"level": level, "limits": "", "place": "", "excess": "", "who": ""}
    comparison, carriers = entry.item.comparison, entry.carriers
    who = carriers and t(
        "priorities.who", sex=Message(f"priorities.{carriers.sex}"), ages=carriers.ages.label
    )
    return {
        "level": t("priorities.times", times=entry.ratio / 100, reference=reference),
        "limits": t("priorities.limits", low=entry.limits[0], high=entry.limits[1]),
        "place": t("priorities.place", place=int(comparison.place[entry.row]), total=comparison.compared),
        "excess": "" if math.isnan(entry.excess) else t("priorities.people", number=round(entry.excess)),
        "who": who or "",
    }


def word(priorities: Priorities, entry: Entry, t: Translator) -> Finding:
    area, item = _area_name(priorities, entry, t), finding_name(entry.item.analysis.counts, t, short=True)
    reference = reference_name(priorities, t)
    figures, held = _figures(entry, reference, t), _verdict(priorities, entry, t)
    claim = t("priorities.claim", area=area, item=item, level=figures["level"])
    flag = t(f"priorities.{entry.group}") if entry.group else ""
    title = t("priorities.with_flag", claim=claim, flag=flag) if flag else claim
    if entry.implausible:
        title = t("priorities.check_first", title=title)
    elif entry.doubts and (entry.standing > 0 or flag):
        title = t("priorities.in_doubt", title=title)
    elif entry.standing <= 0 and not flag:
        partly = any(each.concealed for each in priorities.of_area(entry.code))
        title = t("priorities.area_unremarkable" + "_shown" * partly, area=area, reference=reference)
    parts = (
        t("priorities.with_place", claim=claim, place=figures["place"]) if figures["place"] else claim,
        figures["excess"] and t("priorities.excess_part", excess=figures["excess"]),
        figures["who"] and t("priorities.who_part", who=figures["who"]),
        entry.group,
        held,
        t("priorities.weights_differ") if entry.tests_disagree else "",
    )
    line = t("findings.separator").join(filter(None, parts))
    return Finding(entry, area, item, **figures, verdict=held, note=note(entry, t), title=title, line=line)


def headline(priorities: Priorities, t: Translator) -> str:
    """The answer in one sentence. It never rests on implausible data."""
    sound = [entry for entry in priorities.findings if not entry.implausible]
    if sound:
        first = word(priorities, sound[0], t)
        key = "priorities.headline" if sound[0].standing > 0 else "priorities.headline_flag"
        answer = t(key, area=first.area, item=first.item, level=first.level, group=sound[0].group)
        return t("priorities.in_doubt", title=answer) if sound[0].doubts else answer
    if not any(entry.ratio >= 0 for entry in priorities.entries):
        return t(
            "priorities.all_withheld" if priorities.items and priorities.hide_below else "priorities.no_data"
        )
    if all(item.comparison.compared < 2 for item in priorities.items):
        return t("priorities.nothing_to_compare")
    partly = any(entry.concealed for entry in priorities.entries)
    key = "priorities.only_implausible" if priorities.findings else "priorities.nothing" + "_shown" * partly
    return t(key, reference=reference_name(priorities, t))


def better_sentence(priorities: Priorities, t: Translator) -> str:
    reference = reference_name(priorities, t)
    found = [word(priorities, entry, t) for entry in priorities.better]
    if not found:
        return t("priorities.none_better", reference=reference)
    named = tuple(
        t("priorities.better_one", area=each.area, item=each.item)
        + ("" if each.entry.concealed else t("priorities.better_times", times=each.entry.ratio / 100))
        for each in found
    )
    return t("priorities.better", reference=reference, named=named)


def more_sentence(priorities: Priorities, t: Translator) -> str:
    """How much the findings leave out; "" if nothing."""
    listed = set(priorities.findings)
    rest = [entry for entry in priorities.entries if entry not in listed]
    high, flags = sum(entry.standing > 0 for entry in rest), sum(bool(entry.group) for entry in rest)
    concealed = sum(entry.concealed for entry in priorities.entries)
    return t.sentences(
        t("priorities.more_high", count=high, reference=reference_name(priorities, t)) if high else "",
        t("priorities.more_flags", count=flags) if flags else "",
        t("priorities.more_withheld", count=concealed) if concealed else "",
    )


def skipped_messages(priorities: Priorities, t: Translator) -> list[Message]:
    """The loaded items that are not in the grid, by their reason."""
    names: dict[Message, list[str]] = {}
    for item, reason in priorities.skipped.items():
        names.setdefault(reason, []).append(item_name(item, t))
    return [Message("priorities.skipped", items=tuple(its), reason=reason) for reason, its in names.items()]


def cutoff_notes(priorities: Priorities) -> list[Message]:
    """The items that are cut at their usual limit although an official set was chosen."""
    choice = priorities.choice
    tables = (
        priorities.workspace.table(item.choice)
        for item in priorities.items
        if item.key not in dict(choice.cutoffs)
    )
    return [
        note
        for table in tables
        if isinstance(table, ValueTable) and (note := cutoff_note(table, choice.cutoff_set))
    ]


def data_warnings(priorities: Priorities, t: Translator) -> list[Message]:
    """Implausible data anywhere in the comparison set, since it moves everybody's reference."""
    found = []
    for item in priorities.items:
        areas, excluded = item.analysis.counts.areas, priorities.choice.settings.exclude
        codes = [
            each.code
            for each in item.analysis.oddities
            if each.kind == "odd_band" and each.code not in excluded
        ]
        odd = areas.take(areas.positions[code] for code in dict.fromkeys(codes))
        if names := [
            f"{name} [{code}]" for name, code in zip(full_area_names(odd, t), odd.codes, strict=True)
        ]:
            found.append(
                Message("priorities.odd", item=item_name(item.key, t), names=findings.some_names(names, t))
            )
    return found
