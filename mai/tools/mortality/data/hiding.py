"""One year's deaths as they may be passed on.

One choice of hidden cells serves every export: it covers each cause, area, sex and age band, and their sums.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Flags, Floats
from mai.domain.counts import SEXES, CountTable, Sex
from mai.tools.mortality.data.deaths import Deaths, series, sexes_of
from mai.tools.mortality.data.series import Series
from mai.tools.mortality.methods.hiding import Family, cause_families, hidden_cells, nearly_whole

_CAUSE, _AREA, _SEX, _BAND = range(4)
_ALL = -1  # the sum of an axis is its last position
_LAYERS: tuple[Sex, ...] = (*SEXES[1:], "all")


def _with_sum(counts: Floats, axis: int) -> Floats:
    total = np.where(np.isnan(counts).all(axis), np.nan, np.nansum(counts, axis))
    return np.concatenate([counts, np.expand_dims(total, axis)], axis)


def _cube(tables: Sequence[CountTable], areas: dict[str, int], bands: dict[AgeBand, int]) -> Floats:
    """[deaths or others, cause, area, sex, band]. A sex that is not listed is the rest of both."""
    cube = np.full((2, len(tables), len(areas), len(_LAYERS), len(bands)), np.nan)
    for at, table in enumerate(tables):
        cells = np.ix_([areas[code] for code in table.areas.codes], [bands[band] for band in table.bands])
        for sex in sexes_of(table):
            one = table.for_sex(sex)
            deaths, others = one.cases[:, 0], (one.examinees - one.cases)[:, 0]
            for kind, counts in enumerate((np.where(np.isnan(others), np.nan, deaths), others)):
                cube[kind, at, :, _LAYERS.index(sex)][cells] = counts
        for layer in (0, 1):
            if _LAYERS[layer] not in table.sexes and _LAYERS[1 - layer] in table.sexes:
                cube[:, at, :, layer] = cube[:, at, :, _ALL] - cube[:, at, :, 1 - layer]
    return _with_sum(_with_sum(cube, _AREA + 1), _BAND + 1)


def _hidden(cube: Floats, total: int | None, hide_below: int) -> Flags:
    count = cube.shape[1]
    causes = cube[0].reshape(count, -1)
    small = (cube < hide_below).any(axis=0) | nearly_whole(causes, hide_below).reshape(cube.shape[1:])
    sums, beside_rest = cause_families(causes, total)
    if total is not None and beside_rest:
        rest = cube[:, [total]].copy()
        rest[0] -= cube[0, beside_rest].sum(axis=0)
        cube, small = np.concatenate([cube, rest], axis=1), np.concatenate([small, rest[0] < hide_below])
        sums.append([*beside_rest, count, total])
    families: list[Family] = [(axis, list(range(small.shape[axis]))) for axis in (_BAND, _SEX, _AREA)]
    if np.isnan(cube[0, :, :, :_ALL]).all() or np.isnan(cube[0, :, :, _ALL]).all():
        del families[1]
    return hidden_cells(cube, small, families + [(_CAUSE, each) for each in sums], hide_below)[:count]


class Guard:
    """Gives each series with its hidden bands. With a threshold of 0, or rates alone, nothing is hidden."""

    def __init__(self, deaths: Deaths, year: int | None, hide_below: int) -> None:
        self.hide_below = hide_below if deaths.counted else 0
        tables, total = list(deaths.causes(year).values()), deaths.all_causes(year)
        self._causes = _positions([table.item for table in tables])
        self._areas = _positions([code for table in tables for code in table.areas.codes])
        self._bands = _positions([band for table in tables for band in table.bands])
        if self.hide_below:
            cube = _cube(tables, self._areas, self._bands)
            self._hidden = _hidden(cube, self._causes[total.item] if total else None, hide_below)

    def _hiding(self, one: Series, table: CountTable, sex: Sex, areas: int | list[int]) -> Series:
        if not self.hide_below:
            return one
        hidden = self._hidden[self._causes[table.item], :, _LAYERS.index(sex)][areas]
        return one.hiding(hidden[..., [self._bands[band] for band in table.bands]], hidden[..., _ALL])

    def series(self, table: CountTable, sex: Sex, area: str | None = None) -> Series | None:
        one = series(table, sex, area)
        return one and self._hiding(one, table, sex, _ALL if area is None else self._areas[area])

    def each_area(self, table: CountTable, sex: Sex) -> Series:
        one = table.for_sex(sex)
        every = Series(table.bands, one.cases[:, 0], one.examinees[:, 0], True)
        return self._hiding(every, table, sex, [self._areas[code] for code in table.areas.codes])


def _positions(keys: Sequence[Any]) -> dict[Any, int]:
    return {key: at for at, key in enumerate(dict.fromkeys(keys))}
