"""A survey's figures as they may be passed on.

A group with few cases or non-cases is withheld, with enough others that no sum gives it back. One choice
serves all the survey's breakdowns. An estimate over several strata is an equation for their counts, so it is
rounded unless those counts could be published too.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, compress

import numpy as np
import pandas as pd

from mai.domain.arrays import Flags, Floats
from mai.methods.disclosure import hidden_rows
from mai.tools.survey.data.survey import Survey
from mai.tools.survey.methods.estimates import Result
from mai.tools.survey.methods.hiding import coarse, leaves_small_rest, publishable, rounding_step, to_step

MOST_BREAKDOWNS = 3
_MOST_GROUPS_AT_ONCE = 3000


@dataclass(frozen=True)
class Estimates:
    figures: Mapping[str, float]
    hidden: bool = False
    step: float = 0  # the number of people that they were rounded to


def _groups(survey: Survey, by: Sequence[str]) -> dict[tuple[str, ...], dict[tuple[str, ...], Flags]]:
    """Every breakdown that the page offers; where those are too many, those of the strata and `by`."""
    counts = survey.counts
    finest = tuple(name for name in counts.categories if name in (*counts.stratum_columns, *by))
    asked = [name for name in finest if name in by]
    labels = {name: survey.rows[name].tolist() for name in counts.categories}
    for columns in (counts.breakdowns, finest):
        sets = [each for size in range(MOST_BREAKDOWNS + 1) for each in combinations(columns, size)]
        sizes = accumulate(len(set(zip(*map(labels.__getitem__, each), strict=True))) for each in sets)
        if all(size <= _MOST_GROUPS_AT_ONCE for size in sizes):
            break
    sets += [each for size in range(len(asked) + 1) for each in combinations(asked, size)]
    return {names: survey.domains(names) for names in dict.fromkeys((*sets, finest))}


def _shown(
    groups: Mapping[tuple[str, ...], Mapping[tuple[str, ...], Flags]],
    sizes: Floats,
    cells: Floats,
    hide_below: int,
    among: frozenset[bytes] | None = None,
) -> frozenset[bytes]:
    """`cells` [row, kind] are the counts of which none may be small. Broad and large groups come first."""

    def is_small(rows: Flags) -> bool:
        return bool(min(rows @ cells) < hide_below)

    listed = [(len(names), rows) for names, its in groups.items() for rows in its.values()]
    ordered = [rows for _, rows in sorted(listed, key=lambda each: (each[0], -(each[1] @ sizes)))]
    siblings = defaultdict(list)
    for names, its in groups.items():
        for key, rows in its.items():
            for at in range(len(key)) if is_small(rows) else ():
                siblings[names, at, key[:at] + key[at + 1 :]].append(rows)
    together = (np.any(its, axis=0) for its in siblings.values())
    secrets = {rows.tobytes(): rows for rows in (*ordered, *together) if is_small(rows)}
    keys = [rows.tobytes() for rows in ordered]
    allowed = np.array([key not in secrets and (among is None or key in among) for key in keys])
    secret_rows = np.array(list(secrets.values()), dtype=bool).reshape(-1, len(sizes))
    return frozenset(compress(keys, publishable(np.array(ordered), allowed, secret_rows)))


class Guard:
    """What may be published of a survey broken down by some columns. With a threshold of 0, everything."""

    def __init__(self, survey: Survey, by: Sequence[str], hide_below: int) -> None:
        self.survey, self.hide_below = survey, hide_below
        self._counted = self._shown = frozenset[bytes]()
        if hide_below:
            groups, sizes, cases = _groups(survey, by), survey.sample.participants, survey.sample.cases
            self._counted = _shown(groups, sizes, sizes[:, None], hide_below)
            cells = np.column_stack([cases, sizes - cases])
            self._shown = _shown(groups, sizes, cells, hide_below, self._counted)

    def hides(self, domain: Flags) -> bool:
        return bool(self.hide_below) and domain.tobytes() not in self._shown

    def pyramid(self, sex: str, age: str, within: Mapping[str, str]) -> pd.DataFrame:
        """As `Survey.pyramid`. A row with participants of a dropped stratum is no published group."""
        frame, domains = self.survey.pyramid(sex, age, within), self.survey.domains([*within, sex, age])
        sizes = self.survey.sample.participants
        for at, its_sex, its_age, _, size in frame.itertuples() if self.hide_below else ():
            rows = domains.get((*within.values(), its_sex, its_age))
            if rows is None or rows.tobytes() not in self._counted or sizes[rows].sum() != size:
                frame.loc[at, ["population", "participants"]] = math.nan
        return frame

    def _is_exact(self, domains: Sequence[Flags]) -> bool:
        stratum = self.survey.sample.stratum
        return not self.hide_below or not any(
            self.hides(domain & (stratum == each))
            for domain in domains
            for each in np.unique(stratum[domain])
        )

    def estimates(self, domain: Flags, logit: bool = False) -> Estimates:
        figures = self.survey.estimates(domain, logit)
        if self.hides(domain):
            return _withheld(figures)
        return Estimates(figures) if self._is_exact([domain]) else _rounded(self.survey, domain, logit)

    def standardised_step(self, domains: Sequence[Flags], standard: Floats) -> float:
        """What a prevalence standardised over these domains must be rounded to; 0 if it need not be."""
        sample = self.survey.sample
        if self._is_exact(domains) or not all(domain.any() for domain in domains):
            return 0
        effects = sample.effects(domains, standard)
        rows = effects > 0
        return rounding_step(effects[rows], sample.cases[rows], (sample.participants - sample.cases)[rows])

    def diagnoses(self, logit: bool = False) -> dict[str, Estimates]:
        survey, everyone = self.survey, self.survey.everyone
        outcomes, sizes = survey.counts.outcomes, survey.sample.participants
        hidden = self._hidden_diagnoses(outcomes.to_numpy(float))
        cells = pd.concat([outcomes, outcomes.rsub(sizes, axis=0)], axis=1)
        is_fine = cells.groupby(survey.sample.stratum).sum().to_numpy().min() >= self.hide_below
        found = {}
        for name, is_hidden in zip(outcomes.columns, hidden, strict=True):
            one = survey.of_diagnosis(name)
            figures = one.estimates(everyone, logit)
            if is_hidden or self.hides(everyone):
                found[name] = _withheld(figures)
            else:
                is_exact = is_fine and self._is_exact([everyone])
                found[name] = Estimates(figures) if is_exact else _rounded(one, everyone, logit)
        return found

    def _hidden_diagnoses(self, outcomes: Floats) -> Flags:
        """Counts by diagnosis may contain one another in ways not known, so they stand or fall together."""
        survey, totals = self.survey, outcomes.sum(axis=0)
        cells = np.column_stack([totals, survey.sample.participants.sum() - totals])
        is_case = np.isin(survey.counts.outcomes.columns, survey.cases)
        if survey.counts.exclusive:
            sums = [np.flatnonzero(side).tolist() for side in (is_case, ~is_case)]
            return hidden_rows(cells, sums, self.hide_below)
        is_unsafe = (cells < self.hide_below).any() or leaves_small_rest(outcomes, self.hide_below)
        return np.asarray(~is_case & is_unsafe)


def _withheld(figures: Mapping[str, float]) -> Estimates:
    return Estimates(dict.fromkeys(figures, math.nan), hidden=True)


def _rounded(survey: Survey, domain: Flags, logit: bool) -> Estimates:
    """Every figure follows from a few numbers of people, all on one grid."""
    sample = survey.sample
    step = rounding_step(
        sample.weights[domain], sample.cases[domain], (sample.participants - sample.cases)[domain]
    )
    is_whole_strata = not np.isin(sample.stratum[~domain], sample.stratum[domain]).any()
    people, within, total = (
        sample.population(domain),
        sample.prevalence(domain),
        coarse(sample.total(domain), step),
    )
    shown = people if is_whole_strata else max(to_step(people, step), step)
    in_people = coarse(Result(total.value, within.se * people, within.df), step)
    within = Result(min(total.value / shown, 1), in_people.se / shown, within.df)
    return Estimates(survey.figures(domain, within, total, shown, logit), step=step)
