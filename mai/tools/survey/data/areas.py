"""A survey's areas, each directly standardised, and then pooled."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mai.methods.intervals import Interval
from mai.methods.pooling import Pooled
from mai.methods.standardise import ModelYear
from mai.tools.survey.data.hiding import Guard
from mai.tools.survey.methods.areas import can_pool, interaction_p, pool_prevalences
from mai.tools.survey.methods.estimates import Result
from mai.tools.survey.methods.hiding import coarse


@dataclass(frozen=True)
class Standardised:
    values: Interval
    is_pooled: bool = True
    hidden: bool = False
    step: float = 0  # the proportion that it was rounded to


@dataclass(frozen=True)
class Comparison:
    areas: dict[str, Standardised]
    pooled: Standardised | None  # these three need two areas that can be pooled
    fit: Pooled | None
    p_interaction: float


_NOTHING = (math.nan, math.nan, math.nan)


def _passed_on(result: Result, hidden: bool, step: float, logit: bool) -> Standardised:
    if hidden:
        return Standardised(_NOTHING, hidden=True)
    return Standardised(coarse(result, step).with_limits(logit), can_pool(result), step=step)


def compare_areas(
    guard: Guard, area: str, by: Sequence[str], model: ModelYear | None, logit: bool
) -> Comparison:
    """Standardised over the columns `by`, to the model population or the survey's own."""
    survey = guard.survey
    cells_of, areas = survey.domains(by), survey.domains([area] if area else [])
    standard = survey.standard(cells_of, model)
    parts = [[rows & cell for cell in cells_of.values()] for rows in areas.values()]
    results = [survey.sample.standardised(its, standard) for its in parts]
    steps = [guard.standardised_step(its, standard) for its in parts]
    found = {
        "".join(key): _passed_on(result, guard.hides(rows), step, logit)
        for (key, rows), result, step in zip(areas.items(), results, steps, strict=True)
    }
    # Pooled as published, so that the result says no more than its parts.
    poolable = list(filter(can_pool, map(coarse, results, steps)))
    if len(poolable) < 2:
        return Comparison(found, None, None, math.nan)
    fit, (value, low, high) = pool_prevalences(poolable)
    hidden = any(each.hidden for each in found.values())
    pooled = Standardised(_NOTHING if hidden else (value, low, high), hidden=hidden)
    return Comparison(found, pooled, fit, interaction_p(*survey.sample.counts(parts)))
