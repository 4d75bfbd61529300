"""Municipalities and wards that have ended since 2000, and what each is part of today."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from mai.geo.gazetteer import city_of, fold_name, split_name
from mai.resources import DATA_DIR


@dataclass(frozen=True)
class Former:
    """Dates are ISO text, and "" is long ago. A town that only changed its name is its own successor."""

    code: str
    name: str
    counties: tuple[str, ...]
    since: str
    until: str
    successors: tuple[str, ...]  # several if it was split
    successor_since: str
    ward: str  # the successor's ward that it joined, where there were wards already

    @property
    def last_fiscal_year(self) -> int:
        return int(self.until[:4]) - (self.until[5:] <= "04-01")


@cache
def _formers() -> list[Former]:
    with (DATA_DIR / "mergers.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return [
        Former(
            code, name, tuple(counties.split("|")), since, until, tuple(successors.split("|")), began, ward
        )
        for code, name, counties, since, until, successors, began, ward in rows
    ]


@cache
def ended() -> dict[str, Former]:
    """By code, each under its last name."""
    return {former.code: former for former in _formers() if former.code not in former.successors}


@cache
def _by_name() -> dict[str, list[Former]]:
    found = defaultdict(list)
    for former in _formers():
        found[fold_name(former.name)].append(former)
    return dict(found)


def formerly_named(name: str, prefecture: str = "") -> list[str]:
    """The codes of the former municipalities of this name, which may have 旧, a prefecture and a county."""
    written = split_name(name, prefecture)
    found = [each for each in _by_name().get(written.town, ()) if each.code.startswith(written.prefecture)]
    if written.today:
        found = [each for each in found if set(map(city_of, each.successors)) & set(written.today)]
    in_county = [each for each in found if written.county in map(fold_name, each.counties)]
    # 安代町 had two codes in turn: either leads to the same place.
    chosen = in_county if written.county and in_county else found
    return list({each.successors: each.code for each in chosen}.values())


def successor(code: str) -> str:
    """Today's code for the area; its own if it still exists or was split."""
    former = ended().get(code)
    return former.successors[0] if former and not former.successors[1:] else code
