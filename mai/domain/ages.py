"""Age bands."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mai.domain.problems import Message

# An open band is placed as if it were five years wide: 90+ stands at 92.5.
OPEN_BAND_WIDTH = 5


class AgeBand(NamedTuple):
    """Ages from `start` up to but not including `stop`: 40-44 is AgeBand(40, 45), 75+ is AgeBand(75)."""

    start: int
    stop: int | None = None

    @property
    def width(self) -> int:
        return OPEN_BAND_WIDTH if self.stop is None else self.stop - self.start

    @property
    def mid(self) -> float:
        return self.start + self.width / 2

    @property
    def label(self) -> Message:
        if self.stop is None:
            return Message("common.age_open", start=self.start)
        if self.width == 1:
            return Message("common.age_single", start=self.start)
        return Message("common.age_band", start=self.start, last=self.stop - 1)

    def __str__(self) -> str:
        if self.stop is None:
            return f"{self.start}+"
        return str(self.start) if self.width == 1 else f"{self.start}-{self.stop - 1}"


def mid_ages(bands: Sequence[AgeBand]) -> NDArray[np.float64]:
    return np.array([band.mid for band in bands], dtype=float)


def width_weights(bands: Sequence[AgeBand]) -> NDArray[np.float64]:
    """Each band's share of the whole age range."""
    widths = np.array([band.width for band in bands], dtype=float)
    return np.asarray(widths / widths.sum())
