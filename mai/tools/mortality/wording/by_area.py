"""Deaths compared between areas: SMR and MAI, and a cause's share of deaths in flagged areas."""

import numpy as np
import pandas as pd

from mai.domain.arrays import Floats
from mai.domain.counts import CountTable, Sex
from mai.domain.problems import InputError, Message
from mai.methods.analysis import Analysis
from mai.methods.eligibility import pooled_prevalence
from mai.methods.significance import Z95, crude_z, two_sided_p
from mai.methods.standardise import direct_rate, indirect_ratio, model_population
from mai.present.area_names import full_area_names
from mai.present.area_tables import area_frame, identity_columns, mai_columns
from mai.present.findings import GROUPS
from mai.present.tables import Sheet, named, with_limits
from mai.text import Translator
from mai.tools.mortality.methods import death_rates
from mai.tools.mortality.methods.gompertz import PER
from mai.tools.mortality.wording.by_age import limited, spread


def mean_ages_at_death(analysis: Analysis) -> Floats:
    return np.asarray((analysis.columns["mai"] + analysis.reference_age) / 2)


def area_death_sheet(analysis: Analysis, table: CountTable, t: Translator) -> Sheet:
    """The SMR and adjusted rate are over all the table's ages; the MAI over those of the analysis."""
    one = table.for_sex(analysis.settings.sex)
    deaths, people = one.cases[:, 0], one.examinees[:, 0]
    reference = np.nan_to_num(pooled_prevalence(one, ~np.isnan((deaths + people).sum(axis=1))))
    standard = model_population(analysis.settings.model_year, one.bands)
    frame = area_frame(analysis, range(len(one.areas)), t).assign(
        deaths=deaths.sum(axis=1),
        mean_age=mean_ages_at_death(analysis),
        **spread("smr", indirect_ratio(deaths, people, reference), 100),
        **spread("adjusted", direct_rate(deaths, people, standard), PER),
    )
    columns = [*identity_columns(analysis, t), named(t, "status"), named(t, "certainty"), *mai_columns(t)]
    columns += [named(t, "mortality.mean_age", "number", 2), *limited(t, "smr"), *limited(t, "adjusted")]
    columns += [named(t, "mortality.deaths", "count"), named(t, "note")]
    order = np.argsort(analysis.columns["group"] == "", kind="stable")
    return Sheet(t("mortality.tab_areas"), frame.iloc[order], columns, table.source.invented)


def follow_up(
    flags: Analysis, cause: CountTable, total: CountTable, sex: Sex, t: Translator
) -> tuple[list[str], Sheet]:
    """The study's test: is the cause's share of all deaths high in each flagged area, and in each group?"""
    areas = cause.areas
    shared = [code for code in areas.codes if code in total.areas.positions]
    if cause.bands != total.bands or areas.level != flags.counts.areas.level or not shared:
        raise InputError(Message("mortality.follow_mismatch"))
    own, every = (
        each.for_sex(sex).cases.sum(axis=(1, 2))[[each.areas.positions[c] for c in shared]]
        for each in (cause, total)
    )
    own = np.where(own <= every, own, np.nan)
    known = {code: at for at, code in enumerate(shared) if not np.isnan(own[at])}
    sets: dict[str, tuple[str, list[int]]] = {t("chart.all_areas"): ("", list(known.values()))}
    singles = {}
    for group in GROUPS:
        members = flags.counts.areas.take(flags.members(group))
        if rows := [known[code] for code in members.codes if code in known]:
            sets[t("mortality.together", group=group, count=len(rows))] = (group, rows)
        for code, name in zip(members.codes, full_area_names(members, t), strict=True):
            singles[name] = (group, [known[code]] if code in known else [])
    rows_of = [rows for _, rows in (sets | singles).values()]
    counts, totals = (np.array([v[rows].sum() if rows else np.nan for rows in rows_of]) for v in (own, every))
    z = crude_z(counts, totals, counts[0] / totals[0] if totals[0] else np.nan)
    z[0] = np.nan
    frame = pd.DataFrame(
        {
            "area_name": list(sets | singles),
            "status": [group for group, _ in (sets | singles).values()],
            "deaths": counts,
        }
        | spread("share", death_rates.share_of_deaths(counts, totals))
        | {
            "p_value": two_sided_p(z),
            "note": np.select([z > Z95, np.isnan(counts)], [t("mortality.is_high"), t("profile.absent")], ""),
        }
    )
    sentences = [
        t(
            "mortality.share_high" if z[at] > Z95 else "mortality.share_not_high",
            name=name,
            share=frame["share"][at],
            overall=frame["share"][0],
        )
        for at, name in enumerate(sets)
        if at
    ]
    columns = [named(t, "area_name"), named(t, "status"), named(t, "mortality.deaths", "count")]
    columns += [
        *with_limits(named(t, "mortality.share", "percent", 2), "share_", t),
        named(t, "p_value", "p"),
        named(t, "note"),
    ]
    invented = cause.source.invented or flags.counts.source.invented
    return sentences or [t("overview.none_flagged")], Sheet(
        t("mortality.tab_follow"), frame, columns, invented
    )
