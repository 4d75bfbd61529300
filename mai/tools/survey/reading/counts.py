"""What is kept of a survey's files: counts over categories, and never a person's row."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mai.domain.problems import Problem
from mai.readers.tables.headings import label_role

# Columns added to the file's own; a heading cannot begin with a control character.
PARTICIPANTS, STRATUM, RESIDENTS = "\1participants", "\1stratum", "\1residents"
MOST_GROUPS = 60


@dataclass(frozen=True, eq=False)
class SurveyCounts:
    file: str
    rows: pd.DataFrame  # one per combination of the categories, with its STRATUM and PARTICIPANTS
    outcomes: pd.DataFrame  # for the same rows: how many have each diagnosis
    strata: pd.DataFrame  # the stratum columns, and RESIDENTS
    outcome: str  # the heading of the outcome
    cases: tuple[str, ...]  # the columns of `outcomes` that are cases, if the file shows which
    exclusive: bool  # everyone is in just one column of `outcomes`
    problems: tuple[Problem, ...] = ()
    invented: bool = False

    @property
    def stratum_columns(self) -> list[str]:
        return [name for name in self.strata.columns if name != RESIDENTS]

    @property
    def categories(self) -> list[str]:
        return [name for name in self.rows.columns if name not in (STRATUM, PARTICIPANTS)]

    @property
    def breakdowns(self) -> list[str]:
        return [name for name in self.categories if 1 < self.rows[name].nunique() <= MOST_GROUPS]

    @property
    def fingerprint(self) -> int:
        return zlib.crc32(repr((self.file, self.outcome, list(self.outcomes), list(self.strata))).encode())

    def role_column(self, role: str) -> str | None:
        """The column of "area", "sex" or "age", where the headings show it."""
        return role_column(self.categories, role)

    def over(self, categories: Sequence[str]) -> "SurveyCounts":
        """Added up over every other category."""
        keys = [self.rows[name] for name in (*categories, STRATUM)]
        rows = self.rows[PARTICIPANTS].groupby(keys, sort=False).sum().reset_index()
        outcomes = self.outcomes.groupby(keys, sort=False).sum().reset_index(drop=True)
        return replace(self, rows=rows, outcomes=outcomes)

    def impersonal(self) -> "SurveyCounts":
        """Without the finest categories, while they leave over a tenth of the people alone in a row."""
        counts, levels = self, self.rows.nunique()
        spare = sorted((n for n in self.categories if n not in self.strata), key=levels.__getitem__)
        while spare and np.sum((sizes := counts.rows[PARTICIPANTS]) == 1) > sizes.sum() / 10:
            finest = spare.pop()
            counts = counts.over([name for name in counts.categories if name != finest])
        return counts


def role_column(headings: Sequence[str], role: str) -> str | None:
    roles = ("area_name", "area_code", "prefecture") if role == "area" else (role,)
    return next((name for each in roles for name in headings if label_role(name) == each), None)
