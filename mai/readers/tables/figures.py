"""Settle what each figure is where its heading does not say, and which denominator it stands over."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal, cast

import numpy as np

from mai.domain import items
from mai.domain.problems import Message
from mai.readers import cells
from mai.readers.layout import Choices
from mai.readers.tables import captions, notes, words
from mai.readers.tables.entries import EVERY_ITEM, Entry, Figure, Sheet, Slot, by_figure
from mai.readers.tables.headings import Role, is_all_causes
from mai.readers.tables.words import DEATHS, HEALTH, Dialect

Groups = Mapping[Figure, Sequence[Entry]]
_Looks = Literal["counts", "unsure", "not_counts"]
_FEWEST_PAIRS = 6


def in_percent(entries: Sequence[Entry]) -> bool:
    texts = [text for entry in entries[:200] if any(map(str.isdecimal, text := cells.text(entry.cell)))]
    return sum(text.endswith("%") for text in texts) > len(texts) / 2


def _within(entries: Sequence[Entry], most: float) -> bool:
    return all(value <= most for entry in entries if isinstance(value := cells.number(entry.cell), float))


def _denominators(entries: Sequence[Entry]) -> dict[Slot, Entry]:
    return {entry.slot: entry for entry in entries if entry.figure.measure == "examinees"}


def _looks(entries: Sequence[Entry], denominators: Mapping[Slot, Entry], per: float = 100) -> _Looks:
    """Counts are whole, and grow with the number examined; percentages and means do neither."""
    by_band = defaultdict(list)
    for entry in entries:
        value, over = cells.number(entry.cell, entry.sheet.decimal_comma), denominators.get(entry.slot)
        if (
            isinstance(value, float)
            and value > 0
            and over
            and isinstance(size := cells.number(over.cell), float)
        ):
            by_band[entry.sex, entry.band].append((max(size, 1), value))
    if not by_band:
        return "counts"
    sizes, values = np.concatenate(list(by_band.values())).T
    if (values != values.round()).mean() > 0.3:
        return "not_counts"
    x, y = np.concatenate([(logs := np.log(pairs)) - logs.mean(axis=0) for pairs in by_band.values()]).T
    if (freedom := len(x) - len(by_band) - 1) >= _FEWEST_PAIRS and (spread := x @ x) > 0:
        slope = x @ y / spread
        error = np.sqrt(np.sum((y - slope * x) ** 2) / freedom / spread)
        if slope < 0.4 and slope + 4 * error < 1:
            return "not_counts"
        if slope > 0.6 and slope > 4 * error:
            return "counts"
    level = len(values) >= _FEWEST_PAIRS and values.max() / values.min() < 1.3 < sizes.max() / sizes.min()
    return "unsure" if level or values.max() <= per else "counts"


def _settle_bare_items(bare: Groups, denominators: Mapping[Slot, Entry], sheet: Sheet) -> None:
    """Numbers headed only by an item's name may be its cases, its percentage or its mean."""
    if stated := notes.note_on_means(sheet):
        raise sheet.error(Message("table.means", text=stated[0][:60]), stated[1])
    by_item: dict[str, list[Entry]] = defaultdict(list)
    for figure, entries in bare.items():
        by_item[figure.item] += entries
    looks = {item: _looks(entries, denominators) for item, entries in by_item.items()}
    known = {item for item in by_item if items.is_known(item) or HEALTH.subjects.search(item)}
    odd = [item for item in by_item if looks[item] == "not_counts"]
    doubtful = odd or [item for item in by_item if looks[item] == "unsure" or item not in known]
    for figure in bare:
        figure.measure = "cases"
    if doubtful:
        choices: Choices = {key: Message(f"table.figures_{key}") for key in ("cases", "rate", "means")}
        names = tuple(by_item[item][0].figure.text for item in doubtful[:6])
        question = Message("table.ask_not_counts" if odd else "table.ask_counts", columns=names)
        answer = sheet.ask("figures", question, choices, None if odd else "cases", about=" ".join(doubtful))
        if answer == "means":
            raise sheet.error(Message("table.means", text=names[0]))
        for figure in bare:
            figure.measure = "rate" if answer == "rate" and figure.item in doubtful else "cases"


def _settle_bare_deaths(bare: Groups, has_population: bool, sheet: Sheet) -> None:
    numbers = [cells.number(entry.cell) for entries in bare.values() for entry in entries[:200]]
    whole = all(number.is_integer() for number in numbers if isinstance(number, float))
    causes = all(f.heading.counted or f.heading.total or DEATHS.subjects.search(f.item) for f in bare)
    answer = "cases"
    if not (has_population and whole and causes):
        kinds = ("cases", "rate") if has_population else ("cases", "examinees", "rate", "dying")
        choices: Choices = {kind: Message(f"table.role_{kind}") for kind in kinds}
        names = tuple(dict.fromkeys(figure.text or figure.heading.age_text for figure in bare))[:4]
        default = "cases" if has_population and whole else None
        answer = sheet.ask("figures", Message("table.ask_figures", columns=names), choices, default)
    for figure in bare:
        figure.measure = cast("Role", answer)


def _may_be_rates(groups: Groups, entries: Sequence[Entry]) -> list[Figure]:
    """Cases by their heading, under a title that speaks of rates, where the numbers could be those."""
    with_rates = {figure.sheet for figure in groups if figure.measure == "rate"}
    titled = {
        sheet
        for sheet in {figure.sheet for figure in groups} - with_rates
        if any("rate" in captions.measures_in(note, HEALTH) for note in sheet.notes)
    }
    denominators = _denominators(entries) if titled else {}
    return [
        figure
        for figure, own in groups.items()
        if figure.sheet in titled
        and figure.measure == "cases"
        and not figure.answered
        and _within(own, 100)
        and _looks(own, denominators)
        in (("not_counts",) if figure.heading.counted else ("not_counts", "unsure"))
    ]


