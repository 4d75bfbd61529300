"""The briefing's last pages: cautions, method and sources."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from mai.exports.document import Page
from mai.methods.analysis import Analysis
from mai.methods.priorities import CARRIED_SHARE, NOTABLE_POINTS
from mai.present import findings
from mai.present.doubts import checks_made
from mai.present.names import finding_name, item_name, year_name
from mai.present.notes import Note, method_notes, source_notes
from mai.present.priorities import MOST_FLAGS, MOST_RANKED, Priorities
from mai.present.priority_tables import shown_names
from mai.present.priority_words import cutoff_notes, data_warnings, reference_name, skipped_messages
from mai.text import Translator

_MOST_NAMED = 6
# Cautions whose wording has one item's own figures in it, or would be taken to concern the ratios.
_FOR_ALL_ITEMS = {
    "findings.mostly_unassessed": "briefing.mostly_unassessed",
    "findings.below_ages": "briefing.below_ages",
    "findings.flags_below_ages": "briefing.below_ages",
}


def some(names: Sequence[str], t: Translator, most: int = _MOST_NAMED) -> str:
    listed = t("common.list_separator").join(names[:most])
    return t("briefing.and_more", names=listed, count=len(names) - most) if names[most:] else listed


def _origin(priorities: Priorities, t: Translator) -> str:
    kinds = {"invented" if s.invented else "ndb" if s.kind == "ndb" else "own" for s in priorities.sources}
    return t("common.list_separator").join(t(f"briefing.from_{kind}") for kind in sorted(kinds))


def short_source(priorities: Priorities, t: Translator, dated: bool = True) -> str:
    """The small print of a chart."""
    year = priorities.choice.year
    parts = (year_name(year, t, short=True) if dated and year else "", _origin(priorities, t))
    return t("findings.separator").join(filter(None, parts))


def _doubts(priorities: Priorities, t: Translator) -> Iterator[Note]:
    """Each doubt once, with the findings that it concerns."""
    names, found = shown_names(priorities, t), defaultdict(list)
    for entry in priorities.entries:
        for doubt in entry.doubts:
            found[doubt].append(
                t("briefing.pair", area=names[entry.code], item=item_name(entry.item.key, t, short=True))
            )
    for doubt, pairs in found.items():
        text = t(f"doubts.{doubt}", bands=t("briefing.some_ages"))
        yield t("briefing.in_doubt"), t("briefing.applies", text=text, names=some(pairs, t))


def _item_cautions(priorities: Priorities, t: Translator) -> Iterator[Note]:
    """Each caution once, with the items that it concerns."""
    concerned = defaultdict(list)
    for item in priorities.items:
        messages = (*findings.cautions(item.analysis), *findings.unmet_settings(item.analysis))
        texts = [*(t(_FOR_ALL_ITEMS.get(each.key, each)) for each in messages), checks_made(item.analysis, t)]
        for text in filter(None, texts):
            concerned[text].append(item_name(item.key, t, short=True))
    for text, items in concerned.items():
        everywhere = len(items) == len(priorities.items)
        yield (
            t("common.warning"),
            text if everywhere else t("briefing.applies", text=text, names=some(items, t, 12)),
        )


def _cautions(priorities: Priorities, t: Translator) -> Iterator[Note]:
    yield from method_notes(t, "limits")
    yield from ((t("briefing.in_doubt"), t(message)) for message in data_warnings(priorities, t))
    yield from _doubts(priorities, t)
    yield from _item_cautions(priorities, t)
    yield from ((t("briefing.cases"), t(message)) for message in cutoff_notes(priorities))
    if any(item.analysis.counts.hidden for item in priorities.items):
        yield t("briefing.hidden"), t("findings.some_hidden")
    if priorities.hide_below:
        yield t("notes.concealed"), t("briefing.concealed", count=priorities.hide_below)
    yield from ((t("briefing.left_out"), t(message)) for message in skipped_messages(priorities, t))


def _method(priorities: Priorities, t: Translator) -> Iterator[Note]:
    reference, settings = reference_name(priorities, t), priorities.choice.settings
    pooled = max(len(item.analysis.observed) for item in priorities.items)
    yield (
        t("briefing.ratio"),
        t.sentences(
            t("briefing.ratio_text", reference=reference),
            t("briefing.pooled_text", count=pooled) * (pooled > 1),
        ),
    )
    yield t("briefing.order"), t("briefing.order_text", ranked=MOST_RANKED, flags=MOST_FLAGS)
    yield t("briefing.classes"), t("briefing.classes_text", points=NOTABLE_POINTS)
    yield t("briefing.column_who"), t("briefing.who_text", share=CARRIED_SHARE)
    rule = t(
        "briefing.rule",
        rule=t(f"controls.{settings.rule}"),
        lower=settings.lower_tail,
        upper=settings.upper_tail,
    )
    standardised = any(item.analysis.is_standardised for item in priorities.items)
    yield (
        t("briefing.column_group"),
        t.sentences(t("briefing.group_text"), rule, t("briefing.by_sex") * standardised),
    )
    yield t("briefing.column_verdict"), t("briefing.verdict_text")
    cases = (finding_name(item.analysis.counts, t) for item in priorities.items)
    yield t("briefing.cases"), t("findings.separator").join(cases)


def _sources(priorities: Priorities, t: Translator) -> Iterator[Note]:
    """The ministry's workbooks share one credit. Other years are listed too: trends and checks use them."""
    files, own = defaultdict(list), []
    for item in priorities.items:
        years = (
            each
            for each in priorities.workspace.every_year(item.choice).values()
            if isinstance(each, Analysis)
        )
        for year, source in dict.fromkeys(
            (each.counts.year, each.counts.source) for each in (item.analysis, *years)
        ):
            if source.kind == "ndb":
                files[year].append(
                    t("briefing.pair", area=source.file, item=item_name(item.key, t, short=True))
                )
            else:
                own.append(source)
    if files:
        yield t("notes.source"), t("briefing.ndb_credit")
    yield from ((year_name(year, t, short=True), some(its, t, 45)) for year, its in files.items())
    yield from source_notes(own, t)
    yield from method_notes(t, "papers")


def note_pages(priorities: Priorities, t: Translator) -> list[Page]:
    values = {
        "cautions": {},
        "method": {"reference": reference_name(priorities, t)},
        "sources": {"origin": _origin(priorities, t)},
    }
    return [
        Page("", t(f"briefing.{name}_title", **values[name]), notes=list(notes(priorities, t)))
        for name, notes in (("cautions", _cautions), ("method", _method), ("sources", _sources))
    ]
