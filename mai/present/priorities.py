"""Every area against every item, ranked, and the few findings that come first."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from mai.domain.areas import Areas
from mai.domain.counts import Source
from mai.domain.items import describe
from mai.domain.problems import Message
from mai.domain.values import LIMIT, counts_the_favourable, rule_for
from mai.methods.analysis import Analysis
from mai.methods.priorities import Carriers, Comparison, carriers, compare_concealing
from mai.present.doubts import doubts_of
from mai.text import catalogue
from mai.workspace.store import Choice, Workspace

MOST_RANKED, MOST_FLAGS, MOST_BETTER = 5, 7, 3


@dataclass(frozen=True, eq=False)
class ItemResult:
    """One item in one year, as it may be shown: with small counts hidden, if that was asked for."""

    choice: Choice
    analysis: Analysis
    comparison: Comparison

    @property
    def key(self) -> str:
        return self.choice.item

    def entry(self, code: str) -> "Entry | None":
        row = self.analysis.counts.areas.positions.get(code)
        return None if row is None else Entry(self, row)


@dataclass(frozen=True)
class Entry:
    """One area on one item."""

    item: ItemResult
    row: int

    @property
    def code(self) -> str:
        return self.item.analysis.counts.areas.codes[self.row]

    @property
    def ratio(self) -> float:
        return float(self.item.comparison.ratio[self.row])

    @property
    def limits(self) -> tuple[float, float]:
        return float(self.item.comparison.low[self.row]), float(self.item.comparison.high[self.row])

    @property
    def excess(self) -> float:
        comparison = self.item.comparison
        return float(comparison.cases[self.row] - comparison.expected[self.row])

    @property
    def z(self) -> float:
        """Where the figures are withheld, the least z of the area's class: the order must not tell them."""
        z = float(self.item.comparison.z[self.row])
        return float(self.standing) if math.isnan(z) else z

    @property
    def standing(self) -> int:
        return int(self.item.comparison.standing[self.row])

    @property
    def has_standing(self) -> bool:
        """Whether a standing of 0 means "near", rather than that it is unknown or withheld."""
        return not math.isnan(self.item.analysis.columns["adjusted_prevalence"][self.row])

    @property
    def group(self) -> str:
        return str(self.item.analysis.columns["group"][self.row])

    @property
    def doubts(self) -> tuple[str, ...]:
        return tuple(doubts_of(self.item.analysis, self.row))

    @property
    def implausible(self) -> bool:
        return "odd_band" in self.doubts

    @property
    def concealed(self) -> bool:
        columns = self.item.analysis.columns
        return "concealed" in columns and bool(columns["concealed"][self.row])

    @property
    def tests_disagree(self) -> bool:
        """The published test of "high" says one thing and the ratio another."""
        columns = self.item.analysis.columns
        if self.concealed or not columns["assessed"][self.row]:
            return False
        return self.limits[0] <= 100 if columns["high"][self.row] else self.standing > 0

    @property
    def carriers(self) -> Carriers | None:
        return carriers(self.item.comparison, self.row)


def pick_findings(entries: list[Entry], most_ranked: int, most_flags: int) -> list[Entry]:
    """The most unusual of the ranked entries, with the HL and HU among the rest.

    A flag that held goes before one in doubt. Implausible data takes nobody's place, and comes last.
    """
    notable = [entry for entry in entries if entry.standing > 0 or entry.group]
    sound = [entry for entry in notable if not entry.implausible]
    top = [entry for entry in sound if entry.standing > 0][:most_ranked]
    flags = sorted((e for e in sound if e.group and e not in top), key=lambda entry: bool(entry.doubts))
    chosen = {*top, *flags[:most_flags]}
    return [e for e in sound if e in chosen] + [e for e in notable if e.implausible][:1]


