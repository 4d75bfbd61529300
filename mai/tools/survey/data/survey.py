"""A survey ready to estimate from: its strata checked and, where the user agrees, mended."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from mai.domain.arrays import Flags, Floats
from mai.domain.problems import InputError, Message, Problem
from mai.methods.standardise import ModelYear, model_population
from mai.readers import cells
from mai.tools.survey.methods.estimates import Result, Sample
from mai.tools.survey.reading.counts import PARTICIPANTS, RESIDENTS, STRATUM, SurveyCounts

Remedy = Literal["merge", "drop"]
REMEDIES: tuple[Remedy, ...] = ("merge", "drop")


class UnusableStrata(InputError):  # noqa: N818
    """Some strata need a remedy; the message names them."""


@dataclass(frozen=True, eq=False)
class Survey:
    counts: SurveyCounts  # without the rows of any stratum that was dropped
    cases: tuple[str, ...]
    strata: pd.DataFrame  # as in the file, with their residents and participants
    sample: Sample
    mended: tuple[Problem, ...]

    @property
    def rows(self) -> pd.DataFrame:
        return self.counts.rows

    @property
    def problems(self) -> tuple[Problem, ...]:
        return (*self.counts.problems, *self.mended)

    def of_diagnosis(self, name: str) -> "Survey":
        sample = replace(self.sample, cases=self.counts.outcomes[name].to_numpy(float))
        return replace(self, cases=(name,), sample=sample)

    @property
    def everyone(self) -> Flags:
        return np.ones(len(self.rows), dtype=bool)

    def domains(self, names: Sequence[str]) -> dict[tuple[str, ...], Flags]:
        """The rows of each combination of these columns' values, ages in rising order."""
        if not names:
            return {(): self.everyone}
        columns = [self.rows[name].tolist() for name in names]
        seen = [list(dict.fromkeys(column)) for column in columns]
        ranks = [{label: _rank(label, its) for label in its} for its in seen]
        numbers: dict[tuple[str, ...], int] = {}
        of_row = np.array([numbers.setdefault(key, len(numbers)) for key in zip(*columns, strict=True)])
        ordered = sorted(numbers, key=lambda key: [its[part] for part, its in zip(key, ranks, strict=True)])
        return {key: of_row == numbers[key] for key in ordered}

    def estimates(self, domain: Flags, logit: bool = False) -> dict[str, float]:
        sample = self.sample
        return self.figures(
            domain, sample.prevalence(domain), sample.total(domain), sample.population(domain), logit
        )

    def figures(
        self, domain: Flags, within: Result, total: Result, people: float, logit: bool
    ) -> dict[str, float]:
        """Under the command line's column names, which are public."""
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
        return figures | {"df": within.df, "participants": size, "population": people}

    def standard(self, cells_of: Mapping[tuple[str, ...], Flags], model: ModelYear | None) -> Floats:
        """The survey's own population; or a model's, for cells that are age bands."""
        if model is None:
            return np.array([self.sample.population(cell) for cell in cells_of.values()])
        bands = [band for (label,) in cells_of if (band := cells.age_band(label))]
        if len(bands) < len(cells_of):
            raise InputError(Message("survey.ages_unread"))
        return model_population(model, bands)

    def pyramid(self, sex: str, age: str, within: Mapping[str, str]) -> pd.DataFrame:
        """Residents and participants by sex and rising age, in the strata that have these labels."""
        strata = self.strata[(self.strata[list(within)] == list(within.values())).all(axis=1)]
        frame = strata.groupby([sex, age], sort=False)[[RESIDENTS, PARTICIPANTS]].sum().reset_index()
        frame.columns = pd.Index(["sex", "age_band", "population", "participants"])
        ages = list(frame["age_band"])
        return frame.iloc[sorted(range(len(ages)), key=lambda at: _rank(ages[at], ages))]


def _rank(label: object, seen: list[str]) -> tuple[int, int]:
    band = cells.age_band(str(label)) if any(map(str.isdigit, str(label))) else None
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


def prepare(counts: SurveyCounts, cases: tuple[str, ...] = (), remedy: Remedy | None = None) -> Survey:
    """Raises UnusableStrata if a stratum has one participant, none or too many, and no remedy is given."""
    rows, strata = counts.rows, counts.strata
    if not (cases := cases or counts.cases):
        values = tuple(counts.outcomes.columns[:12])
        raise InputError(Message("survey.choose_cases", column=counts.outcome, values=values), counts.file)
    labels, residents = strata.drop(columns=RESIDENTS), strata[RESIDENTS].to_numpy(float)
    names = [" / ".join(key) for key in labels.to_numpy()]
    stratum = rows[STRATUM].to_numpy(int)
    sizes = np.bincount(stratum, rows[PARTICIPANTS], len(strata)).astype(float)
    faults = _faults(names, sizes, residents)
    if faults and remedy is None:
        raise UnusableStrata(Message("survey.needs_remedy", faults=tuple(faults.values())), counts.file)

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
    kept = residents[stratum] > 0
    rows, outcomes = (frame[kept].reset_index(drop=True) for frame in (rows, counts.outcomes))
    if rows[PARTICIPANTS].sum() < 2:
        raise InputError(Message("survey.too_few"), counts.file)
    sample = Sample(
        target[stratum[kept]],
        rows[PARTICIPANTS].to_numpy(float),
        outcomes[list(dict.fromkeys(cases))].sum(axis=1).to_numpy(float),
        np.bincount(target, residents, len(strata)).astype(float),
    )
    counts, strata = replace(counts, rows=rows, outcomes=outcomes), strata.assign(**{PARTICIPANTS: sizes})
    return Survey(counts, cases, strata, sample, tuple(map(Problem, notes)))