def _follow_noted_unit(groups: Groups, entries: Sequence[Entry], dialect: Dialect) -> None:
    """Cases by their heading are rates where a note says so, unless the numbers cannot be."""
    for sheet in {figure.sheet for figure in groups} - {f.sheet for f in groups if f.measure == "rate"}:
        if not (per := notes.unit_of_cases(sheet, dialect)):
            continue
        cases = [f for f in groups if f.sheet is sheet and f.measure == "cases" and not f.answered]
        own = [entry for figure in cases for entry in groups[figure]]
        with_shares = any("(" in cells.text(entry.cell) for entry in own)  # 54 (11.5%)
        if _within(own, per) and not with_shares and _looks(own, _denominators(entries), per) != "counts":
            for figure in cases:
                figure.measure, figure.guessed = "rate", False
                figure.heading = replace(figure.heading, amount=replace(figure.heading.amount, per=per))


def settle_measures(entries: Sequence[Entry], dialect: Dialect) -> None:
    groups = by_figure(entries)
    _follow_noted_unit(groups, entries, dialect)
    bare: dict[Sheet, dict[Figure, Sequence[Entry]]] = defaultdict(dict)
    for figure, own in groups.items():
        if figure.measure in ("value", "cases") and not figure.answered and in_percent(own):
            figure.measure = "rate"
        elif figure.measure == "value" and figure.heading.counted and dialect is HEALTH:
            figure.measure = "cases"
        elif figure.measure == "value" or figure.guessed:
            bare[figure.sheet][figure] = own
    for figure in _may_be_rates(groups, entries) if dialect is HEALTH else ():
        bare[figure.sheet][figure] = groups[figure]
    denominators = _denominators(entries) if bare else {}
    for sheet, own_groups in bare.items():
        measures = {figure.measure for figure in groups if figure.sheet is sheet and figure not in own_groups}
        said = [each for each in notes.statements(sheet, dialect) if each.amount.per]
        if said and "rate" not in measures and not any("cases" in each.about for each in said):
            for figure in own_groups:
                figure.measure = "rate"
        elif dialect is DEATHS:
            _settle_bare_deaths(own_groups, "examinees" in measures, sheet)
        else:
            _settle_bare_items(own_groups, denominators, sheet)


def name_all_causes(figures: Sequence[Figure]) -> None:
    """Beside named causes, the deaths of a sheet or block headed 総数 are those of all causes."""
    deaths = [figure for figure in figures if figure.measure != "examinees"]
    if any(figure.item != items.UNNAMED_ITEM for figure in deaths):
        for figure in deaths:
            if figure.item == items.UNNAMED_ITEM and is_all_causes(figure.heading.total):
                figure.item = figure.heading.total


def pair_items(figures: Sequence[Figure]) -> None:
    """Give 喫煙率 the item of 喫煙者数, and let a denominator of no item serve them all."""
    counted = {figure.item for figure in figures if figure.measure == "cases"}
    for figure in figures:
        if figure.measure == "rate":
            spellings = (figure.item + ending for ending in ("", "数", "者", "者数"))
            figure.item = next((item for item in spellings if item in counted), figure.item)
    named = {figure.item for figure in figures if figure.measure != "examinees"}
    with_cases = {figure.sheet for figure in figures if figure.measure != "examinees"}
    wanting = named - {figure.item for figure in figures if figure.measure == "examinees"}
    for figure in figures:
        unpaired = figure.measure == "examinees" and figure.item not in named and figure.item != EVERY_ITEM
        if unpaired and (wanting or figure.sheet not in with_cases):
            figure.unread = figure.unread or figure.heading.item
            figure.item = EVERY_ITEM


def one_denominator(entries: list[Entry], dialect: Dialect) -> list[Entry]:
    """Of 受診者数 and 評価対象者数, or 総人口 and 日本人人口, keep one wherever both are given."""
    preferred = words.pattern(f"{dialect.words}.denominator.preferred")
    kinds = {
        figure: (bool(preferred.search(figure.text or figure.sheet.name)), figure.unread)
        for figure in dict.fromkeys(entry.figure for entry in entries)
        if figure.measure == "examinees"
    }
    if len(set(kinds.values())) < 2:
        return entries
    slots: dict[object, dict[tuple[bool, str], Entry]] = defaultdict(dict)
    for entry in entries:
        if entry.figure in kinds:
            slots[entry.figure.item, *entry.slot][kinds[entry.figure]] = entry
    shared = [found for found in slots.values() if len(found) > 1]
    if not shared:
        return entries
    rivals = {kind: entry.figure for found in reversed(shared) for kind, entry in found.items()}
    official = next((kind for kind in rivals if kind[0]), None)
    chosen = official or next(iter(rivals))
    if any(len({entry.value for entry in found.values()}) > 1 for found in shared):
        keys = {str(number): kind for number, kind in enumerate(rivals, start=1)}
        choices = {key: rivals[kind].text or rivals[kind].sheet.name for key, kind in keys.items()}
        question = Message("table.ask_denominator", columns=tuple(choices.values()))
        default = next((key for key, kind in keys.items() if kind == official), None)
        sheet = rivals[chosen].sheet
        chosen = keys[sheet.ask("denominator", question, choices, default, about=" ".join(choices.values()))]
    for figure, kind in kinds.items():
        figure.answered |= kind in rivals
    dropped = {figure for figure, kind in kinds.items() if kind in rivals and kind != chosen}
    return [entry for entry in entries if entry.figure not in dropped]
