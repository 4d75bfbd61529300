"""Hiding small counts so that they cannot be worked back from sums or rates."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from mai.domain.arrays import Flags, Floats
from mai.domain.counts import SMALL_COUNT, selectable_sexes
from mai.methods import eligibility
from mai.methods.analysis import Analysis
from mai.methods.figures import FIGURES, Columns, by_key

# With fewer bands, the MAI and the adjusted prevalence together give each band's prevalence.
_FEWEST_BANDS_FOR_ROUNDED = 4


def gives_away(counts: Floats, hidden: Flags, members: Sequence[int], hide_below: int) -> bool:
    """Whether a sum of these rows, less the shown ones, is one hidden row or has a small count."""
    rest = [row for row in members if hidden[row]]
    return len(rest) == 1 or (len(rest) > 1 and bool((counts[rest].sum(axis=0) < hide_below).any()))


def hidden_rows(counts: Floats, sums: Iterable[Sequence[int]], hide_below: int) -> Flags:
    """Which rows of `counts` [row, cell] to hide, given the members of every sum that is published.

    A row with a small cell is hidden; then the smallest others, until no sum gives one away. A sum that
    `gives_away` even so has no shown member left, and must itself be withheld. List both cases and
    non-cases among the cells: either may be the small one. NaN is no count.
    """
    hidden = np.asarray((counts < hide_below).any(axis=1))
    sizes, published = np.nansum(counts, axis=1), [list(members) for members in sums]
    while True:
        before = hidden.sum()
        for members in published:
            while gives_away(counts, hidden, members, hide_below):
                if not (shown := [row for row in members if not hidden[row]]):
                    break
                hidden[min(shown, key=sizes.__getitem__)] = True
        if hidden.sum() == before:
            return hidden


def _cells(analysis: Analysis) -> Floats:
    """Of every sex and pooled year: one sex's count can be worked back from both and the other."""
    parts = [part for table in analysis.observed for part in (table.cases, table.examinees - table.cases)]
    return np.concatenate(parts, axis=1).reshape(len(analysis.counts.areas), -1)


def _sums(analysis: Analysis) -> list[list[int]]:
    """Totals known from elsewhere, then each sex's reference, so that every sex hides the same areas."""
    table = analysis.observed[-1]
    peers = defaultdict(list)
    for row in np.flatnonzero(~np.isnan(table.cases).all(axis=(1, 2))).tolist():
        peers["" if table.areas.level == "prefecture" else table.areas.prefectures[row]].append(row)
    references = []
    for one in map(table.for_sex, selectable_sexes(table.sexes)):
        usable = eligibility.usable_areas(one)
        references += [
            usable,
            usable & eligibility.all_but(eligibility.small_areas(one, usable), len(usable)),
        ]
    references += [analysis.usable, analysis.in_reference, analysis.assessed]
    everyone = [row for rows in peers.values() for row in rows]
    return [*peers.values(), everyone, *(np.flatnonzero(rows).tolist() for rows in references)]


def concealed_areas(analysis: Analysis, hide_below: int = SMALL_COUNT) -> Flags:
    return hidden_rows(_cells(analysis), _sums(analysis), hide_below)


def conceal(analysis: Analysis, hide_below: int = SMALL_COUNT) -> Analysis:
    """The analysis as it may be passed on; itself if `hide_below` is 0.

    Flags stay, and the column `concealed` marks the areas that lost figures. Curves and totals made from
    the result leave those areas out. Figures measured against the reference lose their further digits,
    which would be exact equations for it.
    """
    if not hide_below or analysis.hide_below:
        return analysis
    concealed = concealed_areas(analysis, hide_below)
    cases, examinees = analysis.columns["cases"], analysis.columns["examinees"]
    bare = ~(np.minimum(cases, examinees - cases) >= hide_below)
    bare |= len(analysis.counts.bands) < _FEWEST_BANDS_FOR_ROUNDED
    columns: Columns = {**analysis.columns, "concealed": concealed}
    for name, values in by_key(analysis.columns).items():
        figure = FIGURES[FIGURES[name].limit_of or name]
        if values.dtype.kind == "f":
            places = FIGURES[name].rounded_to
            left = np.nan if places is None else np.where(bare, np.nan, values.round(places))
            shown = values.round(figure.decimals) if figure.relative and concealed.any() else values
            by_key(columns)[name] = np.where(concealed, left, shown)
    members = np.flatnonzero(analysis.in_reference).tolist()
    exposed = gives_away(_cells(analysis), concealed, members, hide_below)
    pooled = np.full_like(analysis.pooled, np.nan) if exposed else analysis.pooled
    return replace(analysis, columns=columns, pooled=pooled, hide_below=hide_below)
