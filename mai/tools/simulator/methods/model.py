"""A population aged 40 to 79, all healthy at first, in which disease arises year by year."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.arrays import Floats, ratio
from mai.domain.problems import InputError, Message
from mai.methods.mid_age import mid_age

FIRST_AGE, END_AGE = 40, 80
AGES = np.arange(FIRST_AGE, END_AGE, dtype=float)
MOST_YEARS = 100
Model = Literal["published", "consistent"]
Scenario = Literal["common", "active", "quiescent"]
MODELS: tuple[Model, ...] = ("published", "consistent")
SCENARIOS: tuple[Scenario, ...] = ("common", "active", "quiescent")
ACTIVE_RISE = 3  # incidence ends at this multiple of its usual level
SINGLE_YEARS = tuple(AgeBand(age, age + 1) for age in range(FIRST_AGE, END_AGE))
_SAME = 1e-12

Rates = tuple[float, ...]  # yearly deaths per head of the whole population, at each age
NO_DEATHS: Rates = (0.0,) * len(AGES)


@dataclass(frozen=True)
class Parameters:
    mid_age: float = 55.5
    width: int = 17
    total_incidence: float = 0.15
    disease_deaths: Rates = NO_DEATHS
    all_deaths: Rates = NO_DEATHS
    recovery: float = 0
    model: Model = "published"
    reference_age: int = END_AGE
    years: int = len(AGES)
    scenario: Scenario = "common"
    change_years: int = 15  # how long ago incidence began to rise, or stopped


@dataclass(frozen=True, eq=False)
class Run:
    parameters: Parameters
    incidence: Floats  # [year, age]
    prevalence: Floats  # [year, age]
    mai_by_year: Floats
    years_to_steady: int | None  # None while incidence changes
    virtual_incidence: Floats  # [age below the reference age]

    @property
    def mai(self) -> float:
        return float(self.mai_by_year[-1])

    @property
    def has_patients(self) -> bool:
        """Below the reference age, in the last year. Without any there is no MAI."""
        return not np.isnan(self.mai)

    @property
    def bias(self) -> float:
        return self.mai - self.parameters.mid_age

    @property
    def passes_one(self) -> bool:
        return bool(self.prevalence.max() > 1)

    @property
    def passes_total_incidence(self) -> bool:
        """Which steady incidence can do only in the published model."""
        p = self.parameters
        return p.scenario == "common" and self.max_prevalence > p.total_incidence * 1.001

    @property
    def max_prevalence(self) -> float:
        return float(self.prevalence[-1].max())

    @property
    def peak_age(self) -> int:
        return FIRST_AGE + int((self.prevalence[-1] >= self.max_prevalence - _SAME).argmax())

    @property
    def virtual_mean_age(self) -> float:
        rates = self.virtual_incidence
        return float(ratio(rates @ (AGES[: len(rates)] + 0.5), rates.sum()))


def triangle(centre_age: float, width: int, total: float) -> Floats:
    """Incidence by age: S·max(0, h − |a − centre|)/h² with h = (w + 1)/2. Mid-age 55.5 is age 55."""
    half = (width + 1) / 2
    return total * np.maximum(0, half - np.abs(AGES + 0.5 - centre_age)) / half**2


def published_year(
    people: Floats, prevalence: Floats, incidence: Floats, disease: Floats, dying: Floats
) -> tuple[Floats, Floats]:
    """The papers' step. Other causes kill only the healthy, so prevalence can pass the total incidence."""
    patients = people * (prevalence + (1 - prevalence) * incidence)
    enough = patients > people * disease
    survivors = np.where(enough, people * (1 - dying), people)
    return survivors, np.where(enough, patients - people * disease, patients) / survivors


