"""Deaths and population by age, of which some bands may be hidden, and the figures made from them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from mai.domain.ages import AgeBand
from mai.domain.arrays import Flags, Floats, ratio
from mai.domain.problems import Message
from mai.methods.curves import AgeCurve
from mai.methods.intervals import wilson
from mai.methods.standardise import Estimate, ModelYear, direct_rate, model_population
from mai.tools.mortality.methods import death_rates
from mai.tools.mortality.methods.gompertz import FIT_FROM, PER, Curve, fit_curve
from mai.tools.mortality.methods.hiding import extremes, settled
from mai.tools.mortality.methods.life_table import life_table


@dataclass(frozen=True, eq=False)
class Series:
    """Bands are on the last axis; an axis of areas may come first. A hidden band's deaths are NaN."""

    bands: tuple[AgeBand, ...]
    deaths: Floats
    population: Floats
    counted: bool  # False if the file gave rates alone
    hidden: Flags = field(default_factory=lambda: np.zeros(1, dtype=bool))
    hidden_deaths: Floats = field(default_factory=lambda: np.zeros(()))  # NaN if their sum is hidden too

    def hiding(self, bands: Flags, total: Flags) -> "Series":
        hidden = bands & ~np.isnan(self.deaths + self.population)
        together = np.where(total, np.nan, np.sum(self.deaths, axis=-1, where=hidden))
        return replace(
            self, deaths=np.where(hidden, np.nan, self.deaths), hidden=hidden, hidden_deaths=together
        )

    def hides(self, bands: tuple[AgeBand, ...]) -> Flags:
        return np.asarray((self.hidden & [band in bands for band in self.bands]).any(axis=-1))

    @property
    def rates(self) -> Floats:
        return PER * ratio(self.deaths, self.population)

    @property
    def total(self) -> Floats:
        return np.asarray(np.sum(self.deaths, axis=-1, where=~self.hidden) + self.hidden_deaths)

    def estimate(self, figure: Callable[[Floats], Estimate]) -> Estimate:
        """A figure of the deaths, as far as the hidden bands let it be known."""
        return settled(figure(extremes(self.deaths, self.hidden, self.hidden_deaths)))

    def crude(self) -> Estimate:
        return self.estimate(lambda deaths: death_rates.crude_rate(deaths, self.population))

    def adjusted(self, model: ModelYear) -> Estimate:
        standard = model_population(model, self.bands)
        return self.estimate(lambda deaths: direct_rate(deaths, self.population, standard))

    def ypll(self, model: ModelYear, target_age: int) -> Estimate:
        return self.estimate(
            lambda deaths: death_rates.ypll(self.bands, deaths, self.population, model, target_age)
        )

    def fit(self) -> Curve | Message:
        if self.hides(tuple(band for band in self.bands if band.start >= FIT_FROM)):
            return Message("mortality.hidden")
        return fit_curve(self.bands, self.deaths, self.population, self.counted)

    def life_table(self) -> pd.DataFrame:
        """Survivors depend on every younger band, and life expectancy on every older one."""
        hidden = np.broadcast_to(self.hidden, self.deaths.shape)
        table = life_table(self.bands, np.where(hidden, self.population / PER, self.deaths), self.population)
        table.loc[hidden, ["rate", "dying"]] = np.nan
        table.loc[np.cumsum(hidden) > hidden, "survivors"] = np.nan
        table.loc[np.cumsum(hidden[::-1])[::-1] > 0, ["expectancy", "low", "high"]] = np.nan
        return table.assign(hidden=hidden)

    def curve(self, bands: tuple[AgeBand, ...]) -> AgeCurve:
        used = [band in bands for band in self.bands]
        deaths, people = self.deaths[used], np.where(self.hidden, np.nan, self.population)[used]
        return AgeCurve(bands, people, deaths, ratio(deaths, people), *wilson(deaths, people))
