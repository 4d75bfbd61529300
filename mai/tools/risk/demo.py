"""An invented cohort, by age, in which age confounds the exposure."""

import numpy as np

from mai.exports.templates import template
from mai.present.tables import Sheet
from mai.text import Translator
from mai.tools.risk.reading.tables import Strata


def cohort() -> Strata:
    counts = np.array([[24, 376, 6, 194], [36, 264, 19, 281], [30, 120, 47, 403]], dtype=float)
    return Strata("demo", ("40-49", "50-59", "60-74"), counts.reshape(-1, 2, 2), invented=True)


def risk_template(t: Translator) -> list[Sheet]:
    strata = cohort()
    rows = [(name, *table.ravel()) for name, table in zip(strata.names, strata.tables, strict=True)]
    return [
        template(
            rows, ("stratum", "exposed_cases", "exposed_noncases", "unexposed_cases", "unexposed_noncases"), t
        )
    ]
