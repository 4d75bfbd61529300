"""A survey ready to estimate from: its strata checked and, where the user agrees, mended."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from mai.domain.arrays import Flags, Floats
from mai.domain.problems import InputError, Message, Problem
from mai.methods.standardise import ModelYear, model_population
from mai.readers import cells
from mai.tools.survey.methods.estimates import Sample
from mai.tools.survey.reading.files import SurveyColumns, SurveyFiles
from mai.tools.survey.reading.rows import CASES, PARTICIPANTS, RESIDENTS, STRATUM, survey_rows

Remedy = Literal["merge", "drop"]
REMEDIES: tuple[Remedy, ...] = ("merge", "drop")


class UnusableStrata(InputError):  # noqa: N818
    """Some strata need a remedy; the message names them."""


@dataclass(frozen=True, eq=False)
class Survey:
    rows: pd.DataFrame
    strata: pd.DataFrame  # as in the file, with their residents and participants
    sample: Sample
    problems: tuple[Problem, ...]

    @property
    def everyone(self) -> Flags:
        return np.ones(len(self.rows), dtype=bool)

    def domains(self, names: list[str]) -> dict[tuple[str, ...], Flags]:
        """The rows of each combination of these columns' values, ages in rising order."""
        if not names:
            return {(): self.everyone}
        found = self.rows.groupby(names, sort=False).indices
        keys = {key if isinstance(key, tuple) else (key,): rows for key, rows in found.items()}
        first_seen = [list(dict.fromkeys(self.rows[name])) for name in names]
        ordered = sorted(
            keys, key=lambda key: [_rank(part, seen) for part, seen in zip(key, first_seen, strict=True)]
        )
        return {tuple(map(str, key)): np.isin(np.arange(len(self.rows)), keys[key]) for key in ordered}

    def estimates(self, domain: Flags, logit: bool = False) -> dict[str, float]:
        """Under the command line's column names, which are public."""
        within, total = self.sample.prevalence(domain), self.sample.total(domain)
        figures = {"prevalence": within.value, "se": within.se, "total": total.value, "total_se": total.se}
        shares = np.array(total.with_limits(False)) / self.sample.population(self.everyone)
        limits = {
            "prevalence": within.with_limits(logit)[1:],
            "total": total.limits,
            "logit": within.logit_limits,
        }
        for name, (low, high) in limits.items():
            figures |= {f"{name}_low": low, f"{name}_high": high}
        figures |= dict(zip(("share_of_all", "share_of_all_low", "share_of_all_high"), shares, strict=True))
        size = int(self.sample.participants[domain].sum())
        return figures | {"df": within.df, "participants": size, "population": self.sample.population(domain)}

    def standard(self, cells_of: Mapping[tuple[str, ...], Flags], model: ModelYear | None) -> Floats:
        """The survey's own population; or a model's, for cells that are age bands."""
        if model is None:
            return np.array([self.sample.population(cell) for cell in cells_of.values()])
        bands = [band for (label,) in cells_of if (band := cells.age_band(label))]
        if len(bands) < len(cells_of):
            raise InputError(Message("survey.ages_unread"))
        return model_population(model, bands)


def _rank(label: object, seen: list[str]) -> tuple[int, int]:
    band = cells.age_band(str(label))
    return (0, band.start) if band else (1, seen.index(str(label)))


def _faults(names: list[str], sizes: Floats, residents: Floats) -> dict[int, Message]:
    found = {}
    for at, (name, size, people) in enumerate(zip(names, sizes.tolist(), residents.tolist(), strict=True)):
        if size > people:
            found[at] = Message("survey.too_many", stratum=name, size=size, residents=people)
        elif size < min(2, people):
            found[at] = Message("survey.only_one" if size else "survey.nobody", stratum=name)
    return found


def _merge(labels: pd.DataFrame, sizes: Floats, residents: Floats) -> tuple[list[int], list[tuple[int, int]]]:
    """Each stratum's new stratum, and the merges made.

    A thin stratum joins the nearest that differs only in the last stratum column (age, as a rule).
    """
    target, merges = list(range(len(sizes))), []
    last, others = labels.iloc[:, -1].tolist(), [tuple(row) for row in labels.iloc[:, :-1].to_numpy()]
    seen = list(dict.fromkeys(last))
    order = sorted(seen, key=lambda label: _rank(label, seen))
    for at in range(len(sizes)):
        while True:
            mine = np.array(target) == target[at]
            rest = np.flatnonzero(~mine).tolist()
            if sizes[mine].sum() >= min(2, residents[mine].sum()) or not rest:
                break
            distances = [
                (others[o] != others[at], abs(order.index(last[o]) - order.index(last[at])), o) for o in rest
            ]
            merges.append((at, nearest := min(distances)[2]))
            target = [target[nearest] if joined else each for each, joined in zip(target, mine, strict=True)]
    return target, merges


def prepare(files: SurveyFiles, columns: SurveyColumns, remedy: Remedy | None = None) -> Survey:
    """Raises UnusableStrata if a stratum has one participant, none or too many, and no remedy is given."""
    rows, strata, problems = survey_rows(files, columns)
    labels, residents = strata.drop(columns=RESIDENTS), strata[RESIDENTS].to_numpy(float)
    names = [" / ".join(key) for key in labels.to_numpy()]
    stratum = rows[STRATUM].to_numpy(int)
    sizes = np.bincount(stratum, rows[PARTICIPANTS], len(strata)).astype(float)
    faults = _faults(names, sizes, residents)
    if faults and remedy is None:
        raise UnusableStrata(Message("survey.needs_remedy", faults=tuple(faults.values())), files.sample.file)

    notes = []
    target = np.arange(len(strata))
    if remedy == "merge":
        notes = [Message("survey.as_census", stratum=names[at]) for at in np.flatnonzero(sizes > residents)]
        residents = np.maximum(residents, sizes)
        merged, merges = _merge(labels, sizes, residents)
        target = np.array(merged)
        notes += [Message("survey.merged", stratum=names[thin], other=names[other]) for thin, other in merges]
    elif faults:
        residents = np.where(np.isin(target, list(faults)), 0, residents)
        notes = [Message("survey.dropped", fault=fault) for fault in faults.values()]
    kept = (residents[stratum] > 0) & (rows[PARTICIPANTS] > 0).to_numpy()
    rows = rows[kept].reset_index(drop=True)
    if rows[PARTICIPANTS].sum() < 2:
        raise InputError(Message("survey.too_few"), files.sample.file)
    merged_residents = np.bincount(target, residents, len(strata)).astype(float)
    sample = Sample(
        target[stratum[kept]], rows[PARTICIPANTS].to_numpy(), rows[CASES].to_numpy(), merged_residents
    )
    return Survey(rows, strata.assign(**{PARTICIPANTS: sizes}), sample, (*problems, *map(Problem, notes)))
