"""Invented deaths by cause for every municipality: ten years together, so that small towns have some."""

from functools import cache

import numpy as np

from mai.ages import AgeBand, mid_ages
from mai.counts import CountTable, Source
from mai.demo import checkups
from mai.methods.standardise import model_population
from mai.problems import Message
from mai.reading import Reading

BANDS = (AgeBand(0, 1), AgeBand(1, 5), *(AgeBand(start, start + 5) for start in range(5, 90, 5)), AgeBand(90))
_PERSON_YEARS_PER_EXAMINEE = 110
# k and τ, for men and for women.
_CURVES = {
    "cancer": ((1.1, 11.3), (1.9, 13.8)),
    "liver_cancer": ((0.09, 11.0), (0.004, 8.6)),
    "heart_disease": ((0.12, 9.4), (0.006, 7.3)),
    "cerebrovascular": ((0.1, 10.0), (0.02, 8.7)),
    "other": ((0.25, 8.7), (0.03, 7.5)),
}
_INFANT_DEATHS = 190


@cache
def deaths() -> Reading:
    """Liver cancer, a part of cancer, is planted high where the check-up demo is quiescent."""
    survey = checkups.survey()
    latest = survey.tables[-1]
    areas, random = latest.areas, np.random.default_rng(checkups.SEED + 1)
    standard = model_population(2015, BANDS) * np.exp(mid_ages(BANDS) / 300)  # a little older than the model
    people = latest.examinees.sum(axis=(1, 2))[:, None, None] * _PERSON_YEARS_PER_EXAMINEE / 2
    population = np.ceil(people * np.ones((2, 1)) * standard / standard.sum())
    ages = mid_ages(BANDS)
    level = random.lognormal(0, 0.08, (len(areas), 1, 1))
    tilt = np.exp(random.normal(0, 0.003, (len(areas), 1, 1)) * (ages - 70))
    counts = {}
    for cause, curves in _CURVES.items():
        rates = np.array([k * np.exp(ages / tau) for k, tau in curves]) * level * tilt
        if cause == "liver_cancer":
            rates[[areas.positions[code] for code in survey.quiescent]] *= 2
        if cause == "other":
            rates[..., 0] += _INFANT_DEATHS
        counts[cause] = random.poisson(population * rates / 100_000).astype(float)
    total = np.sum(list(counts.values()), axis=0)
    counts["cancer"] += counts["liver_cancer"]
    del counts["other"]
    source = Source(checkups.FILE, kind="deaths", invented=True)
    tables = (
        CountTable(cause, None, areas, ("male", "female"), BANDS, population, its, source)
        for cause, its in {"total": total, **counts}.items()
    )
    return Reading(checkups.FILE, Message("common.invented"), tuple(tables))
