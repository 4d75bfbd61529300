"""Whether a flag held, or in plain words what speaks against it."""

from collections.abc import Iterable
from dataclasses import replace

from mai.domain.areas import Areas
from mai.domain.counts import CountTable
from mai.domain.problems import Message, Problem, Value
from mai.methods.analysis import Analysis, Oddity, can_standardise
from mai.present.area_names import full_area_names
from mai.present.names import item_name, year_name
from mai.text import Translator
from mai.workspace.store import Choice, Workspace


def doubts_of(analysis: Analysis, row: int) -> list[str]:
    return [doubt for doubt in analysis.columns["doubts"][row].split(";") if doubt]


def verdict(analysis: Analysis, row: int, t: Translator, short: bool = False) -> str:
    """Empty for an area with neither flag nor doubt. It gives no figure, so a concealed area has it too."""
    code, words = analysis.counts.areas.codes[row], []
    for doubt in doubts_of(analysis, row):
        bands = dict.fromkeys(e.band.label for e in analysis.oddities if (e.kind, e.code) == (doubt, code))
        words.append(t(f"doubts.{doubt}_short") if short else t(f"doubts.{doubt}", bands=tuple(bands)))
    if not words and analysis.columns["group"][row]:
        return t("doubts.held_short" if short else "doubts.held")
    return t("common.list_separator").join(words) if short else t.sentences(*words)


def checks_made(analysis: Analysis, t: Translator) -> str:
    """What "held" rests on: a check that the loaded files do not allow is named as not made."""
    year, settings = analysis.counts.year or 0, analysis.settings
    possible = {
        "sex_mix": settings.sex != "all" or can_standardise(analysis.by_sex, settings),
        "changed_examinees": year - 1 in analysis.other_years,
        "one_year": bool(analysis.other_years),
    }
    missing = tuple(Message(f"doubts.check_{check}") for check, made in possible.items() if not made)
    return t("doubts.not_checked", checks=missing) if missing else ""


def oddity_warnings(oddities: Iterable[Oddity], areas: Areas, file: str, t: Translator) -> list[Problem]:
    """These quote the band's figures, so they are for the screen and not for exports."""
    problems = []
    for each in oddities:
        name = full_area_names(areas.take([areas.positions[each.code]]), t)[0]
        values: dict[str, Value] = {
            "own": each.own,
            "usual": each.usual,
            "year": year_name(each.year, t, short=True),
        }
        message = Message(
            f"doubts.{each.kind}_warning", name=name, code=each.code, band=each.band.label, **values
        )
        problems.append(Problem(message, "warning", file))
    return problems


def _loading_warning(oddity: Oddity, counts: CountTable, t: Translator, hiding: bool) -> Problem:
    (problem,) = oddity_warnings([oddity], counts.areas, counts.source.file, t)
    message = problem.message
    if hiding:
        doubt = Message(f"doubts.{oddity.kind}", bands=oddity.band.label)
        place = {blank: value for blank, value in message.values if blank in ("name", "code", "year")}
        message = Message("doubts.without_figures", doubt=doubt, **place)
    if oddity.kind == "odd_band":
        message = Message("doubts.odd_band_warning_in", item=item_name(counts.item, t, True), warning=message)
    return replace(problem, message=message)


def loading_warnings(workspace: Workspace, t: Translator, hiding: bool = False) -> list[Problem]:
    """Implausible data in any loaded table, each finding once however many items share its examinees.

    While `hiding`, they quote no figure, since a small count could be worked back from one.
    """
    problems: list[Problem] = []
    seen: set[object] = set()
    for counts, oddities in workspace.implausible(Choice("", None, "other", cutoff_set="unfavourable")):
        places = {(e.kind, e.code, e.year, e.kind == "odd_band" and counts.item): e for e in oddities}
        new = [each for place, each in places.items() if place not in seen]
        seen |= places.keys()
        problems += [_loading_warning(each, counts, t, hiding) for each in new]
    return problems
