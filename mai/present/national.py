"""An office's own area beside the ministry's figures for the nation and its prefecture."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from mai.domain.counts import CountTable, Sex
from mai.domain.problems import Message
from mai.methods.analysis import Analysis
from mai.methods.curves import AgeCurve, shown_areas
from mai.methods.outside_reference import Outside, against
from mai.present.area_names import prefecture_name
from mai.present.names import finding_name, item_name, year_name
from mai.present.profile import Profile
from mai.present.tables import Column, Sheet, headed, named, with_limits
from mai.text import Translator
from mai.workspace.national import national_counts
from mai.workspace.store import Choice, Workspace


@dataclass(frozen=True, eq=False)
class Beside:
    """One item."""

    analysis: Analysis
    row: int
    national: CountTable
    references: Mapping[str, Outside]  # by prefecture code, "" being all the table's areas, which come last


def beside_nation(workspace: Workspace, choice: Choice, profile: Profile) -> dict[str, Beside | Message]:
    """For each of the area's items with an NDB workbook loaded: the comparison, or why there is none."""
    found: dict[str, Beside | Message] = {}
    for item, analysis in profile.items.items():
        if not isinstance(analysis, Analysis) or not (
            national := national_counts(workspace, analysis.counts, choice)
        ):
            continue
        row = analysis.counts.areas.positions[profile.code]
        if isinstance(national, Message) or not shown_areas(analysis)[row]:
            found[item] = national if isinstance(national, Message) else Message("profile.no_counts")
            continue
        codes = dict.fromkeys((analysis.counts.areas.prefectures[row], ""))
        references = {code: its for code in codes if (its := against(analysis, row, national, code))}
        found[item] = (
            Beside(analysis, row, national, references) if references else Message("profile.other_bands")
        )
    return found


def _reference(code: str, t: Translator) -> str:
    return t("profile.of_ndb", name=prefecture_name(code, t) or t("findings.nation"))


def national_curves(profile: Profile, beside: Beside, t: Translator) -> dict[Sex, dict[str, AgeCurve]]:
    """By sex: the area's own curve, then those of the ministry."""
    return {
        sex: {profile.name: own[profile.name]}
        | {_reference(code, t): its.curves[sex] for code, its in beside.references.items()}
        for sex, own in profile.curves.items()
    }


def national_sentences(profile: Profile, beside: Beside, t: Translator) -> list[str]:
    nation, mai = beside.references[""], beside.analysis.columns["mai"][beside.row]
    value, low, high = (float(part[0]) for part in vars(nation.ratio).values())
    side = Message("profile.above" if low > 100 else "profile.below" if high < 100 else "profile.alike")
    return [
        t("profile.against_nation", name=profile.name, ratio=value, low=low, high=high, side=side),
        "" if math.isnan(mai) else t("profile.mai_against_nation", mai=mai, nation=nation.mai),
    ]


def national_cautions(beside: Beside, t: Translator) -> list[Message]:
    own, national = beside.analysis.counts, beside.national
    found = [Message("profile.insured_differ")]
    if own.year != national.year:
        found.append(Message("profile.other_year", year=year_name(national.year, t)))
    if own.source.kind != "records":
        found.append(Message("profile.rule_unstated", finding=finding_name(national, t)))
    return found


def national_sheet(found: Mapping[str, Beside | Message], invented: bool, t: Translator) -> Sheet:
    rows: list[tuple[object, ...]] = []
    for item, each in found.items():
        if isinstance(each, Message):
            rows.append((item_name(item, t), "", "", *[None] * 5, t(each)))
            continue
        own = each.analysis.columns["mai"][each.row]
        for code, its in each.references.items():
            ratios = (part[0] for part in vars(its.ratio).values())
            year = year_name(each.national.year, t, short=True)
            rows.append(
                (finding_name(each.national, t), _reference(code, t), year, *ratios, own, its.mai, "")
            )
    columns = [
        *headed(t, "item", "controls.comparison", "year"),
        *with_limits(Column("ratio", t("column.standardised_ratio"), "number"), "", t),
        named(t, "mai", "number"),
        named(t, "profile.reference_mai", "number"),
        named(t, "note"),
    ]
    return Sheet.of_rows(t("profile.national"), rows, columns, invented)