def consistent_step(
    prevalence: Floats,
    incidence: Floats | float,
    disease_deaths: Floats | float,
    recovery: float,
    years: float = 1,
) -> Floats:
    """The exact solution of the illness-death equation p′ = (1 − p)(i − d) − r·p for constant rates.

    Other causes strike the ill and the healthy alike, and cancel out. Where the disease deaths d
    would outnumber the patients, prevalence stops at 0.
    """
    gain = np.asarray(incidence - disease_deaths)
    decay = (gain + recovery) * years
    mean_survival = np.where(decay == 0, 1, -np.expm1(-decay) / np.where(decay == 0, 1, decay))
    return np.asarray(np.maximum(prevalence * np.exp(-decay) + gain * years * mean_survival, 0))


def _over_time(p: Parameters, years: int) -> Floats:
    """Each year's multiple of the usual incidence."""
    since_change = np.arange(1, years + 1) - (p.years - p.change_years)
    if p.scenario == "active":
        return np.asarray(1 + (ACTIVE_RISE - 1) * np.clip(since_change / p.change_years, 0, 1))
    return np.where((p.scenario == "quiescent") & (since_change > 0), 0.0, 1.0)


def _check(p: Parameters) -> None:
    reach = (p.width - 1) / 2
    first, last = p.mid_age - 0.5 - reach, p.mid_age - 0.5 + reach
    disease, total = np.array(p.disease_deaths), np.array(p.all_deaths)
    for key, wrong in (
        ("bad_width", p.width < 1 or p.width % 2 != 1),
        ("bad_mid_age", p.mid_age % 1 != 0.5),
        ("outside_ages", first < FIRST_AGE or last >= END_AGE),
        ("bad_incidence", not 0 < p.total_incidence <= 1),
        ("bad_reference_age", not FIRST_AGE + 2 <= p.reference_age <= END_AGE),
        ("bad_years", not (1 <= p.years <= MOST_YEARS and p.change_years >= 1)),
        ("bad_rate", not (0 <= p.recovery <= 1 and (np.abs([disease, total]) < 1).all())),
        ("recovery_unpublished", p.recovery > 0 and p.model == "published"),
        ("disease_above_all", total.any() and (disease > total + _SAME).any()),
    ):
        if wrong:
            raise InputError(Message(f"simulator.{key}", first=first, last=last))


def run_model(p: Parameters) -> Run:
    """The model as it stands, whether or not its result makes sense."""
    horizon = max(p.years, len(AGES))  # by then everyone has lived only under these rates
    incidence = np.outer(_over_time(p, horizon), triangle(p.mid_age, p.width, p.total_incidence))
    people, prevalence = np.ones(len(AGES)), np.zeros(len(AGES))
    history, disease = np.empty_like(incidence), np.array(p.disease_deaths)
    dying = np.array(p.all_deaths) if any(p.all_deaths) else disease
    for year, rates in enumerate(incidence):
        if p.model == "published":
            people, history[year] = published_year(people, prevalence, rates, disease, dying)
        else:
            history[year] = consistent_step(prevalence, rates, disease, p.recovery)
        people, prevalence = np.concatenate([[1], people[:-1]]), np.concatenate([[0], history[year, :-1]])

    used = p.reference_age - FIRST_AGE
    mai = mid_age(history[: p.years, :used], SINGLE_YEARS[:used], p.reference_age)
    steady = int((np.abs(history - history[-1]).max(axis=1) < _SAME).argmax()) + 1
    # At age i: the mean rate over the last T − i years; before the first year there was none.
    past = incidence[: p.years]
    virtual = np.array([past[-(used - age) :, age].sum() / (used - age) for age in range(used)])
    return Run(p, past, history[: p.years], mai, steady if p.scenario == "common" else None, virtual)


def simulate(p: Parameters) -> Run:
    """Raises InputError, with the explanation, for settings that make no sense."""
    _check(p)
    run = run_model(p)
    if run.passes_one:
        raise InputError(Message("simulator.above_one", prevalence=float(run.prevalence.max())))
    if not run.has_patients:
        raise InputError(Message("simulator.no_patients"))
    return run
