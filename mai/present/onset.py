"""Net onset by age, as sentences and tables."""

import numpy as np
import pandas as pd

from mai.domain.items import describe
from mai.domain.problems import Message
from mai.methods.analysis import Analysis
from mai.methods.onset import Onset
from mai.present.area_names import full_area_names
from mai.present.tables import Column, Sheet, headed, with_limits
from mai.text import Translator

PER = 1000
_PANDEMIC_YEAR = 2020
_CHANGE_OF_INSURER = range(60, 66)


def why_not_shown(onset: Onset) -> list[Message | None]:
    """For each area."""
    tests = [onset.implausible, ~onset.complete | np.isnan(onset.by_area.value).any(axis=1), onset.too_small]
    keys = np.select(tests, ["implausible", "incomplete", "too_small"], "").tolist()
    return [Message(f"onset.{key}") if key else None for key in keys]


def onset_cautions(onset: Onset, item: str) -> list[Message]:
    found = ["net", *([] if describe(item).kind == "medication" else ["unsteady"]), "limits"]
    found += ["pandemic"] if _PANDEMIC_YEAR in onset.years else []
    found += ["insurer"] if any(age in _CHANGE_OF_INSURER for age in onset.ages) else []
    return [Message(f"onset.caution_{key}") for key in found]


def onset_sentence(onset: Onset, row: int, name: str, reference: str, t: Translator) -> str:
    if why := why_not_shown(onset)[row]:
        return t("onset.not_shown", name=name, why=why)
    above, below = onset.ages_apart(row)
    parts = [
        t(f"onset.{side}", ages=ages, reference=reference)
        for side, ages in (("above", above), ("below", below))
        if ages
    ]
    own = onset.of(row).value
    peak = int(own.argmax())
    rises = onset.of(row).low[peak] > 0
    first = (
        t("onset.peak", name=name, age=onset.ages[peak], rate=PER * own[peak])
        if rises
        else t("onset.no_rise", name=name)
    )
    return t.sentences(first, *(parts or [t("onset.alike", reference=reference)]))


def onset_frame(onset: Onset, analysis: Analysis, t: Translator, focus: str) -> pd.DataFrame:
    """Under the command line's column names, which are public."""
    areas, count = onset.areas, len(onset.ages)
    frame = pd.DataFrame(
        {
            "area_code": np.repeat(areas.codes, count).astype(object),
            "area_name": np.repeat(areas.names, count).astype(object),
            "age": np.tile(onset.ages, len(areas)),
            "net_onset": onset.by_area.value.ravel(),
            "onset_low": onset.by_area.low.ravel(),
            "onset_high": onset.by_area.high.ravel(),
            "note": np.repeat([t(why) if why else "" for why in why_not_shown(onset)], count).astype(object),
            "invented": analysis.counts.source.invented,
        }
    )
    return frame[np.repeat(analysis.rows_in(focus), count)]


def onset_sheet(onset: Onset, row: int, reference: str, invented: bool, t: Translator) -> Sheet:
    """One area, where it can be shown, and the reference."""
    series = (
        {} if why_not_shown(onset)[row] else {full_area_names(onset.areas.take([row]), t)[0]: onset.of(row)}
    )
    rows = [
        (name, age, *(PER * part[at] for part in (its.value, its.low, its.high)))
        for name, its in (series | {reference: onset.reference}).items()
        for at, age in enumerate(onset.ages)
    ]
    columns = [*headed(t, "series"), Column("age", t("common.age"), "count")]
    columns += with_limits(Column("onset", t("onset.axis"), "number"), "", t)
    return Sheet.of_rows(t("onset.title"), rows, columns, invented)
