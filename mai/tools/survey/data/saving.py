"""A survey in the saved file: counts over categories, coarse enough that its rows are not people."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mai.domain.problems import Message, Problem
from mai.readers.loaded_file import LoadedFile
from mai.tools.survey.reading.counts import PARTICIPANTS, RESIDENTS, STRATUM, SurveyCounts
from mai.workspace.packed_file import pack_file, unpack_file


def pack(counts: SurveyCounts) -> dict[str, Any]:
    kept = counts.impersonal() if counts.exclusive else counts
    if dropped := tuple(name for name in counts.categories if name not in kept.categories):
        note = Problem(Message("survey.not_saved", columns=dropped), "info", counts.file)
        kept = replace(kept, problems=(*kept.problems, note))
    rows = kept.rows
    return {
        "file": pack_file(LoadedFile(kept.file, problems=kept.problems)),
        "categories": rows[kept.categories].to_dict("list"),
        "stratum": rows[STRATUM].tolist(),
        "participants": rows[PARTICIPANTS].tolist(),
        "outcomes": kept.outcomes.to_dict("list"),
        "strata": kept.strata[kept.stratum_columns].to_dict("list"),
        "residents": kept.strata[RESIDENTS].tolist(),
        "outcome": kept.outcome,
        "cases": kept.cases,
        "exclusive": kept.exclusive,
        "invented": kept.invented,
    }


def unpack(data: dict[str, Any]) -> SurveyCounts:
    """Raises if the data is not what `pack` writes."""
    loaded, outcomes = unpack_file(data["file"]), pd.DataFrame(data["outcomes"], dtype=float)
    stratum, sizes = np.array(data["stratum"], int), np.array(data["participants"], float)
    rows = pd.DataFrame(data["categories"], dtype=str).assign(**{STRATUM: stratum, PARTICIPANTS: sizes})
    strata = pd.DataFrame(data["strata"], dtype=str).assign(**{RESIDENTS: np.array(data["residents"], float)})
    within = (outcomes.to_numpy() >= 0) & (outcomes.to_numpy() <= sizes[:, None])
    if not (within.all() and np.isin(stratum, strata.index).all() and set(data["cases"]) <= set(outcomes)):
        raise ValueError("not a survey")
    return SurveyCounts(
        loaded.file,
        rows,
        outcomes,
        strata,
        str(data["outcome"]),
        tuple(data["cases"]),
        bool(data["exclusive"]),
        loaded.problems,
        bool(data["invented"]),
    )
