"""Former municipalities and wards added into today's, and the account of it that the user is given."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from mai.domain.areas import Areas
from mai.domain.counts import CountTable
from mai.domain.problems import Message, Problem
from mai.geo.gazetteer import city_of, places, towns_named
from mai.geo.mergers import Former, ended, formerly_named
from mai.methods.regroup import pool_areas


@dataclass
class _Plan:
    targets: list[str]  # for each area, the code that it is added into; "" if it is left out
    merged: dict[str, list[Former]] = field(default_factory=lambda: defaultdict(list))
    warnings: list[Message] = field(default_factory=list)


def _former_named(name: str, prefecture: str) -> Former | None:
    """A table saved in format 1 knows a former town only by its name. And 旧長野市 never had a code."""
    if len(codes := formerly_named(name, prefecture)) == 1:
        return ended().get(codes[0])
    if "旧" in name and not codes and len(towns := towns_named(name.replace("旧", ""), prefecture)) == 1:
        return Former(name, name, (), "", "", (towns[0].code,), "", "")
    return None


def _formers(areas: Areas) -> dict[int, Former]:
    """By position."""
    found, only = {}, areas.only_prefecture
    for row, (code, name) in enumerate(zip(areas.codes, areas.names, strict=True)):
        prefecture = areas.prefectures[row] or only
        if former := (
            _former_named(name, prefecture) if prefecture and not code.isdecimal() else ended().get(code)
        ):
            found[row] = former
    return found


def _may_include(table: CountTable, whole: int, parts: dict[int, Former], since: str) -> list[int]:
    """The parts whose people may be in the row `whole` already: it is of a later date, and large enough."""
    if table.source.kind == "records":  # each person was counted once, under one code or the other
        return []
    earlier = [
        row
        for row, part in parts.items()
        if "旧" in table.areas.names[row] or since >= part.until or (table.year or 0) > part.last_fiscal_year
    ]
    too_small = (np.nansum(table.examinees[earlier], axis=0) > table.examinees[whole]).any()
    return [] if too_small else earlier


def _leave_out_doubles(table: CountTable, code: str, parts: dict[int, Former], plan: _Plan) -> None:
    present = table.areas.positions.get(code)
    if present is not None:
        wholes = {present: max(part.successor_since for part in parts.values())}
    else:  # a city that has itself ended since, such as さいたま市 before it had wards
        wholes = {
            row: part.since for row, part in parts.items() if table.areas.names[row] == places()[code].name
        }
    for whole, since in wholes.items():
        last = parts[whole].until if whole in parts else "9999"
        earlier = {row: part for row, part in parts.items() if part.until < last and row != whole}
        if doubles := _may_include(table, whole, earlier, since):
            names = tuple(parts.pop(row).name for row in doubles)
            plan.warnings.append(Message("areas.merged_already", names=names, successor=places()[code].name))
            for row in doubles:
                plan.targets[row] = ""


def _plan(table: CountTable) -> _Plan:
    areas = table.areas
    plan = _Plan(list(areas.codes))
    if areas.level != "municipality":
        return plan
    by_wards = {city_of(code) for code in areas.codes if code in places() and places()[code].kind == "ward"}
    by_target: dict[str, dict[int, Former]] = defaultdict(dict)
    for row, former in _formers(areas).items():
        names = tuple(places()[code].name for code in former.successors)
        target = former.ward if former.successors[0] in by_wards else former.successors[0]
        if names[1:]:
            plan.warnings.append(Message("areas.split", name=former.name, successors=names))
        elif not target:
            plan.warnings.append(Message("areas.ward_unknown", name=former.name, successor=names[0]))
        else:
            by_target[target][row] = former
    for code, parts in by_target.items():
        _leave_out_doubles(table, code, parts, plan)
        for row, former in parts.items():
            plan.targets[row] = code
            plan.merged[code].append(former)
    return plan


def in_current_areas(table: CountTable) -> CountTable:
    """Hidden cells must have been filled. An area that was split stays as it is."""
    plan = _plan(table)
    areas = table.areas
    if plan.targets == list(areas.codes):
        return table
    named = dict(zip(areas.codes, zip(areas.names, areas.prefectures, strict=True), strict=True))
    named |= {code: (places()[code].name, code[:2]) for code in plan.merged}
    codes = tuple(dict.fromkeys(filter(None, plan.targets)))
    names, prefectures = zip(*map(named.__getitem__, codes), strict=True)
    return pool_areas(table, Areas(areas.level, codes, names, prefectures), plan.targets)


def merger_notes(table: CountTable) -> list[Problem]:
    """Every merger that `in_current_areas` applies, and every former area that it cannot add."""
    plan = _plan(table)
    mergers = tuple(
        Message(
            "areas.merger",
            successor=places()[code].name,
            parts=tuple(
                Message("areas.until", name=part.name, year=int(part.until[:4])) if part.until else part.name
                for part in parts
            ),
        )
        for code, parts in plan.merged.items()
    )
    listed = (
        [Problem(Message("areas.mergers", mergers=mergers), "info", table.source.file)] if mergers else []
    )
    return listed + [Problem(message, "warning", table.source.file) for message in plan.warnings]
