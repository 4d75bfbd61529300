"""The priorities as tables: the grid of areas × items, and every figure behind it."""

import math
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

from mai.domain.arrays import Floats
from mai.domain.items import describe
from mai.present.area_names import area_names, full_area_names, prefecture_name
from mai.present.names import finding_name, item_name
from mai.present.priorities import Entry, ItemResult, Priorities
from mai.present.priority_words import doubts_text, note, reference_name
from mai.present.tables import Column, Sheet, named, with_limits
from mai.text import Translator

Shade = Literal["far_above", "above", "near", "below", "far_below", "blank"]


@dataclass(frozen=True)
class Look:
    fill: str
    ink: str
    sign: str  # says what the colour says


# ColorBrewer's purple-orange scale is safe for colour-blind readers, and is not that of HL and HU.
LOOKS: dict[Shade, Look] = {
    "far_above": Look("#B35806", "#FFFFFF", "↑↑"),
    "above": Look("#FEE0B6", "#1C1F23", "↑"),
    "near": Look("#F7F7F7", "#1C1F23", ""),
    "below": Look("#D8DAEB", "#1C1F23", "↓"),
    "far_below": Look("#542788", "#FFFFFF", "↓↓"),
    "blank": Look("#FFFFFF", "#5F666E", ""),
}
_SHADES: dict[int, Shade] = {2: "far_above", 1: "above", 0: "near", -1: "below", -2: "far_below"}
DOUBT_SIGN, WITHHELD_SIGN, BLANK_SIGN = "?", "x", "–"


@dataclass(frozen=True)
class Cell:
    entry: Entry | None  # None where the item's table lacks the area
    shade: Shade
    figure: str  # the ratio, or the sign of its absence
    flag: str  # HL or HU, with "?" after a doubt

    @property
    def text(self) -> str:
        return f"{self.figure}{LOOKS[self.shade].sign} {self.flag}".strip()


@dataclass(frozen=True)
class Grid:
    items: tuple[str, ...]  # the headings, in the order of `Priorities.items`
    codes: tuple[str, ...]  # the area with the most unusual finding first
    areas: tuple[str, ...]
    cells: tuple[tuple[Cell, ...], ...]  # [area][item]
    legend: tuple[tuple[Shade, str], ...]
    key: str  # what the figures and signs mean


def cell(entry: Entry | None) -> Cell:
    if entry is None:
        return Cell(None, "blank", BLANK_SIGN, "")
    flag = entry.group + (DOUBT_SIGN if entry.doubts else "")
    if not math.isnan(entry.ratio):
        # Implausible data gets no colour, which would draw the eye to it.
        return Cell(
            entry, "blank" if entry.implausible else _SHADES[entry.standing], f"{entry.ratio:.0f}", flag
        )
    shade = _SHADES[entry.standing] if entry.standing and not entry.implausible else "blank"
    return Cell(entry, shade, WITHHELD_SIGN if entry.concealed else BLANK_SIGN, flag)


def shown_names(priorities: Priorities, t: Translator) -> dict[str, str]:
    areas = priorities.areas
    return dict(
        zip(areas.codes, (area_names if areas.only_prefecture else full_area_names)(areas, t), strict=True)
    )


def short_name(item: ItemResult, t: Translator) -> str:
    """Says which side is counted where a high ratio would be misread: low HDL, or no exercise."""
    counts, name = item.analysis.counts, item_name(item.key, t, short=True)
    if describe(item.key).worse == "low":
        return t("priorities.low", item=name)
    return finding_name(counts, t, short=True) if counts.cutoff == "いいえ" else name


def legend(t: Translator) -> tuple[tuple[Shade, str], ...]:
    return tuple(
        (shade, f"{LOOKS[shade].sign} {t(f'priorities.{shade}')}".strip()) for shade in _SHADES.values()
    )


def build_grid(priorities: Priorities, t: Translator) -> Grid:
    ranked = sorted(priorities.entries, key=lambda entry: entry.implausible)
    codes, names = tuple(dict.fromkeys(entry.code for entry in ranked)), shown_names(priorities, t)
    return Grid(
        items=tuple(short_name(item, t) for item in priorities.items),
        codes=codes,
        areas=tuple(names[code] for code in codes),
        cells=tuple(tuple(cell(item.entry(code)) for item in priorities.items) for code in codes),
        legend=legend(t),
        key=t.sentences(
            t("priorities.grid_key", reference=reference_name(priorities, t)),
            t("priorities.grid_key_withheld") if priorities.hide_below else "",
        ),
    )


