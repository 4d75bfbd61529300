"""Chiang's abridged life table, with the limits of Silcocks and others (2001)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from mai.domain.ages import AgeBand
from mai.domain.arrays import Floats, ratio
from mai.domain.problems import InputError, Message
from mai.methods.significance import Z95

RADIX = 100_000
_INFANT_SHARE = 0.1  # of the first year, lived by those who die in it


def life_table(bands: Sequence[AgeBand], deaths: Floats, population: Floats) -> pd.DataFrame:
    """By band: rate, probability of dying, survivors, and life expectancy with 95% limits."""
    if bands[-1].stop is not None:
        raise InputError(Message("mortality.life_needs_open", band=bands[-1].label))
    for younger, older in pairwise(bands):
        if younger.stop != older.start:
            raise InputError(Message("mortality.life_gap", younger=younger.label, older=older.label))
    if not ((population > 0) & (deaths >= 0)).all() or deaths[-1] == 0:
        raise InputError(Message("mortality.life_needs_counts"))
    width = np.array([band.width for band in bands], dtype=float)
    lived = np.array([_INFANT_SHARE if band == AgeBand(0, 1) else 0.5 for band in bands])
    rate = deaths / population
    dying = np.minimum(width * rate / (1 + width * (1 - lived) * rate), 1)
    dying[-1] = 1
    survivors = RADIX * np.cumprod(np.append(1, 1 - dying[:-1]))
    years = width * survivors * (1 - (1 - lived) * dying)
    years[-1] = survivors[-1] / rate[-1]

    def from_here_on(values: Floats) -> Floats:
        return np.cumsum(values[::-1])[::-1]

    expectancy = ratio(from_here_on(years), survivors)
    after = np.nan_to_num(np.append(expectancy[1:], 0))
    weighted = (
        np.nan_to_num(ratio(dying**2 * (1 - dying), deaths))
        * (survivors * ((1 - lived) * width + after)) ** 2
    )
    weighted[-1] = survivors[-1] ** 2 / (deaths[-1] * rate[-1] ** 2)
    half = Z95 * ratio(np.sqrt(from_here_on(weighted)), survivors)
    columns = {"rate": rate, "dying": dying, "survivors": survivors, "expectancy": expectancy}
    return pd.DataFrame(columns | {"low": expectancy - half, "high": expectancy + half})
