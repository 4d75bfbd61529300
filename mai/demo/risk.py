"""An invented cohort, by age, in which age confounds the exposure."""

import numpy as np

from mai.readers.two_by_two import Strata


def cohort() -> Strata:
    counts = np.array([[24, 376, 6, 194], [36, 264, 19, 281], [30, 120, 47, 403]], dtype=float)
    return Strata("demo", ("40-49", "50-59", "60-74"), counts.reshape(-1, 2, 2), invented=True)
