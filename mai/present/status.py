"""Each area's standing in one word, as the map, the charts and the tables all show it."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from mai.domain.problems import Message
from mai.methods.analysis import Analysis
from mai.text import Translator

Status = Literal["HL_held", "HL_doubted", "HU_held", "HU_doubted", "high_only", "not_high", "not_assessed"]
STATUSES: tuple[Status, ...] = get_args(Status)
FLAGGED = STATUSES[:4]


def statuses(analysis: Analysis) -> NDArray[np.str_]:
    group, held = analysis.columns["group"], analysis.columns["doubts"] == ""
    young, old = group == "HL", group == "HU"
    tests = [young & held, young, old & held, old, analysis.columns["high"], analysis.assessed]
    return np.select(tests, STATUSES[:-1], STATUSES[-1])


def status_name(status: Status, t: Translator) -> str:
    if status not in FLAGGED:
        return t(f"names.{status}")
    certainty = Message("doubts.held_short" if status.endswith("_held") else "doubts.doubted")
    return t("names.flag", group=Message(f"names.{status[:2]}"), certainty=certainty)
