"""The settings, sources and method that go with every export of an analysis."""

from collections.abc import Iterable

from mai.demo.checkups import FILE as DEMO_FILE
from mai.domain.counts import Source
from mai.methods.analysis import Analysis
from mai.present import findings
from mai.present.area_names import prefecture_name
from mai.present.names import finding_name, year_name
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
        (t("column.year"), year_name(counts.year, t)),
        (t("column.sex"), t(f"common.{settings.sex}")),
        (t("column.level"), t(f"common.{counts.areas.level}")),
        (t("controls.comparison"), prefecture_name(settings.prefecture, t) or t("controls.all_areas")),
        (t("column.age_band"), t("common.list_separator").join(t(band.label) for band in counts.bands)),
        (t("controls.reference_age"), str(analysis.reference_age)),
        (t("controls.rule"), t(f"controls.{settings.rule}")),
        (t("notes.tails"), t("notes.tail_values", lower=settings.lower_tail, upper=settings.upper_tail)),
    ]


def method_notes(t: Translator, *names: str) -> list[Note]:
    return [(t(f"notes.{name}"), t(f"notes.{name}_text")) for name in names]


def analysis_notes(analysis: Analysis, t: Translator, sources: Iterable[Source] = ()) -> list[Note]:
    hidden = findings.hidden_note(analysis)
    cautions = [*findings.cautions(analysis), *([hidden] if hidden else [])]
    methods = ["mai", "groups", "firm", "rates", "limits", "papers"]
    return [
        *setting_notes(analysis, t),
        *source_notes((analysis.counts.source, *sources), t),
        *((t("common.warning"), t(caution)) for caution in cautions),
        *method_notes(t, *(["concealed"] if "concealed" in analysis.columns else []), *methods),
    ]
