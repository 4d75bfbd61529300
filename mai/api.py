"""The functions that `mai` exports."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from mai.domain.ages import AgeBand
from mai.domain.areas import Level
from mai.domain.counts import Sex
from mai.domain.problems import InputError, InputWarning, Message, Problem
from mai.methods import eligibility
from mai.methods.analysis import Rule
from mai.methods.mid_age import mid_age
from mai.present.batch import batch_frame
from mai.present.doubts import oddity_warnings
from mai.text import Translator
from mai.workspace.loading import load_paths
from mai.workspace.request import Request, resolve_choice

_ENGLISH = Translator("en")


@contextmanager
def _worded_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (_ENGLISH.problem(error.problem),)
        raise


def _warn(problems: Sequence[Problem]) -> None:
    for problem in problems:
        if problem.severity != "info":
            warnings.warn(_ENGLISH.problem(problem), InputWarning, stacklevel=4)


def analyze(
    files: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    item: str | None = None,
    year: int | None = None,
    level: Level | None = None,
    file: str | None = None,
    sex: Sex | None = None,
    cutoff: str | None = None,
    reference_age: int | None = None,
    lower_tail: float | None = None,
    upper_tail: float | None = None,
    rule: Rule | None = None,
    prefecture: str | None = None,
) -> pd.DataFrame:
    """One row per area, with the options, defaults and columns of `mai analyze`.

    Raises InputError for unusable files or options; issues an InputWarning for what was left out or
    is implausible.
    """
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(each) for each in files]
    request = Request(
        item, year, level, file, cutoff, sex, reference_age, None, lower_tail, upper_tail, rule, prefecture
    )
    with _worded_errors():
        workspace, saved = load_paths(paths, _warn)
        choice = resolve_choice(workspace, request, saved, _warn)
        analysis = workspace.analysis(choice)
        odd = [each for each in analysis.oddities if each.kind == "odd_band"]
        _warn(oddity_warnings(odd, analysis.counts.areas, analysis.counts.source.file, _ENGLISH))
        return batch_frame(analysis, _ENGLISH, choice.focus)


def mid_age_of_incidence(prevalence: Sequence[float], edges: Sequence[int]) -> float:
    """The MAI of one age profile; NaN if there is no case.

    `edges` has one entry more than `prevalence` and ends at the reference age: (40, 50, 60, 65, 70, 75).
    """
    bands = [AgeBand(start, stop) for start, stop in pairwise(edges)]
    values = np.asarray(prevalence, dtype=float)
    with _worded_errors():
        if (
            len(values) != len(bands)
            or any(b.width <= 0 for b in bands)
            or not ((values >= 0) & (values <= 1)).all()
        ):
            raise InputError(Message("analysis.bad_profile"))
        eligibility.default_reference_age(bands)
    return float(mid_age(values, bands, edges[-1]))
