"""Estimates from a stratified sample drawn without replacement (Cochran 1977), by linearisation.

A row stands for one participant or several alike: `participants` of them, `cases` being cases.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit, stdtrit

from mai.domain.arrays import Flags, Floats, ratio


@dataclass(frozen=True)
class Result:
    value: float
    se: float
    df: int

    def _half(self) -> float:
        return self.se and (float(stdtrit(self.df, 0.975)) * self.se if self.df > 0 else math.nan)

    @property
    def limits(self) -> tuple[float, float]:
        """Student's t limits, which for a proportion can leave 0 to 1."""
        return self.value - self._half(), self.value + self._half()

    @property
    def logit_limits(self) -> tuple[float, float]:
        if not 0 < self.value < 1:
            return self.limits
        half = self._half() / (self.value * (1 - self.value))
        return float(expit(logit(self.value) - half)), float(expit(logit(self.value) + half))

    def with_limits(self, logit: bool) -> tuple[float, float, float]:
        return self.value, *(self.logit_limits if logit else self.limits)


NO_RESULT = Result(math.nan, math.nan, 0)


@dataclass(frozen=True, eq=False)
class Sample:
    """Every stratum has at least two participants, or is wholly examined, and no more than its residents."""

    stratum: NDArray[Any]  # each row's position in `residents`
    participants: Floats
    cases: Floats
    residents: Floats

    def _by_stratum(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.stratum, values, len(self.residents)), dtype=float)

    @cached_property
    def sizes(self) -> Floats:
        return self._by_stratum(self.participants)

    @cached_property
    def weights(self) -> Floats:
        """How many residents each row's participants stand for, each."""
        return np.asarray(ratio(self.residents, self.sizes)[self.stratum])

    def _result(self, value: float, if_case: Floats, if_not: Floats, domain: Flags) -> Result:
        """With the SE of the total of a variable that takes these values: Σ N²(1 − f)s²/n."""
        others = self.participants - self.cases
        means = ratio(self._by_stratum(self.cases * if_case + others * if_not), self.sizes)[self.stratum]
        squares = self._by_stratum(self.cases * (if_case - means) ** 2 + others * (if_not - means) ** 2)
        variances = np.nan_to_num(ratio(squares, self.sizes - 1))
        variance = np.nansum(ratio(self.residents * (self.residents - self.sizes) * variances, self.sizes))
        inside = self._by_stratum(self.participants * domain)
        return Result(value, math.sqrt(variance), int(inside.sum() - np.count_nonzero(inside)))

    def population(self, domain: Flags) -> float:
        return float((self.weights * self.participants)[domain].sum())

    def counts(self, domains: Sequence[Sequence[Flags]]) -> tuple[Floats, Floats]:
        """Participants and cases in a grid of domains."""
        return np.array(domains) @ self.participants, np.array(domains) @ self.cases

    def total(self, domain: Flags) -> Result:
        """The number of cases in a domain: y·I(domain), over the whole sample."""
        value = float((self.weights * self.cases)[domain].sum())
        return self._result(value, domain.astype(float), np.zeros(len(domain)), domain)

    def standardised(self, domains: Sequence[Flags], standard: Floats) -> Result:
        """Σ e·(prevalence within each domain), with their covariances. No result if a domain is empty."""
        value, if_case, if_not = 0.0, np.zeros(len(self.cases)), np.zeros(len(self.cases))
        for domain, share in zip(domains, standard / standard.sum(), strict=True):
            if not (people := self.population(domain)):
                return NO_RESULT
            prevalence = float((self.weights * self.cases)[domain].sum()) / people
            value += share * prevalence
            if_case += domain * share * (1 - prevalence) / people
            if_not -= domain * share * prevalence / people
        return self._result(float(value), if_case, if_not, np.any(domains, axis=0))

    def effects(self, domains: Sequence[Flags], standard: Floats) -> Floats:
        """What one case in each row adds to the standardised prevalence."""
        per_resident = standard / standard.sum() / [self.population(domain) for domain in domains]
        return np.asarray(per_resident @ np.array(domains) * self.weights)

    def prevalence(self, domain: Flags) -> Result:
        """Cases in the domain over its own estimated population: a ratio."""
        return self.standardised([domain], np.ones(1))