def _whole(values: Floats) -> list[int | None]:
    return [None if math.isnan(value) else round(value) for value in values.tolist()]


def _item_columns(item: ItemResult) -> dict[str, Any]:
    """These columns are public: add to them, never rename or remove."""
    counts, columns, comparison = item.analysis.counts, item.analysis.columns, item.comparison
    size = len(counts.areas)
    return {
        "area_code": counts.areas.codes,
        "area_name": counts.areas.names,
        "item": [item.key] * size,
        "year": [item.choice.year] * size,
        "examinees": _whole(comparison.examinees),
        "cases": _whole(comparison.cases),
        "expected": comparison.expected.tolist(),
        "excess": comparison.excess.tolist(),
        "ratio": comparison.ratio.tolist(),
        "ratio_low": comparison.low.tolist(),
        "ratio_high": comparison.high.tolist(),
        "mai": columns["mai"].tolist(),
        "group": columns["group"].tolist(),
        "doubts": columns["doubts"].tolist(),
        "rank": [None] * size,
        "z": comparison.z.tolist(),
        "item_rank": _whole(comparison.place),
        "cutoff": [counts.cutoff] * size,
        "note": [""] * size,
        "invented": [counts.source.invented] * size,
    }


def priority_columns(priorities: Priorities, t: Translator) -> dict[str, list[Any]]:
    """A row per area and item, by rank, under English names. Lists, so that printing needs no pandas."""
    parts = {item: _item_columns(item) for item in priorities.items}
    rows = [(parts[entry.item], entry.row) for entry in priorities.entries]
    columns = {name: [part[name][row] for part, row in rows] for name in parts[priorities.items[0]]}
    ranks = count(1)
    columns["rank"] = [None if math.isnan(z) else next(ranks) for z in columns["z"]]
    columns["note"] = [note(entry, t) for entry in priorities.entries]
    return columns


def figures_sheet(priorities: Priorities, t: Translator) -> Sheet:
    """`priority_columns` in the user's language."""
    figures, entries, areas = priority_columns(priorities, t), priorities.entries, priorities.areas
    items = {item.key: finding_name(item.analysis.counts, t) for item in priorities.items}
    prefectures = {code: prefecture_name(code, t) for code in set(areas.prefectures)}
    rows = [areas.positions[entry.code] for entry in entries]
    names, standings = area_names(areas, t), dict(legend(t))
    figures["area_name"] = [names[row] for row in rows]
    figures["prefecture"] = [prefectures[areas.prefectures[row]] for row in rows]
    figures["item"] = [items[key] for key in figures["item"]]
    figures["standing"] = [standings.get(cell(entry).shade, "") for entry in entries]
    figures["doubts"] = [doubts_text(entry, t) for entry in entries]
    ratio = Column("ratio", t("priorities.column_ratio", reference=reference_name(priorities, t)), "number")
    columns = [
        Column("rank", t("priorities.column_rank"), "count"),
        named(t, "area_code", "code"),
        *([named(t, "prefecture")] if len(prefectures) > 1 and areas.level != "prefecture" else []),
        named(t, "area_name"),
        named(t, "item"),
        named(t, "examinees", "count"),
        named(t, "cases", "count"),
        Column("expected", t("priorities.column_expected"), "number"),
        Column("excess", t("priorities.column_excess"), "number"),
        *with_limits(ratio, "ratio_", t, t("priorities.column_short_ratio")),
        Column("standing", t("priorities.column_standing")),
        Column("item_rank", t("priorities.column_item_rank"), "count"),
        Column("z", t("priorities.column_z"), "number", 2),
        named(t, "mai", "number", 2),
        Column("group", t("priorities.column_group")),
        Column("doubts", t("priorities.column_doubts")),
        named(t, "note"),
    ]
    rows_of_cells = list(zip(*(figures[column.key] for column in columns), strict=True))
    return Sheet.of_rows(t("priorities.figures"), rows_of_cells, columns, priorities.invented)
