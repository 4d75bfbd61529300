"""The briefing's ranked findings."""

import math
from collections.abc import Sequence

from mai.charts.base import MARK_COLOURS
from mai.exports.document import INK, WARNING, Cell, Page, Table
from mai.present import priority_tables, priority_words
from mai.present.priorities import Entry, Priorities
from mai.present.priority_tables import LOOKS
from mai.present.priority_words import Finding, reference_name, word
from mai.text import Translator

_FLAG_SIGNS = {"HL": "▼", "HU": "■"}
# Each column with its alignment. The headings are briefing.column_NAME.
_COLUMNS = {
    "number": "c",
    "area": "l",
    "item": "l",
    "ratio": "c",
    "limits": "c",
    "place": "r",
    "excess": "r",
    "who": "c",
    "group": "c",
    "verdict": "l",
}


def _number(value: float) -> float | None:
    return None if math.isnan(value) else value


def _flag_cell(group: str) -> Cell:
    return Cell(f"{_FLAG_SIGNS[group]}{group}", ink=MARK_COLOURS[group], bold=True) if group else Cell("")


def _finding_cells(finding: Finding, t: Translator) -> dict[str, Cell]:
    entry, shown = finding.entry, priority_tables.cell(finding.entry)
    look = LOOKS[shown.shade]
    ratio = (
        (t("priorities.withheld") if entry.concealed else shown.figure)
        + look.sign
        + "*" * entry.tests_disagree
    )
    unexplained = finding.note if math.isnan(entry.ratio) and not entry.concealed else ""
    return {
        "area": Cell(finding.area, bold=True),
        "item": Cell(finding.item),
        "ratio": Cell(ratio, look.fill, look.ink, True, _number(entry.ratio)),
        "limits": Cell(finding.limits),
        "place": Cell(finding.place),
        "excess": Cell(finding.excess, number=_number(entry.excess)),
        "who": Cell(finding.who),
        "group": _flag_cell(entry.group),
        "verdict": Cell(finding.verdict or unexplained, ink=WARNING if entry.doubts else INK),
    }


def findings_table(findings: Sequence[Finding], t: Translator, without: Sequence[str] = ()) -> Table:
    rows = [
        {"number": Cell(str(number), number=number)} | _finding_cells(finding, t)
        for number, finding in enumerate(findings, 1)
    ]
    columns = [each for each in _COLUMNS if each not in without and any(row[each].text for row in rows)]
    return Table(
        t("briefing.findings"),
        [t(f"briefing.column_{column}") for column in columns],
        "".join(_COLUMNS[column] for column in columns),
        [[row[column] for column in columns] for row in rows],
    )


def disagreement(entries: Sequence[Entry], t: Translator) -> str:
    notes = dict.fromkeys(priority_words.note(entry, t) for entry in entries if entry.tests_disagree)
    return t.sentences(*(f"* {note}" for note in notes))


def summary_page(priorities: Priorities, t: Translator) -> Page:
    """Where nothing stands out it lists the highest all the same, so that it is never empty."""
    listed = priorities.findings or priorities.entries[:5]
    table = findings_table([word(priorities, entry, t) for entry in listed], t)
    lead = (
        t.sentences(
            "" if priorities.findings else t("briefing.highest_anyway"),
            priority_words.more_sentence(priorities, t),
        ),
        priority_words.better_sentence(priorities, t),
    )
    foot = t("briefing.summary_key", reference=reference_name(priorities, t))
    return Page(
        t("briefing.summary"),
        priority_words.headline(priorities, t),
        [sentence for sentence in lead if sentence],
        [table],
        foot=t.sentences(foot, disagreement(listed, t)),
    )
