"""Years of a nation in which most examinees return: pooling, the checks of the data, and net onset."""

from itertools import pairwise

import numpy as np

from mai.demo.checkups import AGE_MIX
from mai.methods.analysis import Settings, analyse
from mai.methods.doubts import changed_examinees, odd_bands
from mai.methods.onset import net_onset
from mai.tools.simulator.methods.model import AGES, Parameters, simulate
from tests.builders import FIVE_YEAR_BANDS, count_table, numbered_areas
from tests.studies.flags import AREAS, PLANTED_LEVEL, PLANTED_SHIFT, TRUE_MAI, profile

RETURNING, WITHIN_PERSON = 0.8, 0.55
_GRID = np.linspace(TRUE_MAI - 7, TRUE_MAI + 7, 57)
_PROFILES = np.array([profile(mai) for mai in _GRID])


def panel(expected, prevalence, random):
    """Yearly (examinees, cases). Each person has a fixed trait, which a result repeats with chance √0.55.

    `prevalence` has a layer per year, and may rise. Newcomers arrive at random, so the examinees vary too.
    """
    repeats = np.sqrt(WITHIN_PERSON)
    carriers, others = (random.poisson(expected * share) for share in (prevalence[0], 1 - prevalence[0]))
    for before, share in pairwise([prevalence[0], *prevalence]):
        turned = random.binomial(others, np.maximum(share - before, 0) / (1 - before))
        carriers, others, fresh = carriers + turned, others - turned, (1 - repeats) * share
        yield carriers + others, random.binomial(carriers, repeats + fresh) + random.binomial(others, fresh)
        carriers, others = (
            random.binomial(group, RETURNING) + random.poisson(expected * (1 - RETURNING) * its)
            for group, its in ((carriers, share), (others, 1 - share))
        )


def nation(random, planted, spread, years):
    """Its tables, each area's true MAI, and the planted shifts."""
    shifts = np.zeros(AREAS)
    shifts[:planted] = PLANTED_SHIFT * (-1) ** np.arange(planted)
    truth = TRUE_MAI + np.where(shifts == 0, random.normal(0, spread, AREAS), shifts)
    shapes = np.array([np.interp(truth, _GRID, band) for band in _PROFILES.T]).T
    sizes = np.clip(random.lognormal(np.log(2200), 1.15, AREAS), 255, 185_690)
    levels = np.where(shifts == 0, random.lognormal(0, 0.22, AREAS), PLANTED_LEVEL)
    drawn = panel(sizes[:, None] * AGE_MIX, [levels[:, None] * shapes] * years, random)
    areas = numbered_areas(AREAS)
    return (
        [count_table(*counts, areas=areas, year=year) for year, counts in enumerate(drawn, 2017)],
        truth,
        shifts,
    )


def pooling(nations, years, spread=0.0, seed=1):
    """Means per nation with 20 areas planted, under the size-aware rule."""
    random, rows = np.random.default_rng(seed), []
    for _ in range(nations):
        (*earlier, last), truth, shifts = nation(random, 20, spread, years)
        columns = analyse(last, Settings(rule="size-aware", pool_years=years), earlier).columns
        found = ((columns["group"] == np.where(shifts < 0, "HL", "HU")) & (shifts != 0)).sum()
        covered = (columns["mai_low"] < truth) & (truth < columns["mai_high"])
        assessed = columns["assessed"]
        rows.append((found, (columns["group"] != "").sum() - found, covered[assessed].mean(), assessed.sum()))
    return dict(zip(("found", "false", "coverage", "assessed"), np.mean(rows, axis=0).tolist(), strict=True))


def false_alarms(nations, spread=0.6, seed=1):
    """Alarms per nation of 1,816 towns whose data has no fault: with people returning, and with none."""
    random, rows = np.random.default_rng(seed), []
    for _ in range(nations):
        (before, now), *_ = nation(random, 20, spread, 2)
        people = random.poisson(before.examinees[:, 0].sum(axis=1)[:, None] * AGE_MIX)
        afresh = count_table(people, 0 * people, areas=now.areas)
        rows.append([len(odd_bands(now)), *(len(changed_examinees(now, each)) for each in (before, afresh))])
    names = ("odd_band", "changed_examinees", "changed_examinees, nobody returning")
    return dict(zip(names, np.mean(rows, axis=0).tolist(), strict=True))


def simulated_onset(years, scenario):
    """The simulator's prevalence in five-year bands, and its own incidence around each band edge."""
    settings = {"mid_age": 60.5, "width": 37, "total_incidence": 0.3, "years": 60, "model": "consistent"}
    run = simulate(Parameters(**settings, scenario=scenario))
    prevalence = run.prevalence[-years:, :35].reshape(years, 7, 5).mean(axis=2)
    # Two five-year means differ by the rates between them, weighted by a triangle. A year's rate
    # is recorded at the age reached, and has acted on the way from the year before.
    around = np.maximum(5 - np.abs(AGES - np.arange(45, 75, 5)[:, None]), 0) / 25
    return prevalence, around @ run.incidence[-years + 1 :].mean(axis=0)


def onset(areas, size, scenario="common", years=5, seed=1):
    """The noiseless estimate's largest error and the limits' half-width, per 1,000; and their coverage."""
    prevalence, truth = simulated_onset(years, scenario)
    expected, random = np.full((areas, 7), size / 7), np.random.default_rng(seed)

    def estimate(drawn):
        return net_onset(
            [analyse(count_table(*c, FIVE_YEAR_BANDS, year=y)) for y, c in enumerate(drawn, 2017)]
        )

    exact = estimate((expected[:1], expected[:1] * share) for share in prevalence).reference.value
    sampled = estimate(panel(expected, [np.tile(share, (areas, 1)) for share in prevalence], random))
    limits = sampled.by_area
    return {
        "peak": 1000 * truth.max(),
        "error": 1000 * np.abs(exact - truth).max(),
        "half-width": 1000 * np.median(limits.high - limits.value),
        "coverage": ((limits.low < truth) & (truth < limits.high)).mean(),
        "too small": sampled.too_small.mean(),
    }
