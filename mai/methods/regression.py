"""The study's table: among areas where one item is high, does its MAI predict that another is high?"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, stdtr

from mai.domain.arrays import Floats
from mai.domain.problems import Message
from mai.methods.analysis import Analysis
from mai.methods.logistic import Fit, logistic
from mai.methods.significance import ALPHA, Z95, crude_z, q_values

FEWEST_AREAS = 10
Results = Mapping[str, Analysis | Message]  # by item: its analysis, or why it has none


@dataclass(frozen=True, eq=False)
class Link:
    """One cell of the table. It has a fit or a reason."""

    item: str
    outcome: str
    rows: tuple[int, ...]  # the areas, as positions in the item's analysis
    mai: Floats
    is_high: Floats
    fit: Fit | None = None
    reason: Message | None = None
    q_value: float = math.nan

    @property
    def coefficient(self) -> float:
        return float(self.fit.coefficients[1]) if self.fit else math.nan

    @property
    def se(self) -> float:
        return math.sqrt(self.fit.covariance[1, 1]) if self.fit else math.nan

    @property
    def odds_ratio(self) -> list[float]:
        """Per year of MAI, with its limits."""
        logs = [self.coefficient, self.fit.low, self.fit.high] if self.fit else [math.nan] * 3
        return [math.exp(min(each, 700)) for each in logs]

    @property
    def survives(self) -> bool:
        """Whether the link is still significant once the number of pairs tried is allowed for."""
        return self.q_value < ALPHA

    @property
    def outcome_mean(self) -> float:
        return float(self.is_high.mean()) if self.rows else math.nan

    def curve(self, mai: Floats) -> Floats:
        """The fitted probability with its 95% Wald band, other terms at their means: [3, len(mai)]."""
        assert self.fit
        design = np.column_stack([np.ones(len(mai)), mai - self.mai.mean()])
        linear = design @ self.fit.coefficients[:2]
        half = Z95 * np.sqrt(np.einsum("ij,jk,ik->i", design, self.fit.covariance[:2, :2], design))
        return np.asarray(expit([linear, linear - half, linear + half]))


@dataclass(frozen=True, eq=False)
class IndexItem:
    """The head of a column: the areas where the item is high."""

    mai: Floats
    mean_age: Floats

    @property
    def age_correlation(self) -> tuple[float, float]:
        """Pearson's r between MAI and examinees' mean age, and its p-value."""
        if len(self.mai) < 3 or not (np.ptp(self.mai) and np.ptp(self.mean_age)):
            return math.nan, math.nan
        r, df = float(np.corrcoef(self.mai, self.mean_age)[0, 1]), len(self.mai) - 2
        return r, float(2 * stdtr(df, -abs(r) * math.sqrt(df / max(1 - r**2, 1e-300))))


@dataclass(frozen=True, eq=False)
class Regression:
    items: Mapping[str, IndexItem]
    links: Mapping[tuple[str, str], Link]  # by (item, outcome)
    condition: str
    adjusted: bool

    @property
    def fitted(self) -> list[Link]:
        """The clearest first."""
        links = [(link.fit.p_value, link) for link in self.links.values() if link.fit]
        return [link for _, link in sorted(links, key=lambda pair: pair[0])]

    @property
    def survivors(self) -> list[Link]:
        return [link for link in self.fitted if link.survives]


def _crudely_high(result: Analysis | Message) -> dict[str, bool]:
    """By area code, for the areas that have counts. An unassessed area has none if its total is estimated."""
    if isinstance(result, Message):
        return {}
    excluded = [code in result.settings.exclude for code in result.counts.areas.codes]
    z = crude_z(np.where(excluded, np.nan, result.columns["cases"]), result.columns["examinees"]).tolist()
    return {
        code: each > Z95
        for code, each in zip(result.counts.areas.codes, z, strict=True)
        if not math.isnan(each)
    }


def _link(
    item: str, outcome: str, analysis: Analysis, rows: Sequence[int], high: Mapping[str, bool], adjusted: bool
) -> Link:
    codes, columns = analysis.counts.areas.codes, analysis.columns
    rows = [row for row in rows if codes[row] in high]
    link = Link(
        item, outcome, tuple(rows), columns["mai"][rows], np.array([high[codes[row]] for row in rows], float)
    )
    if len(rows) < FEWEST_AREAS:
        return replace(link, reason=Message("regression.too_few", count=len(rows), least=FEWEST_AREAS))
    if link.outcome_mean in (0, 1):
        return replace(
            link, reason=Message("regression.all_high" if link.outcome_mean else "regression.none_high")
        )
    others = [columns["examinee_mean_age"][rows], np.log(columns["examinees"][rows])] if adjusted else []
    design = np.column_stack([np.ones(len(rows)), *(term - term.mean() for term in (link.mai, *others))])
    if np.linalg.matrix_rank(design, tol=1e-8) < design.shape[1]:
        return replace(link, reason=Message("regression.no_spread"))
    return replace(link, fit=logistic(design, link.is_high))


def regress(results: Results, condition: str = "", adjusted: bool = False) -> Regression:
    """Every item against every other. `condition` keeps only areas where that item's crude rate is high too.

    `adjusted` adds the examinees' mean age and the log of their number, since a large area is
    "high" more easily. q-values are across the whole table.
    """
    high = {item: _crudely_high(result) for item, result in results.items()}
    nothing = np.empty(0)
    items, links = {}, {}
    for item, analysis in results.items():
        rows: list[int] = []
        items[item] = IndexItem(nothing, nothing)
        if isinstance(analysis, Analysis):
            codes = analysis.counts.areas.codes
            rows = np.flatnonzero(analysis.columns["high"]).tolist()
            rows = [row for row in rows if condition in ("", item) or high[condition].get(codes[row])]
            items[item] = IndexItem(
                analysis.columns["mai"][rows], analysis.columns["examinee_mean_age"][rows]
            )
        for outcome in (other for other in results if other != item):
            blocked = (results[each] for each in (item, outcome, condition or item))
            if reason := next((each for each in blocked if isinstance(each, Message)), None):
                links[item, outcome] = Link(item, outcome, (), nothing, nothing, reason=reason)
            elif isinstance(analysis, Analysis):
                links[item, outcome] = _link(item, outcome, analysis, rows, high[outcome], adjusted)
    q = q_values(np.array([link.fit.p_value if link.fit else np.nan for link in links.values()]))
    with_q = {
        key: replace(link, q_value=float(value)) for (key, link), value in zip(links.items(), q, strict=True)
    }
    return Regression(items, with_q, condition, adjusted)
