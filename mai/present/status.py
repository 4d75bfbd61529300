"""Each area's standing in one word, as the map, the charts and the tables all show it."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from mai.domain.problems import Message
from mai.methods.analysis import Analysis
from mai.text import Translator

Status = Literal["HL_firm", "HL_chance", "HU_firm", "HU_chance", "high_only", "not_high", "not_assessed"]
STATUSES: tuple[Status, ...] = (
    "HL_firm",
    "HL_chance",
    "HU_firm",
    "HU_chance",
    "high_only",
    "not_high",
    "not_assessed",
)
FLAGGED = STATUSES[:4]


def statuses(analysis: Analysis) -> NDArray[np.str_]:
    group, firm = analysis.columns["group"], analysis.columns["firm"]
    young, old = group == "HL", group == "HU"
    tests = [young & firm, young, old & firm, old, analysis.columns["high"], analysis.assessed]
    return np.select(tests, STATUSES[:-1], STATUSES[-1])


def status_name(status: Status, t: Translator) -> str:
    if status not in FLAGGED:
        return t(f"names.{status}")
    group, certainty = status.split("_")
    return t("names.flag", group=Message(f"names.{group}"), certainty=Message(f"names.{certainty}"))
