"""Flags over the years, as a sentence and a table."""

from collections.abc import Mapping, Sequence

from mai.methods.analysis import Analysis
from mai.methods.trend import FlagHistory
from mai.present.area_names import prefecture_name
from mai.present.area_tables import area_frame, identity_columns
from mai.present.doubts import verdict
from mai.present.findings import focus_of, some_names
from mai.present.names import year_name
from mai.present.profile import area_name
from mai.present.status import Status, statuses
from mai.present.tables import Column, Sheet
from mai.text import Translator


def _latest_with(code: str, analyses: Mapping[int, Analysis]) -> Analysis:
    return [each for each in analyses.values() if code in each.counts.areas.positions][-1]


def trend_sentences(
    histories: Sequence[FlagHistory], analyses: Mapping[int, Analysis], t: Translator, focus: str
) -> list[str]:
    *_, before, now = analyses
    kinds = {"held": ("held",), "new": ("new", "first_assessed"), "gone": ("gone", "no_longer_assessed")}

    def named(history: FlagHistory) -> str:
        latest = _latest_with(history.code, analyses)
        row = latest.counts.areas.positions[history.code]
        name = f"{area_name(latest, history.code, t)} {history.group}"
        doubt = latest.columns["doubts"][row] and verdict(latest, row, t, short=True)
        return t("findings.with_doubt", name=name, doubt=doubt) if doubt else name

    names = {
        kind: [named(each) for each in histories if each.change in changes] for kind, changes in kinds.items()
    }
    counts = {kind: len(found) for kind, found in names.items()}
    scope = t("trend.in_focus", name=prefecture_name(focus, t)) if focus_of(analyses[now], focus) else ""
    years = {"now": year_name(now, t, short=True), "before": year_name(before, t, short=True)}
    sentences = [scope + t("trend.headline" if any(counts.values()) else "trend.no_flags", **years, **counts)]
    return sentences + [
        t(f"trend.{kind}_names", names=some_names(found, t)) for kind, found in names.items() if found
    ]


def trend_sheet(histories: Sequence[FlagHistory], analyses: Mapping[int, Analysis], t: Translator) -> Sheet:
    standing = {year: statuses(each) for year, each in analyses.items()}
    rows = []
    for history in histories:
        latest = _latest_with(history.code, analyses)
        row = area_frame(latest, [latest.counts.areas.positions[history.code]], t).iloc[0].to_dict()
        row |= {"group": history.group, "change": t(f"trend.{history.change}"), "held": history.years_held}
        for year, each in analyses.items():
            at = each.counts.areas.positions.get(history.code)
            status: Status = "not_assessed" if at is None else standing[year][at]
            row[str(year)] = t(f"trend.{status}")
        rows.append(row)
    columns = [
        *identity_columns(analyses[max(analyses)], t),
        Column("group", t("column.status")),
        Column("certainty", t("column.certainty")),
        Column("change", t("trend.change")),
        Column("held", t("trend.years_held"), "count"),
        *(Column(str(year), year_name(year, t, short=True)) for year in analyses),
    ]
    return Sheet.of_rows(
        t("trend.table"), rows, columns, any(each.counts.source.invented for each in analyses.values())
    )
