"""The papers' mortality curves, and their eight runs with the figures that they print."""

from dataclasses import dataclass, replace

import numpy as np

from mai.tools.simulator.methods.model import AGES, NO_DEATHS, Parameters, Rates

DISEASE_AT_79, ALL_AT_79 = 0.52 / 1000, 38.9 / 1000
# By name: the disease and all-cause rates at 79 of the linear curves.
LINEAR = {
    "none": (0.0, 0.0),
    "disease": (DISEASE_AT_79, 0.0),
    "linear": (DISEASE_AT_79, ALL_AT_79),
    "linear-x3": (3 * DISEASE_AT_79, ALL_AT_79 + 2 * DISEASE_AT_79),
}
MORTALITIES = (*LINEAR, "polynomial")
POLYNOMIAL_DISEASE: Rates = tuple(np.polyval([9.030e-11, -1.106e-8, 5.245e-7, -1.043e-5, 7.105e-5], AGES))
POLYNOMIAL_ALL: Rates = tuple(np.polyval([1.075e-8, -1.483e-6, 7.452e-5, -1.515e-3, 1.053e-2], AGES))


def linear_rates(at_79: float) -> Rates:
    """Rising from nothing at 41."""
    return tuple(at_79 * np.maximum(AGES - 41, 0) / 38) if at_79 else NO_DEATHS


def per_thousand_at_79(rates: Rates) -> float:
    return round(1000 * rates[-1], 2)


def linear_from_per_thousand(at_79: float) -> Rates:
    return linear_rates(at_79 / 1000)


def multiplied(rates: Rates, times: float) -> Rates:
    return tuple(times * rate for rate in rates)


def named_mortality(name: str) -> tuple[Rates, Rates]:
    """Disease deaths and all deaths."""
    if name == "polynomial":
        return POLYNOMIAL_DISEASE, POLYNOMIAL_ALL
    return linear_rates(LINEAR[name][0]), linear_rates(LINEAR[name][1])


@dataclass(frozen=True)
class Preset:
    mid_age: float
    width: int
    total_incidence: float
    mortality: str
    printed_mai: float  # these three are only ever shown beside the computed figures
    printed_max_prevalence: float
    printed_years: int

    @property
    def printed_bias(self) -> float:
        return self.printed_mai - self.mid_age


PRESETS = (
    Preset(55.5, 5, 0.15, "none", 54.9, 0.142, 27),
    Preset(55.5, 17, 0.15, "none", 54.3, 0.140, 33),
    Preset(55.5, 29, 0.15, "none", 53.3, 0.140, 39),
    Preset(60.5, 37, 0.06, "none", 56.9, 0.058, 38),
    Preset(60.5, 37, 0.06, "disease", 56.5, 0.050, 38),
    Preset(60.5, 37, 0.06, "linear", 58.9, 0.088, 38),
    Preset(60.5, 37, 0.06, "linear-x3", 58.0, 0.059, 38),
    Preset(60.5, 37, 0.06, "polynomial", 58.2, 0.078, 38),
)


def preset_parameters(preset: Preset) -> Parameters:
    return Parameters(
        preset.mid_age, preset.width, preset.total_incidence, *named_mortality(preset.mortality)
    )


def matching_preset(p: Parameters) -> Preset | None:
    """The run of the papers that these settings are, if any."""
    shape = replace(p, disease_deaths=NO_DEATHS, all_deaths=NO_DEATHS, change_years=Parameters.change_years)
    for preset in PRESETS:
        if shape == Parameters(preset.mid_age, preset.width, preset.total_incidence) and np.allclose(
            named_mortality(preset.mortality), (p.disease_deaths, p.all_deaths), rtol=1e-9, atol=0
        ):
            return preset
    return None
