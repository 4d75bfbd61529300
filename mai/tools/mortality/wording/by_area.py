"""Deaths compared between areas, as sentences and tables."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mai.domain.areas import Areas
from mai.domain.counts import CountTable, Sex
from mai.domain.problems import InputError, Message
from mai.methods.analysis import Analysis
from mai.present.area_names import area_names, full_area_names
from mai.present.area_tables import area_frame, identity_columns
from mai.present.findings import GROUPS, some_names
from mai.present.tables import Sheet, headed, named, with_limits
from mai.text import Translator
from mai.tools.mortality.data.areas import above_and_below, shares, smr
from mai.tools.mortality.data.hiding import Guard
from mai.tools.mortality.methods.death_rates import mean_ages_at_death
from mai.tools.mortality.methods.gompertz import PER
from mai.tools.mortality.wording.by_age import hiding_note, limited, spread

_PREFECTURES = 47
_MOST_NAMED = 3


def all_areas_name(areas: Areas, t: Translator) -> str:
    """A file of some areas is not the nation."""
    is_nation = len(set(areas.prefectures) - {""}) == _PREFECTURES
    return t("findings.nation") if is_nation else t("mortality.all_loaded", count=len(areas))


def _shown_rows(analysis: Analysis, focus: str) -> list[int]:
    """The focus's areas. Prefectures are all shown, the focus first; else the flagged come first."""
    own, flagged = analysis.rows_in(focus), analysis.columns["group"] != ""
    rows = np.lexsort((~flagged, ~own)).tolist()
    return [row for row in rows if own[row] or analysis.counts.areas.level == "prefecture"]


def smr_sentences(
    guard: Guard, analysis: Analysis, table: CountTable, focus: str, t: Translator
) -> list[str]:
    ratios, rows = smr(guard, table, analysis.settings.sex), np.flatnonzero(analysis.rows_in(focus)).tolist()
    names = (area_names if focus else full_area_names)(table.areas, t)
    reference, figures = all_areas_name(table.areas, t), spread("smr", ratios, 100)
    if not rows[1:] and not np.isnan(ratios.value[rows[0]]):
        own = {key: values[rows[0]] for key, values in figures.items()}
        return [t("mortality.smr_of", name=names[rows[0]], reference=reference, **own)]
    high, low = above_and_below(ratios, rows)
    highest = [t("mortality.with_smr", name=names[row], smr=figures["smr"][row]) for row in high]
    counts = t("mortality.smr_counts", count=len(rows), reference=reference, high=len(high), low=len(low))
    return [counts, t("mortality.smr_highest", names=some_names(highest, t, _MOST_NAMED)) if high else ""]


def area_death_sheet(guard: Guard, analysis: Analysis, table: CountTable, focus: str, t: Translator) -> Sheet:
    """The SMR and adjusted rate are over all the table's ages; the MAI over those of the analysis."""
    sex, rows = analysis.settings.sex, _shown_rows(analysis, focus)
    areas = guard.each_area(table, sex)
    figures = {"deaths": areas.total, "mean_age": mean_ages_at_death(analysis)}
    figures["code"] = np.array(table.areas.codes)
    figures |= spread("smr", smr(guard, table, sex), 100)
    figures |= spread("adjusted", areas.adjusted(analysis.settings.model_year), PER)
    frame = area_frame(analysis, rows, t).assign(**{key: values[rows] for key, values in figures.items()})
    if areas.hidden.any():  # the reasons for a blank MAI speak of counts
        frame.loc[areas.hides(analysis.counts.bands)[rows], ["mai", "mai_low", "mai_high", "mean_age"]] = (
            np.nan
        )
        is_blank = areas.hidden.any(axis=1) | np.isnan(figures["smr"] + analysis.columns["mai"])
        frame["note"] = [hiding_note(figures["deaths"][row], t) if is_blank[row] else "" for row in rows]
    ratio, *limits = limited(t, "smr")
    ratio = replace(
        ratio,
        heading=t("mortality.smr_against", reference=all_areas_name(table.areas, t)),
        brief=ratio.heading,
    )
    columns = [*identity_columns(analysis, t), named(t, "mortality.deaths", "count"), ratio, *limits]
    columns += [*limited(t, "adjusted"), *headed(t, "status", "certainty", "mai")]
    columns += [named(t, "mortality.mean_age", "number", 2), named(t, "note")]
    return Sheet(t("mortality.tab_areas"), frame, columns, table.source.invented)


def area_sentence(sheet: Sheet, code: str, reference: str, t: Translator) -> str:
    area = {str(key): value for key, value in sheet.frame[sheet.frame["code"] == code].iloc[0].items()}
    return t.sentences(
        "" if np.isnan(area["smr"]) else t("mortality.smr_is", reference=reference, **area),
        area["note"] if np.isnan(area["mai"]) else t("mortality.mean_age_is", **area),
    )


def follow_up(
    guard: Guard, flags: Analysis, cause: CountTable, total: CountTable, sex: Sex, focus: str, t: Translator
) -> Sheet:
    """The study's test: is the cause's share of all deaths high in each flagged area, and in each group?

    The column `kind` tells the row of all areas, those of groups and those of single areas apart.
    """
    shared = [code for code in cause.areas.codes if code in total.areas.positions]
    if cause.bands != total.bands or cause.areas.level != flags.counts.areas.level or not shared:
        raise InputError(Message("mortality.follow_mismatch"))
    sets, singles = [("all", all_areas_name(cause.areas, t), "", shared)], []
    for group in GROUPS:
        members = flags.counts.areas.take(flags.members(group, focus))
        if codes := [code for code in members.codes if code in shared]:
            sets.append(("group", t("mortality.together", group=group, count=len(codes)), group, codes))
        names = zip(members.codes, full_area_names(members, t), strict=True)
        singles += [("area", name, group, [code]) for code, name in names]
    frame = pd.DataFrame([*sets, *singles], columns=["kind", "area_name", "status", "codes"])
    found = shares(guard, cause, total, sex, frame["codes"].tolist())
    verdicts = np.where(found.is_high, t("mortality.is_high"), "")
    blanks = np.select(
        [found.hidden, np.isnan(found.deaths)], [t("mortality.hidden"), t("mortality.absent")], ""
    )
    notes = [
        t("common.list_separator").join(filter(None, each)) for each in zip(verdicts, blanks, strict=True)
    ]
    frame = frame.assign(deaths=found.deaths, p_value=found.p_value, is_high=found.is_high, note=notes)
    columns = [*headed(t, "area_name", "status"), named(t, "mortality.deaths", "count")]
    columns += with_limits(named(t, "mortality.share", "percent", 2), "share_", t)
    columns += [named(t, "p_value", "p"), named(t, "note")]
    invented = cause.source.invented or flags.counts.source.invented
    return Sheet(t("mortality.tab_follow"), frame.assign(**spread("share", found.share)), columns, invented)


def follow_up_sentences(sheet: Sheet, t: Translator) -> list[str]:
    everywhere, groups = (
        sheet.frame.iloc[0],
        sheet.frame[sheet.frame["kind"] == "group"].dropna(subset="share"),
    )
    sentences = [
        t(
            f"mortality.share_{'high' if group['is_high'] else 'not_high'}",
            name=group["area_name"],
            share=group["share"],
            reference=everywhere["area_name"],
            overall=everywhere["share"],
        )
        for _, group in groups.iterrows()
    ]
    return sentences or [t("mortality.none_flagged")]


def follow_up_labels(sheet: Sheet) -> list[str]:
    frame = sheet.frame
    return list(frame["area_name"].where(frame["kind"] != "area", frame["area_name"] + " " + frame["status"]))
