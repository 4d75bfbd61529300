"""An invented survey of every municipality, in the form of the study's."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from mai.domain.ages import AgeBand, mid_ages
from mai.domain.areas import Areas
from mai.domain.arrays import Floats
from mai.domain.counts import CountTable, Source
from mai.domain.problems import Message
from mai.geo.gazetteer import municipalities
from mai.readers.loaded_file import LoadedFile

SEED = 2007
FILE = "demo"
YEARS = (2019, 2020, 2021, 2022)
BANDS = tuple(AgeBand(*edges) for edges in pairwise((40, 50, 60, 65, 70, 75)))
AGE_MIX = np.array([0.13, 0.2, 0.19, 0.24, 0.24])
_SEX_MIX = np.array([0.42, 0.58])
_MEDIAN_SIZE = {"区": 16_000, "市": 6_000, "町": 1_400, "村": 500}
_DESIGNATED_CITY_SIZE = 70_000
_PLANTED, _LEAST_PLANTED_SIZE, _PLANTED_SHIFT = 12, 1_500, 7.0
# A log-linear tilt of this much per year of age moves the MAI by about one year.
_TILT_PER_YEAR = 1 / 190


@dataclass(frozen=True)
class _Item:
    men: tuple[float, ...]  # percent, by band
    women: tuple[float, ...]
    drinking: float = 0  # how the log level follows the area's liver burden
    ageing: float = 0  # and each year by which its liver disease is older


_ITEMS = {
    "liver": _Item((24, 26, 24, 22, 20), (5, 9, 10, 11, 10), drinking=1),
    "alcoholic_liver": _Item((10, 12, 11, 9, 7), (1.5, 2.2, 2, 1.6, 1.3), drinking=1.3),
    "hypertension": _Item((16, 27, 34, 37, 39), (7, 18, 25, 30, 35), drinking=0.15),
    "cholesterol": _Item((33, 34, 31, 28, 25), (22, 31, 34, 31, 27), ageing=0.03),
    "diabetes": _Item((14, 24, 31, 34, 35), (8, 16, 23, 26, 28)),
    "anemia": _Item((2.5, 4, 6, 9, 13), (22, 11, 9, 12, 16), ageing=0.07),
    "kidney": _Item((2, 3, 4.5, 6, 9), (1, 1.6, 2.4, 3.4, 5), ageing=0.06),
}


@dataclass(frozen=True, eq=False)
class Survey:
    tables: tuple[CountTable, ...]
    active: tuple[str, ...]  # the planted areas' codes
    quiescent: tuple[str, ...]

    @property
    def loaded(self) -> LoadedFile:
        return LoadedFile(FILE, Message("common.invented"), self.tables)


def _prevalence(item: _Item, level: Floats, shift: Floats) -> Floats:
    """[area, sex, band], from each area's log level and its shift of the MAI in years."""
    ages = mid_ages(BANDS)
    tilt = np.outer(shift * _TILT_PER_YEAR, ages - 57.5)
    base = np.array([item.men, item.women]) / 100
    return np.asarray(np.minimum(base * np.exp(level[:, None] + tilt)[:, None, :], 0.9))


@cache
def survey() -> Survey:
    """Liver disease is planted high and young in 12 areas and high and old in 12. Where it is older,
    anaemia, kidney disorder and cholesterol are commoner. Two of each kind begin only in 2021.
    """
    random = np.random.default_rng(SEED)
    towns = municipalities()
    areas = Areas("municipality", *zip(*((t.code, t.name, t.parent) for t in towns), strict=True))
    count = len(areas)
    designated = np.array([town.code[2] == "1" and town.name.endswith("市") for town in towns])
    medians = np.where(designated, _DESIGNATED_CITY_SIZE, [_MEDIAN_SIZE[town.name[-1]] for town in towns])
    sizes = medians * random.lognormal(0, np.where(designated, 0.35, 0.7))
    mix = random.dirichlet(AGE_MIX * 200, count)[:, None, :] * _SEX_MIX[:, None]

    regional = random.normal(0, 0.09, 48)[[int(code) for code in areas.prefectures]]
    burden, shift = regional + random.normal(0, 0.14, count), random.normal(0, 0.9, count)
    planted = random.choice(np.flatnonzero((sizes > _LEAST_PLANTED_SIZE) & ~designated), 2 * _PLANTED, False)
    direction = np.repeat([-1.0, 1.0], _PLANTED)
    begins = np.tile([2021] * 2 + [YEARS[0]] * (_PLANTED - 2), 2)
    own = {name: random.normal(0, [[0.1], [0.7]], (2, count)) for name in _ITEMS if "liver" not in name}

    source = Source(FILE, kind="demo", invented=True)
    tables = []
    for year in YEARS:
        examinees = random.poisson(sizes[:, None, None] * mix * (0.88 if year == 2020 else 1))
        now = begins <= year
        its_burden, its_shift = burden.copy(), shift.copy()
        its_burden[planted[now]], its_shift[planted[now]] = 0.4, direction[now] * _PLANTED_SHIFT
        for name, item in _ITEMS.items():
            own_level, item_shift = own.get(name, (0, its_shift))
            level = own_level + item.drinking * its_burden + item.ageing * its_shift
            cases = random.binomial(examinees, _prevalence(item, level, item_shift))
            counts = examinees.astype(float), cases.astype(float)
            tables.append(CountTable(name, year, areas, ("male", "female"), BANDS, *counts, source))
    codes = tuple(areas.codes[row] for row in planted)
    return Survey(tuple(tables), codes[:_PLANTED], codes[_PLANTED:])
