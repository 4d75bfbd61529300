"""Invented deaths by cause for every municipality: ten years together, so that small towns have some."""

from functools import cache

import numpy as np

from mai.demo import checkups
from mai.domain.ages import AgeBand, mid_ages
from mai.domain.counts import CountTable, Source
from mai.domain.problems import Message
from mai.exports.templates import long_rows, template
from mai.methods.standardise import model_population
from mai.present.tables import Sheet
from mai.readers.loaded_file import LoadedFile
from mai.text import Translator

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
def deaths() -> LoadedFile:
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
    return LoadedFile(checkups.FILE, Message("common.invented"), tuple(tables))


def deaths_template(t: Translator) -> list[Sheet]:
    tables = [table for table in deaths().tables[:3] if isinstance(table, CountTable)]
    rows = [row for table in tables for row in long_rows(table, t)]
    return [template(rows, ("area_code", "area_name", "sex", "age_band", "cause", "population", "deaths"), t)]
