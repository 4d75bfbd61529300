"""Which cells of a table with margins to hide, and what can still be said once they are hidden.

A *family* is a list of positions along one axis whose last is the sum of the others.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import nnls

from mai.domain.arrays import Flags, Floats
from mai.methods.standardise import Estimate

Family = tuple[int, list[int]]  # the axis, and the positions
_MOST_CELLS_FITTED = 500
# A figure is given if the hidden cells could move it by no more than this share.
TOLERANCE = 0.005


def _line_needs_more(counts: Floats, hidden: Flags, hide_below: int) -> Flags:
    """Along the last axis: one hidden cell is the difference of the rest, as is the sum of several."""
    lone = (hidden & ~np.isnan(counts[0])).sum(axis=-1) < 2
    small = (np.nansum(counts * hidden, axis=-1) < hide_below).any(axis=0)
    return np.asarray((hidden & ~np.isnan(counts[0])).any(axis=-1) & (lone | (small & ~hidden[..., -1])))


def hidden_cells(counts: Floats, small: Flags, families: Sequence[Family], hide_below: int) -> Flags:
    """The small cells, and enough others that no sum gives one back. `counts` is [deaths or others, *cell].

    In each family the two smallest members hide whatever any member hides. So every hidden cell is a corner
    of a hidden box, round which counts could be moved without changing any published figure.
    """
    hidden, lines = small.copy(), []
    for axis, members in families:
        along = np.moveaxis(counts, axis + 1, -1)[..., members]
        each = along[0].reshape(-1, len(members))
        is_sum = np.arange(len(members)) == len(members) - 1
        order = np.lexsort((np.nansum(each, axis=0), np.isnan(each).sum(axis=0), is_sum))
        lines.append((np.moveaxis(hidden, axis, -1), members, along, order[:2]))
    while True:
        before = hidden.sum()
        for view, members, _, smallest in lines:
            view[..., np.take(members, smallest)] |= view[..., members].any(axis=-1, keepdims=True)
        if hidden.sum() > before:
            continue
        for view, members, along, _ in lines:
            its = view[..., members]
            sizes = np.where(its | np.isnan(along[0]), np.inf, along[0])
            is_next = np.arange(len(members)) == sizes.argmin(axis=-1)[..., None]
            view[..., members] = its | (is_next & _line_needs_more(along, its, hide_below)[..., None])
        if hidden.sum() == before:
            return hidden


def _exact_parts(causes: Floats, whole: int, free: list[int]) -> list[int]:
    """Causes that add up to this one in every cell: those listed straight after it, or any others."""
    after = [each for each in free if each > whole]
    run = int(np.searchsorted(np.cumsum(causes[after].sum(axis=1)), causes[whole].sum())) + 1
    fitted = np.argsort(-causes[whole])[:_MOST_CELLS_FITTED]
    shares = nnls(causes[free][:, fitted].T, causes[whole, fitted], maxiter=100 * len(free))[0]
    for parts in (after[:run], [each for each, share in zip(free, shares, strict=True) if share > 0.5]):
        if parts and np.allclose(causes[parts].sum(axis=0), causes[whole], rtol=0):
            return parts
    return []


def cause_families(causes: Floats, total: int | None) -> tuple[list[list[int]], list[int]]:
    """The sums among causes [cause, cell], as the counts show them; a file does not say which holds which.

    Also the causes that `total` holds beside an unlisted remainder, if it is no exact sum.
    """
    causes = causes[:, ~np.isnan(causes).any(axis=0)]
    families: list[list[int]] = []
    free: list[int] = []
    for whole in sorted(range(len(causes)), key=lambda each: (causes[each].sum(), each == total)):
        parts = _exact_parts(causes, whole, sorted(free)) if free and causes[whole].any() else []
        families += [[*parts, whole]] if parts else []
        if whole == total and not parts:
            rest = causes[whole]
            for each in reversed(free):
                if (causes[each] <= rest).all():
                    rest, parts = rest - causes[each], [*parts, each]
            return families, parts
        free = [each for each in (*free, whole) if each not in parts]
    return families, []


def nearly_whole(causes: Floats, hide_below: int) -> Flags:
    """Cells [cause, cell] where a cause falls short, by a small count, of one that may contain it."""
    found = np.zeros(causes.shape, dtype=bool)
    for whole in causes:
        rest = whole - causes
        is_part = ~(rest < 0).any(axis=1) & (rest > 0).any(axis=1)
        found |= is_part[:, None] & (rest < hide_below)
    return found


def extremes(deaths: Floats, hidden: Flags, hidden_deaths: Floats) -> Floats:
    """[case, ..., band]: the deaths of the hidden bands all put in one of them, for each in turn."""
    if not hidden.any():
        return deaths[None]
    bands = np.arange(deaths.shape[-1])
    takers = [np.where(hidden[..., band], band, hidden.argmax(axis=-1)) for band in bands]
    moved = (bands == np.array(takers)[..., None]) * hidden_deaths[..., None]
    return np.where(hidden, moved, deaths)


def settled(cases: Estimate) -> Estimate:
    """The middle of what a figure is in the extreme cases, which tells nothing more of the hidden cells.

    It is NaN where that could be further from the truth than the tolerance.
    """
    ranges = [(np.min(each, axis=0), np.max(each, axis=0)) for each in (cases.value, cases.low, cases.high)]
    is_close = np.asarray(ranges[0][1] - ranges[0][0] <= 2 * TOLERANCE * ranges[0][0])
    return Estimate(*(np.where(is_close, (least + most) / 2, np.nan) for least, most in ranges))
