"""One area across ages, items and years."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from mai.domain.counts import Sex, Source, selectable_sexes
from mai.domain.problems import Message
from mai.methods.analysis import Analysis
from mai.methods.curves import AgeCurve, age_curve, overall, reference_curve, shown_areas, widest_gap
from mai.methods.disclosure import conceal
from mai.methods.figures import Columns
from mai.methods.priorities import compare_concealing
from mai.present import findings
from mai.present.area_names import full_area_names, prefecture_name
from mai.present.area_tables import area_frame
from mai.present.doubts import verdict
from mai.present.names import finding_name, item_name, year_name
from mai.present.status import statuses
from mai.present.tables import Sheet, headed
from mai.text import Translator
from mai.workspace.store import Choice, Workspace

_MOST_ITEMS_NAMED = 3


@dataclass(frozen=True, eq=False)
class Profile:
    code: str
    name: str
    analysis: Analysis
    curves: Mapping[Sex, Mapping[str, AgeCurve]]  # by the name of the area or reference
    items: Mapping[str, Analysis | Message]
    years: Mapping[int, Analysis]
    overall_years: Mapping[int, Analysis]

    @property
    def row(self) -> int:
        return self.analysis.counts.areas.positions[self.code]

    @property
    def invented(self) -> bool:
        return any(source.invented for source in self.sources)

    @property
    def sources(self) -> list[Source]:
        analyses = (self.analysis, *self.items.values(), *self.years.values())
        return [each.counts.source for each in analyses if isinstance(each, Analysis)]


def area_name(analysis: Analysis, code: str, t: Translator) -> str:
    areas = analysis.counts.areas
    return full_area_names(areas.take([areas.positions[code]]), t)[0]


def reference_label(analysis: Analysis, t: Translator, prefecture: str = "") -> str:
    """A reference curve's or total's name, which says so if concealed areas are missing from it."""
    name = prefecture_name(prefecture, t) or findings.reference_name(analysis, t)
    lacking = (
        analysis.hide_below
        and (analysis.columns["concealed"] & analysis.assessed & analysis.rows_in(prefecture)).any()
    )
    return t("findings.without_concealed", name=name) if lacking else name


def compared_curves(
    analysis: Analysis, code: str, t: Translator, with_prefecture: bool = False
) -> dict[str, AgeCurve]:
    """The area's curve first, if it has one that may be shown; the whole comparison set's last."""
    areas = analysis.counts.areas
    row = areas.positions[code]
    if not (own := age_curve(analysis, [row])):
        return {}
    references = {}
    prefecture = areas.prefectures[row]
    if with_prefecture and prefecture and areas.level != "prefecture" and len(set(areas.prefectures)) > 1:
        references[reference_label(analysis, t, prefecture)] = reference_curve(analysis, prefecture)
    references[reference_label(analysis, t)] = reference_curve(analysis)
    name = area_name(analysis, code, t)
    return {name: own} | {label: curve for label, curve in references.items() if curve and label != name}


def _with_priorities_ratio(analysis: Analysis, hide_below: int) -> Analysis:
    """As it may be shown, with the ratio standardised for sex too, so that it agrees with the priorities."""
    shown, comparison = compare_concealing(analysis, hide_below)
    ratios: Columns = {
        "standardised_ratio": comparison.ratio,
        "ratio_low": comparison.low,
        "ratio_high": comparison.high,
    }
    return replace(shown, columns=shown.columns | ratios)


def build_profile(
    workspace: Workspace, choice: Choice, code: str, t: Translator, hide_below: int = 0
) -> Profile:
    def shown(analysis: Analysis) -> Analysis:
        return workspace.remembered(conceal, analysis, hide_below)

    analysis, sexes = shown(workspace.analysis(choice)), selectable_sexes(workspace.table(choice).sexes)
    curves = {}
    if shown_areas(analysis)[analysis.counts.areas.positions[code]]:
        for sex in [sex for sex in sexes if sex != "all"] or sexes:
            of_sex = workspace.analysis(replace(choice, settings=replace(choice.settings, sex=sex)))
            curves[sex] = compared_curves(shown(of_sex), code, t, with_prefecture=True)
    items: dict[str, Analysis | Message] = {}
    for item, result in workspace.every_item(choice).items():
        if isinstance(result, Analysis):
            present = code in result.counts.areas.positions
            result = (
                workspace.remembered(_with_priorities_ratio, result, hide_below)
                if present
                else Message("profile.absent")
            )
        items[item] = result
    years = {
        year: shown(each) for year, each in workspace.every_year(choice).items() if isinstance(each, Analysis)
    }
    return Profile(
        code,
        area_name(analysis, code, t),
        analysis,
        {sex: its for sex, its in curves.items() if its},
        items,
        years,
        {year: workspace.remembered(overall, each) for year, each in years.items()},
    )


def _row(analysis: Analysis | Message, code: str, t: Translator) -> dict[str, object]:
    if isinstance(analysis, Message):
        return {"status": t(analysis)}
    if code not in analysis.counts.areas.positions:
        return {"status": t("profile.absent")}
    frame = area_frame(analysis, [analysis.counts.areas.positions[code]], t)
    return {str(name): value for name, value in frame.iloc[0].items()}


def item_sheet(profile: Profile, t: Translator) -> Sheet:
    rows = [
        {"item": finding_name(each.counts, t) if isinstance(each, Analysis) else item_name(item, t)}
        | _row(each, profile.code, t)
        for item, each in profile.items.items()
    ]
    columns = headed(
        t, "item", "status", "certainty", "standardised_ratio", "mai", "adjusted_prevalence", "note"
    )
    return Sheet.of_rows(t("profile.items"), rows, columns, profile.invented)


def year_sheet(profile: Profile, t: Translator) -> Sheet:
    """The area in each year, then all areas in each year."""
    rows = [
        _row(each, profile.code, t) | {"year": str(year), "series": profile.name}
        for year, each in profile.years.items()
    ]
    rows += [
        _row(each, "all", t)
        | {
            "year": str(year),
            "series": reference_label(profile.years[year], t),
            "status": "",
            "certainty": "",
        }
        for year, each in profile.overall_years.items()
    ]
    columns = headed(
        t, "series", "year", "status", "certainty", "mai", "adjusted_prevalence", "examinees", "note"
    )
    return Sheet.of_rows(t("profile.years"), rows, columns, profile.invented)


def _widest_gaps(profile: Profile, t: Translator) -> list[str]:
    """For each sex, the band where the area stands furthest above all areas, if clearly above."""
    found = []
    for sex, curves in profile.curves.items():
        own, (name, reference) = curves[profile.name], list(curves.items())[-1]
        if (at := widest_gap(own, reference)) is not None:
            values = {"own": float(own.prevalence[at]), "overall": float(reference.prevalence[at])}
            found.append(
                t(
                    "profile.widest_gap",
                    sex=Message(f"common.{sex}"),
                    band=own.bands[at].label,
                    reference=name,
                    **values,
                )
            )
    return found


def _other_items(profile: Profile, t: Translator) -> list[str]:
    high, flagged = {}, []
    others = [
        e
        for item, e in profile.items.items()
        if isinstance(e, Analysis) and item != profile.analysis.counts.item
    ]
    for each in others:
        row, name = each.counts.areas.positions[profile.code], finding_name(each.counts, t, short=True)
        if each.columns["ratio_low"][row] > 100:
            ratio = each.columns["standardised_ratio"][row]
            high[t("profile.with_ratio", item=name, ratio=ratio)] = ratio
        if each.columns["group"][row]:
            flagged.append(t("profile.with_flag", item=name, flag=Message(f"trend.{statuses(each)[row]}")))
    highest = tuple(sorted(high, key=high.__getitem__, reverse=True)[:_MOST_ITEMS_NAMED])
    return [
        t(
            "profile.high_items",
            count=len(high),
            items=highest,
            reference=findings.reference_name(profile.analysis, t),
        )
        if high
        else "",
        t("profile.flagged_items", items=tuple(flagged)) if flagged else "",
    ]


def what_stands_out(profile: Profile, t: Translator) -> list[str]:
    analysis, row = profile.analysis, profile.row
    group = analysis.columns["group"][row]
    status = statuses(analysis)[row]
    named = Message(f"names.{group or status}")
    standing = t(
        "profile.flagged" if group else "profile.standing",
        name=profile.name,
        status=named,
        meaning=group and findings.meaning(analysis, group),
    )
    flagged = tuple(
        year_name(year, t, short=True)
        for year, each in profile.years.items()
        if group
        and (at := each.counts.areas.positions.get(profile.code)) is not None
        and each.columns["group"][at] == group
    )
    sentences = [
        t.sentences(standing, verdict(analysis, row, t)),
        findings.area_sentence(analysis, row, t),
        t.sentences(*_widest_gaps(profile, t)),
        *_other_items(profile, t),
        t("profile.flag_years", group=group, count=len(flagged), total=len(profile.years), years=flagged)
        if flagged and len(profile.years) > 1
        else "",
    ]
    return [sentence for sentence in sentences if sentence]
