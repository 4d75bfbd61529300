"""Random-effects pooling (DerSimonian and Laird 1986).

Written out because statsmodels' `combine_effects` lets τ² go negative and takes a second to import.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from mai.domain.arrays import Floats


@dataclass(frozen=True)
class Pooled:
    estimate: float
    se: float
    tau2: float
    q: float
    df: int

    @property
    def i2(self) -> float:
        """The share of the variation that is not chance, from 0 to 1."""
        return max(0.0, 1 - self.df / self.q) if self.q > 0 else 0.0

    @property
    def p_heterogeneity(self) -> float:
        return float(chdtrc(self.df, self.q)) if self.df else float("nan")


def pool(estimates: Floats, variances: Floats) -> Pooled:
    """Pool one or more estimates with positive variances: τ² = max(0, (Q − df)/(Σw − Σw²/Σw))."""
    weights = 1 / variances
    fixed = float(np.average(estimates, weights=weights))
    q = float(weights @ (estimates - fixed) ** 2)
    df = len(estimates) - 1
    tau2 = max(0.0, (q - df) / float(weights.sum() - weights @ weights / weights.sum())) if df else 0.0
    random_weights = 1 / (variances + tau2)
    return Pooled(
        estimate=float(np.average(estimates, weights=random_weights)),
        se=float(random_weights.sum() ** -0.5),
        tau2=tau2,
        q=q,
        df=df,
    )
