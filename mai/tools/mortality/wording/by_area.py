"""Deaths compared between areas: SMR and MAI, and a cause's share of deaths in flagged areas."""

import numpy as np
import pandas as pd

from mai.domain.counts import CountTable, Sex
from mai.domain.problems import InputError, Message
from mai.methods.analysis import Analysis
from mai.methods.significance import Z95, two_sided_p
from mai.present.area_names import full_area_names
from mai.present.area_tables import area_frame, identity_columns
from mai.present.findings import GROUPS
from mai.present.tables import Sheet, headed, named, with_limits
from mai.text import Translator
from mai.tools.mortality.methods import death_rates
from mai.tools.mortality.methods.gompertz import PER
from mai.tools.mortality.wording.by_age import limited, spread


def area_death_sheet(analysis: Analysis, table: CountTable, t: Translator) -> Sheet:
    """The SMR and adjusted rate are over all the table's ages; the MAI over those of the analysis."""
    one = table.for_sex(analysis.settings.sex)
    smr, adjusted = death_rates.by_area(one, analysis.settings.model_year)
    frame = area_frame(analysis, range(len(one.areas)), t).assign(
        deaths=one.cases.sum(axis=(1, 2)),
        mean_age=death_rates.mean_ages_at_death(analysis),
        **spread("smr", smr, 100) | spread("adjusted", adjusted, PER),
    )
    columns = identity_columns(analysis, t) + headed(t, "status", "certainty", "mai")
    columns += [named(t, "mortality.mean_age", "number", 2), *limited(t, "smr"), *limited(t, "adjusted")]
    columns += [named(t, "mortality.deaths", "count"), named(t, "note")]
    order = np.argsort(analysis.columns["group"] == "", kind="stable")
    return Sheet(t("mortality.tab_areas"), frame.iloc[order], columns, table.source.invented)


def follow_up(
    flags: Analysis, cause: CountTable, total: CountTable, sex: Sex, t: Translator
) -> tuple[list[str], Sheet]:
    """The study's test: is the cause's share of all deaths high in each flagged area, and in each group?"""
    shared = [code for code in cause.areas.codes if code in total.areas.positions]
    if cause.bands != total.bands or cause.areas.level != flags.counts.areas.level or not shared:
        raise InputError(Message("mortality.follow_mismatch"))
    sets, singles = [(t("chart.all_areas"), "", shared)], []
    for group in GROUPS:
        members = flags.counts.areas.take(flags.members(group))
        if codes := [code for code in members.codes if code in shared]:
            sets.append((t("mortality.together", group=group, count=len(codes)), group, codes))
        singles += [
            (name, group, [code])
            for code, name in zip(members.codes, full_area_names(members, t), strict=True)
        ]
    names, groups, codes_of = zip(*sets, *singles, strict=True)
    deaths, share, z = death_rates.shares_in_sets(cause.for_sex(sex), total.for_sex(sex), codes_of)
    note = np.select([z > Z95, np.isnan(deaths)], [t("mortality.is_high"), t("profile.absent")], "")
    frame = pd.DataFrame({"area_name": names, "status": groups, "deaths": deaths, "note": note})
    frame = frame.assign(p_value=two_sided_p(z), **spread("share", share))
    sentences = [
        t(
            f"mortality.share_{'high' if its_z > Z95 else 'not_high'}",
            name=name,
            share=its,
            overall=share.value[0],
        )
        for name, its, its_z in zip(names[1 : len(sets)], share.value[1:], z[1:], strict=False)
    ]
    columns = [*headed(t, "area_name", "status"), named(t, "mortality.deaths", "count")]
    columns += with_limits(named(t, "mortality.share", "percent", 2), "share_", t)
    columns += [named(t, "p_value", "p"), named(t, "note")]
    invented = cause.source.invented or flags.counts.source.invented
    return sentences or [t("overview.none_flagged")], Sheet(
        t("mortality.tab_follow"), frame, columns, invented
    )
