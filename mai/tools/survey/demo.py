"""An invented dementia survey of five areas, stratified by sex and age."""

from functools import cache

import numpy as np

from mai.domain.ages import AgeBand
from mai.exports.spreadsheets import to_csv
from mai.exports.templates import template
from mai.present.tables import Sheet
from mai.readers.formats.input_file import InputFile
from mai.text import Language, Translator
from mai.tools.survey.reading.counts import SurveyCounts
from mai.tools.survey.reading.files import read_survey

FILE = "demo"
BANDS = (*(AgeBand(start, start + 5) for start in range(65, 90, 5)), AgeBand(90))
_RESIDENTS = {"male": (900, 820, 640, 430, 220, 80), "female": (980, 940, 810, 660, 440, 260)}
_DEMENTIA = (0.02, 0.04, 0.11, 0.22, 0.41, 0.6)
_MILD = (0.06, 0.1, 0.15, 0.2, 0.22, 0.18)
_DIAGNOSES = ("alzheimer", "vascular", "other_dementia", "mild", "normal")
_SEED = 2011


def _participants(t: Translator, areas: int, per_stratum: int) -> list[tuple[str, str, str, int, str, str]]:
    """Area, sex, age band, the stratum's residents, household and diagnosis: one row a person."""
    random = np.random.default_rng(_SEED)
    diagnoses = [t(f"survey.demo_{name}") for name in _DIAGNOSES]
    rows = []
    for letter in "ABCDE"[:areas]:
        size, level = random.lognormal(0, 0.4), random.lognormal(0, 0.2)
        for sex, residents in _RESIDENTS.items():
            for band, people, dementia, mild in zip(BANDS, residents, _DEMENTIA, _MILD, strict=True):
                stratum = (
                    t("survey.demo_area", letter=letter),
                    t(f"common.{sex}"),
                    t(band.label),
                    round(people * size),
                )
                ill = min(dementia * level, 0.75)
                chances = [0.65 * ill, 0.2 * ill, 0.15 * ill, mild, 1 - ill - mild]
                for _ in range(min(random.binomial(per_stratum, 0.85), stratum[3])):
                    household = t("survey.demo_alone" if random.random() < 0.22 else "survey.demo_together")
                    rows.append((*stratum, household, diagnoses[random.choice(len(chances), p=chances)]))
    return rows


def survey_template(t: Translator, areas: int = 1, per_stratum: int = 8) -> list[Sheet]:
    rows = _participants(t, areas, per_stratum)
    return [template(rows, ("area", "sex", "age_band", "population", "household", "diagnosis"), t)]


@cache
def survey(language: Language) -> SurveyCounts:
    t = Translator(language)
    return read_survey([InputFile(FILE, to_csv(survey_template(t, 5, 45)[0], t))])
