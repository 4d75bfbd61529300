"""Bring a table's cases and their denominators into the same age bands."""

from collections.abc import Sequence

from mai.domain.ages import AgeBand
from mai.domain.problems import Message
from mai.readers.tables import bands as table_bands
from mai.readers.tables.entries import Entry, added


def with_lower_edges(entries: list[Entry]) -> list[Entry]:
    """ "Under 40" has no lower edge, and so no mid-age."""
    for band in {entry.band for entry in entries if entry.band.start == 0 and entry.band.width > 20}:
        first = next(entry for entry in entries if entry.band == band)
        first.sheet.report("warning", Message("table.no_lower_edge", stop=band.width), first.row)
        entries = [entry for entry in entries if entry.band != band]
    return entries


def _without_marked_totals(entries: list[Entry]) -> list[Entry]:
    """A column such as 40-74歳合計 or 65歳以上(再掲) repeats people of the bands that it overlaps."""
    marked = {e.figure for e in entries if e.figure.heading.total and e.figure.heading.band}
    plain = {entry.band for entry in entries if entry.figure not in marked}
    repeats = {
        figure: band
        for figure in marked
        if (band := figure.heading.band)
        and band not in plain
        and any(table_bands.first_overlap([band, other]) for other in plain)
    }
    for figure, band in repeats.items():
        figure.sheet.report("info", Message("table.band_subtotal", band=band.label))
    return [entry for entry in entries if entry.figure not in repeats] if repeats else entries


def _in_bands(entries: Sequence[Entry], targets: Sequence[AgeBand], other: set[AgeBand]) -> list[Entry]:
    own = {entry.band for entry in entries}
    kept = {band for band in own if band in other or band in targets}
    into: dict[AgeBand, AgeBand] = {}
    sums = []
    for target in targets:
        inner = table_bands.tiles(target, own)
        into |= {band: target for band in own - kept if table_bands.first_overlap([band, target])}
        if target not in own:
            parts = [entry for entry in entries if entry.band in inner]
            sums += added(((entry._replace(band=target), entry.band) for entry in parts), len(inner))
            parts[0].sheet.report("info", Message("table.bands_matched", band=target.label))
    return [*(entry for entry in entries if entry.band not in into), *sums]


def in_same_bands(entries: list[Entry]) -> list[Entry]:
    """Deaths at 80-84 and 85+ are added up to meet a population of 80+, and the other way round."""
    entries = _without_marked_totals(entries)
    above = {entry.band for entry in entries if entry.figure.measure != "examinees"}
    below = {entry.band for entry in entries if entry.figure.measure == "examinees"}
    if not below or above <= below or not (targets := table_bands.common_bands(above, below)):
        return entries
    tops = [entry for entry in entries if entry.figure.measure != "examinees"]
    bottoms = [entry for entry in entries if entry.figure.measure == "examinees"]
    return [*_in_bands(tops, targets, below), *_in_bands(bottoms, targets, above)]
