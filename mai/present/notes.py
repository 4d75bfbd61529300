"""The settings, sources and method that go with every export of an analysis."""

from collections.abc import Iterable

from mai.demo.checkups import FILE as DEMO_FILE
from mai.domain.counts import Source
from mai.methods.analysis import Analysis
from mai.present import findings
from mai.present.doubts import checks_made
from mai.present.names import finding_name
from mai.text import Translator

Note = tuple[str, str]


def source_notes(sources: Iterable[Source], t: Translator) -> list[Note]:
    notes = []
    for source in dict.fromkeys(sources):
        credits = {"ndb": "notes.ndb_credit", "records": "notes.records_rules"}
        parts = (
            t(credits[source.kind], title=source.title) if source.kind in credits else "",
            "" if source.file == DEMO_FILE else t("notes.file", file=source.file),
            t("common.invented") if source.invented else "",
        )
        notes.append((t("notes.source"), " ".join(filter(None, parts))))
    return list(dict.fromkeys(notes))


def setting_notes(analysis: Analysis, t: Translator) -> list[Note]:
    counts, settings = analysis.counts, analysis.settings
    return [
        (t("column.item"), finding_name(counts, t)),
        (t("column.year"), findings.years_name(analysis, t)),
        (
            t("column.sex"),
            t("findings.sex_standardised" if analysis.is_standardised else f"common.{settings.sex}"),
        ),
        (t("column.level"), t(f"common.{counts.areas.level}")),
        (t("controls.comparison"), findings.reference_name(analysis, t)),
        (t("column.age_band"), t("common.list_separator").join(t(band.label) for band in counts.bands)),
        (t("controls.reference_age"), str(analysis.reference_age)),
        (t("controls.rule"), t(f"controls.{settings.rule}")),
        (t("notes.tails"), t("notes.tail_values", lower=settings.lower_tail, upper=settings.upper_tail)),
    ]


def method_notes(t: Translator, *names: str) -> list[Note]:
    return [(t(f"notes.{name}"), t(f"notes.{name}_text")) for name in names]


def hiding_notes(hide_below: int, t: Translator) -> list[Note]:
    return [(t("notes.concealed"), t("notes.concealed_rule", count=hide_below))] if hide_below else []


def analysis_notes(analysis: Analysis, t: Translator, sources: Iterable[Source] = ()) -> list[Note]:
    hidden = findings.hidden_note(analysis)
    cautions = [
        *findings.cautions(analysis),
        *findings.unmet_settings(analysis),
        *([hidden] if hidden else []),
    ]
    adjustments = {"sex_mix": analysis.is_standardised, "pooling": len(analysis.observed) > 1}
    return [
        *setting_notes(analysis, t),
        *source_notes((*(table.source for table in analysis.observed), *sources), t),
        *((t("common.warning"), text) for text in (*map(t, cautions), checks_made(analysis, t)) if text),
        *hiding_notes(analysis.hide_below, t),
        *method_notes(t, "mai", "groups", "firm", *(name for name, made in adjustments.items() if made)),
        *method_notes(t, "rates", "limits", "papers"),
    ]