@dataclass(frozen=True, eq=False)
class Priorities:
    workspace: Workspace
    choice: Choice  # its focus is "" unless some area lies there
    hide_below: int
    items: tuple[ItemResult, ...]
    skipped: Mapping[str, Message]  # why a loaded item is not among them
    areas: Areas  # those in the focus

    @cached_property
    def entries(self) -> list[Entry]:
        """The most unusually high first; last, those with no figures."""
        found = [entry for code in self.areas.codes for entry in self.of_area(code)]
        return sorted(found, key=lambda entry: (math.isnan(entry.ratio) and not entry.standing, -entry.z))

    def of_area(self, code: str) -> Iterator[Entry]:
        return (entry for item in self.items if (entry := item.entry(code)))

    @cached_property
    def findings(self) -> list[Entry]:
        return pick_findings(self.entries, MOST_RANKED, MOST_FLAGS)

    @cached_property
    def better(self) -> list[Entry]:
        """The most unusually low, of as many different items as there are.

        Few people on medication may mean few treated, so that is never called better.
        """
        low = [entry for entry in reversed(self.entries) if entry.standing < 0 and not entry.implausible]
        low = [entry for entry in low if describe(entry.item.key).kind != "medication"]
        firsts = {entry.item: entry for entry in reversed(low)}
        return sorted(low, key=lambda entry: firsts[entry.item] != entry)[:MOST_BETTER]

    @property
    def sources(self) -> list[Source]:
        return [item.analysis.counts.source for item in self.items]

    @property
    def invented(self) -> bool:
        return any(source.invented for source in self.sources)

    def history(self, entry: Entry) -> dict[int, Entry]:
        """The area on that item in each loaded year up to the chosen one, each year on its own."""
        choice = entry.item.choice
        single = replace(choice, settings=replace(choice.settings, pool_years=1))
        found = {}
        for year, analysis in self.workspace.every_year(single).items():
            if isinstance(analysis, Analysis) and year <= (choice.year or 0):
                shown = self.workspace.remembered(compare_concealing, analysis, self.hide_below)
                if then := ItemResult(replace(single, year=year), *shown).entry(entry.code):
                    found[year] = then
        return found


def _result(
    workspace: Workspace, choice: Choice, analysis: Analysis | Message, hide_below: int
) -> ItemResult | Message:
    if isinstance(analysis, Message):
        return analysis
    known, cutoff = describe(choice.item), rule_for(analysis.counts.cutoff, "male")
    is_answer = analysis.counts.source.kind == "ndb" and not LIMIT.fullmatch(cutoff)
    if is_answer and not (known.worse_answers or choice.item in dict(choice.cutoffs)):
        return Message("priorities.no_direction")
    return ItemResult(choice, *workspace.remembered(compare_concealing, analysis, hide_below))


def _unfavourable(choice: Choice) -> Choice:
    """The user's own cut-offs stay, unless one makes a case of the favourable side."""
    return replace(
        choice,
        cutoff_set="unfavourable" if choice.cutoff_set == "usual" else choice.cutoff_set,
        cutoffs=tuple(pair for pair in choice.cutoffs if not counts_the_favourable(*pair)),
    )


def _areas_in(items: Sequence[ItemResult], choice: Choice, only: str) -> Areas:
    found: dict[str, tuple[str, str]] = {}
    for areas in (item.analysis.counts.areas for item in items):
        for code, name, prefecture in zip(areas.codes, areas.names, areas.prefectures, strict=True):
            if choice.focus in ("", prefecture) and only in ("", code):
                found.setdefault(code, (name, prefecture))
    names, prefectures = zip(*found.values(), strict=True) if found else ((), ())
    return Areas(choice.level, tuple(found), names, prefectures)


def build_priorities(
    workspace: Workspace, choice: Choice, hide_below: int = 0, only_item: bool = False, only_area: str = ""
) -> Priorities:
    """For every item of the chosen year and level and every area of the focus, unless told otherwise."""
    choice = _unfavourable(choice)
    analyses = {choice.item: workspace.try_analysis(choice)} if only_item else workspace.every_item(choice)
    results = {
        item: _result(workspace, replace(choice, item=item), each, hide_below)
        for item, each in analyses.items()
    }
    # Related items stand together in the catalogue, whatever order their files came in.
    order = {key: at for at, key in enumerate(catalogue("item"))}
    usable = (each for each in results.values() if isinstance(each, ItemResult))
    items = tuple(sorted(usable, key=lambda item: order.get(item.key, len(order))))
    skipped = {item: each for item, each in results.items() if isinstance(each, Message)}
    if not len(_areas_in(items, choice, only_area)):
        choice = replace(choice, focus="")
    return Priorities(workspace, choice, hide_below, items, skipped, _areas_in(items, choice, only_area))
