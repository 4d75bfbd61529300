"""The run nearest to any setting of the sliders, so that none of them is left without a result."""

from dataclasses import replace

import numpy as np

from mai.domain.problems import Message
from mai.tools.simulator.methods.model import END_AGE, FIRST_AGE, Parameters, Run, run_model

_HIGHEST_RATE = 0.99


def _possible_deaths(p: Parameters) -> tuple[Parameters, list[Message]]:
    disease, total = (np.minimum(rates, _HIGHEST_RATE) for rates in (p.disease_deaths, p.all_deaths))
    changes = []
    if max(*p.disease_deaths, *p.all_deaths) > _HIGHEST_RATE:
        changes.append(Message("simulator.rates_capped", rate=_HIGHEST_RATE))
    if total.any() and (disease > total).any():
        total = np.maximum(disease, total)
        changes.append(Message("simulator.all_deaths_raised"))
    return replace(p, disease_deaths=tuple(disease), all_deaths=tuple(total)) if changes else p, changes


def nearest_run(wanted: Parameters) -> tuple[Run, list[Message]]:
    """The run, and what had to be changed for it. Where there is no patient its MAI is NaN."""
    p, changes = _possible_deaths(wanted)
    widest = int(2 * min(p.mid_age - FIRST_AGE, END_AGE - p.mid_age))
    if p.width > widest:
        p = replace(p, width=widest)
        changes.append(Message("simulator.narrowed", width=widest))
    run = run_model(p)
    if run.passes_one:
        changes.append(Message("simulator.made_consistent"))
        run = run_model(replace(p, model="consistent"))
    return run, changes
